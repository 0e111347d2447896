package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ertbench/ertbench/internal/experiment/settings"
	"github.com/ertbench/ertbench/internal/harness/plan"
	"github.com/ertbench/ertbench/internal/harness/runner"
	"github.com/ertbench/ertbench/store"
)

// defaultShards leaves a shard of a usual study enough trials to fill its frames.
const defaultShards = 16

// New returns the submission of an experiment. Its jobs get the settings as
// flags, so the experiment file may change while they wait.
func New(ctx context.Context, s *settings.Settings) (*Submission, error) {
	shards := cmp.Or(s.Slurm.Shards, defaultShards)
	switch {
	case s.Out == "":
		return nil, plan.Wrong("out", "name a folder for the results, on a file system that the nodes share")
	case s.Options.Shard != plan.Shard{}:
		return nil, plan.Wrong("shard", "submit chooses the shards itself; --shards sets their number")
	case shards > plan.MaxShards:
		return nil, plan.Wrong("shards", "%d is above the limit of %d", shards, plan.MaxShards)
	}
	siteOptions, err := readOptions(s.Slurm.Options)
	if err != nil {
		return nil, err
	}
	program, err1 := os.Executable()
	workDir, err2 := os.Getwd()
	dir, err3 := filepath.Abs(s.Out)
	reportDir, err4 := filepath.Abs(cmp.Or(s.Slurm.Report, filepath.Join(s.Out, "report")))
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	options := s.Options
	options.Shard = plan.Shard{Index: 1, Count: shards}
	return &Submission{
		Program: program, WorkDir: workDir, Dir: dir, ReportDir: reportDir,
		// Prepare deals with --redo, a changed plugin or a damaged file, once for all tasks.
		RunArgs: s.Args("jobs", "on-change", "repair"),
		Shards:  shards, Workers: options.Jobs, Threads: max(1, options.Host.Threads),
		MaxRunning: s.Slurm.MaxRunning, ArrayLimit: s.Slurm.ArrayLimit, options: siteOptions,
		Redo: options.Redo,
		Survey: func() ([]store.Plan, []int, error) {
			v, err := runner.DryRun(ctx, s.Experiment, dir, options)
			if err == nil && len(v.Summary.Unusable) > 0 {
				err = fmt.Errorf("nothing is submitted, since %s cannot be started", v.Summary.Unusable[0])
			}
			return v.Plans, v.Shards, err
		},
		Prepare: func() error { return runner.Prepare(ctx, s.Experiment, dir, options) },
	}, nil
}
