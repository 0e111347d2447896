package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

// An injection has strace spoil system calls, on one path or on all.
type injection struct{ calls, fault, path string }

// command returns ertbench under the injection, and a check that it has struck.
func (in injection) command(t *testing.T, args ...string) (cmd *exec.Cmd, struck func()) {
	log := filepath.Join(t.TempDir(), "strace")
	// With -D, the process that is started is ertbench itself.
	flags := []string{"-D", "-f", "-qq", "-o", log, "-e", "signal=none", "-e", "trace=" + in.calls, "-e", "inject=" + in.calls + ":" + in.fault}
	if in.path != "" {
		flags = append(flags, "-P", in.path)
	}
	return exec.Command(testenv.Tool(t, "strace"), slices.Concat(flags, []string{testenv.Bin(t, "ertbench")}, args)...), func() {
		if text, _ := os.ReadFile(log); !strings.Contains(string(text), "INJECTED") {
			t.Errorf("%+v never struck %s", in, args[0])
		}
	}
}

func (in injection) try(t *testing.T, args ...string) testenv.Result {
	cmd, struck := in.command(t, args...)
	defer struck()
	return testenv.Exec(t, cmd)
}

var noLocks = injection{calls: "flock", fault: "error=524"}

func TestKilledChangeLeavesTheOldFolderOrTheNew(t *testing.T) {
	t.Parallel()
	original := t.TempDir()
	for shard := range 3 {
		testenv.Ertbench(t, runArgs(original, fmt.Sprintf("%s --alg de --alg random --shard %d/3", fewTrials, shard+1))...)
	}
	for _, c := range []struct{ command, after string }{
		{"results rename DIR de new", "--alg de:label=new --alg random"},
		{"results remove DIR de --yes", "--alg random"},
	} {
		after := runFresh(t, fewTrials+" "+c.after)
		// The process dies as it replaces each file in turn.
		for i, file := range append([]string{filepath.Join(original, "manifest.json")}, trialFilesOf(t, original)...) {
			dir := t.TempDir()
			must(t, os.CopyFS(dir, os.DirFS(original)))
			args := strings.Fields(strings.Replace(c.command, "DIR", dir, 1))
			cmd, _ := injection{"/^rename", "signal=KILL", strings.Replace(file, original, dir, 1)}.command(t, args...)
			wantResult(t, testenv.Exec(t, cmd), -1)
			// Version 0.1.0 refuses any format but 1, and so never reads half a change.
			if i == 0 {
				wantSameRecords(t, dir, original)
				wantFormat(t, dir, 1)
				testenv.Ertbench(t, args...)
			} else {
				wantSameRecords(t, dir, after)
				wantFormat(t, dir, 2)
			}
			wantResult(t, testenv.Try(t, runArgs(dir, fewTrials+" "+c.after)...), 0, "(0 new")
			wantFormat(t, dir, 1)
			if !slices.Equal(folderLines(t, dir), folderLines(t, after)) || len(trialFilesOf(t, dir)) != 3 {
				t.Errorf("%s, killed at %s, leaves %s with\n%s", c.command, file, trialFilesOf(t, dir), folderLines(t, dir))
			}
		}
	}
	redo := runArgs(original, fewTrials+" --alg de:f=1,label=de --redo de")
	for i, status := range []struct{ calls, path, want string }{
		{"/^rename", "manifest.json", "8 done, 0 failed, 0 missing"},
		{"fsync", "trials", "4 done, 0 failed, 4 missing"},
	} {
		cmd, _ := injection{status.calls, "signal=KILL", filepath.Join(original, status.path)}.command(t, redo...)
		wantResult(t, testenv.Exec(t, cmd), -1)
		wantResult(t, testenv.Try(t, "status", original), 0, status.want)
		if m, err := store.ReadManifest(original); err != nil || m.Algorithm("de").Params["f"] != []string{"0.5", "1"}[i] {
			t.Errorf("the parameters are not those of the trials: %+v, %v", m, err)
		}
	}
}

func wantFormat(t *testing.T, dir string, version int) {
	t.Helper()
	if text, _ := os.ReadFile(filepath.Join(dir, "manifest.json")); !strings.Contains(string(text), fmt.Sprintf(`"format_version": %d,`, version)) {
		t.Errorf("the format is not %d:\n%.100s", version, text)
	}
}

func TestFileSystemWithoutLocksLosesNoExperiment(t *testing.T) {
	t.Parallel()
	dir, all := t.TempDir(), fewTrials
	var runs []*exec.Cmd
	for i, errno := range []string{"524", "ENOLCK", "ENOSYS", "EOPNOTSUPP", "EINVAL"} {
		algorithm := fmt.Sprintf(" --alg de:size=%d", 10+i)
		// A slow rename keeps each one busy with the manifest while the others come.
		cmd, struck := injection{"flock", "error=" + errno, ""}.command(t, runArgs(dir, fewTrials+algorithm)...)
		cmd.Args = slices.Insert(cmd.Args, slices.Index(cmd.Args, "trace=flock")+1, "-e", "trace=flock,/^rename", "-e", "inject=/^rename:delay_enter=200ms")
		cmd.Stderr = new(strings.Builder)
		must(t, cmd.Start())
		defer struck()
		runs, all = append(runs, cmd), all+algorithm
	}
	for _, cmd := range runs {
		if err := cmd.Wait(); err != nil {
			t.Errorf("%v: %s", err, cmd.Stderr)
		}
	}
	wantSameRecords(t, dir, runFresh(t, all))
}

