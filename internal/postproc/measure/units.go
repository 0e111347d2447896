package measure

import (
	"math"
	"slices"
	"sort"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/stats"
)

// A unit is an independent repetition of a problem: an instance with all its
// runs, or where there is only one instance, a run. Units count equally, as
// data.Weights has it. Two algorithms' units with one key are a pair.
type unit struct {
	instance, run int
	// seeds tells the runs of algorithms apart, unless they have the sameSeeds.
	seeds int
}

// units groups one problem's trials, which are sorted by ID.
type units struct {
	keys []unit
	// ends holds the index after each unit's last trial.
	ends []int
}

func unitsOf(trials []*data.Trial) units {
	var u units
	for i, t := range trials {
		key := unit{instance: t.Instance}
		if trials[0].Instance == trials[len(trials)-1].Instance {
			key.run = t.Run
		}
		if i == 0 || key != u.keys[len(u.keys)-1] {
			u.keys, u.ends = append(u.keys, key), append(u.ends, 0)
		}
		u.ends[len(u.ends)-1] = i + 1
	}
	return u
}

// means averages a value of each trial over each unit.
func (u units) means(values []float64) []float64 {
	if len(u.ends) == len(values) {
		return values
	}
	means, start := make([]float64, len(u.ends)), 0
	for i, end := range u.ends {
		means[i], start = stats.Mean(values[start:end]), end
	}
	return means
}

// sameSeeds reports whether two algorithms' runs of one number had one seed. In
// others' data the number means nothing, and the runs may even be sorted by result.
func sameSeeds(a, b *data.Algorithm) bool {
	return a == b || len(a.Seeds) > 0 && slices.Equal(a.Seeds, b.Seeds)
}

// paired reports whether each of one algorithm's trials on a problem has its
// partner among the other's: by seed, or as the only run on its instance.
func paired(a, b *data.Algorithm, p data.Problem) bool {
	if !slices.EqualFunc(a.Trials[p], b.Trials[p], func(a, b *data.Trial) bool { return a.Instance == b.Instance && a.Run == b.Run }) {
		return false
	}
	if sameSeeds(a, b) {
		return true
	}
	n, instances := Repetitions(a.Trials[p])
	return n == len(a.Trials[p]) && (instances || n == 1)
}

// toDeviations returns the mean of the units' values, and replaces them by
// numbers whose squares add up to the mean's variance. Those of a difference are
// the differences, unit by unit, which is how pairing narrows an interval.
//
// A lone unit shows no variance. Its distance from any fixed centre is too
// large on average, and stands in for it.
func toDeviations(values []float64, centre float64) (mean float64) {
	n := float64(len(values))
	for _, v := range values {
		mean += v
	}
	if mean /= n; n == 1 {
		values[0] -= centre
		return mean
	}
	scale := 1 / math.Sqrt(n*(n-1))
	for i, v := range values {
		values[i] = (v - mean) * scale
	}
	return mean
}

// Repetitions counts a problem's independent repetitions, and says whether
// they are instances or the runs of one instance.
func Repetitions(trials []*data.Trial) (n int, instances bool) {
	if len(trials) == 0 || trials[0].Instance == trials[len(trials)-1].Instance {
		return len(trials), false
	}
	for len(trials) > 0 {
		instance := trials[0].Instance
		trials, n = trials[sort.Search(len(trials), func(i int) bool { return trials[i].Instance > instance }):], n+1
	}
	return n, true
}
