package harness

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"github.com/ertbench/ertbench/internal/base/safefile"
	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/internal/harness/plan"
	"github.com/ertbench/ertbench/store"
)

// maxJobs is far above any machine's cores, and keeps a typing error from
// starting a million processes.
const maxJobs = 4096

// Run runs the trials of an experiment that the folder dir does not have yet.
// A trial that fails is no error: see the summary. When ctx ends, Run stops
// with its cause, and a later call resumes.
func Run(ctx context.Context, e Experiment, dir string, o Options) (Summary, error) {
	p, shard, err := prepareToWrite(ctx, e, dir, o)
	if err != nil {
		return Summary{}, err
	}
	folder, unlock, err := claim(p, shard, dir, o.OnChange)
	if err != nil {
		return Summary{}, err
	}
	defer unlock()
	work := p.Work(folder, shard, o.RetryFailed)
	r := &recorder{dir: dir, options: o, writer: store.NewWriter(dir, folder.Manifest), shown: map[string]int{}}
	r.summary = summarise(p, work, o)
	if work.Stored < work.Planned {
		for _, warning := range folder.Warnings {
			o.warn(warning)
		}
	}
	err = engine.Run(ctx, p.Rules, work.Jobs, o.engine(), r.events())
	if closeErr := r.writer.Close(); err == nil && closeErr != nil {
		err = storeError(closeErr)
	}
	return r.summary, err
}

// summarise counts the trials before any is run, and warns of unusable plugins.
func summarise(p *plan.Plan, work plan.Work, o Options) Summary {
	s := Summary{Planned: work.Planned, Stored: work.Stored, Failed: work.Failed}
	for _, u := range p.Unusable {
		s.Unusable = append(s.Unusable, u.Spec)
		o.warn(fmt.Sprintf("%s is left out: %v", u.Spec, u.Err))
	}
	return s
}

func (o Options) warn(message string) {
	if o.Warn != nil {
		o.Warn(message)
	}
}

// prepare checks an experiment without touching its folder.
func prepare(ctx context.Context, e Experiment, dir string, o Options) (*plan.Plan, plan.Shard, error) {
	shard, err := plan.ParseShard(o.Shard)
	switch {
	case err != nil:
		return nil, shard, err
	case e.Suite == nil || e.Suite.Name == "" || e.Suite.New == nil:
		return nil, shard, plan.Wrong("suite", "the experiment needs a suite with a Name and a New")
	case o.Jobs < 0 || o.Jobs > maxJobs:
		return nil, shard, plan.Wrong("jobs", "%d is not from 1 to %d", o.Jobs, maxJobs)
	}
	rules, err := plan.ParseRules(e.Suite, e.Seed, map[string]string{
		plan.Budget: e.Budget, plan.Target: e.Target, plan.Restarts: e.Restarts,
		plan.Stagnation: e.RestartStagnation, plan.Interval: e.RestartEvery, plan.Metrics: strconv.FormatBool(e.Metrics),
	})
	if err != nil {
		return nil, shard, err
	}
	selection := plan.Selection{Functions: e.Functions, Dims: e.Dims, Instances: e.Instances, Year: e.Year, Runs: e.Runs}
	p, err := plan.New(ctx, rules, selection, e.Algorithms, o.engine().Host)
	if err == nil {
		err = plan.CheckFolder(dir, o.OnChange)
	}
	return p, shard, err
}

// prepareToWrite is prepare, and then repairs the folder if that was asked for.
func prepareToWrite(ctx context.Context, e Experiment, dir string, o Options) (*plan.Plan, plan.Shard, error) {
	p, shard, err := prepare(ctx, e, dir, o)
	if err == nil && dir == "" {
		err = plan.Wrong("out", "name a folder for the results, as in --out results/first")
	}
	if err == nil && o.Repair {
		var n int
		if n, err = store.Repair(dir); n > 0 {
			o.warn(fmt.Sprintf("%d damaged records were set aside in %s", n, filepath.Join(dir, "damaged")))
		}
	}
	return p, shard, err
}

func (o Options) engine() engine.Options {
	workers := cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))
	return engine.Options{
		Workers: workers,
		Isolate: o.Isolate,
		Host: host.Config{
			StartTimeout: o.StartTimeout, StepTimeout: o.StepTimeout, MemoryLimit: cmp.Or(o.MemoryLimit, host.DefaultMemoryLimit(workers)),
			Threads: o.PluginThreads, Python: o.Python,
		},
	}
}

// claim makes sure that no other process is doing this very work, and then
// opens the folder.
func claim(p *plan.Plan, shard plan.Shard, dir, onChange string) (*plan.Folder, func(), error) {
	work := fmt.Sprint(p.Rules.Suite.Name, p.Blocks, p.Instances, p.Runs, shard)
	for a := range p.Usable() {
		work += "\n" + a.Label
	}
	locks := filepath.Join(dir, "locks")
	if err := os.MkdirAll(locks, 0o777); err != nil {
		return nil, nil, err
	}
	unlock, err := safefile.TryLock(filepath.Join(locks, fmt.Sprintf("run-%.8x", sha256.Sum256([]byte(work)))))
	if errors.Is(err, safefile.ErrLocked) {
		return nil, nil, fmt.Errorf("another process is running these trials into %s; wait for it, or share the work with --shard", dir)
	} else if err != nil {
		return nil, nil, err
	}
	folder, err := p.Open(dir, onChange, true)
	if err != nil {
		unlock()
		return nil, nil, err
	}
	return folder, unlock, nil
}
