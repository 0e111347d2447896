package cecfile

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/textfile"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
)

// A row is the cells of a line. Its label, if it has one, is NaN.
type row struct {
	line   int
	cells  []string
	values []float64
}

// A matrix has a run's values in each of its columns.
type matrix struct {
	file    string
	columns [][]float64
	// lineOf gives the line of a value.
	lineOf func(column, i int) int
}

var spacedNumbers = regexp.MustCompile(`\d[ \t\x{a0}]+[-+−]?\d`)

// separatorOf goes by the last line, since the first may be a title. Space stands for any space.
func separatorOf(text string) rune {
	text = strings.TrimRight(text, " \t\n,;")
	switch last := text[strings.LastIndexByte(text, '\n')+1:]; {
	case strings.Contains(last, ";"):
		return ';'
	case strings.Contains(last, ",") && !spacedNumbers.MatchString(last):
		return ','
	case strings.Contains(last, "\t") && !strings.ContainsAny(last[:1], " +-0123456789"): // after a label, which may have spaces
		return '\t'
	}
	return ' '
}

// splitRows returns the rows from the first that has numbers alone, after any label.
func splitRows(text string, separator rune) (rows []row, err error) {
	add := func(line int, cells []string) error {
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		for len(cells) > 0 && cells[0] == "" {
			cells = cells[1:]
		}
		if len(cells) == 0 || len(rows) == 0 && !textfile.IsNumber(cells[len(cells)-1]) || cells[0][0] == '#' || cells[0][0] == '%' {
			return nil
		}
		if len(rows) > 0 || !slices.ContainsFunc(cells[1:], func(cell string) bool { return !textfile.IsNumber(cell) }) || textfile.IsNumber(cells[0]) {
			rows = append(rows, row{line: line, cells: slices.Clone(cells)})
		}
		return nil
	}
	if separator != ' ' {
		err = textfile.Rows(text, separator, add)
		return rows, err
	}
	for i, line := range strings.Split(text, "\n") {
		_ = add(i+1, strings.Fields(strings.ReplaceAll(line, `"`, ""))) // It never fails.
	}
	return rows, nil
}

// counts reports whether the cells number the runs, from 0 or from 1.
func counts(values []float64) bool {
	if len(values) > 0 && math.IsNaN(values[0]) {
		values = values[1:]
	}
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}

// labels reports whether the first column is of words, or of rising numbers such as the checkpoints.
func labels(rows []row) bool {
	last := math.Inf(-1)
	for _, r := range rows {
		if v := r.values[0]; v <= last {
			return false
		} else if !math.IsNaN(v) {
			last = v
		}
	}
	return true
}

func (r *reader) parseMatrix(f *exchange.File) (*matrix, error) {
	text, err := r.All(f)
	if err != nil {
		return nil, err
	}
	separator := separatorOf(text)
	rows, err := splitRows(text, separator)
	if err != nil {
		return nil, exchange.FaultAt(f.Shown, 1, "%w", err)
	} else if len(rows) == 0 {
		return nil, exchange.FaultAt(f.Shown, 1, "no row has numbers alone, after any label")
	}
	numbers := r.Numbers(separator)
	for _, row := range rows {
		for _, cell := range row.cells {
			numbers.Learn(cell)
		}
	}
	for i := range rows {
		row := &rows[i]
		for j, cell := range row.cells {
			v, err := numbers.Parse(cell, false)
			switch {
			case j == 0 && !textfile.IsNumber(cell):
				v = math.NaN()
			case err != nil:
				return nil, exchange.BadNumber(f.Shown, row.line, err)
			case math.IsNaN(v) || math.IsInf(v, -1):
				return nil, exchange.FaultAt(f.Shown, row.line, "%s cannot be an error", exchange.Quote(cell))
			}
			row.values = append(row.values, v)
		}
	}
	return r.shape(f.Shown, rows)
}

// shape drops the headings, and turns a matrix round that has a run in each row.
func (r *reader) shape(file string, rows []row) (*matrix, error) {
	height := r.rules.rows()
	if len(rows) > 1 && len(rows) != height && counts(rows[0].values) {
		rows = rows[1:]
	}
	for _, row := range rows {
		if last := rows[len(rows)/2]; len(row.values) != len(last.values) {
			return nil, exchange.FaultAt(file, row.line, "this row has %d cells, and line %d has %d", len(row.values), last.line, len(last.values))
		}
	}
	first := 0
	if width := len(rows[0].values); width > 1 && (len(rows) == height || width == height+1) && labels(rows) {
		first = 1
	} else if i := slices.IndexFunc(rows, func(r row) bool { return math.IsNaN(r.values[0]) }); i >= 0 && (len(rows) == height || width == height) {
		return nil, exchange.FaultAt(file, rows[i].line, "%s is not a number", exchange.Quote(rows[i].cells[0]))
	}
	upright := &matrix{file, make([][]float64, len(rows[0].values)-first), func(_, i int) int { return rows[i].line }}
	turned := &matrix{file, nil, func(column, _ int) int { return rows[column].line }}
	for _, row := range rows {
		turned.columns = append(turned.columns, row.values[first:])
		for j, v := range row.values[first:] {
			upright.columns[j] = append(upright.columns[j], v)
		}
	}
	checkpoints := len(r.rules.checkpoints(10))
	switch width := len(upright.columns); {
	case width == height && (len(rows) != height || upright.rise(checkpoints) > 0 && turned.rise(checkpoints) == 0):
		return turned, nil
	case len(rows) == height:
		return upright, nil
	}
	return nil, exchange.FaultAt(file, rows[len(rows)-1].line, "the matrix ends after %d rows, and those of %s have %d; is --suite the right year?", len(rows), r.rules.Name, height)
}

// rise returns the first line on which an error is worse than at the checkpoint before, or 0.
func (m *matrix) rise(checkpoints int) int {
	for j, column := range m.columns {
		for i := 1; i < checkpoints; i++ {
			if column[i] > max(column[i-1], solved) {
				return m.lineOf(j, i)
			}
		}
	}
	return 0
}
