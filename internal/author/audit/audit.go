// Package audit tries a plugin on small made-up problems, to find in seconds
// the faults that would otherwise spoil days of a study.
package audit

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/store"
)

// A Verdict is the outcome of one check.
type Verdict string

// The verdicts. Only Fault means that results cannot be trusted.
const (
	OK      Verdict = "ok"
	Warning Verdict = "warning"
	Fault   Verdict = "FAULT"
	Skipped Verdict = "skipped"
)

// A Finding is a check's verdict with its evidence.
type Finding struct {
	Check   string
	Verdict Verdict
	Detail  string
}

// A found is a problem that a check has found. Any other error stops the audit.
type found struct {
	verdict Verdict
	detail  string
}

func (f *found) Error() string { return f.detail }

func faultf(format string, args ...any) error { return &found{Fault, fmt.Sprintf(format, args...)} }

// An audit holds the algorithm under test.
type audit struct {
	resolver  *host.Resolver
	algorithm *host.Algorithm
	workers   int
	// pathsAlone is set once the trials of inCompany have been seen to repeat.
	pathsAlone map[store.Key]uint64
}

// Check audits an algorithm, written like the value of --alg, and reports each
// finding as it is made. The error is one that kept it from auditing.
func Check(ctx context.Context, spec string, config host.Config, workers int, report func(Finding)) error {
	a := &audit{resolver: &host.Resolver{Config: config}, workers: workers}
	var err error
	a.algorithm, err = a.resolver.Resolve(ctx, spec)
	fault, isFault := errors.AsType[*host.Fault](err)
	switch {
	case isFault && strings.HasPrefix(fault.Cause, host.FaultyDeclaration):
		report(Finding{"declaration", Fault, err.Error()})
		return nil
	case isFault:
		report(Finding{"handshake", Fault, err.Error()})
		return nil
	case err != nil:
		return err
	}
	report(Finding{"handshake", OK, a.algorithm.Path})
	report(Finding{"declaration", OK, fmt.Sprintf("%s, with %d parameters, for %s", a.algorithm.Info.Name, len(a.algorithm.Params), a.algorithm.DimRange())})
	// A plugin that cannot run at all is spared the rest, and a faulty one the long last check.
	runs, faulty := true, false
	for i, check := range []struct {
		name string
		run  func(context.Context) (string, error)
	}{
		{"plain run", a.plainRun}, {"parameters", a.parameters}, {"dimensions", a.dimensions}, {"tiny budgets", a.tinyBudgets},
		{"flat values", a.flatValues}, {"infinite values", a.infiniteValues}, {"hard bounds", a.hardBounds}, {"clean stop", a.cleanStop},
		{"seed repeats", a.repeatsAlone}, {"beside others", a.repeatsBesideOthers}, {"seeds differ", a.seedsDiffer}, {centreCheck, a.centreBias},
	} {
		if !runs || faulty && check.name == centreCheck {
			report(Finding{check.name, Skipped, "mend the faults above first"})
			continue
		}
		detail, err := check.run(ctx)
		finding := Finding{check.name, OK, detail}
		if f, ok := errors.AsType[*found](err); ok {
			finding.Verdict, finding.Detail = f.verdict, f.detail
		} else if err != nil {
			return err
		}
		faulty = faulty || finding.Verdict == Fault
		runs = i > 0 || !faulty
		report(finding)
	}
	return nil
}

// dim returns the declared dimension that is nearest to the wanted one.
func (a *audit) dim(wanted int) int {
	if highest := int(a.algorithm.Info.MaxDim); highest > 0 {
		wanted = min(wanted, highest)
	}
	return max(wanted, int(a.algorithm.Info.MinDim))
}
