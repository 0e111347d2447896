package audit

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/internal/protocol/params"
	"github.com/ertbench/ertbench/protocol"
)

const (
	// usualBudget takes the usual populations through several generations.
	usualBudget = 2000
	// company is the number of trials that share a process where that is the point.
	company = 4
)

// usual is a probe in a small dimension.
func (a *audit) usual() probe { return probe{dims: []int{a.dim(5)}, budget: usualBudget} }

// within puts the circumstances before the detail of a fault.
func within(circumstances string, err error) error {
	if f, ok := errors.AsType[*found](err); ok {
		return &found{f.verdict, circumstances + ", " + f.detail}
	}
	return err
}

func (a *audit) plainRun(ctx context.Context) (string, error) {
	p := a.usual()
	_, err := a.try(ctx, p)
	return fmt.Sprintf("%d evaluations in %d-D", p.budget, p.dims[0]), err
}

// parameters runs each preset, each choice, and each number at its declared bounds.
func (a *audit) parameters(ctx context.Context) (string, error) {
	info := a.algorithm.Info
	var settings [][2]string
	for _, preset := range info.Presets {
		settings = append(settings, [2]string{params.Preset, preset.Name})
	}
	for _, p := range info.Parameters {
		for _, value := range edgeValues(p) {
			if value != a.algorithm.Params[p.Name] {
				settings = append(settings, [2]string{p.Name, value})
			}
		}
	}
	tried := 0
	for _, s := range settings {
		spec := host.Spec{Plugin: a.algorithm.Path, Name: info.Name, Params: map[string]string{}}
		if s[0] != params.Preset {
			maps.Copy(spec.Params, a.algorithm.Params)
		}
		spec.Params[s[0]] = s[1]
		p := a.usual()
		var err error
		if p.algorithm, err = a.resolver.ResolveSpec(ctx, spec); usage.Is(err) {
			continue // The plugin refuses it beside the other values, as it may.
		} else if fault, ok := errors.AsType[*host.Fault](err); ok {
			return "", faultf("asked about %s=%s, the plugin %v", s[0], s[1], fault)
		} else if err != nil {
			return "", err
		}
		if _, err := a.try(ctx, p); err != nil {
			return "", within("with "+s[0]+"="+s[1], err)
		}
		tried++
	}
	return fmt.Sprintf("%d settings from the declared choices, presets and bounds", tried), nil
}

// edgeValues returns the values of a parameter that are worth a try. A bound far
// from the default mostly stands for no bound, and may need any amount of memory.
func edgeValues(p *protocol.Parameter) (values []string) {
	if p.Type == protocol.Parameter_BOOL {
		return []string{"true", "false"}
	}
	byDefault, _ := strconv.ParseFloat(p.Default, 64)
	for _, bound := range []*float64{p.Min, p.Max} {
		if bound != nil && math.Abs(*bound) <= 4*max(1, math.Abs(byDefault)) {
			values = append(values, strconv.FormatFloat(*bound, 'g', -1, 64))
		}
	}
	return append(values, p.Choices...)
}

func (a *audit) dimensions(ctx context.Context) (string, error) {
	var dims []int
	for _, wanted := range []int{1, 2, 3, 10, 40, 200, 1000} {
		dims = append(dims, a.dim(wanted))
	}
	dims = slices.Compact(dims)
	for _, dim := range dims {
		if _, err := a.try(ctx, probe{dims: []int{dim}, budget: int64(usualBudget/2 + dim)}); err != nil {
			return "", err
		}
	}
	return ranges.Format(dims), nil
}

func (a *audit) tinyBudgets(ctx context.Context) (string, error) {
	budgets := []int{1, 2, 7, 31}
	for _, budget := range budgets {
		p := a.usual()
		p.budget = int64(budget)
		if _, err := a.try(ctx, p); err != nil {
			return "", err
		}
	}
	return ranges.Format(budgets) + " evaluations", nil
}

// A landscape is a named objective.
type landscape struct {
	name  string
	value func(x []float64) float64
}

