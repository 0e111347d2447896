//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// A runCost is what one ertbench run took, its plugins included.
type runCost struct {
	wall, cpu time.Duration
	megabytes float64
}

// treeKilobytes sums the peak memory of a process and its children.
func treeKilobytes(pid string) (total int) {
	status, _ := os.ReadFile("/proc/" + pid + "/status")
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(peak, &total)
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			total += treeKilobytes(child)
		}
	}
	return total
}

func measureRun(b *testing.B, flags string) (c runCost) {
	cmd := exec.Command(testenv.Bin(b, "ertbench"), runArgs(b.TempDir(), flags)...)
	start := time.Now()
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case err := <-ended:
			if err != nil {
				b.Fatal(err)
			}
			c.wall, c.cpu = time.Since(start), cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()
			return c
		case <-time.After(100 * time.Millisecond):
			c.megabytes = max(c.megabytes, float64(treeKilobytes(fmt.Sprint(cmd.Process.Pid)))*1.024e-3)
		}
	}
}

// BenchmarkRandomSearch is our side of the comparison with C and COCO's logger.
func BenchmarkRandomSearch(b *testing.B) {
	for b.Loop() {
		c := measureRun(b, "--alg random --dims 20 --instances 1-15 --budget 40000 --jobs 1")
		b.ReportMetric(float64(c.cpu)/(24*15*40000), "cpu-ns/eval")
	}
}

func BenchmarkTwoWorkers(b *testing.B) {
	const flags = "--alg cpso --alg mempsode --dims 5,20 --budget 2e3xD --jobs "
	var one, two time.Duration
	for b.Loop() {
		one += measureRun(b, flags+"1").wall
		two += measureRun(b, flags+"2").wall
	}
	b.ReportMetric(float64(one)/float64(two), "speed-ratio")
}

func BenchmarkMemory(b *testing.B) {
	const flags = shipped + "--jobs 2 --budget "
	for b.Loop() {
		b.ReportMetric(measureRun(b, flags+"100xD").megabytes, "MB")
		b.ReportMetric(measureRun(b, flags+"1000xD").megabytes, "MB-at-10x-budget")
	}
}

func BenchmarkTenTimesTheTrials(b *testing.B) {
	const flags = "--alg cpso --dims 5 --budget 200xD --jobs 1 --runs "
	var few, many time.Duration
	for b.Loop() {
		few += measureRun(b, flags+"10").cpu
		many += measureRun(b, flags+"100").cpu
	}
	b.ReportMetric(float64(many)/float64(few), "cost-ratio")
}
