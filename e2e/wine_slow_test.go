//go:build linux && amd64 && slow

package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// randomLibrary supplies the one function that Go's runtime needs and Wine 8
// lacks, by forwarding it to its older equivalent.
const randomLibrary = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"

// A wine is a fresh Windows, with our programs in C:\Program Files\ertbench.
type wine struct {
	t *testing.T
	// drive is C:, and mark the variable by which its processes are known.
	drive, mark string
}

func newWine(t *testing.T) wine {
	testenv.Tool(t, "wine")
	prefix := t.TempDir()
	w := wine{t, filepath.Join(prefix, "drive_c"), "WINEPREFIX=" + prefix}
	t.Setenv("WINEPREFIX", prefix)
	t.Setenv("WINEDEBUG", "-all")
	t.Setenv("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=") // It would offer downloads, and edit the user's menus.
	// A server that stays does not end what a killed program has left.
	must(t, exec.Command(testenv.Tool(t, "wineserver"), "--persistent").Run())
	t.Cleanup(func() {
		_ = exec.Command("wineserver", "--kill").Run()
		_ = exec.Command("wineserver", "--wait").Run()
	})
	must(t, exec.Command("wine", "wineboot", "--init").Run())
	library := filepath.Join(w.drive, "windows", "system32", "bcryptprimitives.dll")
	if _, err := os.Stat(library); err != nil {
		source := filepath.Join(t.TempDir(), "random.def")
		must(t, os.WriteFile(source, []byte(randomLibrary), 0o600))
		wantResult(t, testenv.Exec(t, exec.Command(testenv.Tool(t, "ld"), "-m", "i386pep", "--shared", "-e", "0", source, "-o", library)), 0)
	}
	build := exec.Command("go", "build", "-o", filepath.Join(w.drive, "Program Files", "ertbench")+"/", "./cmd/ertbench", "./plugins/...", "./e2e/testdata/launcher")
	build.Dir, build.Env = testenv.Root(), append(os.Environ(), "GOOS=windows")
	wantResult(t, testenv.Exec(t, build), 0)
	must(t, os.Mkdir(filepath.Join(w.drive, "temp"), 0o700))
	return w
}

// start runs a command line in cmd.exe's syntax. Wait returns what it left.
// Output goes to a file, since Wine's services would hold a pipe open.
func (w wine) start(line string) (wait func() testenv.Result) {
	script := "@echo off\r\nchcp 65001 >nul\r\nset TMP=C:\\temp\r\nset PATH=C:\\Program Files\\ertbench;%PATH%\r\n" + line + "\r\nexit %ERRORLEVEL%\r\n"
	must(w.t, os.WriteFile(filepath.Join(w.drive, "job.bat"), []byte(script), 0o600))
	out, err := os.CreateTemp(w.drive, "output")
	must(w.t, err)
	cmd := exec.Command("wine", "cmd", "/c", `C:\job.bat`)
	cmd.Dir, cmd.Stdout, cmd.Stderr = w.drive, out, out
	must(w.t, cmd.Start())
	return func() testenv.Result {
		_ = cmd.Wait() // The code tells.
		must(w.t, out.Close())
		text, err := os.ReadFile(out.Name())
		must(w.t, err)
		return testenv.Result{Stdout: string(text), Code: cmd.ProcessState.ExitCode()}
	}
}

func (w wine) run(line string) testenv.Result { return w.start(line)() }

// programs returns the names of our programs that are running, by process.
func (w wine) programs() map[int]string {
	found := map[int]string{}
	paths, _ := filepath.Glob("/proc/[0-9]*")
	for _, path := range paths {
		env, _ := os.ReadFile(path + "/environ")
		name, _ := os.ReadFile(path + "/comm")
		if bytes.Contains(env, []byte(w.mark+"\x00")) && (bytes.HasPrefix(name, []byte("ertbench")) || bytes.HasPrefix(name, []byte("launcher"))) {
			pid, _ := strconv.Atoi(filepath.Base(path))
			found[pid] = strings.TrimSpace(string(name))
		}
	}
	return found
}

func (w wine) wantNothingLeft() {
	w.t.Helper()
	eventually(w.t, "no plugin is left", func() bool { return len(w.programs()) == 0 })
	if left, err := os.ReadDir(filepath.Join(w.drive, "temp")); err != nil || len(left) > 0 {
		w.t.Errorf("temporary files are left: %v, %v", left, err)
	}
}

func TestSlowTheWindowsBuildRunsUnderWine(t *testing.T) {
	w := newWine(t)
	const small = "--alg cpso --alg mempsode --alg cmaes --alg de:f=0.7 --functions 1,8,15 --dims 2,5 --instances 1-3 --budget 200xD"
	r := w.run(`ertbench run ` + small + ` --out "C:\my results\first"`)
	wantResult(t, r, 0, "72 of 72 trials")
	first := filepath.Join(w.drive, "my results", "first")
	wantSameRecords(t, first, runFresh(t, small))
	proposed := regexp.MustCompile(`ertbench report .*`).FindString(r.Stdout)
	wantResult(t, w.run(proposed), 0, `C:\my results\first\report\index.html`)
	wantResult(t, w.run(`ertbench verify "my results\first"`), 0, "all gave their stored records")
	wantResult(t, w.run(`ertbench export "my results\first" --out coco`), 0)
	wantResult(t, w.run(`ertbench results rename "my results\first" de:f=0.7 DE`), 0)
	wantResult(t, w.run(`ertbench results remove "my results\first" cpso --yes`), 0, "18 trials")
	wantResult(t, w.run(`ertbench ert coco "my results\first" --targets 10 --alg DE`), 0, "DE")
	wantResult(t, w.run(`ertbench run --alg cpso --functions 1 --dims 2 --budget 1e7 --target none --memory-limit 1M --out limited`), 1, "used more than 1 MiB")
	w.wantNothingLeft()

	// The launcher's child is what a careless start would leave behind.
	const long = "--functions 1-24 --dims 2,10 --instances 1-2 --budget 1500xD --jobs 2"
	resumed, line := filepath.Join(w.drive, "resumed"), `ertbench run --alg "C:\Program Files\ertbench\launcher.exe" --out resumed `+long
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT} { // Wine makes Ctrl-C of the second.
		before, wait := storedLines(t, resumed), w.start(line)
		eventually(t, "a trial is stored", func() bool { return storedLines(t, resumed) > before })
		running := w.programs()
		if len(running) < 3 {
			t.Fatalf("want the harness, a launcher and its child: %v", running)
		}
		for pid, name := range running {
			if strings.TrimSuffix(name, ".exe") == "ertbench" {
				must(t, syscall.Kill(pid, signal))
			}
		}
		if r := wait(); strings.Contains(r.Stdout, "96 of 96") || signal == syscall.SIGINT && !strings.Contains(r.Stdout, "interrupted") {
			t.Fatalf("after %v among %v:\n%s", signal, running, r.Stdout)
		}
		w.wantNothingLeft()
	}
	wantResult(t, w.run(line), 0, "96 of 96 trials")
	wantSameRecords(t, resumed, runFresh(t, long, "--alg", "cpso"))
	w.wantNothingLeft()
}
