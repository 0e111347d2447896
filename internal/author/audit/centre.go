package audit

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/internal/postproc/stats"
)

// The test for centre bias. Moving the optimum makes any
// search a little harder, since a uniform start is then further from it. So a
// difference counts only if it is both significant and large.
const (
	biasDim    = 30
	biasBudget = 15_000
	// biasLeast is the smallest budget to which a slow plugin's is cut.
	biasLeast  = 1000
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
	landscapes, budget, err := a.affordableBias(ctx)
	if err != nil {
		return "", err
	}
	var tasks []task
	for _, l := range landscapes {
		for _, value := range []func([]float64) float64{l.value, moved(l.value)} {
			tasks = append(tasks, a.biasTask(landscape{l.name, value}, budget))
		}
	}
	o, err := a.try(ctx, probe{tasks: tasks, options: engine.Options{Workers: a.workers}})
	if err != nil {
		return "", err
	}
	var evidence []string
	biased := false
	for i, l := range landscapes {
		centred, away := finalErrors(o.trials[2*i]), finalErrors(o.trials[2*i+1])
		test, near, far := stats.RankSum(centred, away), stats.Summarize(centred).Median, stats.Summarize(away).Median
		biased = biased || test.Shift < 0 && test.P/2 < biasLevel/float64(len(landscapes)) && far > biasFactor*near
		evidence = append(evidence, fmt.Sprintf("%s %.3g at the centre, %.3g moved (p = %.1g)", l.name, near, far, test.P))
	}
	detail := fmt.Sprintf("median errors of %d runs of %d evaluations in %d-D:\n  %s", biasRuns, budget, a.dim(biasDim), strings.Join(evidence, "\n  "))
	if biased {
		return "", &found{Warning, "it does far better when the optimum is at the centre of the box, so judge it on shifted problems; " + detail}
	}
	return "none found; " + detail, nil
}

func (a *audit) biasTask(l landscape, budget int64) task {
	return task{name: "on " + l.name, dim: a.dim(biasDim), budget: budget, runs: biasRuns, value: l.value, box: cube(-5, 5), bounded: true}
}

// affordableBias times a few runs. A slow plugin gets fewer landscapes, and then a smaller budget.
func (a *audit) affordableBias(ctx context.Context) ([]landscape, int64, error) {
	if a.full {
		return biasLandscapes, biasBudget, nil
	}
	t := a.biasTask(biasLandscapes[0], biasLeast)
	t.runs = 4
	o, err := a.try(ctx, probe{tasks: []task{t}, options: engine.Options{Window: t.runs, Patience: a.patience}})
	if err != nil {
		return nil, 0, err
	}
	var evaluations int64
	for _, trial := range o.trials[0] {
		evaluations += trial.Evaluations
	}
	// The evaluations that each run could have, if there were one landscape.
	each := evaluations * int64(longTime) / int64(max(1, o.took)) * int64(a.workers) / (2 * biasRuns)
	if each < biasLeast {
		return nil, 0, tooSlow
	}
	return biasLandscapes[:min(max(1, int(each/biasBudget)), len(biasLandscapes))], min(each/100*100, biasBudget), nil
}

func finalErrors(trials []*trial) (errors []float64) {
	for _, t := range trials {
		errors = append(errors, max(solved, t.Trace.Best()))
	}
	return errors
}
