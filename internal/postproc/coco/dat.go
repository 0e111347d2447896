package coco

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/store"
)

// A block is one trial's rows in a data file. In every version of the format,
// the first column counts evaluations and the third is the best Δf.
type block struct {
	line int
	// optimum comes from the heading, and is NaN if that has none.
	optimum float64
	trace   store.Trace
	last    int64
	// restarts counts those of a .rdat file, and restartAt has those with a row.
	restarts  int64
	restartAt []int64
}

// A dataFile is a parsed .dat, .tdat, .rdat or .mdat file.
type dataFile struct {
	name       string
	blocks     []block
	artificial bool
	warnings   []string
	// err is a fault in the content. It matters only if an index names the file.
	err error
}

// A row is the part of a line that we use.
type row struct {
	evaluations int64
	delta       float64
}

// unlogged is the comment with which an export counts the restarts that have no row.
const unlogged = "%% restart: %d more, at unknown times"

func (r *reader) parseData(file *exchange.File) (*dataFile, error) {
	f, name := &dataFile{name: file.Shown}, file.Shown
	// In .rdat and .mdat files, many a trial has a heading and no rows.
	restarts := file.Ext() == ".rdat"
	sparse := restarts || file.Ext() == ".mdat"
	optimum, starts := math.NaN(), true
	begin := func(l exchange.Line) error {
		f.blocks = append(f.blocks, block{line: l.Number, optimum: optimum})
		optimum, starts = math.NaN(), false
		if sparse {
			return r.Keep(exchange.RowsPerTrial/4, name, l.Number)
		}
		return r.Keep(exchange.RowsPerTrial, name, l.Number)
	}
	var previous []byte
	warned := false
	err := file.Lines(func(l exchange.Line) error {
		if sparse && bytes.HasPrefix(l.Text, []byte("% restart")) { // Old loggers give the reason.
			var more uint32
			if _, err := fmt.Sscanf(string(l.Text), unlogged, &more); err == nil && !starts {
				f.blocks[len(f.blocks)-1].restarts += int64(more)
			}
			return nil
		} else if l.Text[0] == '%' {
			f.artificial = f.artificial || bytes.Contains(l.Text, []byte("algorithm type = best"))
			if v, ok := statedOptimum(l.Text); ok {
				optimum = v
			}
			if starts = true; sparse {
				return begin(l)
			}
			return nil
		}
		next, err := parseRow(l.Text)
		if l.Open && (err != nil || exchange.IsCutOff(l.Text, previous) || previous == nil && len(bytes.Fields(l.Text)) < 5) {
			f.warnings = append(f.warnings, fmt.Sprintf("%s, line %d: the last line is cut off, and is dropped", name, l.Number))
			return nil //nolint:nilerr // A torn end is no error.
		} else if err != nil {
			return exchange.FaultAt(name, l.Number, "%w", err)
		}
		previous = append(previous[:0], l.Text...)
		if starts {
			if err := begin(l); err != nil {
				return err
			}
		}
		b := &f.blocks[len(f.blocks)-1]
		if next.evaluations < b.last {
			if next.evaluations <= 1 {
				return exchange.FaultAt(name, l.Number, "the evaluations start again at %d; if a new trial starts here, restore its %% heading", next.evaluations)
			}
			if !warned {
				f.warnings = append(f.warnings, fmt.Sprintf("%s, line %d: the evaluations fall from %d to %d; the rows are taken in the order written", name, l.Number, b.last, next.evaluations))
			}
			warned = true
		}
		b.last = next.evaluations
		if restarts { // The row is that of the first evaluation after the restart.
			if b.restarts++; !r.Details {
				return nil
			}
			b.restartAt = append(b.restartAt, next.evaluations-1)
		} else if next.delta == noValue || !exchange.Improve(&b.trace, next.evaluations, next.delta) {
			return nil
		}
		return r.Keep(1, name, l.Number)
	})
	return f, err
}

// statedOptimum finds the number in "Fopt (7.948e+01)".
func statedOptimum(heading []byte) (float64, bool) {
	_, rest, _ := bytes.Cut(heading, []byte("Fopt"))
	_, rest, _ = bytes.Cut(rest, []byte("("))
	text, _, closed := bytes.Cut(rest, []byte(")"))
	v, err := strconv.ParseFloat(string(bytes.TrimSpace(text)), 64)
	return v, closed && err == nil && !math.IsInf(v, 0)
}

func parseRow(text []byte) (row, error) {
	var fields [3][]byte
	n := 0
	for field := range bytes.FieldsSeq(text) {
		fields[n] = field
		if n++; n == len(fields) {
			break
		}
	}
	if n < len(fields) {
		return row{}, fmt.Errorf("%s is not a row of at least three numbers with spaces between them", exchange.Quote(string(text)))
	}
	count, err := exchange.Count(fields[0])
	if err != nil {
		return row{}, err
	}
	delta, err := exchange.Number(fields[2])
	if math.IsInf(delta, -1) {
		err = fmt.Errorf("a Δf of %s is impossible", exchange.Quote(string(fields[2])))
	}
	return row{max(1, count), delta}, err
}
