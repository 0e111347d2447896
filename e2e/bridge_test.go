//go:build unix

package e2e

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

// bridged names the languages behind the bridge, and the program that each needs.
var bridged = map[string]string{"c": "gcc", "cpp": "g++", "fortran": "gfortran", "octave": "octave-cli", "r": "Rscript"}

// bridgePlugin writes a scaffold with the given files over it, and builds it with
// warnings as errors. Its folder's name would trip a shell or a pattern.
func bridgePlugin(tb testing.TB, language string, files map[string]string) string {
	tb.Helper()
	testenv.Tool(tb, bridged[language])
	dir := filepath.Join(tb.TempDir(), "my [new] code")
	testenv.Ertbench(tb, "plugin", "new", "mine", "--lang", language, "--out", dir)
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "Makefile")); err == nil {
		const strict = "FLAGS=-O1 -Wall -Wextra -Werror"
		cmd := exec.Command(testenv.Tool(tb, "make"), "-C", dir, "C"+strict+" -pedantic -Wshadow", "CXX"+strict+" -pedantic -Wshadow", "F"+strict)
		if r := testenv.Exec(tb, cmd); r.Code != 0 {
			tb.Fatal(r.Stderr)
		}
	}
	return filepath.Join(dir, "ertbench-mine")
}

func bridgeData(tb testing.TB, elem ...string) string {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join(append([]string{"testdata", "bridge"}, elem...)...))
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func inEachLanguage(t *testing.T, test func(t *testing.T, language string)) {
	t.Parallel()
	for language := range bridged {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			test(t, language)
		})
	}
}

const oneProcess = " --jobs 1 --spot-check=false"

func TestEachBridgedScaffoldOptimizesRestartsAndRecommends(t *testing.T) {
	inEachLanguage(t, func(t *testing.T, language string) {
		plugin := bridgePlugin(t, language, nil)
		for _, r := range storedRecords(t, runFresh(t, "--functions 1 --dims 2,5 --instances 1 --budget 3000 --target none"+oneProcess, "--alg", plugin)) {
			if r.Trace.Best()-*r.Optimum > 1e-8 || r.Evaluations != 3000 || r.Dim == 2 && (r.Restarts == 0 || r.RestartLog[0].Reason != "converged") {
				t.Errorf("it does not solve the sphere and start again: %s", recordText(r))
			}
		}
		r := storedRecords(t, runFresh(t, "--suite bbob-noisy --functions 101 --dims 2 --instances 1 --budget 200"+oneProcess, "--alg", plugin+":children=40"))[0]
		if !r.Recommended || !slices.Contains(r.Choice.Evaluations, 40) {
			t.Errorf("it recommends nothing after its first 40 points: %s", recordText(r))
		}
	})
}

// Each language's program reports what it sees. A metric named a.* or b.* is the
// value at one of two points, one.* is 1, and draw.* is a random number.
func TestEachClientTellsTheTruth(t *testing.T) {
	// The program's box is 20 times the problem's, and it asks for values higher by 1000.
	eval := exec.Command(testenv.Bin(t, "ertbench"), "eval")
	eval.Stdin = strings.NewReader("8 3 1 1,-2,3\n8 3 1 5,0,-0.5\n")
	values := strings.Fields(testenv.Exec(t, eval).Stdout)
	a, _ := strconv.ParseFloat(values[0], 64)
	b, _ := strconv.ParseFloat(values[1], 64)
	want := map[string][]float64{
		"dim": {3, 3}, "width": {200, 200}, "flags": {0, 0}, "budget": {100, 94}, "restart": {0, 1}, "numbers": {8.25, 8.25},
		"a": {a + 1000, a + 1000}, "b": {b + 1000, b + 1000}, "one": {1, 1},
	}
	inEachLanguage(t, func(t *testing.T, language string) {
		files := map[string]string{}
		entries, _ := os.ReadDir(filepath.Join("testdata", "bridge", language))
		for _, entry := range entries {
			files[entry.Name()] = bridgeData(t, language, entry.Name())
		}
		const flags = "--functions 8 --dims 3 --instances 1 --budget 100 --restarts 1 --metrics" + oneProcess
		alg := bridgePlugin(t, language, files) + ":n=7,r=0.25,b=yes,c=two,t=é x"
		both, alone := storedRecords(t, runFresh(t, flags, "--runs", "2", "--alg", alg)), storedRecords(t, runFresh(t, flags, "--alg", alg))[0]
		if recordText(both[0]) != recordText(alone) || alone.Evaluations != 12 || alone.RestartLog[0].Reason != "enough" {
			t.Errorf("not the same two runs of six points, alone and beside another trial:\n%s\n%s", recordText(alone), recordText(both[0]))
		}
		seen := map[string]bool{}
		for name, series := range both[0].Metrics {
			kind, _, _ := strings.Cut(name, ".")
			seen[kind] = true
			all := slices.Concat(series.Values, both[1].Metrics[name].Values)
			near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-12*math.Abs(want) }
			if kind == "draw" || kind == "seed" {
				if len(slices.Compact(slices.Sorted(slices.Values(all)))) != 4 {
					t.Errorf("%s is not different in each of four runs: %v", name, all)
				}
			} else if !slices.EqualFunc(all, slices.Repeat(want[kind], 2), near) {
				t.Errorf("%s is %v in four runs, want %v twice", name, all, want[kind])
			}
		}
		if len(seen) != len(want)+2 {
			t.Errorf("it reported only %v", seen)
		}
	})
}

