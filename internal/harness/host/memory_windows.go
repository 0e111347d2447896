package host

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// memoryEvery is the number of the watchdog's ticks between looks at memory.
const memoryEvery = 2

// Package windows has neither call.
var (
	kernel32      = windows.NewLazySystemDLL("kernel32.dll")
	processMemory = kernel32.NewProc("K32GetProcessMemoryInfo")
	memoryStatus  = kernel32.NewProc("GlobalMemoryStatusEx")
)

// residentBytes returns the working set of a process, now and at its peak.
func residentBytes(pid int) (now, peak int64) {
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, uint32(pid))
	if err != nil {
		return 0, 0
	}
	defer windows.CloseHandle(process) //nolint:errcheck // It was only read.
	var counters struct {              // PROCESS_MEMORY_COUNTERS
		size, faults uint32
		peak, now    uintptr
		_            [6]uintptr
	}
	_, _, _ = processMemory.Call(uintptr(process), uintptr(unsafe.Pointer(&counters)), unsafe.Sizeof(counters)) // A failure leaves zeros.
	return int64(counters.now), int64(counters.peak)
}

// machineMemory returns the size of this machine's memory, or 0 if unknown.
func machineMemory() int64 {
	var status struct { // MEMORYSTATUSEX
		size, load uint32
		total      uint64
		_          [6]uint64
	}
	status.size = uint32(unsafe.Sizeof(status))
	_, _, _ = memoryStatus.Call(uintptr(unsafe.Pointer(&status))) // A failure leaves zeros.
	return int64(status.total)
}
