//go:build unix

package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

const fewTrials = "--functions 1,8 --dims 2 --instances 1-2 --budget 100 --jobs 1 --spot-check=false"

func TestRenamedAndRemovedTrialsAreThoseOfAFreshFolder(t *testing.T) {
	t.Parallel()
	const label = `DE <"μ">, f=0.7`
	const renamed = `de:f=0.7,label='` + label + `'`
	dir := runFresh(t, fewTrials+" --alg de:f=0.7 --alg random --alg pso")
	testenv.Ertbench(t, runArgs(dir, "--suite psosa --functions 1 --runs 1 --budget 10 --alg pso")...)
	for message, args := range map[string][]string{
		`did you mean "random"`: {"rename", dir, "randon", "x"},
		"already has trials":    {"rename", dir, "random", "pso"},
		"control character":     {"rename", dir, "random", "a\nb"},
		`unknown label "x"`:     {"remove", dir, "pso", "x", "--yes"},
		"delete the 5 trials of pso from " + dir + "; add --yes": {"remove", dir, "pso"},
	} {
		wantResult(t, testenv.Try(t, append([]string{"results"}, args...)...), 2, message)
	}
	testenv.Ertbench(t, "results", "rename", dir, "de:f=0.7", label)
	testenv.Ertbench(t, "results", "remove", dir, "pso", "--yes")
	reference := runFresh(t, fewTrials+" --alg random", "--alg", renamed)
	if !slices.Equal(folderLines(t, dir), folderLines(t, reference)) {
		t.Errorf("the files hold\n%s\nwant\n%s", folderLines(t, dir), folderLines(t, reference))
	}
	wantResult(t, testenv.Try(t, "status", dir), 0, "8 done, 0 failed, 0 missing")
	wantResult(t, testenv.Try(t, "verify", dir), 0, "8 trials were run again")
	wantResult(t, testenv.Try(t, runArgs(dir, fewTrials, "--alg", renamed)...), 0, "(0 new")
	// The removed label, and the suite that only it had, are free again.
	wantResult(t, testenv.Try(t, runArgs(dir, "--suite psosa --functions 1 --runs 1 --budget 20 --alg de:label=pso")...), 0, "(1 new")
}

func folderLines(t *testing.T, dir string) (lines []string) {
	for _, path := range trialFilesOf(t, dir) {
		if strings.HasSuffix(path, ".trials") {
			text, err := os.ReadFile(path)
			must(t, err)
			lines = slices.AppendSeq(lines, strings.Lines(string(text)))
		}
	}
	slices.Sort(lines)
	return lines
}

func TestRedoReplacesALabelsTrialsAndNoOthers(t *testing.T) {
	t.Parallel()
	dir := runFresh(t, fewTrials+" --alg de:f=0.3,label=mine --alg random")
	const tuned = fewTrials + " --alg de:f=0.9,label=mine --alg random"
	wantResult(t, testenv.Try(t, runArgs(dir, tuned)...), 2, "--redo mine")
	wantResult(t, testenv.Try(t, runArgs(dir, tuned+" --redo mien")...), 2, `did you mean "mine"`)
	wantResult(t, testenv.Try(t, runArgs(dir, tuned+" --redo mine --shard 1/2")...), 2, "each shard would discard")
	wantResult(t, testenv.Try(t, runArgs(dir, tuned+" --redo mine --dry-run")...), 0, "4 of them stored")
	plan := testenv.Ertbench(t, append([]string{"submit", "--dry-run", "--shards", "2", "--array-limit", "9", "--redo", "mine"}, runArgs(dir, tuned)[1:]...)...)
	if !strings.Contains(plan, "label=mine") || strings.Contains(plan, "--redo") {
		t.Errorf("the tasks would each redo, or do nothing:\n%s", plan)
	}
	wantResult(t, testenv.Try(t, "status", dir), 0, "8 done, 0 failed, 0 missing")
	wantResult(t, testenv.Try(t, runArgs(dir, tuned+" --redo mine")...), 0, "(4 new")
	wantSameRecords(t, dir, runFresh(t, tuned))
	wantResult(t, testenv.Try(t, runArgs(dir, strings.Replace(tuned, "1,8", "1", 1)+" --redo mine --redo random")...), 0, "(4 new", "also discards 2 of its trials")
	wantResult(t, testenv.Try(t, "status", dir), 0, "4 done, 0 failed, 4 missing")
}

