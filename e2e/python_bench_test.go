//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// BenchmarkPythonAgainstCocoex runs the same code as a plugin, on one worker, and
// under cocoex with its observer. It needs cocoex and cma on PYTHONPATH, or installed.
func BenchmarkPythonAgainstCocoex(b *testing.B) {
	script, err := filepath.Abs("testdata/python/speed.py")
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range []struct{ name, algorithm, dim, functions, instances, budget string }{
		{"ES", "es", "5", "1-24", "1-15", "2800"},
		{"GlobalRandom", "es_global", "5", "1-24", "1-15", "2800"},
		{"SciPyDE", "de", "10", "1-24", "1-3", "4000"},
		{"Pycma", "pycma", "10", "1-24", "1-3", "2000"},
		{"SingleTrial", "es", "5", "8", "1", "1000000"},
	} {
		b.Run(c.name, func(b *testing.B) {
			python := testenv.Python(b, "cocoex", "cma", "scipy", "greenlet", "grpc")
			cpu := func(cmd *exec.Cmd) time.Duration {
				cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1",
					"PYTHONPATH="+filepath.Join(testenv.Root(), "sdk", "python")+":"+os.Getenv("PYTHONPATH"))
				if r := testenv.Exec(b, cmd); r.Code != 0 {
					b.Fatal(r.Stderr)
				}
				return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			}
			flags := fmt.Sprintf("--dims %s --functions %s --instances %s --budget %s --target none --jobs 1", c.dim, c.functions, c.instances, c.budget)
			var ours, theirs time.Duration
			for b.Loop() {
				theirs += cpu(exec.Command(python, script, c.algorithm, c.dim, c.functions, c.instances, c.budget, b.TempDir()))
				ours += cpu(exec.Command(testenv.Bin(b, "ertbench"), runArgs(b.TempDir(), flags, "--python", python, "--alg", script+"@"+c.algorithm)...))
			}
			b.ReportMetric(ours.Seconds()/theirs.Seconds(), "x-cocoex")
			b.ReportMetric(theirs.Seconds()/float64(b.N), "cocoex-s")
		})
	}
}
