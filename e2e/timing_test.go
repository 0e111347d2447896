//go:build unix

package e2e

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

func TestTimingTellsTheAlgorithmFromTheObjectiveAndTheTransport(t *testing.T) {
	// This plugin spends 50 µs of CPU time on each point, and holds 64 MiB.
	out := testenv.Ertbench(t, "timing", "--alg", misbehaving(t, "costly"), "--dims", "2,4", "--budget", "500", "--runs", "2", "--format", "csv")
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil || len(rows) != 3 || strings.Join(rows[0], ",") != "algorithm,dim,own_seconds,objective_seconds,overhead_seconds,peak_bytes,idle_bytes" {
		t.Fatalf("%v:\n%s", err, out)
	}
	for _, row := range rows[1:] {
		var v [7]float64
		for i := range row {
			v[i], _ = strconv.ParseFloat(row[i], 64)
		}
		if own, objective, memory := v[2], v[3], v[5]-v[6]; own < 50e-6 || objective <= 0 || objective > own || memory < 60<<20 || memory > 90<<20 {
			t.Errorf("the row %v", row)
		}
	}
}

func TestTimingWritesTheFigureAndCECsTable(t *testing.T) {
	dir := t.TempDir()
	cmd := ertbenchWith(t, []string{"ERTBENCH_DATA=" + t.TempDir()}, "timing", "--alg", "random", "--dims", "2,5", "--out", dir)
	wantResult(t, testenv.Exec(t, cmd), 0, "own µs", "(T2-T1)/T0", "cec2017-seeded")
	for _, name := range []string{"timing.svg", "timing.pdf", "timing.csv", "timing.tex", "complexity.csv"} {
		_, err := os.Stat(filepath.Join(dir, name))
		must(t, err)
	}
	wantResult(t, testenv.Try(t, "timing", "--alg", misbehaving(t, "raw-sane"), "--dims", "2", "--budget", "100", "--cec=false"), 0, "The plugin of test")
	wantResult(t, testenv.Try(t, "timing", "--alg", misbehaving(t, "always"), "--dims", "2"), 1, "panic: last words")
}
