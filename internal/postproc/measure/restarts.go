package measure

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/ertbench/ertbench/internal/postproc/data"
)

// simulations is how many restarted runs stand for a problem and a target.
const simulations = 300

// A restarter simulates restarts for the runtime distribution and the score.
// Unlike Runtimes.Simulate it knows which trials a run drew, and gives each run
// its own stream, so that a run is the same wherever the caller stops following it.
type restarter struct {
	// The trials are sorted by their course, so that their numbering decides no draw.
	trials           []*data.Trial
	weights, lengths []float64
	units            []int
	// ends adds up the weights, unless all are 1. Lost trials fill the rest of total.
	ends  []float64
	total float64
	// repeats is the number of runs that start with each trial.
	repeats int

	// hits holds each trial's first hit of the target, or 0.
	hits      []float64
	target    float64
	successes int
	// lone is the unit that has all the successes, or -1.
	lone   int
	seed   uint64
	random rand.PCG

	// spent holds what the present run has spent on each of the units in drawn.
	spent []float64
	drawn []int
}

// newRestarter takes a lost trial for one that never ends.
func newRestarter(trials []*data.Trial, lost int) *restarter {
	n, weights, ends := len(trials), weightsOf(trials), unitsOf(trials).ends
	r := &restarter{
		total: float64(n + lost), repeats: (simulations + n - 1) / n,
		hits: make([]float64, n), target: math.Inf(-1), spent: make([]float64, len(ends)),
	}
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := trials[i], trials[j]
		if a.Evaluations != b.Evaluations {
			return cmp.Compare(a.Evaluations, b.Evaluations)
		}
		return cmp.Or(slices.Compare(a.Hits.Evaluations, b.Hits.Evaluations), slices.Compare(a.Hits.Values, b.Hits.Values), cmp.Compare(weights[i], weights[j]))
	})
	for _, i := range order {
		r.trials, r.weights = append(r.trials, trials[i]), append(r.weights, weights[i])
		r.lengths, r.units = append(r.lengths, float64(max(1, trials[i].Evaluations))), append(r.units, sort.SearchInts(ends, i+1))
	}
	if !data.Balanced(trials) {
		r.ends = slices.Clone(r.weights)
		for i := 1; i < n; i++ {
			r.ends[i] += r.ends[i-1]
		}
		r.ends[n-1] = float64(n)
	}
	return r
}

// aim sets the target of the runs that follow.
func (r *restarter) aim(target float64) {
	harder := target <= r.target
	r.target, r.successes, r.seed = target, 0, seedOf(r.trials[0].Problem, target)
	for i, t := range r.trials {
		if harder && r.hits[i] == 0 {
			continue
		}
		r.hits[i] = 0
		if hit, ok := t.Hit(target); ok {
			if r.successes == 0 {
				r.lone = r.units[i]
			} else if r.lone != r.units[i] {
				r.lone = -1
			}
			r.hits[i], r.successes = float64(max(1, hit)), r.successes+1
		}
	}
}

// next draws a trial. An index past the last stands for a lost one.
func (r *restarter) next() int {
	at := float64(r.random.Uint64()>>11) / (1 << 53) * r.total
	if r.ends == nil {
		return int(at)
	}
	return sort.SearchFloat64s(r.ends, at)
}

// finish draws trials, except those of one unit, until one succeeds. It returns
// the evaluations by then, or +Inf once they are past the limit.
func (r *restarter) finish(evaluations, limit float64, except int) float64 {
	for evaluations <= limit {
		switch i := r.next(); {
		case i >= len(r.trials):
			return math.Inf(1)
		case r.units[i] == except:
		case r.hits[i] > 0:
			return evaluations + r.hits[i]
		default:
			evaluations += r.lengths[i]
		}
	}
	return math.Inf(1)
}

// run returns the evaluations of the k-th run that starts with an unsuccessful
// trial, or perhaps +Inf if they exceed the limit.
//
// Unless without is nil, it is told of every other unit that the run drew, and
// how long the run would have been in data that lack this unit.
func (r *restarter) run(first, k int, limit float64, without func(unit int, evaluations float64)) float64 {
	r.random.Seed(r.seed, uint64(first*r.repeats+k)*0x9e3779b97f4a7c15)
	if without == nil {
		return r.finish(r.lengths[first], limit, -1)
	}
	wasted, most, last, winner := r.lengths[first], 0.0, math.Inf(1), -1
	for wasted-most <= limit {
		i := r.next()
		if i >= len(r.trials) {
			break
		}
		u := r.units[i]
		if r.hits[i] > 0 {
			last, winner = r.hits[i], u
			break
		}
		if wasted += r.lengths[i]; u != r.units[first] {
			if r.spent[u] == 0 {
				r.drawn = append(r.drawn, u)
			}
			r.spent[u] += r.lengths[i]
			most = max(most, r.spent[u])
		}
	}
	if winner >= 0 && winner != r.units[first] {
		if winner == r.lone {
			without(winner, math.Inf(1))
		} else {
			without(winner, r.finish(wasted-r.spent[winner], limit, winner))
		}
	}
	for _, u := range r.drawn {
		if u != winner {
			without(u, wasted-r.spent[u]+last)
		}
		r.spent[u] = 0
	}
	r.drawn = r.drawn[:0]
	return wasted + last
}
