//go:build unix

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/harness"
	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
	"github.com/ertbench/ertbench/suites"
)

const shipped = "--alg psosa --alg pgsa --alg mempsode --alg mempsode:algo=de --alg cpso --alg random "

// watched runs one trial in 2-D on a problem that keeps every point it is given.
func watched(t *testing.T, e harness.Experiment, shape func(*suites.Problem)) (points [][]float64, values []float64, r *store.Record) {
	t.Helper()
	e.Suite = &suites.Suite{Name: "watched", Functions: []suites.Function{{ID: 1, Dims: []int{2}}}, New: func(_, dim, _ int) (*suites.Problem, error) {
		p := &suites.Problem{HasOptimum: true, Evaluate: suites.Pointwise(func(x []float64) float64 {
			points, values = append(points, slices.Clone(x)), append(values, (x[0]-1)*(x[0]-1)+x[1]*x[1])
			return values[len(values)-1]
		})}
		p.Lower, p.Upper = suites.Box(dim, -5, 5)
		if shape != nil {
			shape(p)
		}
		return p, nil
	}}
	dir := t.TempDir()
	_, err := harness.Run(t.Context(), e, dir, harness.Options{Jobs: 1})
	must(t, err)
	return points, values, storedRecords(t, dir)[0]
}

func TestBudgetIsExactWhateverTheBatchSize(t *testing.T) {
	for _, plugin := range []string{"psosa", "pgsa", "mempsode", "cpso", "baselines@random"} {
		for _, budget := range []int{1, 161, 1013} {
			path := filepath.Join(filepath.Dir(testenv.Bin(t, "ertbench")), "ertbench-"+plugin)
			points, values, r := watched(t, harness.Experiment{Algorithms: []string{path}, Budget: fmt.Sprint(budget)}, nil)
			if len(points) != budget || r.Evaluations != int64(budget) || r.Status != store.StatusBudget || r.Trace.Best() != slices.Min(values) {
				t.Errorf("%s with budget %d: the objective saw %d points; record %s", plugin, budget, len(points), recordText(r))
			}
		}
	}
}

func TestBatchIsCutAtThePointThatReachesTheTarget(t *testing.T) {
	e := harness.Experiment{Algorithms: []string{testenv.Bin(t, "ertbench-pgsa")}, Budget: "1e5", Target: "0.037"}
	points, values, r := watched(t, e, nil)
	first := slices.IndexFunc(values, func(v float64) bool { return v <= 0.037 })
	if r.Status != store.StatusTarget || r.Evaluations != int64(first+1) || r.Trace.Best() != values[first] || !slices.Equal(r.BestX, points[first]) {
		t.Errorf("evaluation %d first reached the target; record %s", first+1, recordText(r))
	}
}

func TestPointsOutsideAHardBoundCostAnEvaluationAndNeverCount(t *testing.T) {
	e := harness.Experiment{Algorithms: []string{misbehaving(t, "outside")}, Budget: "50"}
	points, _, r := watched(t, e, func(p *suites.Problem) { p.Bounded = true })
	if len(points) != 0 || r.Invalid != 50 || r.Evaluations != 50 || !math.IsInf(r.Trace.Best(), 1) || r.BestX != nil {
		t.Errorf("hard bound: %d points were evaluated; record %s", len(points), recordText(r))
	}
	if points, _, r = watched(t, e, nil); len(points) != 50 || r.Invalid != 0 {
		t.Errorf("soft bound: %d points were evaluated; record %s", len(points), recordText(r))
	}
}

func TestHarnessRoundsIntegerVariables(t *testing.T) {
	e := harness.Experiment{Algorithms: []string{misbehaving(t, "sane")}, Budget: "100"}
	points, _, r := watched(t, e, func(p *suites.Problem) { p.Integer = []bool{true, false} })
	for _, x := range append(points, r.BestX) {
		if x[0] != math.Round(x[0]) || x[1] == math.Round(x[1]) {
			t.Fatalf("the point %v", x)
		}
	}
}

func TestPluginSeesTheNoiseAndTheRecordKeepsBothValues(t *testing.T) {
	e := harness.Experiment{Algorithms: []string{testenv.Bin(t, "ertbench-mempsode")}, Budget: "2000"}
	// This noise leads away from the optimum, to (-3, 0).
	_, values, r := watched(t, e, func(p *suites.Problem) {
		p.Noise = func(_ *rand.Rand, x []float64, _ float64) float64 { return (x[0]+3)*(x[0]+3) + x[1]*x[1] - 100 }
	})
	if r.Trace.Best() != slices.Min(values) || r.Trace.Best() < 1e-6 || r.NoisyTrace.Best() > -100+1e-9 {
		t.Errorf("best noise-free %v of %v, best observed %v", r.Trace.Best(), slices.Min(values), r.NoisyTrace.Best())
	}
}

