package host

import (
	"fmt"
	"os"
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
	return numberAfter(string(status), "\nVmRSS:") << 10, numberAfter(string(status), "\nVmHWM:") << 10
}

// proportionalBytes is the resident memory with each page divided among the
// processes that share it. Where the kernel does not tell, it is all of it.
func proportionalBytes(pid int) (total int64) {
	for _, file := range []string{"smaps_rollup", "smaps"} { // Linux has the first since 4.14.
		if text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file)); err == nil {
			for line := range strings.Lines(string(text)) {
				if strings.HasPrefix(line, "Pss:") {
					total += numberAfter(line, "Pss:") << 10
				}
			}
			return total
		}
	}
	total, _ = residentBytes(pid)
	return total
}

// numberAfter returns the number that follows a label in one of the kernel's files, or 0.
func numberAfter(text, label string) int64 {
	_, rest, _ := strings.Cut(text, label)
	for word := range strings.FieldsSeq(rest) {
		n, _ := strconv.ParseInt(word, 10, 64)
		return n
	}
	return 0
}

// descendants lists a process's children, theirs, and so on.
func descendants(pid int) []int {
	var all []int
	// Not a glob, which would list every file of every thread.
	for _, thread := range threads(pid) {
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%d/children", pid, thread))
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
