//go:build unix

package e2e

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ertbench/ertbench/harness"
	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
	"github.com/ertbench/ertbench/suites"
	"github.com/ertbench/ertbench/suites/bbob"
)

func TestSpotCheckNamesAPluginThatDoesNotRepeat(t *testing.T) {
	t.Parallel()
	const many, long = "--functions 1 --dims 5 --instances 1 --runs 40 --budget 2000 --jobs 1", "--functions 24 --dims 2 --instances 1 --budget 1e5"
	for _, c := range []struct {
		mode, flags    string
		checked, named bool
	}{
		{"es-sane", many, true, false},
		{"es-remembers", many, true, true},
		{"unseeded", many, true, true},
		{"global", many, true, true},
		// A long trial is compared only in part.
		{"es-sane", long, true, false},
		{"unseeded", long, true, true},
		{"unseeded", many + " --spot-check=false", false, false},
	} {
		dir := t.TempDir()
		r := testenv.Try(t, runArgs(dir, c.flags, "--alg", misbehaving(t, c.mode))...)
		wantResult(t, r, 0)
		m, err := store.ReadManifest(dir)
		must(t, err)
		a := m.Algorithms[0]
		if a.SpotChecked != c.checked || (a.Unrepeatable != "") != c.named || strings.Contains(r.Stderr, "test does not repeat") != c.named {
			t.Errorf("%s, %s: %+v\n%s", c.mode, c.flags, a, r.Stderr)
		}
	}
}

// wantCornerChosen checks a trial on bbob-noisy f109 in 2-D that recommends the upper corner.
func wantCornerChosen(t *testing.T, r *store.Record) {
	t.Helper()
	problem, err := bbob.Noisy().Problem(109, 2, 1)
	must(t, err)
	if n := len(r.Choice.Values); !r.Recommended || r.Choice.Values[n-1] != problem.Value(problem.Upper) || r.Evaluations != r.Budget {
		t.Errorf("record %s", recordText(r))
	}
}

func TestRecommendationIsFreeAndIsJudgedOnNoisyProblemsOnly(t *testing.T) {
	t.Parallel()
	const noisy, plain = "--suite bbob-noisy --functions 109 --dims 2 --instances 1 --budget 200", "--functions 1 --dims 2 --instances 1 --budget 50"
	advises, silent := misbehaving(t, "es-recommends"), misbehaving(t, "es-sane")
	r := storedRecords(t, runFresh(t, noisy, "--alg", advises))[0]
	wantCornerChosen(t, r)
	without := storedRecords(t, runFresh(t, noisy, "--alg", silent))[0]
	if r.Choice, r.Recommended = without.Choice, false; recordText(r) != recordText(without) {
		t.Errorf("recommending changed the search:\n%s\n%s", recordText(r), recordText(without))
	}
	wantSameRecords(t, runFresh(t, plain, "--alg", advises), runFresh(t, plain, "--alg", silent))
}

func TestWithoutARecommendationTheBestObservedPointIsChosen(t *testing.T) {
	t.Parallel()
	var truth, observed []float64
	e := harness.Experiment{Algorithms: []string{misbehaving(t, "sane")}, Budget: "3000", Target: "none"}
	_, _, r := watched(t, e, func(p *suites.Problem) {
		p.Noise = func(r *rand.Rand, _ []float64, f float64) float64 {
			truth, observed = append(truth, f), append(observed, f+10*r.NormFloat64())
			return observed[len(observed)-1]
		}
	})
	for _, checkpoint := range store.Checkpoints(2, 3000) {
		luckiest := 0
		for i := range checkpoint {
			if observed[i] < observed[luckiest] {
				luckiest = int(i)
			}
		}
		if got := store.Trace(r.Choice).BestAt(checkpoint); got != truth[luckiest] || r.Recommended {
			t.Fatalf("after %d evaluations: %v, want %v", checkpoint, got, truth[luckiest])
		}
	}
}

