package audit

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/stats"
)

const centreCheck = "centre bias"

// The test for centre bias. Moving the optimum makes any
// search a little harder, since a uniform start is then further from it. So a
// difference counts only if it is both significant and large.
const (
	biasDim    = 30
	biasBudget = 15_000
	biasRuns   = 12
	biasLevel  = 0.01 // one-sided, for all the functions together
	biasFactor = 4    // between the median errors
	// solved is the error below which only rounding differs: doubles are densest at zero.
	solved = 1e-8
)

// biasLandscapes have their minimum, 0, at the origin.
var biasLandscapes = []landscape{
	{"sphere", func(z []float64) (sum float64) {
		for _, v := range z {
			sum += v * v
		}
		return sum
	}},
	{"Schwefel 1.2", func(z []float64) (sum float64) {
		partial := 0.0
		for _, v := range z {
			partial += v
			sum += partial * partial
		}
		return sum
	}},
	{"Rastrigin", func(z []float64) (sum float64) {
		for _, v := range z {
			sum += v*v + 10 - 10*math.Cos(2*math.Pi*v)
		}
		return sum
	}},
}

// moved returns a function with its optimum from 1 to 3 off the centre in each
// variable, on alternating sides, in the box [-5, 5].
func moved(value func([]float64) float64) func([]float64) float64 {
	return func(x []float64) float64 {
		z := make([]float64, len(x))
		for i, v := range x {
			_, fraction := math.Modf(float64(i+1) * math.Phi)
			z[i] = v - float64(1-2*(i%2))*(1+2*fraction)
		}
		return value(z)
	}
}

func (a *audit) centreBias(ctx context.Context) (string, error) {
	var evidence []string
	biased := false
	for _, l := range biasLandscapes {
		centred, err := a.finalErrors(ctx, l.value)
		if err != nil {
			return "", within("on "+l.name, err)
		}
		away, err := a.finalErrors(ctx, moved(l.value))
		if err != nil {
			return "", within("on "+l.name, err)
		}
		test, near, far := stats.RankSum(centred, away), stats.Summarize(centred).Median, stats.Summarize(away).Median
		biased = biased || test.Shift < 0 && test.P/2 < biasLevel/float64(len(biasLandscapes)) && far > biasFactor*near
		evidence = append(evidence, fmt.Sprintf("%s %.3g at the centre, %.3g moved (p = %.1g)", l.name, near, far, test.P))
	}
	detail := fmt.Sprintf("median errors of %d runs in %d-D:\n  %s", biasRuns, a.dim(biasDim), strings.Join(evidence, "\n  "))
	if biased {
		return "", &found{Warning, "it does far better when the optimum is at the centre of the box, so judge it on shifted problems; " + detail}
	}
	return "none found; " + detail, nil
}

func (a *audit) finalErrors(ctx context.Context, value func([]float64) float64) (errors []float64, err error) {
	p := probe{dims: []int{a.dim(biasDim)}, budget: biasBudget, runs: biasRuns, value: value, bounded: true, centred: true}
	p.options.Workers = a.workers
	o, err := a.try(ctx, p)
	for _, r := range o.records {
		errors = append(errors, max(solved, r.Trace.Best()))
	}
	return errors, err
}
