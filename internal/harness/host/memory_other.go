//go:build !linux

package host

import (
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// memoryEvery is the number of the watchdog's ticks between looks at memory.
const memoryEvery = 20

// residentBytes returns the memory of a process, or zero where there is no ps.
func residentBytes(pid int) (now, peak int64) {
	now = printedNumber("ps", "-o", "rss=", "-p", strconv.Itoa(pid)) << 10
	return now, now
}

// These are known on Linux only.
func descendants(int) []int                          { return nil }
func proportionalBytes(int) int64                    { return 0 }
func cgroupMemory() int64                            { return 0 }
func memoryKills() int64                             { return 0 }
func activity([]int) (ready bool, cpu time.Duration) { return false, 0 }

// machineMemory returns the size of this machine's memory, or 0 if unknown.
func machineMemory() int64 { return printedNumber("/usr/sbin/sysctl", "-n", "hw.memsize") }

func printedNumber(program string, args ...string) int64 {
	out, _ := exec.Command(program, args...).Output()
	n, _ := strconv.ParseInt(strings.TrimSpace(string(out)), 10, 64)
	return n
}
