//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

const (
	habitsFile = "testdata/python/habits.py"
	sixTrials  = "--functions 1,8 --dims 3 --instances 1-3 --budget 400 --target none --jobs 1 --spot-check=false"
)

// withoutGreenlet returns the environment of an interpreter that lacks the accelerator.
func withoutGreenlet(t *testing.T) string {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "sitecustomize.py"), []byte("import sys\nsys.modules['greenlet'] = None\n"), 0o600))
	return "PYTHONPATH=" + dir + ":" + filepath.Join(testenv.Root(), "sdk", "python")
}

// habit runs an algorithm of habits.py under the label x, whatever its exit code.
func habit(t *testing.T, spec, flags string, env ...string) (dir string, r testenv.Result) {
	t.Helper()
	name, params, _ := strings.Cut(spec, ":")
	dir = t.TempDir()
	args := runArgs(dir, flags, "--alg", strings.TrimSuffix(habitsFile+"@"+name+":label=x,"+params, ","))
	return dir, testenv.Exec(t, ertbenchWith(t, slices.Concat(pythonEnv(t, "greenlet"), env), args...))
}

// quietly is habit for one that must give no warning: none of its assertions may fail, even once.
func quietly(t *testing.T, spec, flags string, env ...string) (dir string) {
	t.Helper()
	dir, r := habit(t, spec, flags, env...)
	if r.Code != 0 || strings.Contains(r.Stderr, "warning") {
		t.Fatalf("%s: exit %d\n%s", spec, r.Code, r.Stderr)
	}
	return dir
}

func TestEachPythonRunHasItsOwnGlobalGenerators(t *testing.T) {
	t.Parallel()
	// With the delay, the generators are first used long after they have been taken for idle.
	for _, spec := range []string{"generators", "generators:delay=900"} {
		flags := strings.Replace(sixTrials, "400", "1000", 1)
		wantSameRecords(t, quietly(t, spec, flags), quietly(t, spec, flags, withoutGreenlet(t)))
	}
}

func TestPythonObjectiveLooksLikeCOCOsAndIOHprofilers(t *testing.T) {
	t.Parallel()
	wantSameRecords(t, quietly(t, "attributes", sixTrials), quietly(t, "attributes", sixTrials, withoutGreenlet(t)))
}

func TestPythonThreadsGetTheirOwnValuesAndAreFlagged(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"executor", "pool"} {
		dir, r := habit(t, "threads:kind="+kind, sixTrials)
		if wantResult(t, r, 0, "x may not repeat: it calls f from several threads"); strings.Count(r.Stderr, "warning") != 1 {
			t.Errorf("%s: %s", kind, r.Stderr)
		}
		for _, record := range storedRecords(t, dir) {
			if record.Doubt == "" || record.Evaluations != 400 {
				t.Errorf("%s: %s", kind, recordText(record))
			}
		}
	}
}

func TestPythonCodeThatCannotShareAProcessStillGivesItsRecords(t *testing.T) {
	t.Parallel()
	reference := quietly(t, "plain", sixTrials)
	for _, name := range []string{"locked", "callback"} {
		wantSameRecords(t, quietly(t, name, sixTrials), reference)
	}
	source, err := os.ReadFile(habitsFile)
	must(t, err)
	before, _, _ := strings.Cut(string(source), "# The test knows this line.")
	for _, env := range []string{"", withoutGreenlet(t)} {
		dir, r := habit(t, "stubborn", sixTrials, strings.Fields(env)...)
		if wantResult(t, r, 0, fmt.Sprintf("habits.py, line %d", strings.Count(before, "\n")+1), "except Exception:"); strings.Count(r.Stderr, "warning") != 1 {
			t.Errorf("more than one warning:\n%s", r.Stderr)
		}
		wantSameRecords(t, dir, reference)
	}
}

func TestPythonPluginsMayStartProcesses(t *testing.T) {
	t.Parallel()
	const one = "--functions 1 --dims 3 --instances 1 --budget 400 --target none --spot-check=false"
	quietly(t, "spawns", one)
	_, r := habit(t, "spawns", one, "UNGUARDED=1")
	wantResult(t, r, 0, `put that call under if __name__ == "__main__":`)
	_, r = habit(t, "pickles", one)
	wantResult(t, r, 1, "the plugin reported: habits.py, line", "another process", "f.batch")
	if _, err := exec.LookPath("nproc"); err == nil {
		quietly(t, "children", one)
	}
}

