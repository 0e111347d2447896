package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/internal/postproc/stats"
)

// This file has the checks for what code written for one testbed takes for granted.

// hardBounds puts the optimum beyond a corner of the box.
func (a *audit) hardBounds(ctx context.Context) (string, error) {
	t := a.usual("with the optimum beyond a hard bound")
	t.bounded, t.value = true, func(x []float64) (sum float64) {
		for i, v := range x {
			away := v - float64(9-18*(i%2))
			sum += away * away
		}
		return sum
	}
	o, err := a.briefly(ctx, t)
	if err != nil {
		return "", err
	}
	r := o.trials[0][0]
	if cure, rounded := o.oddities[engine.Rounding]; rounded {
		return "", &found{Warning, fmt.Sprintf("%d of its %d points were outside a hard bound, and are observed as +Inf: %s", r.Invalid, r.Evaluations, cure)}
	} else if r.Invalid > 0 {
		return "", &found{Warning, fmt.Sprintf("%d of its %d points left a box that is a hard bound, as in the CEC suites; each wastes an evaluation", r.Invalid, r.Evaluations)}
	}
	return "every point stays in the box" + o.note(), nil
}

// givenBox looks where a search starts when the box is far from every usual one.
func (a *audit) givenBox(ctx context.Context) (string, error) {
	far := task{name: "in the box [2000, 2010]", dim: a.dim(5), budget: usualBudget, box: cube(2000, 2010)}
	apart := far
	apart.name, apart.box = "in a box whose variables have different bounds", func(i int) (float64, float64) {
		return float64(2000 + 100*i), float64(2010 + 100*i)
	}
	o, err := a.briefly(ctx, far, apart)
	if err != nil {
		return "", err
	}
	for i, t := range []task{far, apart} {
		// A box's width on either side allows for a first step that is not clipped.
		near := func(x []float64) bool {
			for j, v := range x {
				if lower, upper := t.box(j); v < 2*lower-upper || v > 2*upper-lower {
					return false
				}
			}
			return true
		}
		first := o.trials[i][0].first
		if len(first) == 0 || slices.ContainsFunc(first, near) {
			continue
		}
		detail := fmt.Sprintf("%s, none of its first %d points came near it (the first is %.4g)", t.name, len(first), first[0][:min(3, t.dim)])
		if i == 0 {
			return "", faultf("%s: take the bounds from the run, and write none into the code; through the bridge, a line such as 'box -100 100' maps its own box", detail)
		}
		return "", &found{Warning, detail + ": it seems to use one pair of bounds for all variables"}
	}
	return "it starts in the box, wherever that lies", nil
}

// A constant added to the objective counts as having hurt a search only if each
// of offsetRuns runs with it ends worse than each without (by chance, once in
// 12,870 times), and the median by offsetFactor.
const (
	offset       = 1000
	offsetRuns   = 8
	offsetFactor = 10
	offsetDim    = 3
	// offsetSolved lies above what a tolerance relative to the value leaves.
	offsetSolved = 1e-3
	// offsetLeast is the budget below which no search is far enough to be hurt.
	offsetLeast = 100
)

func (a *audit) valueOffset(ctx context.Context) (string, error) {
	offsets := []float64{0, offset, -offset}
	budget := a.affordable(longTime/2, float64(len(offsets)*offsetRuns)/float64(a.workers), usualBudget)
	if budget < offsetLeast {
		return "", tooSlow
	}
	var tasks []task
	for _, constant := range offsets {
		tasks = append(tasks, task{
			name: fmt.Sprintf("with an optimum of %g", constant), dim: a.dim(offsetDim), budget: budget, runs: offsetRuns,
			value: func(x []float64) float64 { return bowl(x) + constant },
		})
	}
	o, err := a.try(ctx, probe{tasks: tasks, options: engine.Options{Workers: a.workers}})
	if f, ok := errors.AsType[*failure](err); ok && f.task == 2 {
		// It is the sign's doing only if the others pass.
		if _, err = a.try(ctx, probe{tasks: tasks[:2], options: engine.Options{Workers: a.workers}}); err == nil {
			return "", faultf("it fails on negative values: %s", f.detail)
		}
	}
	if err != nil {
		return "", err
	}
	errs := make([][]float64, len(offsets))
	for i, trials := range o.trials {
		for _, t := range trials {
			errs[i] = append(errs[i], max(offsetSolved, t.Trace.Best()-offsets[i]))
		}
	}
	median := func(i int) float64 { return stats.Summarize(errs[i]).Median }
	hurt := func(i, without int) bool {
		return slices.Min(errs[i]) > slices.Max(errs[without]) && median(i) > offsetFactor*median(without)
	}
	detail := fmt.Sprintf("median errors after %d evaluations, or %g if less: %.3g with an optimum of 0, %.3g with %d, %.3g with %d", budget, offsetSolved, median(0), median(1), offset, median(2), -offset)
	switch {
	case hurt(2, 1):
		return "", faultf("it stalls or stops when values are negative, as they are on half of BBOB's problems: remove what assumes an optimum of zero or more, or through the bridge declare 'offset 10000'; %s", detail)
	case hurt(1, 0) || hurt(2, 0):
		return "", &found{Warning, "it does far better when the optimum's value is zero, which it seldom is: look for an assumed optimum, or a tolerance relative to the value; " + detail}
	}
	return detail, nil
}
