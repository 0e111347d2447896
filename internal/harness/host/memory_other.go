//go:build !linux && !windows

package host

import (
	"os/exec"
	"strconv"
	"strings"
)

// memoryEvery is the number of the watchdog's ticks between looks at memory.
const memoryEvery = 20

// residentBytes returns the memory of a process, or zero where there is no ps.
func residentBytes(pid int) (now, peak int64) {
	now = printedNumber("ps", "-o", "rss=", "-p", strconv.Itoa(pid)) << 10
	return now, now
}

// machineMemory returns the size of this machine's memory, or 0 if unknown.
func machineMemory() int64 { return printedNumber("/usr/sbin/sysctl", "-n", "hw.memsize") }

func printedNumber(program string, args ...string) int64 {
	out, _ := exec.Command(program, args...).Output()
	n, _ := strconv.ParseInt(strings.TrimSpace(string(out)), 10, 64)
	return n
}
