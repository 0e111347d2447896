//go:build cocopp

package e2e

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/store"
)

// cocoppCheck compares cocopp's ERT for a folder with the CSV on its input.
// cocopp contacts its archive when imported, so connections are refused first.
const cocoppCheck = `
import csv, math, socket, sys, urllib.request
def refuse(*args, **more): raise OSError("offline")
urllib.request.urlretrieve = urllib.request.urlopen = socket.getaddrinfo = socket.socket.connect = refuse
import cocopp
sets = {(d.funcId, d.dim): d for d in cocopp.load(sys.argv[1])}
rows = [r for r in csv.DictReader(sys.stdin) if r["algorithm"] == sys.argv[2]]
assert rows
for r in rows:
    ert = sets[int(r["function"]), int(r["dim"])].detERT([float(r["delta_f"])])[0]
    assert math.isclose(ert, float(r["ert"]), rel_tol=1e-12), (r, ert)
`

func TestCocoppFindsTheSameERTInAnExport(t *testing.T) {
	crashed := datatest.Record("x, crashed", 1, 1, 50)
	crashed.Status = store.StatusFailed
	again := datatest.Record("x, crashed", 1, 2, 50, 1, 20, 31, 0) // One instance is run more often than the other.
	again.Run = 2
	data := []string{postprocRun(t), datatest.Folder(t, "x", nil, crashed, again, datatest.Record("x, crashed", 1, 2, 50, 3, 20, 7, 0))}
	folders := strings.Split(testenv.Ertbench(t, append([]string{"export", "--out", t.TempDir()}, data...)...), "\n")
	for i, name := range []string{"random", "μ/λ-ES_50% <v2>", "x, crashed"} {
		cmd := exec.Command(testenv.Python(t, "numpy", "matplotlib"), "-c", cocoppCheck, folders[i], name)
		cmd.Stdin = strings.NewReader(testenv.Ertbench(t, append([]string{"ert", "--format", "csv"}, data...)...))
		if r := testenv.Exec(t, cmd); r.Code != 0 {
			t.Errorf("%s: %s", name, r.Stderr[max(0, len(r.Stderr)-1000):])
		}
	}
}
