package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/ertbench/ertbench/internal/base/textfile"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/store"
)

// A key names a run, as far as the table's columns do.
type key struct {
	algorithm          string
	function           exchange.Function
	dim, instance, run int
}

// A row's counts are -1, and its values NaN, where it has none.
type row struct {
	line                                   int
	evaluations, budget, restarts, invalid int64
	delta, f, chosen                       float64
	status                                 store.Status
	coarse                                 bool
}

// A group is the rows with one key.
type group struct {
	key
	rows []row
}

var (
	footers      = []string{"total", "totals", "average", "mean", "median"}
	numericRoles = []string{"error", "f", "chosen", "evaluations", "budget"}
	// numbered matches 3, F03, "Run 3", 3.0 and 10-D.
	numbered = map[string]*regexp.Regexp{
		"function": regexp.MustCompile(`(?i)^f?[ _]?(\d{1,9})(?:[.,]00?)?$`),
		"dim":      regexp.MustCompile(`(?i)^(?:d(?:im)?[ =]*)?(\d{1,9})(?:[.,]00?)?(?:[- ]?d)?$`),
		"instance": regexp.MustCompile(`(?i)^[a-z _#]*(\d{1,9})(?:[.,]00?)?$`),
		"run":      regexp.MustCompile(`(?i)^[a-z _#]*(\d{1,18})(?:[.,]00?)?$`),
	}
)

// A parser has one row on its way to being parsed. It keeps its first fault.
type parser struct {
	*header
	numbers *textfile.Numbers
	text    []string
	err     error
}

func (c *parser) get(role string) string {
	if places := c.columns[role]; len(places) > 0 && places[0] < len(c.text) {
		return c.text[places[0]]
	}
	return ""
}

func (c *parser) failf(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

// name returns a cell that must be filled if there is such a column.
func (c *parser) name(role, otherwise string) string {
	if !c.has(role) {
		return otherwise
	}
	text := c.get(role)
	switch {
	case text == "":
		c.failf("the %s is empty; fill it in on every row", role)
	case len(text) > 1 && text[0] == '\'' && strings.ContainsAny(text[1:2], "=+-@"): // It keeps a spreadsheet from computing.
		return text[1:]
	case slices.ContainsFunc(footers, func(word string) bool { return strings.EqualFold(word, text) }):
		c.failf("the row %s sums up others; remove it", exchange.Quote(text))
	}
	return norm.NFC.String(text)
}

func (c *parser) id(role string, otherwise int) int {
	if !c.has(role) {
		return otherwise
	}
	text := c.name(role, "")
	if n, err := strconv.ParseUint(text, 10, 31); err == nil {
		return int(n)
	} else if m := numbered[role].FindStringSubmatch(text); m != nil {
		n, _ := strconv.Atoi(m[1]) // They are few enough digits.
		return n
	} else if role == "function" {
		return -1
	}
	return int(c.count(role))
}

func (c *parser) number(role string, count bool) float64 {
	text := c.get(role)
	if text == "" {
		return math.NaN()
	}
	v, err := c.numbers.Parse(text, count)
	if err != nil {
		c.failf("under %s, %w", exchange.Quote(c.cells[c.columns[role][0]]), err)
	} else if math.IsNaN(v) { // No value was found, which is not an empty cell.
		return math.Inf(1)
	}
	return v
}

func (c *parser) count(role string) int64 {
	v := c.number(role, true)
	if math.IsNaN(v) {
		return -1
	} else if !(v >= 0 && v < 1<<53) || v != math.Trunc(v) {
		c.failf("the %s must be a whole number, not %s", role, exchange.Quote(c.get(role)))
		return -1
	}
	return int64(v)
}

func (c *parser) parse(line int, defaults key) (key, row) {
	if len(c.text) > len(c.cells) && strings.Join(c.text[len(c.cells):], "") != "" {
		c.failf("this row has %d cells, and there are %d headings; a cell with a %q in it needs quotes", len(c.text), len(c.cells), c.separator)
	}
	k := key{
		c.name("algorithm", ""), exchange.Function{Suite: c.name("suite", defaults.function.Suite), Number: c.id("function", 1)},
		c.id("dim", defaults.dim), c.id("instance", 1), c.id("run", 0),
	}
	if k.function.Number < 0 {
		k.function.Name = c.name("function", "")
	}
	if k.dim < 1 || k.dim > math.MaxInt32 {
		c.failf("the dimension must be a positive number")
	}
	r := row{
		line, c.count("evaluations"), c.count("budget"), c.count("restarts"), c.count("invalid"),
		c.number("error", false), c.number("f", false), c.number("chosen", false), "", strings.EqualFold(c.get("coarse"), "true"),
	}
	for _, status := range []store.Status{store.StatusTarget, store.StatusBudget, store.StatusDone, store.StatusFailed} {
		if strings.EqualFold(c.get("status"), string(status)) {
			r.status = status
		}
	}
	if c.name("evaluations", ""); math.IsNaN(r.delta) && math.IsNaN(r.f) {
		c.failf("the value is empty; write inf for a run that found none")
	}
	return k, r
}

// groups reads the rows below the header, twice: the first pass learns the decimal mark.
func (r *reader) groups(file, text string, h *header) ([]*group, error) {
	c := &parser{header: h, numbers: r.Numbers(h.separator)}
	each := func(visit func(line int) error) error {
		return textfile.Rows(text, h.separator, func(line int, cells []string) error {
			c.text = cells
			if line <= h.line || slices.Equal(cells, h.cells) || strings.HasPrefix(cells[0], "#") && c.get("error")+c.get("f") == "" {
				return nil
			}
			return visit(line)
		})
	}
	known := errors.New("known")
	_ = each(func(int) error { // The second pass meets any other error again.
		for _, role := range numericRoles {
			c.numbers.Learn(c.get(role))
		}
		if c.numbers.Mark != 0 {
			return known
		}
		return nil
	})
	var groups []*group
	byKey := map[key]*group{}
	defaults := key{function: exchange.Function{Suite: cmp.Or(r.Suite, NoSuite)}, dim: r.Dim}
	err := each(func(line int) error {
		k, row := c.parse(line, defaults)
		if c.err != nil {
			return exchange.BadNumber(file, line, c.err)
		}
		if byKey[k] == nil {
			k.algorithm, k.function.Suite, k.function.Name = strings.Clone(k.algorithm), strings.Clone(k.function.Suite), strings.Clone(k.function.Name)
			byKey[k] = &group{key: k}
			groups = append(groups, byKey[k])
		}
		byKey[k].rows = append(byKey[k].rows, row)
		return r.Keep(2, file, line)
	})
	return groups, err
}
