package host

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// memoryEvery is the number of the watchdog's ticks between looks at memory.
const memoryEvery = 2

// residentBytes returns the memory of a process, now and at its peak. Both are
// zero for a process that has ended.
func residentBytes(pid int) (now, peak int64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	kilobytes := func(field string) int64 {
		_, rest, _ := strings.Cut(string(status), field)
		number, _, _ := strings.Cut(rest, "kB")
		n, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
		return n << 10
	}
	return kilobytes("\nVmRSS:"), kilobytes("\nVmHWM:")
}

// descendants lists a process's children, theirs, and so on.
func descendants(pid int) []int {
	var all []int
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		for field := range strings.FieldsSeq(string(text)) {
			if child, err := strconv.Atoi(field); err == nil {
				all = append(append(all, child), descendants(child)...)
			}
		}
	}
	return all
}

// machineMemory returns the size of this machine's memory, or 0 if unknown.
func machineMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return int64(info.Totalram) * int64(info.Unit)
}
