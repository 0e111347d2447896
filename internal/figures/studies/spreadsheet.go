package studies

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ertbench/ertbench/internal/base/textfile"
	"github.com/ertbench/ertbench/internal/base/usage"
)

// A row is a line of the published numbers, by column.
type row struct {
	line  int
	cells map[string]string
}

var (
	neededColumns = []string{"table", "algorithm", "statistic", "value"}
	// Counts have no decimals, so a point or comma in them is never taken for the usual mark.
	countColumns, numberColumns = []string{"function", "dim", "runs"}, []string{"target", "value", "sd", "bias", "unit"}
	// Comments go before the cells are split, since their quotes need not pair.
	commentLine = regexp.MustCompile(`(?m)^(#.*|sep=.)$`)
)

// readRows reads the published numbers however a spreadsheet has saved them, and
// returns them as the manual writes them.
func (s *Study) readRows() (rows []row, err error) {
	text, err := s.read(publishedFile)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(strings.ReplaceAll(text, "\r", "\n"), "\n") {
		if !utf8.ValidString(line) && !strings.HasPrefix(line, "#") {
			s.warnAt(i+1, "this is not UTF-8, so the file is read as Windows-1252; if its letters come out wrong, save it as UTF-8")
		}
	}
	text = commentLine.ReplaceAllString(textfile.Tidy([]byte(text)), "")
	separator, top := findHeader(text)
	var header []string
	err = textfile.Rows(text, separator, func(line int, cells []string) (err error) {
		switch {
		case strings.HasPrefix(cells[0], "#") && !slices.ContainsFunc(cells, isStatistic):
		case line < top:
			s.warnAt(line, "this is above the header, and is not read (start a comment with #)")
		case header == nil:
			header = each(cells, strings.ToLower)
			err = s.checkHeader(line, cells)
		case !slices.Equal(header, each(cells, strings.ToLower)): // Joined files repeat it.
			rows = append(rows, row{line, map[string]string{}})
			err = s.fill(rows[len(rows)-1], header, cells, separator)
		}
		return s.errorAt(line, err)
	})
	if err != nil {
		return nil, err
	}
	return rows, s.plainNumbers(rows, separator)
}

func isStatistic(cell string) bool {
	name := strings.ToLower(strings.TrimSpace(cell))
	return knownStatistic(name) || slices.Contains(overallStatistics, name)
}

// findHeader returns the separator and the line that give the most of our columns.
func findHeader(text string) (separator rune, top int) {
	separator, most := ',', 1
	for _, candidate := range ",;\t|" {
		_ = textfile.Rows(text, candidate, func(line int, cells []string) error { // Reading it again reports any fault.
			if n := len(filter(cells, func(cell string) bool { return slices.Contains(publishedColumns, strings.ToLower(cell)) })); n > most {
				separator, top, most = candidate, line, n
			}
			return nil
		})
	}
	return separator, top
}

// checkHeader lets a user's own columns pass, but not one that may be ours
// misspelt: without a bias or a unit, the verdicts would be wrong.
func (s *Study) checkHeader(line int, headings []string) error {
	header := each(headings, strings.ToLower)
	absent := filter(publishedColumns, func(name string) bool { return !slices.Contains(header, name) })
	for i, name := range header {
		_, misspelt := usage.Closest(name, absent)
		switch known := slices.Contains(publishedColumns, name); {
		case known && slices.Index(header, name) < i:
			return fmt.Errorf("the column %s is given twice", name)
		case known || name == "":
		case misspelt && len(header) > 1:
			return fmt.Errorf("%w; if it is your own, give it a less similar name", usage.Unknown("column", headings[i], absent))
		default:
			s.warnAt(line, fmt.Sprintf("the column %q is not read", headings[i]))
		}
	}
	for _, name := range neededColumns {
		if slices.Contains(absent, name) {
			return fmt.Errorf("the column %s is missing: the header needs %s, separated by commas, semicolons or tabs", name, strings.Join(neededColumns, ", "))
		}
	}
	return nil
}

func (s *Study) fill(r row, header, cells []string, separator rune) error {
	named := len(header)
	for header[named-1] == "" {
		named--
	}
	if len(cells) < named {
		s.warnAt(r.line, "there are fewer cells than columns, so the last are taken as empty")
	}
	for i, cell := range cells {
		_, below, _ := strings.Cut(cell, "\n")
		switch swallowed := strings.Split(below, string(separator)); {
		case len(swallowed) >= len(neededColumns) && slices.ContainsFunc(swallowed, isStatistic):
			return errors.New("a quote is not closed")
		case cell == "":
		case i >= named:
			return fmt.Errorf("%q is beyond the last column: put quotes around a cell that has a %q in it", cell, separator)
		case header[i] == "":
			s.warnAt(r.line, fmt.Sprintf("column %d has no heading, and is not read", i+1))
		default:
			r.cells[header[i]] = cell
		}
	}
	r.cells["statistic"] = strings.ToLower(r.cells["statistic"])
	r.cells["function"] = strings.TrimPrefix(strings.ToLower(r.cells["function"]), "f")
	r.cells["sign"] = strings.Map(plainMinus, r.cells["sign"])
	return nil
}

func plainMinus(r rune) rune {
	if r == '−' || r == '–' {
		return '-'
	}
	return r
}

// plainNumbers gives every number a decimal point and no grouping. It keeps the
// digits, which tell the rounding. What is no number is left for its column to refuse.
func (s *Study) plainNumbers(rows []row, separator rune) error {
	var numbers textfile.Numbers
	if separator == ',' {
		numbers.Usual = '.'
	}
	columns := func(r row) []string {
		return filter(slices.Concat(numberColumns, countColumns), func(column string) bool {
			return textfile.IsNumber(r.cells[column]) && (column != "value" || r.cells["statistic"] != "text")
		})
	}
	for _, r := range rows {
		for _, column := range columns(r) {
			numbers.Learn(r.cells[column])
		}
	}
	for _, r := range rows {
		for _, column := range columns(r) {
			cell := r.cells[column]
			value, err := numbers.Parse(cell, slices.Contains(countColumns, column))
			if errors.Is(err, textfile.ErrDecimal) {
				err = fmt.Errorf("%w: write it with an exponent, as 1.234e3 or 1.234e0", err)
			}
			if err != nil {
				return s.errorAt(r.line, err)
			} else if read, err := strconv.ParseFloat(cell, 64); err == nil && (read == value || math.IsNaN(read)) {
				continue
			}
			r.cells[column] = strings.ReplaceAll(strings.Map(func(c rune) rune {
				if c == ',' && numbers.Mark == ',' || c == '.' && numbers.Mark != ',' {
					return '.'
				} else if c = plainMinus(c); !strings.ContainsRune("0123456789eE+-∞", c) {
					return -1
				}
				return c
			}, cell), "∞", "inf")
		}
	}
	return nil
}