func TestWarningCountsAllInvalidPoints(t *testing.T) {
	t.Parallel()
	// Every tenth point leaves the box by one unit in the last place.
	r := testenv.Try(t, runArgs(t.TempDir(), "--suite cec2017-seeded --functions 1 --dims 10 --runs 4 --budget 40", "--alg", misbehaving(t, "rounding"))...)
	wantResult(t, r, 0, "suggested 16 points", "in 4 of its trials", "by rounding alone with 16 points")
}

func TestInterruptDoesNotWaitForTheSuite(t *testing.T) {
	t.Parallel()
	for _, stage := range []string{"building", "evaluating"} {
		ctx, cancel := context.WithCancel(t.Context())
		released := make(chan struct{})
		stall := sync.OnceFunc(func() { cancel(); <-released })
		suite := &suites.Suite{Name: "slow", Functions: []suites.Function{{ID: 1, Dims: []int{2}}}, New: func(_, dim, _ int) (*suites.Problem, error) {
			if stage == "building" {
				stall()
			}
			p := &suites.Problem{Evaluate: suites.Pointwise(func([]float64) float64 { stall(); return math.Pi })}
			p.Lower, p.Upper = suites.Box(dim, 0, 1)
			return p, nil
		}}
		// The suite does not return before Run does, so a Run that waited would hang.
		summary, err := harness.Run(ctx, harness.Experiment{Algorithms: []string{misbehaving(t, "sane")}, Suite: suite, Budget: "1"}, t.TempDir(), harness.Options{})
		if close(released); !errors.Is(err, context.Canceled) || summary.Stored != 0 {
			t.Error(stage, summary, err)
		}
	}
}

func TestEveryCommandNamesWhoeverItCuts(t *testing.T) {
	t.Parallel()
	const problem = "--functions 8 --dims 2 --instances 1 "
	long, short := runFresh(t, problem+"--alg lshade --budget 200"), runFresh(t, problem+"--alg random --budget 100")
	for _, command := range [][]string{{"ert"}, {"traces"}, {"export", "--out", t.TempDir()}} {
		wantResult(t, testenv.Try(t, append(command, long, short, "--max-budget", "100")...), 0, "the trials of lshade are cut to 100", "--budget 100")
	}
}

func TestReportFlagsAPluginThatKnowsTheOptimum(t *testing.T) {
	t.Parallel()
	problem, err := bbob.Suite().Problem(10, 2, 1)
	must(t, err)
	dir := t.TempDir()
	env := []string{fmt.Sprint("OPTIMUM=", problem.Solution[0], problem.Solution[1])}
	wantResult(t, testenv.Exec(t, ertbenchWith(t, env, runArgs(dir, "--functions 10 --dims 2 --instances 1", "--alg", misbehaving(t, "es-knows"))...)), 0, "hits too early to be search")
	wantResult(t, testenv.Try(t, "report", dir, "--out", t.TempDir()), 0, "Hits too early to be search", "at evaluation 1")
}

func TestLibraryPreviewsPreparesAndRunsAShard(t *testing.T) {
	t.Parallel()
	dir, o := t.TempDir(), harness.Options{Shard: "2/2"}
	e := harness.Experiment{Algorithms: []string{misbehaving(t, "sane")}, Suite: bbob.Suite(), Functions: "1,8", Dims: "2", Instances: "1-2", Budget: "5xD", Target: "none"}
	must(t, harness.Prepare(t.Context(), e, dir, o))
	wantResult(t, testenv.Try(t, "status", dir), 0, "0 done, 0 failed, 4 missing")
	_, err := harness.Run(t.Context(), e, dir, harness.Options{Shard: "1/2"})
	must(t, err)
	v, err := harness.DryRun(t.Context(), e, dir, o)
	must(t, err)
	if v.Summary.New != 2 || v.Summary.Evaluations != 20 || !slices.Equal(v.Shards, []int{2}) || v.Settings["budget"] != "5xD" || v.Plans[0].Functions != "1,8" {
		t.Errorf("%+v", v)
	}
	e.Dims = "two"
	if _, err := harness.DryRun(t.Context(), e, dir, o); err == nil || !strings.HasPrefix(err.Error(), "dims: ") {
		t.Errorf("a wrong list gives %v", err)
	}
}
