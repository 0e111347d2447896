package studies

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/figures/studies/verdict"
)

// A problem is a function in one dimension, of whichever suite a section reads.
type problem struct{ function, dim int }

// A published is one row of the published numbers.
type published struct {
	table, algorithm string
	problem
	quantity
	// text and sd are as printed.
	text, sd string
	// value and rounding are in the regenerated number's terms: (printed - bias) × unit.
	value      float64
	rounding   verdict.Interval
	bias, unit float64
	// runs is what a count of successes is out of.
	runs int
	// sign is a test of the paper's own algorithm against this one, or empty.
	sign string
	// caveat says why the number cannot be compared.
	caveat string
	line   int
}

var publishedColumns = []string{"table", "function", "dim", "algorithm", "statistic", "target", "value", "sd", "sign", "bias", "unit", "runs", "caveat"}

// signs are a test's outcomes as papers print them, for the paper's own algorithm.
var signs = map[string]int{"+": 1, "=": 0, "-": -1}

// cell returns only what names the number's place.
func (p published) cell() published {
	return published{table: p.table, algorithm: p.algorithm, problem: p.problem, quantity: p.quantity}
}

func (s *Study) readPublished() error {
	rows, err := s.readRows()
	if err != nil {
		return err
	}
	seen := map[published]int{}
	for _, r := range rows {
		p, err := parsePublished(r.cells)
		if earlier := seen[p.cell()]; err == nil && earlier > 0 {
			err = fmt.Errorf("this cell is already on line %d", earlier)
		}
		if err != nil {
			return s.errorAt(r.line, err)
		}
		p.line = r.line
		seen[p.cell()], s.published = r.line, append(s.published, p)
	}
	return nil
}

// errorAt places an error, if there is one, in the published numbers.
func (s *Study) errorAt(line int, err error) error {
	if err == nil {
		return nil
	}
	return usage.Errorf("%s, line %d: %w", s.path(publishedFile), line, err)
}

func parsePublished(row map[string]string) (p published, err error) {
	number := func(column string, otherwise float64, whole bool) float64 {
		if row[column] == "" {
			return otherwise
		}
		v, parseErr := strconv.ParseFloat(row[column], 64)
		if parseErr != nil || math.IsNaN(v) || math.IsInf(v, 0) || whole && (v != math.Trunc(v) || v < 1 || v > 1e9) {
			err = errors.Join(err, fmt.Errorf("%q cannot be a %s: write a plain number", row[column], column))
		}
		return v
	}
	p = published{
		table: row["table"], algorithm: row["algorithm"], text: row["value"], sd: row["sd"], sign: row["sign"], caveat: row["caveat"],
		problem:  problem{int(number("function", 0, true)), int(number("dim", 0, true))},
		quantity: quantity{row["statistic"], number("target", ownTarget, false)},
		bias:     number("bias", 0, false), unit: number("unit", 1, false), runs: int(number("runs", 0, true)),
	}
	number("sd", 0, false)
	_, isSign := signs[p.sign]
	overall := slices.Contains(overallStatistics, p.statistic)
	switch {
	case err != nil:
		return p, err
	case p.table == "" || p.algorithm == "":
		return p, errors.New("the table or the algorithm is empty")
	case !overall && !knownStatistic(p.statistic):
		return p, usage.Unknown("statistic", p.statistic, slices.Concat(statistics, overallStatistics))
	case !overall && (p.function == 0 || p.dim == 0):
		return p, fmt.Errorf("a %s needs a function and a dim", p.statistic)
	case p.sign != "" && !isSign:
		return p, fmt.Errorf("the sign %q is none of +, = and -", p.sign)
	case p.unit <= 0 || row["target"] != "" && p.target < 0:
		return p, errors.New("a unit must be positive, and a target not negative")
	case p.statistic == "text":
		return p, nil
	}
	if p.value, p.rounding, err = verdict.Printed(p.text); err != nil {
		return p, err
	}
	if p.statistic == "successes" && (p.runs == 0 || p.value < 0 || p.value > float64(p.runs)) {
		return p, errors.New("successes need a column runs, with the number that they are out of")
	}
	for _, v := range []*float64{&p.value, &p.rounding.Low, &p.rounding.High} {
		*v = (*v - p.bias) * p.unit
	}
	return p, nil
}
