package plan

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/suites"
)

// The names of the settings that all of a folder's trials on one suite share.
const (
	Budget     = "budget"
	Target     = "target"
	Restarts   = "restarts"
	Stagnation = "restart-stagnation"
	Interval   = "restart-every"
	Metrics    = "metrics"
)

// perProblem stands for a budget or target that the suite sets problem by problem.
const perProblem = "suite"

// A SettingError is a usage error in one setting. Whoever knows where that
// setting came from, a flag or a line of a file, can say so.
type SettingError struct {
	Setting string
	Err     error
}

func (e *SettingError) Error() string { return e.Setting + ": " + e.Err.Error() }
func (e *SettingError) Unwrap() error { return e.Err }

// Wrong returns a SettingError.
func Wrong(setting, format string, args ...any) error {
	return &SettingError{setting, usage.Errorf(format, args...)}
}

// ParseRules reads settings. One that is absent or empty takes its default.
func ParseRules(suite *suites.Suite, seed uint64, settings map[string]string) (*engine.Rules, error) {
	r := &engine.Rules{Suite: suite, Seed: seed, MaxRestarts: engine.Unlimited, Metrics: settings[Metrics] == "true"}
	text := func(name string) string { return strings.ToLower(strings.TrimSpace(settings[name])) }
	for _, span := range []struct {
		name, unset string
		value       *suites.Budget
	}{{Budget, perProblem, &r.Budget}, {Stagnation, "never", &r.Stagnation}, {Interval, "never", &r.Interval}} {
		if t := text(span.name); t != "" && t != span.unset {
			var err error
			if *span.value, err = suites.ParseBudget(settings[span.name]); err != nil {
				return nil, &SettingError{span.name, err}
			}
		}
	}
	switch t := text(Target); t {
	case "", perProblem:
	case "none":
		r.NoTarget = true
	default:
		delta, err := strconv.ParseFloat(t, 64)
		if err != nil || !(delta >= 0) || math.IsInf(delta, 0) {
			return nil, Wrong(Target, "%q is not a target: write a distance from the optimum such as 1e-8, or none", t)
		}
		r.Target = &delta
	}
	switch t := text(Restarts); t {
	case "", "unlimited":
	case "none":
		r.MaxRestarts = 0
	default:
		var err error
		if r.MaxRestarts, err = ranges.Whole(t); err != nil || r.MaxRestarts < 0 {
			return nil, Wrong(Restarts, "%q is not a number of restarts: write unlimited, none or a number", t)
		}
	}
	if r.MaxRestarts == 0 && r.Stagnation.Evaluations+r.Interval.Evaluations > 0 {
		return nil, Wrong(Restarts, "none contradicts %s and %s; leave one of them out", Stagnation, Interval)
	}
	if r.Budget.Evaluations == 0 && suite.Protocol.Budget.Evaluations <= 0 && suite.Protocol.Override == nil {
		return nil, Wrong(Budget, "the suite %s has no budget of its own, so give one", suite.Name)
	}
	return r, nil
}

// Settings is the inverse of ParseRules. Equal rules give equal text, whether
// a value was given or is the suite's.
func Settings(r *engine.Rules) map[string]string {
	span := func(b suites.Budget, unset string) string {
		if b.Evaluations == 0 {
			return unset
		}
		return b.String()
	}
	s := map[string]string{
		Budget: span(r.Budget, perProblem), Target: perProblem, Restarts: fmt.Sprint(r.MaxRestarts),
		Stagnation: span(r.Stagnation, "never"), Interval: span(r.Interval, "never"), Metrics: fmt.Sprint(r.Metrics),
	}
	protocol := r.Suite.Protocol
	if s[Budget] == perProblem && protocol.Override == nil {
		s[Budget] = protocol.Budget.String()
	}
	switch {
	case r.Target != nil:
		s[Target] = fmt.Sprint(*r.Target)
	case r.NoTarget || protocol.Override == nil && protocol.Target <= 0:
		s[Target] = "none"
	case protocol.Override == nil:
		s[Target] = fmt.Sprint(protocol.Target)
	}
	switch r.MaxRestarts {
	case engine.Unlimited:
		s[Restarts] = "unlimited"
	case 0:
		s[Restarts] = "none"
	}
	return s
}
