package studies

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/store"
)

// A doubt is what may be amiss with some lines of the published numbers.
type doubt struct {
	text  string
	lines []int
}

func (s *Study) warnAt(line int, text string) {
	at := slices.IndexFunc(s.doubts, func(d doubt) bool { return d.text == text })
	if at < 0 {
		at, s.doubts = len(s.doubts), append(s.doubts, doubt{text: text})
	}
	s.doubts[at].lines = append(s.doubts[at].lines, line)
}

// Warnings name the published numbers that are not read, shown or judged, and
// may have been meant to be. They are complete after Check.
func (s *Study) Warnings() []string {
	return each(s.doubts, func(d doubt) string {
		where := "line"
		if d.lines = distinct(d.lines); len(d.lines) > 1 {
			where = "lines"
		}
		return fmt.Sprintf("%s, %s %s: %s", s.path(publishedFile), where, ranges.Format(d.lines), d.text)
	})
}

// findStrays warns of the rows that a slip would make vanish, or pass for quoted.
func (s *Study) findStrays() {
	run, cells := map[*section]*coverage{}, map[published]bool{}
	for _, c := range s.recipe.Section {
		if c.Published != "" {
			run[c] = coverageOf(c)
		}
	}
	for _, p := range s.published {
		cells[p.cell()] = true
	}
	for _, p := range s.published {
		sections := filter(s.recipe.Section, func(c *section) bool { return c.Published == p.table })
		shown := filter(sections, func(c *section) bool { return p.function == 0 || c.covers(p.problem) })
		faults := each(shown, func(c *section) string { return run[c].fault(p, cells) })
		switch {
		case len(sections) == 0:
			tables := filter(each(s.recipe.Section, func(c *section) string { return c.Published }), func(name string) bool { return name != "" })
			s.warnAt(p.line, fmt.Sprintf("no section shows the table %q%s", p.table, suggestTable(p.table, distinct(tables))))
		case len(shown) == 0:
			s.warnAt(p.line, fmt.Sprintf("the sections of the table %q leave out f%d in %d-D (see their functions and dims)", p.table, p.function, p.dim))
		case !slices.Contains(faults, ""):
			s.warnAt(p.line, faults[0])
		}
	}
}

// suggestTable has to do with names that are too short to be close to each other.
func suggestTable(name string, tables []string) string {
	if len(tables) == 0 {
		return " (name it under published in a section)"
	} else if len(tables) == 1 {
		return fmt.Sprintf(" (did you mean %q?)", tables[0])
	} else if best, ok := usage.Closest(name, tables); ok {
		return fmt.Sprintf(" (did you mean %q?)", best)
	}
	return " (they show " + strings.Join(tables, ", ") + ")"
}

// A coverage is what a section's experiments run.
type coverage struct {
	*section
	labels []string
	// problems are by label, and under "" those of any.
	problems map[string][]problem
	// partial means that the scale leaves some out, and unlabelled that it skips whole experiments.
	partial, unlabelled bool
}

func coverageOf(c *section) *coverage {
	v := &coverage{section: c, problems: map[string][]problem{}}
	for _, e := range c.experiments {
		v.partial, v.unlabelled = v.partial || e.narrowed || e.skipped, v.unlabelled || e.skipped
		for _, plan := range e.plans {
			label := c.shownAs(plan.Algorithm, e)
			v.labels = append(v.labels, label)
			for key := range (store.Plan{Functions: plan.Functions, Dims: plan.Dims, Instances: "1", Runs: 1}).Keys() {
				p := problem{key.Function, key.Dim}
				v.problems[label], v.problems[""] = append(v.problems[label], p), append(v.problems[""], p)
			}
		}
	}
	v.labels = distinct(v.labels)
	return v
}

// fault says why the section may not treat a row as meant, or returns "". A
// caveat shows that the row is known not to be judged.
func (v *coverage) fault(p published, cells map[published]bool) string {
	label := p.algorithm
	if v.unlabelled {
		return ""
	} else if !slices.Contains(v.labels, label) {
		// Rivals have similar names, such as PGA and PGSA, but then each has its own row.
		lacking := filter(v.labels, func(other string) bool {
			cell := p.cell()
			cell.algorithm = other
			return !cells[cell] && p.caveat == "" || strings.EqualFold(other, label)
		})
		if meant, ok := usage.Closest(label, lacking); ok && v.As == "" {
			return fmt.Sprintf("no experiment runs %q, so it is quoted (did you mean %q?)", label, meant)
		}
		label = ""
	}
	if p.function == 0 || p.caveat != "" || v.partial || slices.Contains(v.problems[label], p.problem) {
		return ""
	}
	list := func(problems []problem, part func(problem) int) string {
		return ranges.Format(slices.Sorted(slices.Values(distinct(each(problems, part)))))
	}
	meant := "f" + list(v.problems[label], func(q problem) int { return q.function })
	if same := filter(v.problems[label], func(q problem) bool { return q.function == p.function }); len(same) > 0 {
		meant = "dim " + list(same, func(q problem) int { return q.dim })
	}
	if label == "" {
		label = "any algorithm"
	}
	return fmt.Sprintf("no experiment runs %s on f%d in %d-D, so it gets no verdict (did you mean %s? If not, give the row a caveat)", label, p.function, p.dim, meant)
}
