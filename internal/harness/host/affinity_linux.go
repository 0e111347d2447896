package host

import (
	"fmt"
	"os"
	"runtime"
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
type pairing struct {
	frames  int
	allowed unix.CPUSet
	active  bool
	loose   bool
	cpu     int
	moved   time.Time
}

// afterFrame is called by the goroutine that exchanges frames.
func (a *pairing) afterFrame(pid int) {
	switch a.frames++; {
	case a.frames == pairAfter:
		if unix.SchedGetaffinity(0, &a.allowed) == nil && a.allowed.Count() > 1 {
			runtime.LockOSThread()
			a.active, a.loose, a.cpu = true, true, -1
		}
	case a.loose:
		a.settle(pid)
	case a.active && time.Since(a.moved) > moveEvery:
		a.loose = unix.SchedSetaffinity(0, &a.allowed) == nil
	}
}

func (a *pairing) settle(pid int) {
	var cpu uint32
	_, _, _ = unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&cpu)), 0, 0)
	var one unix.CPUSet
	one.Set(int(cpu))
	_ = unix.SchedSetaffinity(0, &one)
	if int(cpu) != a.cpu {
		for _, process := range append(descendants(pid), pid) {
			threads, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", process))
			for _, thread := range threads {
				if id, err := strconv.Atoi(thread.Name()); err == nil {
					_ = unix.SchedSetaffinity(id, &one)
				}
			}
		}
	}
	a.loose, a.cpu, a.moved = false, int(cpu), time.Now()
}

// end frees the worker's thread. It is called by the same goroutine.
func (a *pairing) end() {
	if a.active && unix.SchedSetaffinity(0, &a.allowed) == nil {
		runtime.UnlockOSThread()
	}
	a.active, a.loose = false, false
}
