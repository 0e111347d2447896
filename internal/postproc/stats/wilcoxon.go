package stats

import (
	"cmp"
	"math"
	"slices"
)

// A Test is the outcome of comparing two samples.
type Test struct {
	// Shift is negative if the first sample tends to be the smaller.
	Shift float64
	// P is two-sided.
	P float64
}

// Sign is -1 if the first sample is significantly smaller, 1 if larger, else 0.
func (t Test) Sign(level float64) int {
	if t.P < level {
		return cmp.Compare(t.Shift, 0)
	}
	return 0
}

// RankSum is the test of Wilcoxon, Mann and Whitney. It is exact, given the
// ties, if a sample has at most 8 values and both have at most 100 together.
// Otherwise it is normal, with corrections for ties and continuity.
func RankSum(a, b []float64) Test {
	if len(a) == 0 || len(b) == 0 {
		return Test{P: 1}
	}
	ranks, ties := RanksFunc(slices.Concat(a, b), cmp.Compare)
	n, m := float64(len(a)), float64(len(b))
	shift := sum(ranks[:len(a)]) - n*(n+m+1)/2
	if min(n, m) <= 8 && n+m <= 100 {
		smaller := ranks[:len(a)]
		if m < n {
			smaller = ranks[len(a):]
		}
		return Test{shift, twoTails(subsetSums(ranks, len(smaller))[len(smaller)], sum(smaller))}
	}
	variance := n * m / 12 * (n + m + 1 - ties/((n+m)*(n+m-1)))
	return Test{shift, normalP(max(0, math.Abs(shift)-0.5), variance)}
}

// PlainRankSum is the rank-sum test as BBOB applies it: normal, with no
// correction. Ties only make it more cautious.
func PlainRankSum[T any](a, b []T, compare func(a, b T) int) Test {
	ranks, _ := RanksFunc(slices.Concat(a, b), compare)
	n, m := float64(len(a)), float64(len(b))
	shift := sum(ranks[:len(a)]) - n*(n+m+1)/2
	return Test{shift, normalP(shift, n*m*(n+m+1)/12)}
}

// SignedRank is Wilcoxon's test of paired values. Equal pairs are dropped. It
// is exact, given the ties, for up to 50 pairs, and normal beyond. It also
// returns the rank sums of the pairs in which a is below and above b.
func SignedRank(a, b []float64) (test Test, below, above float64) {
	var differences []float64
	for i := range a {
		if a[i] != b[i] {
			differences = append(differences, a[i]-b[i])
		}
	}
	ranks, ties := RanksFunc(differences, func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })
	for i, d := range differences {
		if d < 0 {
			below += ranks[i]
		} else {
			above += ranks[i]
		}
	}
	test.Shift = (above - below) / 2
	if n := float64(len(ranks)); n > 50 {
		test.P = normalP(test.Shift, n*(n+1)*(2*n+1)/24-ties/48)
		return test, below, above
	}
	counts := make([]float64, int(2*sum(ranks))+1) // at [s], the subsets of the ranks whose sum is s/2
	counts[0] = 1
	for _, rank := range ranks {
		for s, doubled := len(counts)-1, int(2*rank); s >= doubled; s-- {
			counts[s] += counts[s-doubled]
		}
	}
	test.P = twoTails(counts, above)
	return test, below, above
}

func normalP(shift, variance float64) float64 {
	if variance <= 0 {
		return 1
	}
	return 2 * normalBelow(-math.Abs(shift)/math.Sqrt(variance))
}

// subsetSums counts, at [k][s], the subsets of k ranks whose sum is s/2.
func subsetSums(ranks []float64, most int) [][]float64 {
	counts := make([][]float64, most+1)
	for k := range counts {
		counts[k] = make([]float64, min(int(2*sum(ranks)), 2*most*len(ranks))+1)
	}
	counts[0][0] = 1
	for i, rank := range ranks {
		doubled := int(2 * rank)
		for k := min(i+1, most); k > 0; k-- {
			for s := doubled; s < len(counts[k]); s++ {
				counts[k][s] += counts[k-1][s-doubled]
			}
		}
	}
	return counts
}

// twoTails doubles the smaller tail at the observed sum.
func twoTails(counts []float64, observed float64) float64 {
	at := int(2 * observed)
	return min(1, 2*min(sum(counts[:at+1]), sum(counts[at:]))/sum(counts))
}
