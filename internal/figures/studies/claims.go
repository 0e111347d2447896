package studies

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/figures/studies/verdict"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

// A claim is something that the paper says, with the test that decides it.
type claim struct {
	Text, Test, Section string
	// Untested says why a claim has no test.
	Untested string
	// Algorithm is the paper's own, unless given.
	Algorithm string
	Rivals    []string
	// These narrow the section.
	Functions, Dims list
	Statistic       string
	// Needs is how often Algorithm must win or succeed.
	Needs string

	section *section
}

// A status says how a claim fared. A higher one is better.
type status int

const (
	untested status = iota
	failed
	partly
	held
)

func (s status) String() string {
	return [...]string{"not tested", "did not hold", "partly held", "held"}[s]
}

// A finding is one part of a claim, such as that about one rival.
type finding struct {
	status   status
	evidence string
}

// tests holds the ways to decide a claim, with the values of Needs that each takes. The first is the default.
var tests = map[string]struct {
	decide func(*claim, *view) []finding
	needs  []string
}{
	"better":  {(*claim).better, []string{"mostly", "always", "sometimes", "level"}},
	"solves":  {(*claim).solves, []string{"always", "sometimes"}},
	"matches": {(*claim).matches, []string{"mostly"}},
	"ranks":   {(*claim).ranks, []string{"ahead", "significantly", "behind"}},
	"grows":   {(*claim).grows, []string{"always"}},
}

func (s *Study) checkClaim(c *claim) error {
	if c.Text == "" || (c.Test == "") == (c.Untested == "") {
		return errors.New("it needs a text, and either a test or, under untested, the reason for having none")
	} else if c.Test == "" {
		return nil
	}
	test, known := tests[c.Test]
	if !known {
		return usage.Unknown("test", c.Test, slices.Sorted(maps.Keys(tests)))
	}
	sections := each(s.recipe.Section, func(c *section) string { return c.Name })
	c.Algorithm, c.Needs = cmp.Or(c.Algorithm, s.recipe.Algorithm), cmp.Or(c.Needs, test.needs[0])
	switch {
	case !slices.Contains(sections, c.Section):
		return usage.Unknown("section", c.Section, sections)
	case !slices.Contains(test.needs, c.Needs):
		return usage.Unknown("value of needs", c.Needs, test.needs)
	case c.Statistic != "" && !slices.Contains(statistics, c.Statistic):
		return usage.Unknown("statistic", c.Statistic, statistics)
	case (c.Test == "better" || c.Test == "ranks") && len(c.Rivals) == 0:
		return fmt.Errorf("the test %s needs rivals", c.Test)
	case c.Test == "ranks" && c.Algorithm != s.recipe.Algorithm:
		return fmt.Errorf("a ranking tests only the paper's own algorithm, %s", s.recipe.Algorithm)
	}
	c.section = s.recipe.Section[slices.Index(sections, c.Section)]
	return nil
}

// decide tests a claim. It holds if all its parts do, and fails if all fail.
func (s *Study) decide(c *claim) finding {
	if c.section == nil {
		return finding{untested, c.Untested}
	}
	narrowed := *c.section
	if len(c.Functions) > 0 {
		narrowed.Functions = c.Functions
	}
	if len(c.Dims) > 0 {
		narrowed.Dims = c.Dims
	}
	v := s.view(&narrowed)
	if slices.ContainsFunc(v.samples, func(x *sample) bool { return x.from.shortened }) {
		return finding{untested, "The budget is cut at this scale."}
	}
	parts := tests[c.Test].decide(c, v)
	if len(parts) == 0 {
		return finding{untested, "What it is about was not run at this scale."}
	}
	statuses := each(parts, func(f finding) status { return f.status })
	whole := finding{partly, strings.Join(each(parts, func(f finding) string { return f.evidence }), " ")}
	if slices.Min(statuses) == slices.Max(statuses) {
		whole.status = statuses[0]
	}
	return whole
}

func grade(whole, part bool) status {
	if whole {
		return held
	} else if part {
		return partly
	}
	return failed
}

