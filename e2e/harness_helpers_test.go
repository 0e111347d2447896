//go:build unix

package e2e

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

// misbehaving returns a plugin that goes wrong in the named way.
func misbehaving(t *testing.T, mode string) string {
	t.Helper()
	program := filepath.Join(testenv.Build(t, ".build/test", "./e2e/testdata/misbehave"), "misbehave")
	path := filepath.Join(t.TempDir(), "ertbench-"+mode)
	must(t, os.Symlink(program, path))
	return path
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runArgs returns the arguments of a run into dir. Flags are split at spaces,
// and more are taken as they are.
func runArgs(dir, flags string, more ...string) []string {
	return append(append([]string{"run", "--out", dir}, strings.Fields(flags)...), more...)
}

// runFresh runs an experiment, which must succeed, into a new folder.
func runFresh(t *testing.T, flags string, more ...string) (dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "results")
	testenv.Ertbench(t, runArgs(dir, flags, more...)...)
	return dir
}

func storedRecords(t *testing.T, dir string) []*store.Record {
	t.Helper()
	results, err := store.Read(dir)
	must(t, err)
	return results.Records
}

func recordText(r *store.Record) string {
	text, _ := json.Marshal(r)
	return string(text)
}

// wantSameRecords compares every field of every record of two folders.
func wantSameRecords(t *testing.T, dir, reference string) {
	t.Helper()
	got, want := storedRecords(t, dir), storedRecords(t, reference)
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%d records, want %d", len(got), len(want))
	}
	for i := range want {
		if recordText(got[i]) != recordText(want[i]) {
			t.Fatalf("a record differs:\n got %s\nwant %s", recordText(got[i]), recordText(want[i]))
		}
	}
}

func trialFilesOf(t *testing.T, dir string) []string {
	t.Helper()
	entries, _ := os.ReadDir(filepath.Join(dir, "trials"))
	var paths []string
	for _, e := range entries {
		paths = append(paths, filepath.Join(dir, "trials", e.Name()))
	}
	return paths
}

// storedLines counts the whole lines of a folder's trial files, repeats included.
func storedLines(t *testing.T, dir string) (n int) {
	t.Helper()
	for _, path := range trialFilesOf(t, dir) {
		text, err := os.ReadFile(path)
		must(t, err)
		n += bytes.Count(text, []byte("\n"))
	}
	return n
}

// wantResult checks an exit code, and that the output holds each phrase.
func wantResult(t *testing.T, r testenv.Result, code int, phrases ...string) {
	t.Helper()
	if r.Code != code {
		t.Fatalf("exit %d, want %d\n%s%s", r.Code, code, r.Stdout, r.Stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(r.Stdout+r.Stderr, phrase) {
			t.Errorf("the output lacks %q:\n%s%s", phrase, r.Stdout, r.Stderr)
		}
	}
}

// ertbenchWith returns the command with more variables in its environment.
func ertbenchWith(t *testing.T, env []string, args ...string) *exec.Cmd {
	cmd := exec.Command(testenv.Bin(t, "ertbench"), args...)
	cmd.Env = append(os.Environ(), env...)
	return cmd
}

// eventually waits for a condition. The limit only keeps a failure from hanging.
func eventually(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

// A yard is a private folder for sockets. Its name marks the processes that use it.
type yard string

func newYard(t *testing.T) yard {
	dir, err := os.MkdirTemp("/tmp", "yard") // Short enough to be used for sockets.
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return yard(dir)
}

func (y yard) env() []string { return []string{"TMPDIR=" + string(y)} }

// processes returns the command lines of the living processes, where /proc tells.
func (y yard) processes() (commands []string) {
	paths, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, path := range paths {
		if env, _ := os.ReadFile(path); bytes.Contains(env, []byte("TMPDIR="+y+"\x00")) {
			command, _ := os.ReadFile(filepath.Join(filepath.Dir(path), "cmdline"))
			commands = append(commands, string(command))
		}
	}
	return commands
}

func (y yard) wantEmpty(t *testing.T) {
	t.Helper()
	eventually(t, "no process or socket is left", func() bool {
		entries, err := os.ReadDir(string(y))
		return err == nil && len(entries) == 0 && len(y.processes()) == 0
	})
}
