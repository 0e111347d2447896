package host

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// clockTick is the unit of the times in /proc, on every processor that Go supports.
const clockTick = 10 * time.Millisecond

// activity reports whether a thread of the processes runs, or would if it had a
// processor or its data, and returns the CPU time that their threads have used.
func activity(pids []int) (ready bool, cpu time.Duration) {
	for _, pid := range pids {
		stats, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/stat", pid))
		for _, path := range stats {
			stat, _ := os.ReadFile(path)
			// After the name come the state and, 11 fields on, the user and system time.
			if fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]); len(fields) > 12 {
				user, _ := strconv.Atoi(string(fields[11]))
				system, _ := strconv.Atoi(string(fields[12]))
				ready, cpu = ready || bytes.ContainsAny(fields[0], "RD"), cpu+time.Duration(user+system)*clockTick
			}
		}
	}
	return ready, cpu
}
