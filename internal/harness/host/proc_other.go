//go:build !linux

package host

import "time"

// What follows is read from /proc, which only Linux has.

func descendants(int) []int                          { return nil }
func cgroupMemory() int64                            { return 0 }
func memoryKills() int64                             { return 0 }
func activity([]int) (ready bool, cpu time.Duration) { return false, 0 }

func proportionalBytes(pid int) int64 {
	now, _ := residentBytes(pid)
	return now
}