func TestRestartsAreRecordedWithTimeAndReason(t *testing.T) {
	sane := misbehaving(t, "sane")
	for _, c := range []struct{ params, flags, want string }{
		{":steps=30", "", "budget 100 [{30 enough} {60 enough} {90 enough}]"},
		{":steps=30", "--restarts 1", "done 60 [{30 enough}]"},
		{":steps=30", "--restarts none", "done 30 []"},
		{":steps=50", "", "budget 100 [{50 enough}]"},
		{"", "--restart-every 20xD", "budget 100 [{40 interval} {80 interval}]"},
		{"", "--restart-every 10 --restarts 2", "budget 100 [{10 interval} {20 interval}]"},
	} {
		r := storedRecords(t, runFresh(t, "--functions 1 --dims 2 --instances 1 --budget 100 "+c.flags, "--alg", sane+c.params))[0]
		if got := fmt.Sprint(r.Status, " ", r.Evaluations, " ", r.RestartLog); got != c.want || int(r.Restarts) != len(r.RestartLog) {
			t.Errorf("%s %s: %s after %d restarts, want %s", c.params, c.flags, got, r.Restarts, c.want)
		}
	}
}

func TestStagnationRestartsExactlyAndWithNewSeeds(t *testing.T) {
	e := harness.Experiment{Algorithms: []string{testenv.Bin(t, "ertbench-baselines") + "@random"}, Budget: "1000", RestartStagnation: "37"}
	_, values, r := watched(t, e, nil)
	var want []store.Restart
	best, since := math.Inf(1), 0
	for i, v := range values[:len(values)-1] {
		if since++; v < best {
			best, since = v, 0
		} else if since == 37 {
			want, best = append(want, store.Restart{Evaluations: int64(i + 1), Reason: "stagnation"}), math.Inf(1)
		}
	}
	slices.Sort(values)
	if len(want) < 5 || !slices.Equal(r.RestartLog, want) || len(slices.Compact(values)) != 1000 {
		t.Errorf("restarts %v, want %v, with no point repeated", r.RestartLog, want)
	}
}

func TestRecordGrowsWithTheLogarithmOfTheBudget(t *testing.T) {
	size := func(budget string) int {
		r := storedRecords(t, runFresh(t, "--functions 1 --dims 2 --instances 1 --metrics --budget "+budget, "--alg", misbehaving(t, "sane")+":steps=3"))[0]
		if series := r.Metrics["step"]; r.Restarts != (r.Budget-1)/3 || series.Evaluations[len(series.Values)-1] != r.Budget-1 {
			t.Errorf("%d restarts and the metric %v with a budget of %d", r.Restarts, series, r.Budget)
		}
		return len(recordText(r))
	}
	if small, large := size("1000"), size("30000"); large > 2*small {
		t.Errorf("thirty times the budget took the record from %d to %d bytes", small, large)
	}
}

func TestSeedsAreTheSameForEveryAlgorithmAndDifferOtherwise(t *testing.T) {
	const flags = "--functions 1,2 --dims 2 --instances 1,2 --runs 2 --budget 1"
	algorithms := []string{"--alg", misbehaving(t, "sane") + ":label=a", "--alg", misbehaving(t, "raw-sane") + ":label=b"}
	trialsOfPoint := map[string]int{}
	for _, seed := range []string{" --seed 1", " --seed 2"} {
		for _, r := range storedRecords(t, runFresh(t, flags+seed, algorithms...)) {
			trialsOfPoint[fmt.Sprint(r.BestX)]++
		}
	}
	for point, n := range trialsOfPoint {
		if n != 2 || len(trialsOfPoint) != 16 {
			t.Fatalf("%d trials start at %s, one of %d points; want 2 of 16", n, point, len(trialsOfPoint))
		}
	}
}

func TestRecordsDoNotDependOnHowTrialsAreRun(t *testing.T) {
	t.Parallel()
	for _, problems := range []string{"--functions 1,3,7,21 --dims 2,10 --instances 1-3 --budget 200xD", "--suite bbob-noisy --functions 101-103 --dims 3 --instances 1-2 --budget 500 --metrics --restart-stagnation 90"} {
		reference := runFresh(t, shipped+problems+" --jobs 1")
		wantSameRecords(t, runFresh(t, shipped+problems+" --jobs 4"), reference)
		wantSameRecords(t, runFresh(t, shipped+problems+" --isolate"), reference)
		overGRPC := t.TempDir()
		wantResult(t, testenv.Exec(t, ertbenchWith(t, []string{"ERTBENCH_NO_LANE=1"}, runArgs(overGRPC, shipped+problems)...)), 0)
		wantSameRecords(t, overGRPC, reference)
	}
}

func TestBatchLargerThanAFrameGivesTheSameRecord(t *testing.T) {
	// Alone, a generation fits into one frame; beside other trials it goes in parts.
	const flags = "--alg pgsa --functions 1 --dims 600 --instances 1-12 --budget 3000"
	wantSameRecords(t, runFresh(t, flags+" --jobs 1"), runFresh(t, flags+" --isolate"))
	wantResult(t, testenv.Try(t, runArgs(t.TempDir(), "--alg random --functions 1 --dims 5000 --instances 1 --budget 300")...), 0)
}

