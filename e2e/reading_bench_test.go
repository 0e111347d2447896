//go:build linux

package e2e

import (
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/store"
)

// repeated writes a folder with each of some real records as so many runs.
func repeated(b *testing.B, results *store.Results, times int) string {
	dir := b.TempDir()
	manifest, err := store.UpdateManifest(dir, func(m *store.Manifest) error {
		m.Seed, m.Algorithms, m.Suites = results.Manifest.Seed, results.Manifest.Algorithms, results.Manifest.Suites
		return nil
	})
	datatest.Must(b, err)
	w := store.NewWriter(dir, manifest)
	for _, r := range results.Records {
		for i := range times {
			again := *r
			again.Run = (r.Run-1)*times + i + 1
			datatest.Must(b, w.Append(&again))
		}
	}
	datatest.Must(b, w.Close())
	return dir
}

// BenchmarkReportOfAMillionTrials gives its peak memory, and its CPU time over that of a tenth of the trials.
func BenchmarkReportOfAMillionTrials(b *testing.B) {
	dir := filepath.Join(b.TempDir(), "results")
	testenv.Ertbench(b, runArgs(dir, "--alg random --alg cpso --dims 2 --instances 1-15 --runs 7 --budget 50xD")...)
	results, err := store.Read(dir)
	datatest.Must(b, err)
	report := func(dir string) (seconds, megabytes float64) {
		cmd := exec.Command(testenv.Bin(b, "ertbench"), "report", dir, "--out", b.TempDir())
		if r := testenv.Exec(b, cmd); r.Code != 0 {
			b.Fatal(r.Stderr)
		}
		return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1.024e-3
	}
	few, many := repeated(b, results, 20), repeated(b, results, 200) // of 5,040 trials
	for b.Loop() {
		// Ten short reports around the long one meet as much of the machine's drift as it does.
		var short, long, megabytes float64
		for i := range 10 {
			if i == 5 {
				long, megabytes = report(many)
			}
			seconds, _ := report(few)
			short += seconds / 10
		}
		b.ReportMetric(megabytes, "MB")
		b.ReportMetric(long, "cpu-s")
		b.ReportMetric(long/short, "cost-ratio")
	}
}
