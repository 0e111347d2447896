// Package cputime reads the CPU time that this process has used.
package cputime

import (
	"time"

	"golang.org/x/sys/windows"
)

// Process returns the user and system time of all threads.
func Process() time.Duration {
	var created, exited, kernel, user windows.Filetime
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user) // It cannot fail for this process.
	ticks := func(t windows.Filetime) time.Duration {
		return time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)
	}
	return (ticks(kernel) + ticks(user)) * 100 * time.Nanosecond
}
