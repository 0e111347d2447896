//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/store"
)

// pythonEnv has plugins run by a Python with the checkout's SDK and these modules.
func pythonEnv(t *testing.T, modules ...string) []string {
	return []string{"ERTBENCH_PYTHON=" + testenv.Python(t, append(modules, "grpc", "numpy")...), "PYTHONPATH=" + filepath.Join(testenv.Root(), "sdk", "python")}
}

// usePython sets that environment for all the test's commands.
func usePython(t *testing.T) (python string) {
	for _, variable := range pythonEnv(t) {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	return os.Getenv("ERTBENCH_PYTHON")
}

func pythonPlugin(algorithm string) string { return "testdata/python/styles.py@" + algorithm }

func TestPythonStylesGiveTheSameRecordsOnEveryTransport(t *testing.T) {
	usePython(t)
	const flags = "--suite bbob-mixint --functions 1,8 --dims 5,10 --instances 1-3 --budget 150 --metrics --jobs 1 --spot-check=false"
	const params = ":label=x,count=7,scale=0.5,flip=yes,word=μ"
	reference := runFresh(t, flags, "--alg", pythonPlugin("object")+params)
	r := storedRecords(t, reference)[0]
	if len(r.RestartLog) != 2 || r.RestartLog[0] != (store.Restart{Evaluations: 70, Reason: "7 0.5 True μ, 4 integers"}) || r.Metrics["generation"].Values[1] != 1 {
		t.Errorf("record %s", recordText(r))
	}
	wantSameRecords(t, runFresh(t, flags, "--alg", pythonPlugin("function")+params), reference)
	t.Setenv("ERTBENCH_NO_LANE", "1")
	wantSameRecords(t, runFresh(t, flags, "--alg", pythonPlugin("object")+params), reference)
}

func TestPythonBatchInPartsAndGlobalGeneratorsRepeat(t *testing.T) {
	usePython(t)
	for algorithm, flags := range map[string]string{"object:count=400": "--dims 500 --budget 1300", "legacy": "--dims 2 --budget 200"} {
		flags += " --functions 1 --instances 1-3 --jobs 1 --spot-check=false"
		wantSameRecords(t, runFresh(t, flags, "--alg", pythonPlugin(algorithm)), runFresh(t, flags+" --isolate", "--alg", pythonPlugin(algorithm)))
	}
}

func TestPythonFaultsAreNamed(t *testing.T) {
	python := usePython(t)
	const flags = "--functions 1 --dims 2 --instances 1 --budget 10"
	wantResult(t, testenv.Try(t, runArgs(t.TempDir(), flags, "--alg", pythonPlugin("broken"))...), 1,
		"failed after 1 evaluations", "Traceback", `styles.py", line`, "in broken", "ZeroDivisionError")
	wantResult(t, testenv.Try(t, runArgs(t.TempDir(), flags, "--alg", pythonPlugin("object:count=0"))...), 2, "at least 1")

	// Without its site packages, the interpreter has neither NumPy nor gRPC.
	bare, plugin := filepath.Join(t.TempDir(), "bare-python"), filepath.Join(t.TempDir(), "plugin.py")
	must(t, os.WriteFile(bare, []byte("#!/bin/sh\nexec "+python+" -S \"$@\"\n"), 0o700))
	must(t, os.WriteFile(plugin, []byte("import ertbench\n"), 0o600))
	wantResult(t, testenv.Try(t, runArgs(t.TempDir(), flags, "--alg", plugin, "--python", bare)...), 1, "the Python package numpy is missing", bare+" -m pip install numpy")
	for _, script := range []string{"import pybobyqa, ertbench", "import ertbench; ertbench.serve(ertbench.Algorithm('x', minimize=lambda f, run: __import__('pybobyqa')))"} {
		must(t, os.WriteFile(plugin, []byte(script), 0o600))
		wantResult(t, testenv.Try(t, runArgs(t.TempDir(), flags, "--alg", plugin)...), 1, python+" -m pip install Py-BOBYQA")
	}
	wantResult(t, testenv.Try(t, runArgs(t.TempDir(), flags, "--alg", plugin, "--python", "/no/python")...), 1, "/no/python")
}

func TestPythonExamplesSolveEasyProblemsAndRepeat(t *testing.T) {
	t.Parallel()
	const both, sphere = "--functions 1,8 --budget 1e4 --target 1e-6", "--functions 1 --budget 1e4 --target 1e-3"
	for _, c := range []struct {
		module, flags string
		specs         []string
	}{
		{"scipy", both, []string{"scipy_de.py", "scipy_minimize.py", "scipy_minimize.py:method=Nelder-Mead", "scipy_minimize.py:method=Powell"}},
		{"nlopt", both, []string{"nlopt_minimize.py", "nlopt_minimize.py:method=LN_SBPLX"}},
		{"cmaes", both, []string{"cmaes_ask_tell.py"}},
		{"deap", sphere, []string{"deap_ga.py"}},
		// Random search would need about 600 evaluations for this.
		{"optuna", "--functions 1 --budget 200 --target 5e-2", []string{"optuna_study.py"}},
	} {
		t.Run(c.module, func(t *testing.T) {
			dir := t.TempDir()
			args := runArgs(dir, "--dims 2 --instances 1-3 --jobs 1 "+c.flags)
			for _, spec := range c.specs {
				args = append(args, "--alg", filepath.Join(testenv.Root(), "sdk", "python", "examples", spec))
			}
			// The spot check would warn of one that does not repeat.
			if r := testenv.Exec(t, ertbenchWith(t, pythonEnv(t, c.module), args...)); r.Code != 0 || strings.Contains(r.Stderr, "warning") {
				t.Fatal(r.Stderr)
			}
			for _, r := range storedRecords(t, dir) {
				if r.Status != store.StatusTarget {
					t.Errorf("%v ended at %v", r.Key, r.Trace.Best()-*r.Optimum)
				}
			}
		})
	}
}

func TestPythonSDKInstallsWithPip(t *testing.T) {
	python := testenv.Python(t, "grpc", "numpy", "setuptools", "wheel", "pip")
	source, site := filepath.Join(t.TempDir(), "python"), t.TempDir()
	must(t, os.CopyFS(source, os.DirFS(filepath.Join(testenv.Root(), "sdk", "python"))))
	wantResult(t, testenv.Exec(t, exec.Command(python, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--target", site, source)), 0)
	_, err := os.Stat(filepath.Join(site, "ertbench", "py.typed"))
	must(t, err)
	version := strings.Fields(testenv.Ertbench(t, "--version"))[1]
	_, err = os.Stat(filepath.Join(site, "ertbench-"+version+".dist-info"))
	must(t, err)
	t.Setenv("PYTHONPATH", site)
	runFresh(t, "--functions 1 --dims 2 --instances 1 --budget 10", "--alg", pythonPlugin("function"), "--python", python)
}