// stuckRun returns the arguments of a run that stores one trial, and then waits in the next.
func stuckRun(t *testing.T, dir string) []string {
	return runArgs(dir, "--functions 1 --dims 3,4 --instances 1 --budget 300 --jobs 1 --isolate --step-timeout none", "--alg", misbehaving(t, "hang")+":label=stuck")
}

func startStuck(t *testing.T, dir string, cmd *exec.Cmd) {
	before := storedLines(t, dir)
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	eventually(t, "the run writes", func() bool { return storedLines(t, dir) > before })
}

// folderChanges are the commands that need a folder to themselves.
func folderChanges(dir string) [][]string {
	return [][]string{
		runArgs(dir, "--functions 1 --dims 2 --instances 1 --budget 300 --alg random --redo random"),
		{"results", "rename", dir, "random", "other"},
		{"results", "remove", dir, "stuck", "--yes"},
	}
}

func TestChangesWaitForTheRunAndAnInterruptedRedoResumes(t *testing.T) {
	t.Parallel()
	dir := runFresh(t, "--functions 1 --dims 2 --instances 1 --budget 300 --alg random")
	cmd := ertbenchWith(t, nil, append(stuckRun(t, dir), "--redo", "stuck")...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	startStuck(t, dir, cmd)
	for _, args := range folderChanges(dir) {
		wantResult(t, testenv.Try(t, args...), 1, "a run is writing")
	}
	wantResult(t, testenv.Try(t, "status", dir), 0, "2 done, 0 failed, 1 missing")
	must(t, cmd.Process.Signal(syscall.SIGINT))
	_ = cmd.Wait()
	if _, resume, _ := strings.Cut(stderr.String(), "leave out --redo:"); !strings.Contains(resume, "label=stuck") || strings.Contains(resume, "--redo") {
		t.Errorf("the advice would discard the trials again: %s", &stderr)
	}
	for _, args := range folderChanges(dir) {
		testenv.Ertbench(t, args...)
	}
}

func TestTrialsOfTwoVersionsOfAPluginStayApart(t *testing.T) {
	t.Parallel()
	// The version comes from outside the file, as a library's does.
	plugin, dir := filepath.Join(t.TempDir(), "ertbench-mine.py"), t.TempDir()
	const source = `import os, ertbench
def guess(f, run):
    while True:
        f(run.rng.uniform(run.lower, run.upper))
if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm("mine", minimize=guess, version=os.environ["LIBRARY"]))
`
	python := testenv.Python(t, "numpy", "grpc")
	run := func(version, comment, flags string) testenv.Result {
		must(t, os.WriteFile(plugin, []byte(source+comment), 0o600))
		env := []string{"LIBRARY=" + version, "PYTHONPATH=" + filepath.Join(testenv.Root(), "sdk", "python")}
		return testenv.Exec(t, ertbenchWith(t, env, runArgs(dir, "--dims 2 --instances 1 --budget 5 --jobs 1 --spot-check=false "+flags, "--alg", plugin, "--python", python)...))
	}
	wantResult(t, run("1.0", "", "--functions 1"), 0)
	wantResult(t, run("2.0", "", "--functions 1-3 --on-change keep"), 0)
	wantResult(t, run("2.0", "# edited", "--functions 1-4 --on-change keep"), 0)
	wantResult(t, run("1.0", "", "--functions 1-5"), 0)
	testenv.Ertbench(t, "results", "rename", dir, "mine", "yours")
	var got []store.Revision
	for _, r := range storedRecords(t, dir) {
		got = append(got, r.Revision)
	}
	first, edited := got[0].Checksum, got[3].Checksum
	want := []store.Revision{{Version: "1.0", Checksum: first}, {Version: "2.0", Checksum: first}, {Version: "2.0", Checksum: first}, {Version: "2.0", Checksum: edited}, {Version: "1.0", Checksum: first}}
	if !slices.Equal(got, want) || first == edited {
		t.Fatalf("the revisions are %v", got)
	}
	list := strings.Join(strings.Fields(testenv.Ertbench(t, "results", "list", dir)), " ")
	if !strings.HasSuffix(list, "yours mine 1.0 "+first[:12]+" 2 yours mine 2.0 "+first[:12]+" 2 yours mine 2.0 "+edited[:12]+" 1") {
		t.Error(list)
	}
}
