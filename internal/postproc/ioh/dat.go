package ioh

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/store"
)

// A block is one run's rows. The index, which says whether less or more is
// better, may come later, so the improvements are kept for both.
type block struct {
	line int
	// least follows f, and most -f.
	least, most store.Trace
	last        int64
}

type dataFile struct {
	name   string
	blocks []block
	// rose and fell say how a best-so-far column has moved.
	rose, fell bool
	warning    string
	// err is a fault in the content. It matters only if an index names the file.
	err error
}

var (
	dataHeading = regexp.MustCompile(`^"?(function evaluation|evaluations)"?\s`)
	columnName  = regexp.MustCompile(`"[^"]*"|\S+`)
	// valueColumns hold f before an instance's transformation, which on BBOB is Δf.
	valueColumns = []string{"raw_y", "best-so-far f(x)", "raw_y_best", "current f(x)"}
)

// valueColumn returns the place of the values in a run's rows, and whether they are the best so far.
func valueColumn(heading string) (column int, best bool, err error) {
	names := columnName.FindAllString(heading, -1)
	for _, wanted := range valueColumns {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.Trim(name, `"`) == wanted }); i > 0 {
			return i, strings.Contains(wanted, "best"), nil
		}
	}
	return 0, false, fmt.Errorf(`%s has no column raw_y or "best-so-far f(x)"`, exchange.Quote(heading))
}

func (r *reader) parseData(file *exchange.File) (*dataFile, error) {
	f := &dataFile{name: file.Shown}
	column, best, starts := 0, false, true
	var previous []byte
	err := file.Lines(func(l exchange.Line) error {
		l.Text = bytes.ReplaceAll(l.Text, []byte("\u00a0"), []byte(" "))
		var evaluations int64
		var value float64
		var err error
		heading := (l.Text[0] == '"' || l.Text[0] == 'e' || l.Text[0] == 'f') && dataHeading.Match(l.Text)
		if heading {
			column, best, err = valueColumn(string(l.Text))
		} else {
			evaluations, value, err = parseRow(l.Text, column)
		}
		switch {
		case l.Open && (err != nil || !heading && isCutOff(l.Text, previous)):
			f.warning = fmt.Sprintf("%s, line %d: the last line is cut off, and is dropped", f.name, l.Number)
			return nil //nolint:nilerr // A torn end is no error.
		case err != nil:
			return exchange.FaultAt(f.name, l.Number, "%w", err)
		case heading:
			starts = true
			return nil
		}
		previous = append(previous[:0], l.Text...)
		kept := 0
		if starts {
			f.blocks, starts, kept = append(f.blocks, block{line: l.Number}), false, exchange.RowsPerTrial
		}
		b := &f.blocks[len(f.blocks)-1]
		if evaluations < b.last {
			return exchange.FaultAt(f.name, l.Number, "the evaluations fall from %d to %d; if a new run starts here, restore its line of column names", b.last, evaluations)
		}
		b.last = evaluations
		if exchange.Improve(&b.least, evaluations, value) {
			f.fell, kept = f.fell || best && len(b.least.Values) > 1, kept+1
		}
		if exchange.Improve(&b.most, evaluations, -value) {
			f.rose, kept = f.rose || best && len(b.most.Values) > 1, kept+1
		}
		return r.Keep(kept, f.name, l.Number)
	})
	return f, err
}

func parseRow(text []byte, column int) (evaluations int64, value float64, err error) {
	fields := bytes.Fields(text)
	if len(fields) <= column || column == 0 {
		return 0, 0, fmt.Errorf("%s is not a row of at least %d numbers with spaces between them", exchange.Quote(string(text)), column+1)
	}
	if evaluations, err = exchange.Count(fields[0]); err != nil {
		return 0, 0, err
	}
	if value = math.NaN(); string(fields[column]) != "None" {
		value, err = exchange.Number(fields[column])
	}
	return max(1, evaluations), value, err
}

// isCutOff also knows that the logger writes ten decimals: "0.5" torn to "0." would be a hit.
func isCutOff(text, previous []byte) bool {
	decimals := func(row []byte) int {
		_, after, _ := bytes.Cut(row[bytes.LastIndexAny(row, " \t")+1:], []byte("."))
		return len(after)
	}
	return exchange.IsCutOff(text, previous) || (previous == nil || decimals(previous) == 10) && decimals(text) < 10 && len(bytes.Fields(text)) == 2
}
