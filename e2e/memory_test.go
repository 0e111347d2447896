//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// forking shares a table of 100 MiB with four children, which copy it if asked to.
const forking = `import os, time, ertbench
def minimize(f, run):
    table = bytearray(b"1") * (100 << 20)
    children = []
    for _ in range(4):
        if (pid := os.fork()) == 0:
            if "COPY" in os.environ:
                table[::4096] = table[::4096]
                time.sleep(600)
            time.sleep(1)
            os._exit(0)
        children.append(pid)
    for pid in children:
        os.waitpid(pid, 0)
    f(run.lower)
ertbench.serve(ertbench.Algorithm("forking", minimize=minimize))
`

func TestSharedPagesCountOnceUntilTheyAreCopied(t *testing.T) {
	usePython(t)
	plugin := filepath.Join(t.TempDir(), "forking.py")
	must(t, os.WriteFile(plugin, []byte(forking), 0o600))
	run := func(env ...string) testenv.Result {
		const flags = "--functions 1 --dims 2 --instances 1 --budget 1 --spot-check=false --memory-limit 350M"
		return testenv.Exec(t, ertbenchWith(t, env, runArgs(t.TempDir(), flags, "--alg", plugin)...))
	}
	wantResult(t, run(), 0, "1 of 1 trials")
	wantResult(t, run("COPY=1"), 1, "used more than 350 MiB")
}
