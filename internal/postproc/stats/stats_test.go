package stats_test

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/stats"
)

// The expected values in this file are SciPy 1.10's. For small samples with
// ties they come from its permutation_test, over all permutations.

func TestRankSumTestsEqualSciPy(t *testing.T) {
	for i, c := range []struct {
		a, b                          []float64
		shift, mannWhitneyU, rankSums float64
	}{
		{[]float64{58}, []float64{37.5}, 0.5, 1.0, 0.31731050786291415},
		{[]float64{4, 37}, []float64{66.5, 46.5, 34.5}, -2.0, 0.4, 0.24821307898992362},
		{[]float64{3, 3, 0}, []float64{5, 5, 2}, -2.5, 0.3, 0.27523352407483426},
		{[]float64{29, 48, 53, 50, 30}, []float64{53.5, 54.5, 52.5, 44.5, 32.5}, -5.5, 0.30952380952380953, 0.25059205068568424},
		{[]float64{3, 3, 3, 0, 3}, []float64{4, 4, 4, 3, 2, 5}, -9.0, 0.06493506493506493, 0.10034824646229075},
		{[]float64{27, 50, 9, 49}, []float64{28.5, 29.5, 37.5, 53.5, 19.5, 24.5, 56.5, 34.5, 47.5, 40.5, 69.5, 35.5, 51.5, 38.5, 46.5}, -6.0, 0.5964912280701754, 0.5485062355001472},
		{[]float64{3, 3, 1}, []float64{3, 4, 5, 3, 4, 2, 3, 5, 2, 1, 4, 2}, -6.5, 0.45274725274725275, 0.3481446249530621},
		{[]float64{34, 48, 41, 28, 59, 9, 42, 38, 32}, []float64{25.5, 59.5, 18.5, 27.5, 69.5, 62.5, 24.5, 37.5, 31.5}, 3.5, 0.7910815129207817, 0.7572777496236212},
		{[]float64{2, 0, 2, 2, 3, 1, 1, 0, 0, 0, 1, 0, 2, 0, 2}, []float64{3, 2, 3, 5, 5, 2, 5, 2, 4, 2, 4, 4, 5, 2, 5}, -94.0, 6.8242766404159e-05, 9.661535870152319e-05},
		{[]float64{3, 0, 0, 0, 2, 1, 0, 0, 3, 2, 0, 1, 2, 1, 3, 1, 2, 0, 3, 2, 2, 2, 0, 2, 1}, []float64{1, 1, 3, 4, 4, 1, 1, 2, 2, 1, 1, 2}, -37.0, 0.2207907341518781, 0.2299690777236404},
	} {
		test := stats.RankSum(c.a, c.b)
		datatest.Near(t, fmt.Sprint("shift ", i), test.Shift, c.shift)
		datatest.Near(t, fmt.Sprint("p ", i), test.P, c.mannWhitneyU)
		datatest.Near(t, fmt.Sprint("swapped p ", i), stats.RankSum(c.b, c.a).P, c.mannWhitneyU)
		datatest.Near(t, fmt.Sprint("plain p ", i), stats.PlainRankSum(c.a, c.b, cmp.Compare).P, c.rankSums)
	}
}

func TestEqualSamplesNeverDiffer(t *testing.T) {
	for _, n := range []int{1, 3, 30} {
		for _, v := range []float64{1e-8, math.Inf(1)} {
			same := slices.Repeat([]float64{v}, n)
			paired, _, _ := stats.SignedRank(same, same)
			for _, p := range []float64{stats.RankSum(same, same).P, paired.P, stats.Friedman([][]float64{same, same}).P} {
				datatest.Near(t, "p", p, 1)
			}
			if mean := stats.Mean(same); mean != v {
				t.Errorf("the mean of %d times %v is %v", n, v, mean)
			}
		}
	}
}

func TestSignedRankEqualsSciPy(t *testing.T) {
	for i, c := range []struct {
		differences []float64
		p           float64
	}{
		{[]float64{-3, 2, 4, 1}, 0.625},
		{[]float64{-4, 12, 8, 10, 1, 5, 11, 9, 7, -3, 6, 2}, 0.00927734375},
		{[]float64{-3, 2, 5, -2, -2, -2, 5, 1, 5}, 0.51953125},
		{[]float64{-3, 3, 2, 1, 2, -2, -3, 2, 4, 5, 4, 1, 5, -3, 3, 1, 3, 4, -2, 4, -3, 1, -3, -1, 5, 0, 2, 5, 5, -3, 0, 5, 3, 0, -3, 2, -2, 5, -1, 1, 1, 1, 2, 4, 1, 0, 0, 4, 2, 1, 5, -1, 1, 5, 4, 2, -3, 2, 0, 5, 2, 2, 2, 0, -1, 1, 0, 4, 5, 1}, 5.7584611190782646e-05},
	} {
		test, _, _ := stats.SignedRank(c.differences, make([]float64, len(c.differences)))
		datatest.Near(t, fmt.Sprint("p ", i), test.P, c.p)
	}
}