func TestDataIsImportedWithoutLocksAndWithStaleHandles(t *testing.T) {
	t.Parallel()
	cache, source := t.TempDir(), testenv.Shared(t, "reference", "cec", "data", "cec2022")
	stale := func(calls, path string) injection {
		return injection{calls, "error=ESTALE:when=1", filepath.Join(cache, path)}
	}
	install := []string{"data", "import", "CEC2022", source}
	for _, c := range []struct {
		injection
		args []string
	}{
		{noLocks, install},
		{stale("/stat", "cec2022"), install},
		{stale("read", "cec2022/M_1_D10.txt"), runArgs(t.TempDir(), "--suite CEC2022 --alg random --functions 1 --dims 10 --runs 1 --budget 5")},
	} {
		cmd, struck := c.command(t, c.args...)
		cmd.Env = append(os.Environ(), "ERTBENCH_DATA="+cache)
		wantResult(t, testenv.Exec(t, cmd), 0, "cec2022")
		struck()
	}
}

func TestRunWithoutLocksIsSeenUntilItIsKilled(t *testing.T) {
	t.Parallel()
	dir := runFresh(t, "--functions 1 --dims 2 --instances 1 --budget 300 --alg random")
	stuck := stuckRun(t, dir)
	cmd, _ := noLocks.command(t, stuck...)
	startStuck(t, dir, cmd)
	wantResult(t, noLocks.try(t, stuck...), 1, "another process is running these trials")
	for _, args := range folderChanges(dir) {
		wantResult(t, noLocks.try(t, args...), 1, "a run is writing")
	}
	must(t, cmd.Process.Kill())
	_ = cmd.Wait()
	for _, args := range folderChanges(dir) {
		wantResult(t, noLocks.try(t, args...), 0)
	}
}

func TestRunOnAnotherNodeIsSeenWhileItsLeaseBeats(t *testing.T) {
	t.Parallel()
	// The system's locks of that node do not reach this one, so there is only the lease.
	dir := runFresh(t, fewTrials+" --alg random")
	locks, _ := filepath.Glob(filepath.Join(dir, "locks", "run-*"))
	lease := locks[0] + "@another-node@1@X"
	must(t, os.WriteFile(lease, nil, 0o600))
	cmd := ertbenchWith(t, nil, "results", "rename", dir, "random", "other")
	cmd.Stderr = new(strings.Builder)
	must(t, cmd.Start())
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	eventually(t, "the rename ends", func() bool { return os.WriteFile(lease, nil, 0o600) == nil && len(ended) > 0 })
	wantResult(t, testenv.Result{Stderr: fmt.Sprint(cmd.Stderr), Code: cmd.ProcessState.ExitCode()}, 1, "a run is writing")
	// The node has died, and the lease lapses while the command waits.
	must(t, os.Chtimes(lease, time.Time{}, time.Now().Add(-29*time.Second)))
	testenv.Ertbench(t, cmd.Args[1:]...)
}

func TestStaleHandlesAreOpenedAgain(t *testing.T) {
	t.Parallel()
	const flags = fewTrials + " --alg de --alg random"
	half, reference := runFresh(t, fewTrials+" --alg de"), runFresh(t, flags)
	// Strace counts for each thread, so the fault strikes more than once.
	for _, in := range []injection{
		{calls: "openat", path: "manifest.json"},
		{calls: "read", path: "manifest.json"},
		{calls: "/^rename", path: "manifest.json"},
		{calls: "flock", path: "locks/manifest"},
		{calls: "getdents64", path: "trials"},
		{calls: "read", path: strings.TrimPrefix(trialFilesOf(t, half)[0], half)},
	} {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(half)))
		in.fault, in.path = "error=ESTALE:when=1..5", filepath.Join(dir, in.path)
		wantResult(t, in.try(t, runArgs(dir, flags)...), 0, "(4 new")
		wantSameRecords(t, dir, reference)
	}
	// The manifest is as it should be, so the first syncs include that of the new trial file.
	dir := runFresh(t, flags+" --shard 1/2")
	wantResult(t, injection{calls: "fsync", fault: "error=ESTALE:when=1..8"}.try(t, runArgs(dir, flags)...), 0, "(4 new")
	must(t, os.Truncate(trialFilesOf(t, dir)[1], 0)) // What went to the stale handle is lost.
	wantSameRecords(t, dir, reference)
}

func TestUnchangedManifestIsNotRewritten(t *testing.T) {
	t.Parallel()
	const flags = "--alg de --alg random --functions 1,8 --dims 2 --instances 1-3 --budget 100 --jobs 1"
	dir := runFresh(t, flags+" --shard 1/2")
	// A second name keeps the file's number from being used again.
	manifest, link := filepath.Join(dir, "manifest.json"), filepath.Join(dir, "link")
	must(t, os.Link(manifest, link))
	wantResult(t, testenv.Try(t, runArgs(dir, flags+" --shard 2/2")...), 0, "(6 new")
	before, _ := os.Stat(link)
	if after, _ := os.Stat(manifest); !os.SameFile(before, after) {
		t.Error("the second shard has replaced the manifest")
	}
}
