package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/internal/vec"
)

// allFinite reports whether x holds neither NaN nor an infinity.
func allFinite(x []float64) bool {
	// Either would spoil the sum. So may an overflow, hence the second look.
	return isFinite(vec.Sum(x)) || !slices.ContainsFunc(x, func(v float64) bool { return !isFinite(v) })
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// admit rounds the integer variables of the first n points, and returns how
// many of them come before the first invalid one.
func (t *trial) admit(points []float64, n int) int {
	p := t.problem
	for i := range n {
		x := points[i*t.dim : (i+1)*t.dim]
		for j, integer := range p.Integer {
			if integer {
				x[j] = roundHalfUp(x[j])
			}
		}
		if p.Bounded && vec.Outside(x, p.Lower, p.Upper) != 0 || !p.Bounded && !allFinite(x) {
			return i
		}
	}
	return n
}

// roundHalfUp leaves whole numbers alone, so that rounding twice does no harm.
func roundHalfUp(v float64) float64 {
	if math.Abs(v) >= 1<<52 {
		return v
	}
	return math.Floor(v + 0.5)
}

// roundingSlack is about the precision of a float32, in which some libraries work.
const roundingSlack = 1e-7

func (t *trial) noteInvalid(x []float64) {
	if t.record.Invalid++; !allFinite(x) {
		return
	}
	for i, v := range x {
		lower, upper := t.problem.Lower[i], t.problem.Upper[i]
		if slack := roundingSlack * max(-lower, upper); v < lower-slack || v > upper+slack {
			t.strayed++
			return
		}
	}
	t.rounded++
}

// invalidPoints sums an algorithm's invalid points over its finished trials.
type invalidPoints struct{ points, rounded, strayed, trials int64 }

func (e *engine) countInvalid(a *host.Algorithm, t *trial) {
	if t.record.Invalid == 0 {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	sum := e.invalid[a]
	e.invalid[a] = invalidPoints{sum.points + t.record.Invalid, sum.rounded + t.rounded, sum.strayed + t.strayed, sum.trials + 1}
}

func (e *engine) warnOfInvalid(a *host.Algorithm) {
	e.mu.Lock()
	sum := e.invalid[a]
	e.mu.Unlock()
	if sum.points == 0 {
		return
	}
	e.warn(a, InvalidPoints, fmt.Sprintf("suggested %d points with NaN or an infinity, or outside a hard bound, in %d of its trials; each costs an evaluation and is observed as +Inf", sum.points, sum.trials), "")
	// A search that ignores the bound also takes tiny steps across it, once it has converged there.
	if sum.rounded > sum.strayed*10 {
		e.warn(a, Rounding, fmt.Sprintf("left a hard bound by rounding alone with %d points; clip each point to the box before it is evaluated, as with f(np.clip(x, run.lower, run.upper))", sum.rounded), "")
	}
}
