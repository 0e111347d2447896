// Package listing prints the rows of ertbench trials and ertbench traces.
package listing

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/table"
	"github.com/ertbench/ertbench/store"
)

// A printer writes CSV in pieces, since a listing may have millions of rows.
// The other formats need all rows to align them.
type printer struct {
	*table.Table
	out     io.Writer
	format  table.Format
	coarse  bool
	started bool
	err     error
}

func newPrinter(out io.Writer, format table.Format, set *data.Set, columns ...string) *printer {
	p := &printer{Table: table.New(append([]string{"algorithm", "suite", "function", "dim", "instance", "run"}, columns...)...), out: out, format: format}
	p.Keys = 6
	for _, t := range set.Trials() {
		p.coarse = p.coarse || t.Coarse
	}
	if p.coarse {
		p.Header = append(p.Header, "coarse")
	}
	return p
}

// row returns the cells of the columns that newPrinter gave the table.
func (p *printer) row(a *data.Algorithm, t *data.Trial, cells ...table.Cell) []table.Cell {
	row := append(make([]table.Cell, 0, len(p.Header)), table.Text(a.Name), table.Text(t.Suite), table.Int(t.Function), table.Int(t.Dim), table.Int(t.Instance), table.Int(t.Run))
	if row = append(row, cells...); p.coarse {
		row = append(row, table.Text(strconv.FormatBool(t.Coarse)))
	}
	return row
}

func (p *printer) add(cells []table.Cell) {
	if p.Add(cells...); p.format == table.CSV && len(p.Rows) >= 1000 {
		p.flush()
	}
}

func (p *printer) flush() {
	text := p.String(p.format)
	if p.started {
		_, text, _ = strings.Cut(text, "\n")
	}
	if p.started, p.Rows = true, p.Rows[:0]; p.err == nil {
		_, p.err = io.WriteString(p.out, text)
	}
}

// count is empty for what the data do not state.
func count(n int64) table.Cell {
	if n < 0 {
		return table.Figures("")
	}
	return table.Int(n)
}

// valueCells gives f, with its own sign, and Δf.
func valueCells(t *data.Trial, f, delta float64) (table.Cell, table.Cell) {
	if t.Maximized {
		f = 0 - f // This gives no -0.
	}
	if !t.HasDelta {
		delta = math.NaN()
	}
	return table.Number(f, 10), table.Scientific(delta, 4)
}

// chosen gives the noise-free error of the point that the algorithm would then return.
func chosen(t *data.Trial, evaluations int64) table.Cell {
	if len(t.Choice.Values) == 0 || !t.HasDelta {
		return table.Figures("")
	}
	return table.Scientific(store.Trace(t.Choice).BestAt(evaluations), 4) // BestAt gives the last value, rising or not.
}

// Trials writes a row for each trial, with its best point if points is true.
func Trials(out io.Writer, format table.Format, set *data.Set, points bool) error {
	p := newPrinter(out, format, set, "status", "evaluations", "restarts", "best_f", "best_delta_f", "invalid", "chosen_delta_f")
	if points {
		p.Header = append(p.Header, "best_x")
	}
	for a, t := range set.Trials() {
		f, delta := valueCells(t, t.BestF, t.Progress.Best())
		row := p.row(a, t, table.Text(string(t.Status)), table.Int(t.Evaluations), count(t.Restarts), f, delta, count(t.Invalid), chosen(t, math.MaxInt64))
		if points && t.Detail != nil {
			row = append(row, table.Vector(t.Detail.BestX))
		}
		if p.add(row); p.err != nil {
			break
		}
	}
	p.flush()
	return p.err
}

// Traces writes a row for each recorded change of a trial's best value or chosen
// point, and one for its last evaluation.
func Traces(out io.Writer, format table.Format, set *data.Set) error {
	p := newPrinter(out, format, set, "evaluations", "best_f", "best_delta_f", "chosen_delta_f")
	for a, t := range set.Trials() {
		times := slices.Concat(t.Progress.Evaluations, t.Choice.Evaluations, []int64{t.Evaluations})
		slices.Sort(times)
		for _, n := range slices.Compact(times) {
			best := t.ErrorAt(n)
			value := best
			if best == t.Progress.Best() {
				value = t.BestF // Adding the optimum again may change the last digit.
			} else if t.HasDelta {
				value += t.Optimum
			}
			f, delta := valueCells(t, value, best)
			p.add(p.row(a, t, table.Int(n), f, delta, chosen(t, n)))
		}
		if p.err != nil {
			break
		}
	}
	p.flush()
	return p.err
}
