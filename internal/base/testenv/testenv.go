// Package testenv gives tests the real binaries, the reference material and
// the outside programs that they need.
package testenv

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Root returns the top folder of the checkout.
func Root() string {
	dir, _ := os.Getwd() // Tests start in their package's folder.
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}

// Checkout returns a copy of the source, without what has been built or run in it.
func Checkout(tb testing.TB) string {
	tb.Helper()
	root, dir := Root(), filepath.Join(tb.TempDir(), "ertbench")
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", ".build", "bin", "demo", "dist", "results", "sdk/python/.mypy_cache"}, path):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(dir, path), 0o700)
		case path == ".git" || !entry.Type().IsRegular():
			return nil
		}
		text, err := os.ReadFile(filepath.Join(root, path))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dir, path), text, 0o600)
	})
	if err != nil {
		tb.Fatal(err)
	}
	return dir
}

// Skip skips the test, saying why. With ERTBENCH_NO_SKIP set it fails instead.
func Skip(tb testing.TB, format string, args ...any) {
	tb.Helper()
	if os.Getenv("ERTBENCH_NO_SKIP") != "" {
		tb.Fatalf("skipping is not allowed here: "+format, args...)
	}
	tb.Skipf(format, args...)
}

// Shared returns a path in the folder of reference material, which lies beside
// the checkout as "shared". It skips the test where that path is absent.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	path := filepath.Join(append([]string{Root(), "..", "shared"}, elem...)...)
	if _, err := os.Stat(path); err != nil {
		Skip(tb, "the reference material is absent: %v", err)
	}
	return path
}

// Tool returns the path of an outside program, or skips the test without it.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Skip(tb, "%s is not installed", name)
	}
	return path
}

// Python returns an interpreter that can import the modules, or skips the test.
func Python(tb testing.TB, modules ...string) string {
	tb.Helper()
	script := "import " + strings.Join(append(modules, "sys"), ", ")
	for _, python := range []string{os.Getenv("ERTBENCH_PYTHON"), "/usr/bin/python3", "python3"} {
		if python != "" && exec.Command(python, "-c", script).Run() == nil {
			return python
		}
	}
	Skip(tb, "no Python can run %q", script)
	return ""
}

// Build compiles main packages, given relative to the root, into the folder
// dir under the root, and returns that folder. Go relinks only what is stale.
func Build(tb testing.TB, dir string, packages ...string) string {
	tb.Helper()
	out := filepath.Join(Root(), dir)
	once, _ := builds.LoadOrStore(dir+" "+strings.Join(packages, " "), sync.OnceValue(func() error {
		cmd := exec.Command("go", append([]string{"build", "-o", out + string(filepath.Separator)}, packages...)...)
		cmd.Dir = Root()
		if text, err := cmd.CombinedOutput(); err != nil {
			return errors.Join(err, errors.New(string(text)))
		}
		return nil
	}))
	if err := once.(func() error)(); err != nil {
		tb.Fatalf("building %v: %v", packages, err)
	}
	return out
}

var builds sync.Map

// Bin returns the path of "ertbench" or of a shipped plugin such as
// "ertbench-cpso", built from the current source.
func Bin(tb testing.TB, name string) string {
	tb.Helper()
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(Build(tb, filepath.Join(".build", "bin"), "./cmd/...", "./plugins/..."), name)
}

// Result is what a finished command left.
type Result struct {
	Stdout, Stderr string
	Code           int
}

// Exec runs a command to its end, whatever its exit code.
func Exec(tb testing.TB, cmd *exec.Cmd) Result {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		tb.Fatalf("%v: %v", cmd.Args, err)
	}
	return Result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// Try runs ertbench, whatever its exit code.
func Try(tb testing.TB, args ...string) Result {
	tb.Helper()
	return Exec(tb, exec.Command(Bin(tb, "ertbench"), args...))
}

// Ertbench runs ertbench, which must succeed, and returns its standard output.
func Ertbench(tb testing.TB, args ...string) string {
	tb.Helper()
	r := Try(tb, args...)
	if r.Code != 0 {
		tb.Fatalf("ertbench %s: exit %d\n%s", strings.Join(args, " "), r.Code, r.Stderr)
	}
	return r.Stdout
}
