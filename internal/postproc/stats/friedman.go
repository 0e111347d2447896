package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Ranking is the outcome of Friedman's test.
type Ranking struct {
	// MeanRanks has an entry for each algorithm; rank 1 is the least value.
	MeanRanks []float64
	// ChiSquare is corrected for ties.
	ChiSquare, P float64
}

// Friedman ranks the algorithms on each problem, given values[problem][algorithm].
func Friedman(values [][]float64) Ranking {
	if len(values) == 0 {
		return Ranking{P: 1}
	}
	r := Ranking{MeanRanks: make([]float64, len(values[0])), P: 1}
	n, k := float64(len(values)), float64(len(values[0]))
	var ties, spread float64
	for _, row := range values {
		ranks, t := RanksFunc(row, cmp.Compare)
		ties += t
		for i, rank := range ranks {
			r.MeanRanks[i] += rank
		}
	}
	for i, total := range r.MeanRanks {
		d := total - n*(k+1)/2
		spread, r.MeanRanks[i] = spread+d*d, total/n
	}
	if spread > 0 {
		r.ChiSquare = 12 * spread / (n*k*(k+1) - ties/(k-1))
		r.P = distuv.ChiSquared{K: k - 1}.Survival(r.ChiSquare)
	}
	return r
}

// rankError is the standard error of a difference of two mean ranks.
func rankError(algorithms, problems int) float64 {
	return math.Sqrt(float64(algorithms*(algorithms+1)) / float64(6*problems))
}

// A HolmStep tests whether the control is better than one other algorithm.
type HolmStep struct {
	// Algorithm indexes the mean ranks. J counts down to 1.
	Algorithm, J int
	// Z is negative where the control is the better. P is one-sided.
	Z, P, Threshold float64
	Rejected        bool
}

// Holm is the Holm-Bonferroni procedure on mean ranks, rank 1 being the best,
// as Neri, Mininno and Iacca (2013) tabulate it. The steps are in the order
// of testing, and after the first hypothesis that stands, all do.
func Holm(meanRanks []float64, control, problems int, level float64) []HolmStep {
	var steps []HolmStep
	for i, rank := range meanRanks {
		if i != control {
			z := (meanRanks[control] - rank) / rankError(len(meanRanks), problems)
			steps = append(steps, HolmStep{Algorithm: i, Z: z, P: normalBelow(z)})
		}
	}
	slices.SortStableFunc(steps, func(a, b HolmStep) int { return cmp.Compare(a.Z, b.Z) })
	for i := range steps {
		s := &steps[i]
		s.J = len(steps) - i
		s.Threshold = level / float64(s.J)
		s.Rejected = s.P < s.Threshold && (i == 0 || steps[i-1].Rejected)
	}
	return steps
}

// CriticalDifference is the least difference of mean ranks that Nemenyi's
// test finds significant.
func CriticalDifference(algorithms, problems int, level float64) float64 {
	low, high := 0.0, 16.0
	for range 44 {
		if middle := (low + high) / 2; rangeBelow(middle, algorithms) < 1-level {
			low = middle
		} else {
			high = middle
		}
	}
	return high / math.Sqrt2 * rankError(algorithms, problems)
}

// rangeBelow is the chance that k standard normal values span less than width:
// k ∫ φ(z) (Φ(z+width) − Φ(z))^(k−1) dz, with z the least of them. The
// trapezoid rule converges geometrically on such an integrand.
func rangeBelow(width float64, k int) (p float64) {
	const step = 0.1
	for i := -90; i <= 90; i++ {
		z := float64(i) * step
		p += math.Exp(-z*z/2) * math.Pow(normalBelow(z+width)-normalBelow(z), float64(k-1))
	}
	return p * float64(k) * step / math.Sqrt(2*math.Pi)
}
