//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// inTurns runs commands a tenth of a second at a time, and returns their CPU times.
// A machine whose speed drifts from second to second then slows them all alike.
func inTurns(b *testing.B, commands ...*exec.Cmd) []time.Duration {
	spent, ended := make([]time.Duration, len(commands)), make([]chan error, len(commands))
	for slices.Contains(spent, 0) {
		for i, cmd := range commands {
			if spent[i] > 0 {
				continue
			} else if ended[i] != nil {
				_ = cmd.Process.Signal(syscall.SIGCONT) // It may have ended just as it was stopped.
			} else if err := cmd.Start(); err != nil {
				b.Fatal(err)
			} else {
				ended[i] = make(chan error, 1)
				go func() { ended[i] <- cmd.Wait() }()
			}
			select {
			case err := <-ended[i]:
				if err != nil {
					b.Fatal(cmd.Args, err)
				}
				spent[i] = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			case <-time.After(100 * time.Millisecond):
				_ = cmd.Process.Signal(syscall.SIGSTOP) // A plugin then waits for its next frame.
			}
		}
	}
	return spent
}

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
			command := func(program string, args ...string) *exec.Cmd {
				cmd := exec.Command(program, args...)
				cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=",
					"PYTHONPATH="+filepath.Join(testenv.Root(), "sdk", "python")+":"+os.Getenv("PYTHONPATH"))
				return cmd
			}
			flags := fmt.Sprintf("--dims %s --functions %s --instances %s --budget %s --target none --jobs 1", c.dim, c.functions, c.instances, c.budget)
			var ours, theirs time.Duration
			for b.Loop() {
				spent := inTurns(b,
					command(python, script, c.algorithm, c.dim, c.functions, c.instances, c.budget, b.TempDir()),
					command(testenv.Bin(b, "ertbench"), runArgs(b.TempDir(), flags, "--python", python, "--alg", script+"@"+c.algorithm)...))
				theirs, ours = theirs+spent[0], ours+spent[1]
			}
			b.ReportMetric(ours.Seconds()/theirs.Seconds(), "x-cocoex")
			b.ReportMetric(theirs.Seconds()/float64(b.N), "cocoex-s")
		})
	}
}
