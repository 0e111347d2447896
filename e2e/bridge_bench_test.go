//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

// guessInC makes random search in C the algorithm "mine".
func guessInC(b *testing.B) {
	plugin, dir := bridgePlugin(b, "c", map[string]string{"main.c": bridgeData(b, "guess.c")}), b.TempDir()
	if err := os.Symlink(plugin, filepath.Join(dir, filepath.Base(plugin))); err != nil {
		b.Fatal(err)
	}
	b.Setenv("ERTBENCH_PLUGIN_PATH", dir)
}

// BenchmarkBridgeStep compares random search in C and in Go, a point in each call.
func BenchmarkBridgeStep(b *testing.B) {
	const (
		evaluations = 240_000
		single      = " --dims 10 --instances 1 --functions 1 --budget 240000" + oneProcess
		many        = " --dims 10 --instances 1-2 --budget 5000" + oneProcess
	)
	guessInC(b)
	var goSingle, cSingle, cMany time.Duration
	for b.Loop() {
		goSingle += measureRun(b, "--alg random:batch=1"+single).cpu
		cSingle += measureRun(b, "--alg mine"+single).cpu
		cMany += measureRun(b, "--alg mine"+many).cpu
	}
	b.ReportMetric(float64(goSingle)/float64(b.N*evaluations), "go-single-cpu-ns/eval")
	b.ReportMetric(float64(cMany)/float64(goSingle), "cost-ratio")
	b.ReportMetric(float64(cSingle)/float64(goSingle), "single-cost-ratio")
}

// BenchmarkBridgeBatch is our side of the comparison with the same program linked with COCO and its logger.
func BenchmarkBridgeBatch(b *testing.B) {
	guessInC(b)
	for b.Loop() {
		c := measureRun(b, "--alg mine:batch=100 --dims 20 --instances 1-2 --budget 40000"+oneProcess)
		b.ReportMetric(float64(c.cpu)/(24*2*40000), "cpu-ns/eval")
	}
}
