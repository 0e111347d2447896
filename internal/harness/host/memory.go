package host

import (
	"fmt"
	"os"
	"strconv"
	"time"
)

// DefaultMemoryLimit keeps all the workers' plugins within half the machine's
// memory, and within three quarters of what a job or container has, unless that
// would leave each less than an ordinary program may need.
func DefaultMemoryLimit(workers int) int64 {
	return memoryShare(machineMemory(), jobMemory(), workers)
}

func memoryShare(machine, job int64, workers int) int64 {
	all := leastSet(machine/2, job/4*3)
	return max(all/int64(max(1, workers)), min(all, 4<<30))
}

// jobMemory returns the memory given to this job or container, or 0 if that is all the machine's.
func jobMemory() int64 {
	number := func(variable string) int64 {
		n, _ := strconv.ParseInt(os.Getenv(variable), 10, 32)
		return n
	}
	given := cgroupMemory()
	// Slurm may enforce a limit without a cgroup. On a login node, the CPUs are not set.
	if cpus := number("SLURM_CPUS_ON_NODE"); cpus > 0 {
		given = leastSet(given, leastSet(number("SLURM_MEM_PER_NODE"), cpus*number("SLURM_MEM_PER_CPU"))<<20)
	}
	if machine := machineMemory(); machine > 0 && given >= machine {
		return 0
	}
	return given
}

// leastSet returns the smaller of two limits, of which one that is not positive is none.
func leastSet(a, b int64) int64 {
	if a <= 0 || b <= 0 {
		return max(a, b, 0)
	}
	return min(a, b)
}

// ofJob ends a message about memory with the job's, if it has a limit.
func ofJob() string {
	if given := jobMemory(); given > 0 {
		return fmt.Sprintf("; this job has %d MiB in all", given>>20)
	}
	return ""
}

// A gauge pauses between counts for countPause times as long as one takes. Once
// the resident sizes exceed the limit, copying shared pages can pass it without
// changing them, so the pause is then a tenth.
const countPause = 300

// A gauge measures a plugin and its children. Their resident sizes are cheap to
// read, but each includes the pages that they share, as forked workers do.
// Counting those takes a walk through the page tables, so it is done seldom, and
// always before a plugin is blamed.
type gauge struct {
	// repeated is by how much the resident sizes exceeded the last count.
	repeated int64
	counted  time.Time
	pause    time.Duration
	wasOver  bool
}

// read returns the memory of a plugin's processes, and whether it is over the limit.
func (g *gauge) read(family []int, limit int64) (total int64, over bool) {
	var sum, largest int64
	for _, member := range family {
		now, _ := residentBytes(member)
		sum, largest = sum+now, max(largest, now)
	}
	exceeds := func(n int64) bool { return limit > 0 && n > limit }
	if sum == largest || exceeds(largest) {
		g.repeated, g.wasOver = 0, false
		return largest, exceeds(largest)
	}
	if age := time.Since(g.counted); age > g.pause || exceeds(sum) && age > g.pause/10 || exceeds(sum-g.repeated) {
		g.repeated, g.counted = sum, time.Now()
		for _, member := range family {
			g.repeated -= proportionalBytes(member)
		}
		// The bound is for a count that was slow because the machine is busy.
		g.pause = min(countPause*time.Since(g.counted), time.Minute)
	}
	total = max(sum-g.repeated, largest)
	// One count may be too high: a child that ends meanwhile hands its share on,
	// and one that is about to start a program has all its parent's.
	over, g.wasOver = g.wasOver && exceeds(total), exceeds(total)
	return total, over
}
