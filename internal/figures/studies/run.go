package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/harness/plan"
	"github.com/ertbench/ertbench/internal/harness/runner"
)

// Options say how a study is run. None changes a result.
type Options struct {
	// Results is the folder for the trials of all studies and scales.
	Results     string
	Jobs        int
	OnChange    plan.OnChange
	RetryFailed bool
	Repair      bool
	// Watch, unless nil, may set the Progress and Warn of an experiment that is about to run.
	Watch func(experiment string, o *runner.Options)
}

// folder is an ordinary results folder.
func (s *Study) folder(e *experiment, o Options) string {
	return filepath.Join(o.Results, s.Name, s.scale, e.name)
}

func (e *experiment) harnessOptions(o Options) runner.Options {
	h := e.options
	h.Jobs, h.OnChange = cmp.Or(o.Jobs, h.Jobs), cmp.Or(o.OnChange, h.OnChange)
	h.RetryFailed, h.Repair = h.RetryFailed || o.RetryFailed, h.Repair || o.Repair
	return h
}

// explain says which experiment an error is about.
func (s *Study) explain(e *experiment, err error) error {
	if _, isSetting := errors.AsType[*plan.SettingError](err); isSetting || usage.Is(err) {
		// A study's results are chosen with another flag than a run's.
		text := strings.ReplaceAll(err.Error(), "another --out", "remove that folder, or give another --results")
		return usage.Errorf("%s, experiment %s: %s", s.Name, e.name, strings.ReplaceAll(text, "that, or remove", "that, remove"))
	}
	return fmt.Errorf("%s, experiment %s: %w", s.Name, e.name, err)
}

// A Workload is what is left of an experiment.
type Workload struct {
	Experiment string
	// Summary counts the trials to run as New, and their budgets as Evaluations.
	runner.Summary
}

// Check finds every fault that shows before a trial is run, and says what is left to run.
// It comes before Run, and before Write with the same out.
func (s *Study) Check(ctx context.Context, out string, o Options) ([]Workload, error) {
	if _, err := earlierFiles(filepath.Join(out, s.Name)); err != nil {
		return nil, err
	}
	var work []Workload
	for _, e := range s.active() {
		preview, err := runner.DryRun(ctx, e.Experiment, s.folder(e, o), e.harnessOptions(o))
		if err == nil && len(preview.Summary.Unusable) > 0 {
			err = fmt.Errorf("%s could not be started (ertbench plugin check says why)", strings.Join(preview.Summary.Unusable, " and "))
		}
		if err != nil {
			return nil, s.explain(e, err)
		}
		e.plans, work = preview.Plans, append(work, Workload{e.name, preview.Summary})
	}
	s.findStrays()
	return work, s.checkLabels()
}

func (s *Study) active() []*experiment {
	return filter(s.experiments, func(e *experiment) bool { return !e.skipped })
}

// Run runs the trials that the results folder lacks: those of the experiments
// that the patterns name, or of all. It returns how many trials have failed.
func (s *Study) Run(ctx context.Context, o Options, patterns ...string) (failed int, err error) {
	chosen := s.experiments
	if len(patterns) > 0 {
		if chosen, err = s.match(patterns); err != nil {
			return 0, fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	warnings := s.Warnings()
	for _, e := range chosen {
		if e.skipped {
			continue
		}
		h := e.harnessOptions(o)
		if o.Watch != nil {
			o.Watch(s.Name+" "+e.name, &h)
		}
		for ; h.Warn != nil && len(warnings) > 0; warnings = warnings[1:] {
			h.Warn(warnings[0])
		}
		summary, err := runner.Run(ctx, e.Experiment, s.folder(e, o), h)
		if err == nil && (summary.Stored < summary.Planned || len(summary.Unusable) > 0) {
			err = errors.New("some trials were not run, since their algorithm kept failing")
		}
		if err != nil {
			return failed, s.explain(e, err)
		}
		failed += summary.Failed
	}
	return failed, nil
}
