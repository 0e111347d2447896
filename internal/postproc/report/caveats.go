package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

const (
	// budgetSlack allows for COCO's loggers, which let a last generation overrun.
	budgetSlack = 1.02
	// enoughTrials is the least with which a rank-sum test of two algorithms
	// can still reach the 5% level after a correction for two dozen functions.
	enoughTrials = 8
)

// caveats lists what weakens the ranking.
func (s *suite) caveats() []string {
	return slices.Concat(s.unequalBudgets(), s.unequalProblems(), s.unequalInstances(), s.fewTrials(), s.unequalTargets(), s.referenceCaveats())
}

// alike says something once for all the algorithms that describe gives the same text.
func (s *suite) alike(describe func(*data.Algorithm) string) (parts []string) {
	for _, algorithms := range data.Split(s.all.Algorithms, describe) {
		if text := describe(algorithms[0]); text != "" {
			parts = append(parts, list(names(algorithms))+": "+text)
		}
	}
	return parts
}

func (s *suite) unequalBudgets() []string {
	least, inexact := math.Inf(1), false
	unequal := false
	for _, p := range s.problems {
		common := s.all.Budget(p)
		least = min(least, float64(common)/float64(p.Dim))
		for _, a := range s.all.Entrants(p).Algorithms {
			budget, slack := s.all.BudgetOf(a, p), 1.0
			if slices.ContainsFunc(s.all.Entrants(p).Algorithms, func(a *data.Algorithm) bool { return a.Trials[p][0].Budget == 0 }) {
				slack = budgetSlack
			}
			if budget == 0 {
				budget = int64(slices.Max(measure.Lengths(a.Trials[p])))
			}
			if float64(budget) > slack*float64(common) {
				unequal, inexact = true, inexact || !measure.ExactAt(a.Trials[p], common)
			}
		}
	}
	if !unequal {
		return nil
	}
	text := fmt.Sprintf("Unequal budgets (%s). A larger budget reaches more targets; --max-budget %.0fxD cuts everyone to the smallest. Fixed-budget results already use the smallest",
		strings.Join(s.alike(func(a *data.Algorithm) string { return s.budgetText(a, s.problems) }), "; "), max(1, math.Floor(least)))
	if inexact {
		text += ", though longer trials were not recorded exactly there, and their errors may be a little too high"
	}
	return []string{text + "."}
}

func (s *suite) unequalProblems() (caveats []string) {
	ranked := s.ranked()
	lacking := s.alike(func(a *data.Algorithm) string {
		return problemList(slices.DeleteFunc(slices.Clone(s.problems), func(p data.Problem) bool {
			return a.Trials[p] != nil || !slices.Contains(ranked, p) && !slices.Contains(dimsOf(a.Problems()), p.Dim)
		}))
	})
	if lacking != nil {
		caveats = append(caveats, fmt.Sprintf("Missing problems (%s). The ranking counts them as unsolved; figures and tests over several functions leave them out for everyone. --functions narrows the whole report.", strings.Join(lacking, ". ")))
	}
	if left := slices.DeleteFunc(slices.Clone(s.dims), func(dim int) bool { return slices.Contains(dimsOf(ranked), dim) }); len(left) > 0 {
		caveats = append(caveats, fmt.Sprintf("The overall ranking leaves out %s, which not every algorithm ran.", dimList(left)))
	}
	if unknown := slices.DeleteFunc(slices.Clone(s.problems), s.all.HasDelta); len(unknown) > 0 {
		caveats = append(caveats, fmt.Sprintf("No optimum is known for %s: these are compared only at a fixed budget, by f itself.", problemList(unknown)))
	}
	return caveats
}

func instancesOf(trials []*data.Trial) []int {
	return each(trials, func(t *data.Trial) int { return t.Instance })
}

func (s *suite) unequalInstances() []string {
	var instances, runs []data.Problem
	for _, p := range s.problems {
		entrants := s.all.Entrants(p).Algorithms
		differ := func(describe func([]*data.Trial) []int) bool {
			return slices.ContainsFunc(entrants, func(a *data.Algorithm) bool {
				return !slices.Equal(describe(a.Trials[p]), describe(entrants[0].Trials[p]))
			})
		}
		if differ(func(trials []*data.Trial) []int { return slices.Compact(instancesOf(trials)) }) {
			instances = append(instances, p)
		} else if differ(instancesOf) {
			runs = append(runs, p)
		}
	}
	example := func(p data.Problem, describe func([]*data.Trial) string) string {
		return fmt.Sprintf("for f%d in %d-D, %s", p.Function, p.Dim, strings.Join(s.alike(func(a *data.Algorithm) string {
			if a.Trials[p] == nil {
				return ""
			}
			return describe(a.Trials[p])
		}), "; "))
	}
	var caveats []string
	if instances != nil {
		caveats = append(caveats, fmt.Sprintf("Different instances on %s (%s). Instances count as repetitions of one problem, but some are easier than others.", count(len(instances), "problem"),
			example(instances[0], func(trials []*data.Trial) string { return ranges.Format(slices.Compact(instancesOf(trials))) })))
	}
	if runs != nil {
		caveats = append(caveats, fmt.Sprintf("Different numbers of runs on %s (%s).", count(len(runs), "problem"),
			example(runs[0], func(trials []*data.Trial) string { return count(len(trials), "trial") })))
	}
	return caveats
}

func (s *suite) fewTrials() []string {
	few := s.alike(func(a *data.Algorithm) string {
		least, problems := enoughTrials, 0
		for _, p := range s.problems {
			if n := len(a.Trials[p]); n > 0 && n < enoughTrials {
				least, problems = min(least, n), problems+1
			}
		}
		if problems == 0 {
			return ""
		}
		return fmt.Sprintf("as few as %d, on %s", least, count(problems, "problem"))
	})
	if few == nil {
		return nil
	}
	return []string{fmt.Sprintf("Too few runs (%s). With fewer than %d trials on a problem, intervals are rough and tests find little; BBOB uses 15.", strings.Join(few, "; "), enoughTrials)}
}

func (s *suite) unequalTargets() []string {
	floor := s.all.Floor(s.problems...)
	if floor <= 1e-8 {
		return nil
	}
	where := "Δf = " + table.Short(floor)
	if slices.ContainsFunc(s.problems, func(p data.Problem) bool { return s.all.Floor(p) != floor }) {
		where = "final targets of up to " + where
	}
	return []string{fmt.Sprintf("Trials stopped at %s and say nothing about harder targets, which are left out for everyone on those problems.", where)}
}

func (s *suite) referenceCaveats() (caveats []string) {
	if s.Reference != nil && s.reference == nil {
		caveats = append(caveats, fmt.Sprintf("The reference %s has none of these problems, so the best of the compared algorithms stands in for it.", s.Reference.Name))
	}
	for _, a := range s.all.Algorithms {
		if a.Artificial {
			caveats = append(caveats, a.Name+" holds the ERTs of many algorithms, not the trials of one; pass it as --reference instead.")
		}
	}
	return caveats
}
