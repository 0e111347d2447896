//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

func TestBridgeKeepsTheGuarantees(t *testing.T) {
	t.Parallel()
	const flags = "--functions 1 --dims 2-4 --instances 1 --budget 300" + oneProcess
	source := map[string]string{"main.c": bridgeData(t, "faulty.c")}
	plugin := bridgePlugin(t, "c", source) + ":label=faulty,how="
	usual := storedRecords(t, runFresh(t, flags, "--alg", plugin+"well"))
	for _, c := range []struct {
		how, flags, message string
		harmless            bool
	}{
		{how: "crash", message: "the program died (signal: segmentation fault)"},
		{how: "parent-crash", message: "the program died (signal: segmentation fault)"},
		{how: "killed", message: "the program died (signal: killed)"},
		{how: "exit", message: "the program exited with status 7"},
		{how: "fail", message: "out of ideas"},
		{how: "hang", flags: " --step-timeout 3s", message: "did not answer within 3s"},
		{how: "memory", flags: " --memory-limit 150M", message: "used more than 150 MiB"},
		{how: "nx", message: "nx = 2 in dimension 3"},
		{how: "typo", message: `did you mean "how"?`},
		{how: "garbage", message: "as the kind of a message"},
		{how: "half", message: "in the middle of a message"},
		{how: "lazy", message: "does it still call test functions of its own?"},
		{how: "flood", message: "only the last 64 kB are kept", harmless: true},
		{how: "child", message: "left 1 child processes behind", harmless: true},
	} {
		t.Run(c.how, func(t *testing.T) {
			t.Parallel()
			dir, y := t.TempDir(), newYard(t)
			result := testenv.Exec(t, ertbenchWith(t, y.env(), runArgs(dir, flags+c.flags, "--alg", plugin+c.how)...))
			switch {
			case c.harmless:
				wantResult(t, result, 0, c.message)
			case c.how == "lazy":
				wantResult(t, result, 1, c.message)
			default:
				wantResult(t, result, 1, c.message, "| last words")
			}
			records := storedRecords(t, dir)
			for i, want := range usual {
				switch r := records[i]; {
				case r.Dim != 3 || c.harmless:
					if recordText(r) != recordText(want) {
						t.Errorf("an innocent trial changed: %s", recordText(r))
					}
				case r.Status != store.StatusFailed || c.how != "lazy" && r.Trace.Best() != want.Trace.BestAt(199):
					t.Errorf("the guilty trial is not failed with the best of its 199 points: %s", recordText(r))
				}
			}
			y.wantEmpty(t)
		})
	}
	t.Run("the harness is killed", func(t *testing.T) {
		t.Parallel()
		y := newYard(t)
		cmd := ertbenchWith(t, y.env(), runArgs(t.TempDir(), flags, "--alg", plugin+"hang")...)
		must(t, cmd.Start())
		eventually(t, "programs run side by side", func() bool {
			return len(slices.DeleteFunc(y.processes(), func(command string) bool { return command != "./optimizer\x00" })) > 1
		})
		must(t, cmd.Process.Kill())
		_ = cmd.Wait()
		y.wantEmpty(t)
	})
	t.Run("a source changes during the run", func(t *testing.T) {
		t.Parallel()
		dir := t.TempDir()
		result := testenv.Try(t, runArgs(dir, "--functions 1 --dims 3 --instances 1 --budget 300", "--alg", bridgePlugin(t, "c", source)+":how=edit")...)
		if wantResult(t, result, 1, "README.md was changed or removed during the run"); storedLines(t, dir) > 0 {
			t.Error("a trial was stored")
		}
	})
}

// In 2-D these catch whatever ends their run, and in 3-D they go wrong.
var stubborn = map[string]map[string]string{
	"octave": {
		"main.m": "addpath('..'); ertbench(@minimize)",
		"minimize.m": `function minimize(f, run)
while run.dim == 2
    try, f(elsewhere(2)); catch, end
end
f(zeros(3, 5));
end`,
		"../elsewhere.m": "function x = elsewhere(dim)\nx = rand(1, dim);\nend\n",
	},
	"r": {
		"main.R": `source("ertbench.R")
source("../elsewhere.R")
ertbench(function(f, run) {
  while (run$dim == 2) try(f(elsewhere(2)))
  f(matrix(0, 3, 5))
})`,
		"../elsewhere.R": "elsewhere <- function(dim) runif(dim)\n",
	},
}

func TestInterpretersSurviveCatchAllsExplainErrorsAndNoticeEdits(t *testing.T) {
	t.Parallel()
	for language, c := range map[string]struct{ cause, file string }{
		"octave": {"f got a 3-by-5 array in dimension 3; it takes a point in each row, and run.columns one in each column (minimize, line 5)", "elsewhere.m"},
		"r":      {"f got 3 by 5 numbers in dimension 3", "elsewhere.R"},
	} {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			plugin, dir, y := bridgePlugin(t, language, stubborn[language]), t.TempDir(), newYard(t)
			args := runArgs(dir, "--functions 1 --instances 1 --budget 20"+oneProcess, "--alg", plugin)
			wantResult(t, testenv.Exec(t, ertbenchWith(t, y.env(), append(args, "--dims", "2", "--runs", "2")...)), 0, "40 evaluations")
			wantResult(t, testenv.Exec(t, ertbenchWith(t, y.env(), runArgs(t.TempDir(), "--functions 1 --instances 1 --dims 3", "--alg", plugin)...)), 1, c.cause)
			y.wantEmpty(t)

			manifest, err := os.ReadFile(filepath.Join(dir, "manifest.json"))
			if must(t, err); !strings.Contains(strings.ToLower(string(manifest)), `"`+language+`":`) {
				t.Errorf("the interpreter's version is not recorded:\n%s", manifest)
			}
			edited := stubborn[language]["../"+c.file] + "\n"
			must(t, os.WriteFile(filepath.Join(filepath.Dir(plugin), "..", c.file), []byte(edited), 0o600))
			wantResult(t, testenv.Try(t, append(args, "--dims", "2", "--runs", "3")...), 2, "--on-change")
		})
	}
}

// A batch system signals every process of a job, in any order, and Octave then exits with 1.
func TestSignalledInterpreterGetsASecondTry(t *testing.T) {
	t.Parallel()
	plugin := bridgePlugin(t, "octave", map[string]string{"main.m": "ertbench(@minimize)", "minimize.m": `function minimize(f, run)
f(run.lower);
if ~exist('signalled', 'dir')
    mkdir('signalled');
    kill(getpid(), 15);
    pause(60);
end
end`})
	r := storedRecords(t, runFresh(t, "--functions 1 --dims 2 --instances 1 --budget 2"+oneProcess, "--alg", plugin))[0]
	if _, err := os.Stat(filepath.Join(filepath.Dir(plugin), "signalled")); err != nil || r.Status != store.StatusBudget {
		t.Errorf("%v: %s", err, recordText(r))
	}
}