func TestPythonRecommendsLikeGo(t *testing.T) {
	t.Parallel()
	dir := quietly(t, "recommends", "--suite bbob-noisy --functions 109 --dims 2 --instances 1 --budget 50")
	wantCornerChosen(t, storedRecords(t, dir)[0])
}

func TestUsersModulesAndDeclaredVersionCountAsThePlugin(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write := func(name, text string) {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	write("p.py", `import importlib, os, ertbench, mine
open(os.path.join(os.path.dirname(__file__), "imports"), "a").write("x")
def minimize(f, run):
    from lazy.deep import (  # Only once a run has begun.
        other, more)
    importlib.import_module("hid" + "den")
    while True:
        f(mine.STEP * run.rng.standard_normal(run.dim))
ertbench.serve(ertbench.Algorithm("mine", minimize=minimize, version=os.environ["VERSION"], sources=["table.txt"], params=[ertbench.Param("k", 1)]))
`)
	counted := map[string]string{"mine.py": "STEP = 1\n", "lazy/__init__.py": "", "lazy/deep/__init__.py": "", "lazy/deep/other.py": "",
		"lazy/deep/more.py": "from .. import last\n", "lazy/last.py": "", "table.txt": ""}
	for name, text := range counted {
		write(name, text)
	}
	write("hidden.py", "")
	write("lazy/unused.py", "")
	results := filepath.Join(dir, "results")
	run := func(version string, more ...string) testenv.Result {
		args := runArgs(results, sixTrials, append(more, "--alg", filepath.Join(dir, "p.py:k=2,label=mine"))...)
		return testenv.Exec(t, ertbenchWith(t, append(pythonEnv(t), "PYTHONDONTWRITEBYTECODE=1", "VERSION="+version), args...))
	}
	wantResult(t, run("1"), 0, "6 new", "loaded hidden.py", "sources=")
	if imports, _ := os.ReadFile(filepath.Join(dir, "imports")); len(imports) != 1 {
		t.Errorf("one worker imported the plugin %d times", len(imports))
	}
	m, err := store.ReadManifest(results)
	must(t, err)
	if environment := m.Algorithm("mine").Environment; environment["numpy"] == nil || !strings.HasPrefix(fmt.Sprint(environment["python"]), "[3.") {
		t.Errorf("the environment is %v", environment)
	}
	wantResult(t, run("2"), 2, "has changed")
	for _, name := range []string{"mine.py", "lazy/last.py", "table.txt"} {
		write(name, counted[name]+"# An edit.\n")
		wantResult(t, run("1"), 2, "has changed")
		write(name, counted[name])
	}
	write("lazy/unused.py", "# An edit.\n")
	wantResult(t, run("1"), 0, "0 new")
	write("mine.py", "STEP = 2\n")
	wantResult(t, run("1", "--on-change", "redo"), 0, "6 new")
}

func TestActiveVirtualEnvironmentRunsPythonPlugins(t *testing.T) {
	t.Parallel()
	python, venv := testenv.Python(t, "venv", "grpc", "numpy"), t.TempDir()
	runIn(t, venv, python, "-m", "venv", "--without-pip", "--system-site-packages", ".")
	site, _ := filepath.Glob(filepath.Join(venv, "lib", "python*", "site-packages"))
	must(t, os.WriteFile(filepath.Join(site[0], "only_here.py"), []byte("__version__ = '4.5'\n"), 0o600))
	plugin := filepath.Join(t.TempDir(), "plugin")
	const script = "#!/usr/bin/python3\nimport only_here, ertbench\nertbench.serve(ertbench.Algorithm('x', minimize=lambda f, run: f(run.lower)))\n"
	must(t, os.WriteFile(plugin, []byte(script), 0o700))
	dir := t.TempDir()
	run := func() testenv.Result {
		env := append(pythonEnv(t), "ERTBENCH_PYTHON=", "PYTHONDONTWRITEBYTECODE=1", "VIRTUAL_ENV="+venv)
		return testenv.Exec(t, ertbenchWith(t, env, runArgs(dir, "--functions 1 --dims 2 --instances 1 --budget 2 --spot-check=false", "--alg", plugin)...))
	}
	wantResult(t, run(), 0, "1 new")
	must(t, os.WriteFile(filepath.Join(site[0], "only_here.py"), []byte("__version__ = '5.0'\n"), 0o600))
	wantResult(t, run(), 0, "was run with only_here 4.5, and now has 5.0")
}
