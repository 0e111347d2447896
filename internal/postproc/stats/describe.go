// Package stats holds the statistics that comparisons of optimizers use.
// No function changes its arguments, and +Inf is an ordinary, worst value.
package stats

import (
	"cmp"
	"math"
	"slices"
)

// A Summary describes a sample. Deviation divides by n-1, and is NaN for n = 1.
type Summary struct {
	N                                    int
	Mean, Deviation, Median, Best, Worst float64
}

// Summarize describes a sample in which less is better.
func Summarize(sample []float64) Summary { return Weigh(sample, nil).Summary() }

// Mean returns the mean, or NaN for no values. That of equal values is exactly
// their value, whatever their number, so that such samples tie.
func Mean(sample []float64) float64 {
	if len(sample) == 0 {
		return math.NaN()
	}
	least, sum := slices.Min(sample), 0.0
	if math.IsInf(least, 0) {
		return least
	}
	for _, v := range sample {
		sum += (v - least) / float64(len(sample))
	}
	return least + sum
}

// Quantile interpolates linearly in a sorted sample, as NumPy does by default.
func Quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(q * float64(len(sorted)-1))
	i := int(whole)
	if part == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return sorted[i] + float64(part*(sorted[i+1]-sorted[i]))
}

// Ranks returns ranks from 1 for the least value; ties share their mean rank.
func Ranks(values []float64) []float64 {
	ranks, _ := RanksFunc(values, cmp.Compare)
	return ranks
}

// RanksFunc is Ranks in any order. It also returns the sum of t³-t over the
// groups of t ties, by which tests correct their variance.
func RanksFunc[T any](values []T, compare func(a, b T) int) (ranks []float64, ties float64) {
	order := sortedIndexes(len(values), func(i, j int) int { return compare(values[i], values[j]) })
	ranks = make([]float64, len(values))
	for first := 0; first < len(order); {
		end := first + 1
		for end < len(order) && compare(values[order[first]], values[order[end]]) == 0 {
			end++
		}
		for _, i := range order[first:end] {
			ranks[i] = float64(first+end+1) / 2
		}
		t := float64(end - first)
		ties, first = ties+t*t*t-t, end
	}
	return ranks, ties
}

// Order returns the indexes of the values, that of the least first. Equal values keep their order.
func Order(values []float64) []int {
	return sortedIndexes(len(values), func(i, j int) int { return cmp.Or(cmp.Compare(values[i], values[j]), i-j) })
}

func sortedIndexes(n int, compare func(i, j int) int) []int {
	indexes := make([]int, n)
	for i := range indexes {
		indexes[i] = i
	}
	slices.SortFunc(indexes, compare)
	return indexes
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// normalBelow is the standard normal distribution function.
func normalBelow(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