func (a *audit) tryOn(ctx context.Context, landscapes ...landscape) (string, error) {
	for _, l := range landscapes {
		p := a.usual()
		p.value = l.value
		if _, err := a.try(ctx, p); err != nil {
			return "", within("on "+l.name, err)
		}
	}
	return landscapes[0].name + "; " + landscapes[1].name, nil
}

func (a *audit) flatValues(ctx context.Context) (string, error) {
	return a.tryOn(ctx,
		landscape{"a constant", func([]float64) float64 { return 0 }},
		landscape{"wide steps", func(x []float64) float64 { return math.Floor(math.Sqrt(bowl(x))/4) - 7 }})
}

func (a *audit) infiniteValues(ctx context.Context) (string, error) {
	return a.tryOn(ctx,
		landscape{"+Inf everywhere", func([]float64) float64 { return math.Inf(1) }},
		landscape{"+Inf in half the box", func(x []float64) float64 {
			if x[0] > 0.5 {
				return math.Inf(1)
			}
			return bowl(x)
		}})
}

// hardBounds puts the optimum beyond a corner of the box.
func (a *audit) hardBounds(ctx context.Context) (string, error) {
	p := a.usual()
	p.bounded, p.value = true, func(x []float64) (sum float64) {
		for _, v := range x {
			sum += (v - 9) * (v - 9)
		}
		return sum
	}
	o, err := a.try(ctx, p)
	for _, r := range o.records {
		if r.Invalid > 0 {
			return "", &found{Warning, fmt.Sprintf("%d of its %d points left a box that is a hard bound, as in the CEC suites; each wastes an evaluation", r.Invalid, r.Evaluations)}
		}
	}
	return "every point stays in the box", err
}

// cleanStop stops runs in mid-course, one after another, and then the process.
func (a *audit) cleanStop(ctx context.Context) (string, error) {
	p := a.usual()
	p.runs, p.budget, p.options.Window = company, 101, 1
	o, err := a.try(ctx, p)
	for _, kind := range []engine.Oddity{engine.Rerun, engine.UncleanExit, engine.Orphans} {
		if message, ok := o.oddities[kind]; ok && err == nil {
			err = faultf("%s", message)
		}
	}
	return "runs and the process end when told to, and leave no child", err
}

// inCompany runs the same few trials, with the given options.
func (a *audit) inCompany(ctx context.Context, options engine.Options) (outcome, error) {
	p := a.usual()
	p.runs, p.options = company, options
	return a.try(ctx, p)
}

var alone = engine.Options{Isolate: true}

func (a *audit) repeatsAlone(ctx context.Context) (string, error) {
	first, err := a.inCompany(ctx, alone)
	if err != nil {
		return "", err
	}
	second, err := a.inCompany(ctx, alone)
	if err != nil {
		return "", err
	}
	if !maps.Equal(first.paths, second.paths) {
		return "", faultf("one seed gave other points the second time: take all randomness from the run's seed, not from a global generator, the clock or the order of a map")
	}
	a.pathsAlone = first.paths
	return "the same points in two processes", nil
}

func (a *audit) repeatsBesideOthers(ctx context.Context) (string, error) {
	if a.pathsAlone == nil {
		return "", &found{Skipped, "a seed must repeat alone first"}
	}
	const remedy = "keep no state outside the run, or always use run --isolate"
	for _, window := range []int{company, 1} {
		o, err := a.inCompany(ctx, engine.Options{Window: window})
		if err != nil {
			return "", err
		}
		if message, ok := o.oddities[engine.Rerun]; ok {
			return "", faultf("it fails only when trials share a process (%s): %s", remedy, message)
		}
		if !maps.Equal(a.pathsAlone, o.paths) {
			return "", faultf("a trial's points change when it shares a process with others: %s", remedy)
		}
	}
	return "the same points beside and after other trials", nil
}

func (a *audit) seedsDiffer(context.Context) (string, error) {
	if a.pathsAlone == nil {
		return "", &found{Skipped, "a seed must repeat alone first"}
	}
	paths := slices.Sorted(maps.Values(a.pathsAlone))
	if len(slices.Compact(paths)) < company {
		return "", faultf("two seeds gave the very same points, so repeated runs and restarts add nothing: seed the generator, or the starting point, from the run")
	}
	return fmt.Sprintf("%d seeds give %[1]d searches", company), nil
}
