package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/stats"
	"github.com/ertbench/ertbench/store"
)

// CECSolved is the error at which a run of a CEC competition is solved.
const CECSolved = 1e-8

// official returns the trace that CEC judges: on a noisy function, the observed one.
func official(t *data.Trial) store.Trace {
	if len(t.Observed.Values) > 0 {
		return t.Observed
	}
	return t.Progress
}

// CECErrors returns the trials' errors after so many evaluations, rising, as the
// competition of that year records them: a solved run as 0 in 2017, and as
// 1e-8 in 2022.
func CECErrors(year int, trials []*data.Trial, evaluations int64) []float64 {
	errors := make([]float64, len(trials))
	for i, t := range trials {
		errors[i] = official(t).BestAt(evaluations)
		if solved, ok := map[int]float64{2017: 0, 2022: CECSolved}[year]; ok && errors[i] <= CECSolved {
			errors[i] = solved
		}
	}
	slices.Sort(errors)
	return errors
}

// CEC2005Accuracy is the error that counts as success on a function of CEC 2005.
func CEC2005Accuracy(function int) float64 {
	switch {
	case function <= 5:
		return 1e-6
	case function <= 16:
		return 1e-2
	}
	return 1e-1
}

// CEC2005Successes returns the evaluations that the successful runs needed,
// rising, and the success performance: their mean over the success rate.
func CEC2005Successes(trials []*data.Trial, budget int64) (needed []float64, performance float64) {
	for _, t := range trials {
		if hit, ok := official(t).FirstHit(0, CEC2005Accuracy(t.Function)); ok && hit <= budget {
			needed = append(needed, float64(hit))
		}
	}
	slices.Sort(needed)
	return needed, stats.Mean(needed) * float64(len(trials)) / float64(len(needed))
}

// A CEC2017Score is the sums of errors and of ranks, and the points for each.
type CEC2017Score struct{ SE, SR, Score1, Score2 float64 }

var cec2017Weights = map[int]float64{10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}

// CEC2017 scores each algorithm on those of the problems that are in an
// official dimension, or returns nil if none is. Where an algorithm lacks a
// problem or a planned trial, its mean error is +Inf.
func (c *Comparison) CEC2017(problems []data.Problem) []CEC2017Score {
	scores, counted := make([]CEC2017Score, len(c.Algorithms)), false
	for _, p := range problems {
		weight, ok := cec2017Weights[p.Dim]
		if !ok {
			continue
		}
		means := make([]float64, len(scores))
		for i, a := range c.Algorithms {
			if means[i] = math.Inf(1); len(a.Trials[p]) > 0 && a.Missing[p] == 0 {
				means[i] = stats.Mean(CECErrors(2017, a.Trials[p], c.Budget(p)))
			}
		}
		for i, rank := range stats.Ranks(means) {
			scores[i].SE += float64(weight * means[i])
			scores[i].SR += float64(weight * rank)
		}
		counted = true
	}
	if !counted {
		return nil
	}
	leastSE, leastSR := math.Inf(1), math.Inf(1)
	for _, s := range scores {
		leastSE, leastSR = min(leastSE, s.SE), min(leastSR, s.SR)
	}
	for i := range scores {
		s := &scores[i]
		if s.Score2 = 50 * leastSR / s.SR; s.SE == 0 {
			s.Score1 = 50
		} else if !math.IsInf(s.SE, 1) {
			s.Score1 = 50 * leastSE / s.SE
		}
	}
	return scores
}

// A standing orders runs as CEC 2022 does: by their errors, all solved ones
// being equal, and where those tie, by the evaluations used.
type standing struct {
	outcome
	used int64
}

func (s standing) compare(o standing) int {
	return cmp.Or(s.outcome.compare(o.outcome), cmp.Compare(s.used, o.used))
}

func standingOf(t *data.Trial, budget int64) standing {
	s := standing{outcome{1, t.ErrorAt(budget)}, min(t.Evaluations, budget)}
	hit, solved := t.Hit(CECSolved)
	if solved = solved && hit <= budget; solved {
		s = standing{used: hit}
	}
	if t.Detail != nil && t.Detail.Scored > 0 && (solved || budget >= max(t.Budget, t.CutFrom)) {
		s.used = t.Detail.Scored
	}
	return s
}

// CEC2022 scores each algorithm on one problem: the sum of its runs' ranks among
// all runs, less n(n+1)/2. That is the number of rival runs that its runs beat,
// which is how it is counted here, so that it can be scaled to the largest n
// where the numbers of runs differ. A missing run loses to every other.
func (c *Comparison) CEC2022(p data.Problem) []float64 {
	runs, n := make([][]standing, len(c.Algorithms)), 0
	for i, a := range c.Algorithms {
		for _, t := range a.Trials[p] {
			runs[i] = append(runs[i], standingOf(t, c.Budget(p)))
		}
		for range max(a.Missing[p], 1-len(runs[i])) {
			runs[i] = append(runs[i], standing{outcome: outcome{unsolved: 2}})
		}
		n = max(n, len(runs[i]))
	}
	scores := make([]float64, len(runs))
	for i, mine := range runs {
		for j, theirs := range runs {
			if pairs := float64(len(mine) * len(theirs)); j != i {
				wins := pairs/2 - stats.PlainRankSum(mine, theirs, standing.compare).Shift
				scores[i] += wins * float64(n*n) / pairs
			}
		}
	}
	return scores
}
