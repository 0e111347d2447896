package measure

import (
	"math"
	"math/rand/v2"
	"sort"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/stats"
)

// simulations is how many restarted runs stand for a problem and a target.
const simulations = 300

// A restarter simulates restarts for the runtime distribution and the score.
// Unlike Runtimes.Simulate it knows which trials a run drew, and gives each run
// its own stream, so that a run is the same wherever the caller stops following it.
type restarter struct {
	trials           []*data.Trial
	weights, lengths []float64
	units            []int
	// Draws index order, which sorts the trials by their course, so that their
	// numbering decides none. Places is its inverse.
	order, places []int
	// ends adds up the weights in that order, unless all are 1. Lost trials fill
	// the rest of total.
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
	n, ends := len(trials), unitsOf(trials).ends
	r := &restarter{
		trials: trials, weights: weightsOf(trials), lengths: make([]float64, n), units: make([]int, n), places: make([]int, n),
		total: float64(n + lost), repeats: (simulations + n - 1) / n,
		hits: make([]float64, n), target: math.Inf(-1), spent: make([]float64, len(ends)),
	}
	courses := make([]float64, n)
	for i, t := range trials {
		r.lengths[i], r.units[i], courses[i] = float64(max(1, t.Evaluations)), sort.SearchInts(ends, i+1), fingerprint(t, r.weights[i])
	}
	r.order = stats.Order(courses)
	for place, i := range r.order {
		r.places[i] = place
	}
	if !data.Balanced(trials) {
		sum := 0.0
		for _, i := range r.order {
			sum += r.weights[i]
			r.ends = append(r.ends, sum)
		}
		r.ends[n-1] = float64(n)
	}
	return r
}

// fingerprint hashes a trial's course. It takes the first hits of a few targets,
// which every format holds alike, so that an export gives the same draws.
func fingerprint(t *data.Trial, weight float64) float64 {
	hash := uint64(t.Evaluations) ^ math.Float64bits(weight)
	for _, target := range [...]float64{1e2, 1e1, 1, 1e-1, 1e-2, 1e-4, 1e-6, 1e-8} {
		hit, _ := t.Hit(target)
		hash = (hash ^ hash>>29 ^ uint64(hit)) * 0xbf58476d1ce4e5b9
	}
	return float64(hash >> 11)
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
	place := int(at)
	if r.ends != nil {
		place = sort.SearchFloat64s(r.ends, at)
	}
	if place >= len(r.order) {
		return place
	}
	return r.order[place]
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
	r.random.Seed(r.seed, uint64(r.places[first]*r.repeats+k)*0x9e3779b97f4a7c15)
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