func TestMistakeGetsOneLineWithTheFixBeforeAnyWork(t *testing.T) {
	t.Parallel()
	folder := filepath.Dir(misbehaving(t, "sane"))
	for flags, want := range map[string]string{
		"--alg cpso --budgte 10":                      "did you mean --budget?",
		"--alg cspo":                                  `did you mean "cpso"?`,
		"--alg cpso:phi4=1":                           `cpso: unknown parameter "phi4" (did you mean "phi1"?)`,
		"--alg cpso:np=0":                             "parameter np: 0 is out of range",
		"--alg cpso:np=1,np=2":                        "given twice",
		"--alg cpso,psosa":                            "an --alg for each",
		"--alg mempsode:algo=ga":                      "choose from pso, de",
		"--alg cpso:preset=litteral":                  `did you mean "literal"?`,
		"--alg cpso --alg psosa:label=cpso":           `two algorithms have the label "cpso"`,
		"--alg baselines":                             "holds several algorithms",
		"--alg " + folder + "/ertbench-sand":          "did you mean " + folder + "/ertbench-sane?",
		"--alg " + folder:                             "is a folder",
		"--alg /etc/passwd":                           "is not executable",
		"--dims 13 --alg " + misbehaving(t, "narrow"): "works in 2 to 12 dimensions, not in 13",
		"--alg cpso --suite bob":                      `did you mean "bbob"?`,
		"--alg cpso --functions 20-25":                "no function 25 (it has 1-24)",
		"--alg cpso --functions 5-1":                  "did you mean 1-5?",
		"--alg cpso --dims 1":                         "--dims: bbob f1 in dimension 1",
		"--alg cpso --dims 1000000":                   "outside the limits",
		"--alg cpso --instances 1-2000000000":         "more than the limit",
		"--alg cpso --runs 1e9":                       "more trials than the limit",
		"--alg cpso --runs 0":                         "--runs",
		"--alg cpso --year 1999":                      "no instances for 1999",
		"--alg cpso --budget 1e4xN":                   "1e4xD",
		"--alg cpso --target nan":                     "is not a target",
		"--alg cpso --restarts many":                  "unlimited, none or a number",
		"--alg cpso --shard 0/4":                      "i from 1 to n",
		"--alg cpso --on-change ignore":               "neither redo nor keep",
		"--alg cpso --memory-limit 500":               "such as 512M",
		"--dims 2":                                    "name at least one algorithm",
	} {
		dir := filepath.Join(t.TempDir(), "results")
		r := testenv.Try(t, runArgs(dir, flags)...)
		if _, err := os.Stat(dir); err == nil || r.Code != 2 || r.Stdout != "" || strings.Count(r.Stderr, "\n") != 1 || !strings.Contains(r.Stderr, want) {
			t.Errorf("%s: exit %d, folder error %v, and %q; want one line with %q", flags, r.Code, err, r.Stderr, want)
		}
	}
	wantResult(t, testenv.Try(t, "rnu", "--alg", "cpso"), 2, `did you mean "run"?`)
	wantResult(t, testenv.Try(t, "run", "--alg", "cpso"), 2, "--out")
}

func TestDryRunCountsALargePlanAndWritesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "results")
	r := testenv.Try(t, runArgs(dir, "--alg cpso --alg random --functions 1-10 --dims 5,5000 --instances 1-250 --runs 100 --budget 10xD --dry-run")...)
	wantResult(t, r, 0, "1000000 trials planned", fmt.Sprintf("at most %d evaluations", 500_000*(50+50_000)))
	if _, err := os.Stat(dir); err == nil {
		t.Error("the folder was made")
	}
	wantResult(t, testenv.Try(t, runArgs(dir, "--alg cpso --year 2009 --dims 2 --dry-run")...), 0, "1-5        3", "360 trials planned")
}

func TestListingsAndHelpNameWhatThereIs(t *testing.T) {
	wantResult(t, testenv.Try(t, "list", "algorithms"), 0, "psosa", "pgsa", "mempsode", "cpso", "random")
	wantResult(t, testenv.Try(t, "list", "algorithms", "cpso:np=7"), 0, "np = 7", "preset=literal")
	for _, line := range strings.Split(strings.TrimSpace(testenv.Ertbench(t, "list", "suites")), "\n")[1:] {
		empty := []string{"ERTBENCH_DATA=" + t.TempDir()}
		wantResult(t, testenv.Exec(t, ertbenchWith(t, empty, "list", "problems", "--suite", strings.Fields(line)[0])), 0, "box", "[")
	}
	wantResult(t, testenv.Try(t, "--version"), 0, "ertbench 0.")
	wantResult(t, testenv.Try(t, "run", "--help"), 0, "Examples:", "--budget")
	wantResult(t, testenv.Try(t, "completion", "bash"), 0, "complete ")
	wantResult(t, testenv.Try(t, "__complete", "run", "--alg", ""), 0, "cpso\n", "ipop-cmaes\n")
}
