package audit

import (
	"context"
	"fmt"
	"slices"

	"github.com/ertbench/ertbench/internal/harness/engine"
)

// company is the number of trials that share a process where that is the point.
const company = 3

// pathBudget is the same for all the trials that are compared, of which there are ten.
func (a *audit) pathBudget() int64 {
	return max(firstPoints, a.affordable(longTime/2, 3*company+1, usualBudget))
}

// paths runs the same few trials with the given options, and returns a hash of each one's points.
func (a *audit) paths(ctx context.Context, runs int, options engine.Options) (paths []uint64, o outcome, err error) {
	t := a.usual("")
	t.runs, t.budget = runs, a.pathBudget()
	if o, err = a.try(ctx, probe{tasks: []task{t}, options: options}); err != nil {
		return nil, o, err
	}
	for _, trial := range o.trials[0] {
		paths = append(paths, trial.path)
	}
	return paths, o, nil
}

// repeatable returns the paths of trials that each had a process, and says why they cannot be relied on.
func (a *audit) repeatable(ctx context.Context) (paths []uint64, doubt string, err error) {
	if a.pathsAlone != nil {
		return a.pathsAlone, a.doubt, nil
	}
	alone := engine.Options{Isolate: true, Workers: a.workers}
	paths, o, err := a.paths(ctx, company, alone)
	if err != nil {
		return nil, "", err
	}
	again, _, err := a.paths(ctx, 1, alone)
	if err != nil {
		return nil, "", err
	}
	if a.pathsAlone = paths; o.trials[0][0].Doubt != "" {
		a.doubt = "it " + o.trials[0][0].Doubt
	} else if again[0] != paths[0] {
		a.doubt = "one seed gave other points the second time: take all randomness from the run's seed, not from an unseeded generator, the clock or the order of a map"
	}
	return paths, a.doubt, nil
}

var mustRepeat = &found{Skipped, "a seed must repeat alone first"}

func (a *audit) repeatsAlone(ctx context.Context) (string, error) {
	_, doubt, err := a.repeatable(ctx)
	if doubt != "" {
		return "", faultf("%s", doubt)
	}
	return fmt.Sprintf("the same %d points in two processes", a.pathBudget()), err
}

func (a *audit) repeatsBesideOthers(ctx context.Context) (string, error) {
	alone, doubt, err := a.repeatable(ctx)
	if err != nil {
		return "", err
	} else if doubt != "" {
		return "", mustRepeat
	}
	const remedy = "keep no state outside the run, or always use run --isolate"
	for _, window := range []int{company, 1} {
		paths, o, err := a.paths(ctx, company, engine.Options{Window: window})
		if err != nil {
			return "", err
		}
		if message, ok := o.oddities[engine.Rerun]; ok {
			return "", faultf("it fails only when trials share a process (%s): %s", remedy, message)
		}
		if !slices.Equal(alone, paths) {
			return "", faultf("a trial's points change when it shares a process with others: %s", remedy)
		}
	}
	return "the same points beside and after other trials", nil
}

func (a *audit) seedsDiffer(ctx context.Context) (string, error) {
	alone, doubt, err := a.repeatable(ctx)
	if err != nil {
		return "", err
	} else if doubt != "" {
		return "", mustRepeat
	}
	if len(slices.Compact(slices.Sorted(slices.Values(alone)))) < company {
		return "", faultf("two seeds gave the very same points, so repeated runs and restarts add nothing: seed the generator, or the starting point, from the run")
	}
	return fmt.Sprintf("%d seeds give %[1]d searches", company), nil
}