// own returns the regenerated cells that a claim is about: those of its
// statistic, or else of the first of those given that the section has.
func (c *claim) own(cells []*cell, otherwise ...string) []*cell {
	cells = filter(cells, func(x *cell) bool { return x.algorithm == c.Algorithm && !math.IsNaN(x.value) })
	if c.Statistic != "" {
		otherwise = []string{c.Statistic}
	}
	for _, statistic := range otherwise {
		if found := filter(cells, func(x *cell) bool { return x.statistic == statistic }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// A contest counts an algorithm's results against one rival.
type contest struct {
	wins, level int
	losses      []string
}

func (t *contest) add(outcome int, where string) {
	switch outcome {
	case 1:
		t.wins++
	case 0:
		t.level++
	default:
		t.losses = append(t.losses, where)
	}
}

func (t *contest) finding(rival, needs string) []finding {
	losses := len(t.losses)
	if t.wins+t.level+losses == 0 {
		return nil
	}
	f := finding{evidence: fmt.Sprintf("Against %s: %d better, %d level, %d worse", rival, t.wins, t.level, losses)}
	if where := distinct(t.losses); len(where) > 0 && len(where) <= 4 {
		f.evidence += " (" + strings.Join(where, ", ") + ")"
	}
	f.evidence += "."
	f.status = map[string]status{
		"always":    grade(t.wins > 0 && losses == 0, t.wins > losses),
		"mostly":    grade(t.wins > losses, false),
		"sometimes": grade(t.wins > 0, false),
		"level":     grade(losses == 0, losses < t.wins+t.level),
	}[needs]
	return []finding{f}
}

// better compares the algorithm with each rival, cell by cell.
func (c *claim) better(v *view) (findings []finding) {
	if v.Kind == "sweep" {
		return c.betterInSweep(v)
	}
	cells := v.cells()
	for _, rival := range c.Rivals {
		var t contest
		name := rival
		for _, own := range c.own(cells, "mean", "ert", "best", "median") {
			i := slices.IndexFunc(cells, func(x *cell) bool {
				return x.algorithm == rival && x.problem == own.problem && x.quantity == own.quantity
			})
			if i < 0 {
				continue
			}
			where := fmt.Sprint("f", own.function)
			if other := cells[i]; other.sample != nil {
				t.add(v.outcome(own.sample, other.sample, own.quantity), where)
			} else if judged, _ := own.against(other.paper); judged != verdict.NotComparable {
				t.add(lead(judged), where)
				name = "the quoted " + rival
			}
		}
		findings = append(findings, t.finding(name, c.Needs)...)
	}
	return findings
}

// betterInSweep compares the lines of a sweep on its first metric. The claim names them by their values of Series.
func (c *claim) betterInSweep(v *view) (findings []finding) {
	for _, rival := range c.Rivals {
		var t contest
		for _, a := range v.samples {
			for _, b := range v.samplesOn(a.problem) {
				if a.params[v.Series] == c.Algorithm && b.params[v.Series] == rival && a.params[v.X] == b.params[v.X] {
					t.add(compareSamples(a.lastMetric(v.Metrics[0]), b.lastMetric(v.Metrics[0]), testable(a, b)), v.X+" "+a.params[v.X])
				}
			}
		}
		findings = append(findings, t.finding(v.Series+" "+rival, c.Needs)...)
	}
	return findings
}

// solves counts the runs that reached their target.
func (c *claim) solves(v *view) []finding {
	cells := c.own(v.cells(), "successes", "ert")
	if len(cells) == 0 {
		return nil
	}
	short := filter(cells, func(x *cell) bool {
		return len(x.runtimes.Successes) == 0 || c.Needs == "always" && len(x.runtimes.Failures) > 0
	})
	evidence := "Runs that reached the target: " + strings.Join(each(cells, func(x *cell) string {
		return fmt.Sprintf("%s on f%d in %d-D", solved(x), x.function, x.dim)
	}), ", ") + "."
	return []finding{{grade(len(short) == 0, 2*len(short) <= len(cells)), evidence}}
}

// matches holds if at most a tenth of the algorithm's published cells come out worse.
func (c *claim) matches(v *view) []finding {
	count := map[verdict.Verdict]int{}
	for _, x := range v.cells() {
		if x.algorithm == c.Algorithm && (c.Statistic == "" || x.statistic == c.Statistic) {
			count[x.verdict]++
		}
	}
	worse := count[verdict.Worse]
	n := count[verdict.Reproduced] + count[verdict.Better] + worse
	if n == 0 {
		return nil
	}
	return []finding{{grade(10*worse <= n, 2*worse <= n),
		fmt.Sprintf("Comparable cells of %s: %d reproduced, %d better, %d worse.", c.Algorithm, count[verdict.Reproduced], count[verdict.Better], worse)}}
}

// ranks compares the scores of a ranking.
func (c *claim) ranks(v *view) (findings []finding) {
	r := v.ranking()
	if r == nil {
		return nil
	}
	own := r.scores[slices.Index(r.labels, c.Algorithm)]
	for _, step := range r.steps {
		if label, score := r.labels[step.Algorithm], r.scores[step.Algorithm]; slices.Contains(c.Rivals, label) {
			f := finding{grade(own > score, false), fmt.Sprintf("%s scores %.2f against %.2f for %s", c.Algorithm, own, score, label)}
			switch {
			case c.Needs == "behind":
				f.status = grade(own < score, false)
			case own > score && step.Rejected:
				f.evidence += ", significantly"
			case own > score:
				f.evidence += ", not significantly"
				f.status = grade(c.Needs != "significantly", true)
			}
			f.evidence += "."
			findings = append(findings, f)
		}
	}
	return findings
}

// grows judges, by the rule, how much the ERT rises from the least dimension to the greatest.
func (c *claim) grows(v *view) (findings []finding) {
	cells := filter(c.own(v.cells(), "ert"), func(x *cell) bool { return x.paper != nil })
	slices.SortStableFunc(cells, func(a, b *cell) int { return a.dim - b.dim })
	for _, line := range data.Split(cells, func(x *cell) int { return x.function }) {
		first, last := line[0], line[len(line)-1]
		if first.dim == last.dim {
			continue
		}
		paper, ours := last.paper.value/first.paper.value, last.value/first.value
		span := fmt.Sprintf("On f%d, from %d-D to %d-D,", first.function, first.dim, last.dim)
		if math.IsInf(first.value, 1) {
			findings = append(findings, finding{failed, span + " no run reached the target in the first."})
			continue
		}
		findings = append(findings, finding{grade(verdict.Judge(verdict.Exactly(paper), ours) != verdict.Worse, false),
			fmt.Sprintf("%s the evaluations grow by a factor of %s (published: %s).", span, table.Round(ours, 2), table.Round(paper, 2))})
	}
	return findings
}
