package engine

import (
	"math"
	"slices"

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
