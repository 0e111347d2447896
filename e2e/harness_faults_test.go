//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

// sharedProcess puts trials of several dimensions into one process. The test
// plugins go wrong in 3-D only, at their 200th point.
const sharedProcess = "--functions 1 --dims 2-7 --instances 1 --budget 1000 --jobs 1"

func TestOnlyTheGuiltyTrialFails(t *testing.T) {
	t.Parallel()
	usual := storedRecords(t, runFresh(t, sharedProcess, "--alg", misbehaving(t, "sane")))
	cutShort := storedRecords(t, runFresh(t, "--functions 1 --dims 3 --instances 1 --budget 199", "--alg", misbehaving(t, "sane")))[0]
	for _, c := range []struct{ mode, flags, cause string }{
		{"panic", "", "reported: panic: out of ideas"},
		{"exit", "", "exited (exit status 7)"},
		{"hang", "--step-timeout 3s", "did not answer within 3s"},
		{"freeze", "--step-timeout 3s", "did not answer within 3s"},
		{"memory", "--memory-limit 200M", "used more than 200 MiB"},
		{"dim", "", "a point of dimension 6 for a problem of dimension 3"},
		{"empty", "", "an empty batch"},
		{"lazy", "", "without evaluating anything"},
		{"raw-dim", "", "a point of dimension 6 for a problem of dimension 3"},
		{"raw-empty", "", "an empty batch"},
		{"stranger", "", "answered for a run that it was not asked about"},
		{"silent", "", "left a run without an answer"},
		{"garbage", "", "sent a malformed frame"},
	} {
		t.Run(c.mode, func(t *testing.T) {
			t.Parallel()
			dir, y := t.TempDir(), newYard(t)
			result := testenv.Exec(t, ertbenchWith(t, y.env(), runArgs(dir, sharedProcess+" "+c.flags, "--alg", misbehaving(t, c.mode))...))
			wantResult(t, result, 1, c.cause, "run again", "1 trials failed", "| last words")
			records := storedRecords(t, dir)
			if len(records) != len(usual) {
				t.Fatalf("%d records, want %d", len(records), len(usual))
			}
			for i, r := range records {
				switch {
				case r.Dim != 3 && recordText(r) != recordText(usual[i]):
					t.Errorf("an innocent trial changed: %s", recordText(r))
				case r.Dim == 3 && (r.Status != store.StatusFailed || r.Evaluations != 1000 || !strings.Contains(r.Failure.Cause, c.cause)):
					t.Errorf("the guilty trial is not failed and charged its budget: %s", recordText(r))
				case r.Dim == 3 && c.mode != "lazy" && (r.Failure.Evaluations != 199 || r.Trace.Best() != cutShort.Trace.Best()):
					t.Errorf("the guilty trial lost the best of its 199 points: %s", recordText(r))
				}
			}
			y.wantEmpty(t)
		})
	}
}

func TestOddButHarmlessBehaviourIsReportedAndContained(t *testing.T) {
	t.Parallel()
	for mode, message := range map[string]string{
		"flood":  "only the last 64 kB are kept",
		"child":  "left 1 child processes behind",
		"nan":    "suggested 1 points with NaN",
		"greedy": "suggested 5000000 points at once with a budget of 1000",
	} {
		t.Run(mode, func(t *testing.T) {
			dir, y := t.TempDir(), newYard(t)
			result := testenv.Exec(t, ertbenchWith(t, y.env(), runArgs(dir, sharedProcess, "--alg", misbehaving(t, mode))...))
			wantResult(t, result, 0, message, "6 of 6 trials")
			for _, r := range storedRecords(t, dir) {
				if r.Evaluations != 1000 || r.Status != store.StatusBudget || (r.Invalid == 1) != (mode == "nan" && r.Dim == 3) {
					t.Errorf("record %s", recordText(r))
				}
			}
			logs, _ := filepath.Glob(filepath.Join(dir, "logs", "*"))
			if log, err := os.ReadFile(logs[0]); err != nil || len(log) > 64<<10 || !strings.HasSuffix(string(log), "last words\n") || len(result.Stderr) > 2000 {
				t.Errorf("a log of %d bytes (%v), and %d on the terminal", len(log), err, len(result.Stderr))
			}
			y.wantEmpty(t)
		})
	}
}

func TestPluginThatCannotStartIsNamedAndTheOthersRun(t *testing.T) {
	t.Parallel()
	for mode, phrases := range map[string][]string{
		"mute":      {"did not print its handshake within 3s", "| last words"},
		"stillborn": {"exited (exit status 3) before the handshake", "| last words"},
		"future":    {"speaks protocol version 2, and this ertbench speaks version 1"},
	} {
		dir, y := t.TempDir(), newYard(t)
		args := runArgs(dir, sharedProcess+" --start-timeout 3s", "--alg", misbehaving(t, mode), "--alg", "cpso")
		wantResult(t, testenv.Exec(t, ertbenchWith(t, y.env(), args...)), 1, append(phrases, "6 of 6 trials", "could not be started")...)
		y.wantEmpty(t)
	}
}

func TestPluginThatAlwaysFailsIsStoppedEarly(t *testing.T) {
	dir := t.TempDir()
	args := runArgs(dir, "--dims 2 --budget 50 --jobs 2", "--alg", misbehaving(t, "always"), "--alg", "random")
	wantResult(t, testenv.Try(t, args...), 1, "has failed every trial", "--retry-failed")
	before := storedLines(t, dir)
	if before < 360+6 || before > 360+8 {
		t.Errorf("%d records; want random's 360 and a handful of failures", before)
	}
	wantResult(t, testenv.Try(t, args...), 1, "0 new")
	wantResult(t, testenv.Try(t, "status", dir), 0, "360 done", "failed: test on bbob", "missing: test on bbob")
}

func TestFailuresInOneDimensionDoNotStopTheOthers(t *testing.T) {
	dir, flags, plugin := t.TempDir(), "--functions 1-4 --dims 2,3,4 --instances 1-5 --budget 300", misbehaving(t, "panic")
	wantResult(t, testenv.Try(t, runArgs(dir, flags, "--alg", plugin)...), 1, "every trial in 3-D")
	wantResult(t, testenv.Try(t, "status", dir), 0, "40 done")

	mended := []string{"MENDED=1"}
	wantResult(t, testenv.Exec(t, ertbenchWith(t, mended, runArgs(dir, flags, "--alg", plugin)...)), 1, "0 new")
	wantResult(t, testenv.Exec(t, ertbenchWith(t, mended, runArgs(dir, flags+" --retry-failed", "--alg", plugin)...)), 0, "20 new")
	wantSameRecords(t, dir, runFresh(t, flags, "--alg", misbehaving(t, "sane")))
}

func TestSignalToThePluginAloneIsNotItsFailure(t *testing.T) {
	const flags = "--functions 1 --dims 3 --instances 1 --budget 300"
	plugin := misbehaving(t, "terminated-once")
	wantSameRecords(t, runFresh(t, flags, "--alg", plugin), runFresh(t, flags, "--alg", misbehaving(t, "sane")))
	_, err := os.Stat(plugin + ".marker")
	must(t, err)
}

func TestIsolateMendsGlobalState(t *testing.T) {
	usual, plugin := runFresh(t, sharedProcess, "--alg", misbehaving(t, "sane")), misbehaving(t, "global")
	wantSameRecords(t, runFresh(t, sharedProcess+" --isolate", "--alg", plugin), usual)
	wantResult(t, testenv.Try(t, "verify", runFresh(t, sharedProcess, "--alg", plugin), "--isolate"), 1, "differs in best_x, trace")
}
