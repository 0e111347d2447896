package datatest

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
)

// Describe gives a set in one line: each trial's ID, evaluations and trace, with
// Δ before errors and ~ before a coarse trial.
func Describe(set *data.Set) string {
	var text strings.Builder
	for a, t := range set.Trials() {
		fmt.Fprintf(&text, "%s %s f%d %dD %d.%d %d %s%s%v; ", a.Name, t.Suite, t.Function, t.Dim, t.Instance, t.Run, t.Evaluations,
			map[bool]string{true: "~"}[t.Coarse], map[bool]string{true: "Δ"}[t.HasDelta], t.Progress)
	}
	return text.String()
}

// Outcome is Describe and the warnings, or else the error.
func Outcome(set *data.Set, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return Describe(set) + strings.Join(set.Warnings, "; ")
}

// Fuzz gives a reader some files. It must refuse them, naming one, or give trials that make sense.
func Fuzz(t *testing.T, newReader func(*exchange.Contents) exchange.Reader, options exchange.Options, files map[string]string) {
	t.Helper()
	c := &exchange.Contents{Options: options}
	r := newReader(c)
	var err error
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err == nil {
			_, err = r.Visit(exchange.InMemory(name, files[name]))
		}
	}
	if err == nil {
		err = r.Finish()
	}
	if err != nil {
		if !strings.Contains(err.Error(), ", line ") {
			t.Errorf("the error names no line: %v", err)
		}
		return
	}
	for _, b := range c.Batches {
		for _, trial := range b.Trials {
			times, values := trial.Progress.Evaluations, slices.Clone(trial.Progress.Values)
			slices.Reverse(values)
			if trial.Dim < 1 || trial.Evaluations < 1 || trial.Function < -len(b.Functions) || len(times) != len(values) || !slices.IsSorted(times) || !slices.IsSorted(values) ||
				len(times) > 0 && (times[0] < 1 || times[len(times)-1] > trial.Evaluations) || trial.Progress.Best() > trial.Hits.Best() ||
				slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
				t.Errorf("%+v", trial)
			}
		}
	}
}
