package measure

import (
	"math"
	"slices"
	"sort"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/stats"
	"github.com/ertbench/ertbench/internal/vec"
	"github.com/ertbench/ertbench/store"
)

// PerDecade is the number of steps in each decade of a runtime distribution.
const PerDecade = 20

// A Grid is the rising values at which a distribution is given.
type Grid []float64

// LogGrid returns so many values in each decade from 10^from to 10^to.
func LogGrid(from, to, perDecade int) Grid {
	var grid Grid
	for decade := from; decade < to; decade++ {
		for k := range perDecade {
			grid = append(grid, math.Pow10(decade)*vec.Pow(10, float64(k)/float64(perDecade)))
		}
	}
	return append(grid, math.Pow10(to))
}

// A tally builds a distribution function on a grid.
type tally struct {
	grid   Grid
	counts []float64
}

func (g Grid) tally() tally { return tally{g, make([]float64, len(g)+1)} }

func (t tally) add(v, weight float64) { t.counts[sort.SearchFloat64s(t.grid, v)] += weight }

func (t tally) fractions(total float64) []float64 {
	below := 0.0
	for i := range t.grid {
		below += t.counts[i]
		t.counts[i] = below / total
	}
	return t.counts[:len(t.grid)]
}

// RestartECDF gives, for each budget per dimension on the grid, the fraction of
// the targets that the algorithm reaches on one problem if it is restarted.
func RestartECDF(trials []*data.Trial, targets []float64, grid Grid) []float64 {
	t, r, dim := grid.tally(), newRestarter(trials, 0), float64(trials[0].Dim)
	for _, target := range targets {
		r.aim(target)
		for i, weight := range r.weights {
			if r.hits[i] > 0 {
				t.add(r.hits[i]/dim, float64(weight*float64(r.repeats)))
				continue
			}
			for k := 0; k < r.repeats && r.successes > 0; k++ {
				t.add(r.run(i, k, grid[len(grid)-1]*dim, nil)/dim, weight)
			}
		}
	}
	return t.fractions(float64(len(trials) * r.repeats * len(targets)))
}

// TargetECDF gives, for each budget per dimension on the grid, the fraction of
// one problem's trials that had reached the target.
func TargetECDF(trials []*data.Trial, target float64, grid Grid) []float64 {
	t := grid.tally()
	for i, weight := range weightsOf(trials) {
		if hit, ok := trials[i].Hit(target); ok {
			t.add(float64(hit)/float64(trials[i].Dim), weight)
		}
	}
	return t.fractions(float64(len(trials)))
}

// weightsOf is data.Weights, with a short cut for the usual case.
func weightsOf(trials []*data.Trial) []float64 {
	if data.Balanced(trials) {
		return slices.Repeat([]float64{1}, len(trials))
	}
	return data.Weights(trials)
}

// hitsOf returns the successful trials' first hits, and the weight of the others.
func hitsOf(trials []*data.Trial, target float64) (hits stats.Weighted, failures float64) {
	var times, weights []float64
	for i, weight := range weightsOf(trials) {
		if hit, ok := trials[i].Hit(target); ok {
			times, weights = append(times, float64(hit)), append(weights, weight)
		} else {
			failures += weight
		}
	}
	return stats.Weigh(times, weights), failures
}

// SpeedUpECDF gives the distribution of a's evaluations divided by b's, over
// all pairs of their trials on each problem. A pair in which only a succeeded
// has the ratio 0, one in which only b did +Inf, and one in which neither did
// is left out. The result is nil if no pair remains.
func SpeedUpECDF(a, b *data.Algorithm, problems []data.Problem, target float64, grid Grid) []float64 {
	t, pairs := grid.tally(), 0.0
	for _, p := range problems {
		mine, myFailures := hitsOf(a.Trials[p], target)
		theirs, theirFailures := hitsOf(b.Trials[p], target)
		pairs += float64(mine.Total()*(theirs.Total()+theirFailures)) + float64(myFailures*theirs.Total())
		t.counts[0] += float64(mine.Total() * theirFailures)
		// For each ratio, one pass over both sorted lists avoids visiting every pair.
		before := 0.0
		for i, ratio := range grid {
			within, j := 0.0, 0
			for k, hit := range mine.Values {
				for j < len(theirs.Values) && hit/theirs.Values[j] > ratio {
					j++
				}
				within += float64(mine.Weight(k) * (theirs.Total() - theirs.Before(j)))
			}
			t.counts[i], before = t.counts[i]+within-before, within
		}
	}
	if pairs == 0 {
		return nil
	}
	return t.fractions(pairs)
}

// Average gives each problem's curve the same weight.
func Average(problems []data.Problem, curve func(data.Problem) []float64) []float64 {
	var mean []float64
	for _, p := range problems {
		values := curve(p)
		if mean == nil {
			mean = make([]float64, len(values))
		}
		for i, v := range values {
			mean[i] += v
		}
	}
	for i := range mean {
		mean[i] /= float64(len(problems))
	}
	return mean
}

// BudgetEnd is the median length, per dimension, of the trials that did not
// reach their final target. Beyond it a RestartECDF rests on simulation alone.
// It is NaN if there is no such trial.
func BudgetEnd(a *data.Algorithm, problems []data.Problem) float64 {
	var lengths []float64
	for _, p := range problems {
		for _, t := range a.Trials[p] {
			if t.Status != store.StatusTarget {
				lengths = append(lengths, float64(t.Evaluations)/float64(p.Dim))
			}
		}
	}
	return stats.Summarize(lengths).Median
}
