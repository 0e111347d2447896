package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is a value with a 95% confidence interval, which is NaN where
// the data cannot give one.
type Estimate struct{ Value, Low, High float64 }

// Within returns the estimate with its interval cut to what is possible.
func (e Estimate) Within(least, most float64) Estimate {
	return Estimate{e.Value, max(e.Low, least), min(e.High, most)}
}

// MeanInterval estimates the mean of what a sample was drawn from.
func MeanInterval(sample []float64) Estimate {
	var strata Strata
	s := Summarize(sample)
	strata.Add(s.Mean, s.Deviation*s.Deviation/float64(s.N), s.N)
	return strata.Estimate()
}

// Strata averages independent estimates, such as one for each problem. Its
// interval and test are Student's, on Satterthwaite's degrees of freedom.
type Strata struct {
	// Grain is the most that one observation would move one of the estimates by
	// taking its next possible value. It counts as one more deviation, since a few
	// observations of a discrete quantity may all agree by chance.
	Grain float64
	// Skew adds up the estimates' third cumulants, if known. The interval is
	// lengthened on the side of the long tail, of which a small sample sees too little.
	Skew float64

	total, variance, squares float64
	// telling counts the observations behind the estimates that are not plainly 0.
	n, telling, mostUnits int
}

// Add takes an estimate, with its variance and the number of independent
// observations behind it.
func (s *Strata) Add(value, variance float64, units int) {
	s.total, s.variance, s.squares = s.total+value, s.variance+variance, s.squares+variance*variance/float64(max(1, units-1))
	s.n, s.mostUnits = s.n+1, max(s.mostUnits, units)
	if value != 0 || variance > 0 {
		s.telling += units
	}
}

// Mean returns the mean of the estimates.
func (s Strata) Mean() float64 { return s.total / float64(s.n) }

// student returns the distribution of the error of the mean.
func (s Strata) student() distuv.StudentsT {
	grain := float64(s.Grain * s.Grain)
	variance, squares := s.variance+grain, s.squares+grain*grain/float64(max(1, s.mostUnits-1))
	if squares == 0 {
		return distuv.StudentsT{Nu: 1}
	}
	return distuv.StudentsT{Sigma: math.Sqrt(variance) / float64(s.n), Nu: variance * variance / squares}
}

// Estimate returns the mean with its interval. Without a repeated observation there is none.
func (s Strata) Estimate() Estimate {
	t, mean := s.student(), s.Mean()
	if s.mostUnits < 2 || math.IsNaN(t.Nu) {
		return Estimate{mean, math.NaN(), math.NaN()}
	}
	half, tail := t.Quantile(0.975), 0.0
	if s.variance > 0 { // The first term of Edgeworth's expansion of Student's statistic.
		z := half / t.Sigma
		tail = t.Sigma * max(-1, min(s.Skew/(s.variance*math.Sqrt(s.variance)), 1)) * (float64(2*z*z) + 1) / 6
	}
	return Estimate{mean, mean - half + min(tail, 0), mean + half + max(tail, 0)}
}

// P is the two-sided p-value of a mean of 0. It is never below the chance that
// all the observations have one sign, however closely a few of them agree.
func (s Strata) P() float64 {
	if s.total == 0 {
		return 1
	}
	p := 0.0
	if t := s.student(); t.Sigma > 0 {
		p = 2 * t.CDF(-math.Abs(s.Mean()))
	}
	if s.telling > 0 {
		p = max(p, math.Ldexp(1, 1-s.telling))
	}
	return p
}

// Growth returns by what factor the observations would have to grow for P to
// fall below level four times in five, if the mean were truly as estimated.
func (s Strata) Growth(level float64) float64 {
	if s.total == 0 {
		return math.Inf(1)
	}
	t, n := s.student(), float64(max(2, s.mostUnits))
	z := [2]float64{distuv.UnitNormal.Quantile(1 - level/2), distuv.UnitNormal.Quantile(0.8)}
	low, high := 1e-9, 1e12
	for range 50 {
		// More observations also bring more degrees of freedom, and a finer grain.
		growth := math.Sqrt(low * high)
		freedom, grain := max(1, t.Nu*(float64(growth*n)-1)/(n-1)), s.Grain/growth
		if (studentQuantile(z[0], freedom)+studentQuantile(z[1], freedom))*math.Sqrt(s.variance/growth+float64(grain*grain)) > math.Abs(s.total) {
			low = growth
		} else {
			high = growth
		}
	}
	return max(high, (1-math.Log2(level))/float64(max(1, s.telling)))
}

// studentQuantile turns a normal quantile into Student's, by Fisher's expansion:
// the exact one is too slow to search with for every pair of a large sweep.
func studentQuantile(z, freedom float64) float64 {
	square := float64(z * z)
	return z + z*(square+1)/(4*freedom) + z*(float64(5*square*square)+float64(16*square)+3)/(96*freedom*freedom)
}

// HolmAdjusted corrects p-values by Holm's method. Those that are then below a
// level include a true hypothesis with at most that chance.
func HolmAdjusted(p []float64) []float64 {
	adjusted, most := make([]float64, len(p)), 0.0
	for place, i := range Order(p) {
		most = max(most, min(1, p[i]*float64(len(p)-place)))
		adjusted[i] = most
	}
	return adjusted
}