// An iteration of this swarm takes two evaluations for each agent, after a first population.
const twiceASwarm = `function [score, pos, curve] = TWICE(N, MaxIter, lb, ub, dim, fobj)
persistent calls
calls = [calls, 1];
run = ertbench();
run.metric('iterations', MaxIter);
run.metric('fresh', numel(calls) == 1 && isscalar(lb) && isscalar(ub));
for i = 1:N * (1 + 2 * MaxIter)
    [pos, curve] = deal(lb + (ub - lb) * rand(1, dim), []);
    score = fobj(pos);
end
end
`

func TestSwarmGetsTheIterationsThatItsBudgetAllows(t *testing.T) {
	t.Parallel()
	plugin := bridgePlugin(t, "octave", map[string]string{"TWICE.m": twiceASwarm, "main.m": "ertbench(@(f, run) run.swarm(@TWICE, 5))"})
	r := storedRecords(t, runFresh(t, "--functions 1 --dims 2 --instances 1 --budget 205 --metrics"+oneProcess, "--alg", plugin))[0]
	if got := fmt.Sprint(r.Metrics["iterations"].Values, r.Metrics["fresh"].Values, r.Restarts, r.Status); got != fmt.Sprint([]int{20}, []int{1}, 0, store.StatusBudget) {
		t.Errorf("iterations, freshness, restarts and status: %s", got)
	}
}

func TestBridgeIsNoPluginAndIsFoundOnThePath(t *testing.T) {
	t.Parallel()
	if r := testenv.Try(t, "list", "algorithms"); strings.Contains(r.Stdout+r.Stderr, "bridge") {
		t.Errorf("%s%s", r.Stdout, r.Stderr)
	}
	wantResult(t, testenv.Try(t, "plugin", "new", "bridge", "--out", t.TempDir()), 2, "a part of ertbench")

	// A program that uses the harness as a library has no bridge beside it. A link leads to the plugin's folder.
	plugin, elsewhere := bridgePlugin(t, "c", map[string]string{"main.c": bridgeData(t, "guess.c")}), t.TempDir()
	harness, link := filepath.Join(elsewhere, "harness"), filepath.Join(elsewhere, "ertbench-linked")
	runIn(t, elsewhere, "cp", testenv.Bin(t, "ertbench"), harness)
	must(t, os.Symlink(plugin, link))
	cmd := exec.Command(harness, runArgs(t.TempDir(), "--alg linked --functions 1 --dims 2 --instances 1 --budget 10")...)
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(testenv.Bin(t, "ertbench")))
	wantResult(t, testenv.Exec(t, cmd), 0, "1 of 1 trials")

	must(t, os.Remove(filepath.Join(filepath.Dir(plugin), "optimizer")))
	wantResult(t, testenv.Try(t, "plugin", "check", plugin), 1, "run make there")
	must(t, os.WriteFile(plugin, []byte("#!/bin/sh\r\n"), 0o700))
	wantResult(t, testenv.Try(t, "plugin", "check", plugin), 2, "Windows line ends")
}
