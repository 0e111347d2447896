package measure

import (
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
)

// Solved is the Δf at which a trial has found the optimum.
const Solved = 1e-8

// leap is a Δf from which no search reaches Solved in one step, unless it can
// model the function exactly.
const leap = 1e-1

// EarlyHits returns those of one problem's trials that found the optimum without
// the evaluations that could have shown it. Even a sphere takes more than D. On
// those of BBOB's functions that are neither quadratic nor flat, a trial is also
// suspect if it leaps to the optimum from afar, and half of the others do too.
func EarlyHits(trials []*data.Trial) (early []*data.Trial) {
	if len(trials) == 0 {
		return nil
	}
	p := trials[0].Problem
	if p.Function == 5 && (strings.HasPrefix(p.Suite, "bbob") || p.Suite == "sbox-cost") { // The slope's optimum is a corner, and all beyond it.
		return nil
	}
	rugged := slices.Contains([]string{"bbob", "bbob-noisy", "bbob-largescale"}, p.Suite) &&
		!slices.Contains([]int{1, 7, 101, 102, 103, 107, 108, 109, 113, 114, 115}, p.Function)
	var leaps []*data.Trial
	for _, t := range trials {
		switch hit, ok := t.Hit(Solved); {
		case !ok:
		case hit <= int64(p.Dim):
			early, leaps = append(early, t), append(leaps, t)
		case rugged && !t.Coarse && t.Hits.BestAt(hit-1) > leap && t.Hits.Evaluations[0] < hit:
			leaps = append(leaps, t)
		}
	}
	if 2*len(leaps) >= len(trials) {
		return leaps
	}
	return early
}

// Twins are algorithms with the same records.
type Twins struct {
	Algorithms []*data.Algorithm
	// Share is the least share of the paired trials that one has in common with the first.
	Share float64
}

// Twins returns the groups of algorithms that took the same course in most of
// their paired trials.
func (c *Comparison) Twins(problems []data.Problem) (groups []Twins) {
next:
	for _, a := range c.Algorithms {
		for i := range groups {
			if share := sameShare(groups[i].Algorithms[0], a, problems); share > 0.5 {
				groups[i] = Twins{append(groups[i].Algorithms, a), min(groups[i].Share, share)}
				continue next
			}
		}
		groups = append(groups, Twins{[]*data.Algorithm{a}, 1})
	}
	return slices.DeleteFunc(groups, func(t Twins) bool { return len(t.Algorithms) == 1 })
}

// sameShare passes over trials that agree for want of any course: those of one
// value, and those known only at checkpoints that both solved.
func sameShare(a, b *data.Algorithm, problems []data.Problem) float64 {
	same, pairs := 0, 0
	for _, p := range problems {
		theirs := b.Trials[p]
		for _, t := range a.Trials[p] {
			for len(theirs) > 0 && theirs[0].Compare(t.ID) < 0 {
				theirs = theirs[1:]
			}
			if len(theirs) == 0 || theirs[0].ID != t.ID {
				continue
			}
			if !t.Same(theirs[0]) {
				pairs++
			} else if t.Coarse && t.Hits.Best() > Solved || !t.Coarse && len(t.Hits.Values) > 1 {
				if slices.Equal(t.Choice.Values, theirs[0].Choice.Values) {
					same++
				}
				pairs++
			}
		}
	}
	return float64(same) / float64(max(1, pairs))
}
