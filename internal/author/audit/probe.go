package audit

import (
	"context"
	"math"
	"sync"

	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/store"
	"github.com/ertbench/ertbench/suites"
)

// A probe is a few trials on a made-up problem.
type probe struct {
	// algorithm is the audited one if it is nil.
	algorithm *host.Algorithm
	dims      []int
	budget    int64
	runs      int
	// value is bowl if it is nil.
	value   func(x []float64) float64
	bounded bool
	// centred makes the box [-5, 5] in every variable. Otherwise each has its own.
	centred bool
	options engine.Options
}

// An outcome is what a probe showed.
type outcome struct {
	records map[store.Key]*store.Record
	// paths holds a hash of all the points of each trial.
	paths    map[store.Key]uint64
	oddities map[engine.Oddity]string
}

// bowl is smooth, and has its minimum inside every probe's box.
func bowl(x []float64) (sum float64) {
	for i, v := range x {
		sum += float64(1+i%3) * (v - 1.3) * (v - 1.3)
	}
	return sum
}

// try runs a probe. A failed trial, or a point that is not finite, is a fault.
func (a *audit) try(ctx context.Context, p probe) (outcome, error) {
	o := outcome{map[store.Key]*store.Record{}, map[store.Key]uint64{}, map[engine.Oddity]string{}}
	job := engine.Job{Algorithm: a.algorithm}
	if p.algorithm != nil {
		job.Algorithm = p.algorithm
	}
	// Each run is an instance, so that its problem knows whose points it sees.
	for _, dim := range p.dims {
		for run := range max(1, p.runs) {
			job.Keys = append(job.Keys, store.Key{Suite: "audit", Function: 1, Dim: dim, Instance: run + 1, Run: 1})
		}
	}
	var paths sync.Map
	suite := &suites.Suite{Name: "audit", Functions: []suites.Function{{ID: 1}}, New: func(_, dim, instance int) (*suites.Problem, error) {
		path := new(uint64)
		paths.Store([2]int{dim, instance}, path)
		return p.problem(dim, path), nil
	}}
	rules := &engine.Rules{Suite: suite, Seed: 1, Budget: suites.Budget{Evaluations: p.budget}, MaxRestarts: engine.Unlimited}
	p.options.Host = a.resolver.Config
	err := engine.Run(ctx, rules, []engine.Job{job}, p.options, engine.Events{
		Warn: func(kind engine.Oddity, message string) { o.oddities[kind] = message },
		Record: func(r *store.Record, log string) error {
			if r.Failure != nil {
				return faultf("in %d-D, after %d of %d evaluations, the plugin %s%s", r.Dim, r.Failure.Evaluations, r.Budget, r.Failure.Cause, host.Tail(log))
			}
			if r.Invalid > 0 && !p.bounded {
				return faultf("in %d-D, %d of its %d points held NaN or an infinity", r.Dim, r.Invalid, r.Evaluations)
			}
			path, _ := paths.Load([2]int{r.Dim, r.Instance})
			o.records[r.Key], o.paths[r.Key] = r, *path.(*uint64)
			return nil
		},
	})
	return o, err
}

func (p *probe) problem(dim int, path *uint64) *suites.Problem {
	problem := &suites.Problem{Bounded: p.bounded}
	problem.Lower, problem.Upper = suites.Box(dim, -5, 5)
	if !p.centred {
		for i := range dim {
			problem.Lower[i], problem.Upper[i] = -3+float64(i%4), 4+float64(i%3)
		}
	}
	value := p.value
	if value == nil {
		value = bowl
	}
	problem.Evaluate = suites.Pointwise(func(x []float64) float64 {
		for _, v := range x {
			*path = (*path ^ *path>>29 ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
		}
		return value(x)
	})
	return problem
}
