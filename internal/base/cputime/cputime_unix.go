//go:build unix

// Package cputime reads the CPU time that this process has used.
package cputime

import (
	"time"

	"golang.org/x/sys/unix"
)

// Process returns the user and system time of all threads.
func Process() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t) // This clock always exists.
	return time.Duration(t.Nano())
}