func TestFriedmanEqualsSciPy(t *testing.T) {
	for _, c := range []struct {
		values       [][]float64
		ranks        []float64
		chiSquare, p float64
	}{
		{[][]float64{{2, 1, 4}, {0, 1, 2}}, []float64{1.5, 1.5, 3.0}, 3.0, 0.22313016014842982},
		{[][]float64{{0, 4, 2, 6}, {0, 3, 5, 3}, {0, 2, 3, 4}, {0, 1, 4, 3}, {0, 2, 2, 3}, {0, 2, 3, 6}}, []float64{1.0, 2.3333333333333335, 3.0833333333333335, 3.5833333333333335}, 14.12068965517242, 0.0027453923522617807},
	} {
		got := stats.Friedman(c.values)
		datatest.Near(t, "χ²", got.ChiSquare, c.chiSquare)
		datatest.Near(t, "p", got.P, c.p)
		for i, want := range c.ranks {
			datatest.Near(t, "mean rank", got.MeanRanks[i], want)
		}
	}
}

func TestCriticalDifferenceEqualsSciPysStudentizedRange(t *testing.T) {
	for k, want := range map[int]float64{2: 0.400075973029609, 5: 1.2450529622584734, 12: 3.4014463278415277, 30: 9.526354921018665} {
		datatest.Near(t, fmt.Sprint("CD for ", k), stats.CriticalDifference(k, 24, 0.05), want)
	}
}

func TestSummariesAndIntervalsEqualSciPy(t *testing.T) {
	b := []float64{3, 9, 4, 8}
	datatest.Near(t, "deviation", stats.Summarize(b).Deviation, 2.943920288775949)
	datatest.Near(t, "tiny deviation", stats.Summarize([]float64{3e-200, 9e-200, 4e-200, 8e-200}).Deviation, 2.943920288775949e-200)
	datatest.Near(t, "quantile", stats.Quantile([]float64{3, 4, 8, 9}, 0.9), 8.7)
	var strata stats.Strata // the means of 1, 2 and 4, of b, and a known 0
	strata.Add(7.0/3, 7.0/9, 3)
	strata.Add(6, 26.0/12, 4)
	strata.Add(0, 0, 0)
	e := strata.Estimate()
	datatest.Near(t, "mean", e.Value, 2.777777777777778)
	datatest.Near(t, "half width", e.High-e.Value, 1.50498588142766)
	if e := stats.MeanInterval([]float64{1}); !math.IsNaN(e.Low) {
		t.Errorf("single trials gave the interval %v", e)
	}
}

func TestHolmReproducesTable6OfTheCPSOPaper(t *testing.T) {
	file, err := os.Open(testenv.Shared(t, "published", "cpso-table6.csv"))
	datatest.Must(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	datatest.Must(t, err)
	rows = rows[1:]
	number := func(row, column int) float64 {
		v, err := strconv.ParseFloat(rows[row][column], 64)
		datatest.Must(t, err)
		return v
	}
	// The paper gives the best the highest rank. Its ranks are multiples of
	// 1/47, which undoes their rounding.
	var ranks []float64
	for i := range rows {
		ranks = append(ranks, 13-math.Round(47*number(i, 6))/47)
	}
	steps := stats.Holm(ranks, 11, 47, 0.05)
	if len(steps) != 11 {
		t.Fatalf("%d steps", len(steps))
	}
	for i, s := range steps {
		verdict := map[bool]string{true: "Rejected", false: "Accepted"}[s.Rejected]
		got := fmt.Sprintf("%d %s %.3e %.3e %.3e %s", s.J, rows[s.Algorithm][1], s.Z, s.P, s.Threshold, verdict)
		if want := fmt.Sprint(rows[i][:6]); "["+got+"]" != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestHolmStopsAtTheFirstHypothesisThatStands(t *testing.T) {
	// Both p-values are 0.037: above 0.05/2, though below 0.05/1.
	for _, s := range stats.Holm([]float64{1.4, 2.2, 2.2}, 0, 10, 0.05) {
		if s.Rejected || s.P > 0.05 {
			t.Errorf("%+v", s)
		}
	}
}

func TestWeightsCountAsRepetitions(t *testing.T) {
	w := stats.Weigh([]float64{9, 1, 4}, []float64{1.5, 0.75, 0.75}) // as 1, 4, 9 and 9
	datatest.Near(t, "mean", w.Mean(), 5.75)
	datatest.Near(t, "share below 4", w.Below(4), 1.5/4)
	// The weights' middles are at 0.375, 1.125 and 2.25, and half way is 1.3125.
	datatest.Near(t, "median", w.Quantile(0.5), 4+5.0/6)
	equal := stats.Weigh([]float64{3, 9, 4, 8}, []float64{2, 2, 2, 2})
	datatest.Near(t, "quantile at equal weights", equal.Quantile(0.9), 8.7)
	datatest.Near(t, "deviation at equal weights", equal.Summary().Deviation, 2.943920288775949)
}

func TestHolmsCorrectionRisesInTheOrderOfP(t *testing.T) {
	for i, got := range stats.HolmAdjusted([]float64{0.04, 0.01, 0.03, 0.5}) {
		datatest.Near(t, "corrected p", got, []float64{0.09, 0.04, 0.09, 0.5}[i])
	}
}
