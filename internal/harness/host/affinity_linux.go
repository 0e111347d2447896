package host

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// pairAfter keeps the pairing from short-lived processes.
	pairAfter = 64 // frames
	// moveEvery is how often the kernel may move a pair to an idler processor.
	moveEvery = 100 * time.Millisecond
)

// A pairing keeps a worker and its plugin on one processor. The two take turns,
// so they lose nothing by it, while waking another processor for each frame
// costs several times the exchange, and the frame arrives in a cold cache.
//
// No processor is chosen for good, since other programs may need it. Now and
// then the worker is let go for one frame, and the plugin follows it to wherever
// the kernel has woken it. All of this is a hint, so errors are ignored.
//
// A plugin that starts children or threads of its own wants more processors, so
// its pairing ends, and they all get back those that it was given.
type pairing struct {
	pid int
	// thread is the one to keep, or 0 for all, as with Go's, which trade their work.
	thread int
	// children is the number of descendants that the plugin may have, and
	// reaped the page faults of those that had ended before its first frame.
	children int
	reaped   string

	frames  int
	allowed unix.CPUSet
	active  bool
	loose   bool
	cpu     int
	moved   time.Time
}

// offer lets the pairing begin. Relays is the number of children that take turns with the plugin.
func (a *pairing) offer(pid, thread, relays int) {
	if thread != 0 {
		if relays = 0; !slices.Contains(threads(pid), thread) {
			return
		}
	}
	a.pid, a.thread, a.children = pid, thread, len(descendants(pid))+relays
	if relays == 0 {
		a.reaped = childFaults(pid)
	}
}

// afterFrame is called by the goroutine that exchanges frames.
func (a *pairing) afterFrame() {
	switch a.frames++; {
	case a.frames == pairAfter && a.pid != 0:
		if unix.SchedGetaffinity(0, &a.allowed) == nil && a.allowed.Count() > 1 {
			runtime.LockOSThread()
			a.active, a.loose, a.cpu = true, true, -1
		}
	case a.loose:
		a.settle()
	case a.active && time.Since(a.moved) > moveEvery:
		a.loose = unix.SchedSetaffinity(0, &a.allowed) == nil
	}
}

func (a *pairing) settle() {
	children := descendants(a.pid)
	all := threads(append(children, a.pid)...)
	if len(children) > a.children || a.reaped != "" && a.reaped != childFaults(a.pid) || a.inherited(all) {
		setAffinity(all, &a.allowed)
		a.end()
		return
	}
	var cpu uint32
	_, _, _ = unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&cpu)), 0, 0)
	var one unix.CPUSet
	one.Set(int(cpu))
	_ = unix.SchedSetaffinity(0, &one)
	if a.thread != 0 {
		setAffinity([]int{a.thread}, &one)
	} else if int(cpu) != a.cpu {
		setAffinity(all, &one)
	}
	a.loose, a.cpu, a.moved = false, int(cpu), time.Now()
}

// inherited reports whether the one kept thread has passed its processor on to another.
func (a *pairing) inherited(all []int) bool {
	return a.thread != 0 && slices.ContainsFunc(all, func(id int) bool {
		var set unix.CPUSet
		return id != a.thread && unix.SchedGetaffinity(id, &set) == nil && set.Count() == 1
	})
}

func setAffinity(threads []int, set *unix.CPUSet) {
	for _, id := range threads {
		_ = unix.SchedSetaffinity(id, set)
	}
}

func threads(pids ...int) (all []int) {
	for _, pid := range pids {
		entries, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
		for _, entry := range entries {
			if id, err := strconv.Atoi(entry.Name()); err == nil {
				all = append(all, id)
			}
		}
	}
	return all
}

// childFaults returns cminflt of proc(5), which grows with every child that is reaped.
func childFaults(pid int) string {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]); len(fields) > 8 {
		return string(fields[8])
	}
	return ""
}

// end frees the worker's thread. It is called by the same goroutine.
func (a *pairing) end() {
	if a.active && unix.SchedSetaffinity(0, &a.allowed) == nil {
		runtime.UnlockOSThread()
	}
	a.active, a.loose = false, false
}
