package bridge

import (
	"os"
	"strconv"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// read and write are for pipes that never block, so the Go runtime need not know.
func read(fd int, data []byte) (int, syscall.Errno)  { return move(unix.SYS_READ, fd, data) }
func write(fd int, data []byte) (int, syscall.Errno) { return move(unix.SYS_WRITE, fd, data) }

func move(call uintptr, fd int, data []byte) (int, syscall.Errno) {
	n, _, errno := unix.RawSyscall(call, uintptr(fd), uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data)))
	return int(n), errno
}

func pollBriefly(fd unix.PollFd) {
	timeout := unix.NsecToTimespec(int64(briefWait))
	_, _, _ = unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&fd)), 1, uintptr(unsafe.Pointer(&timeout)), 0, 0, 0)
}

// becomeParent asks the kernel for two things that are good to have, so errors are ignored.
func becomeParent() {
	// What a program leaves behind stays among this process's descendants, where
	// the harness counts its memory and warns of it.
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
	// A batch thread, or its child, does not take the processor from the one that
	// wakes it, so the programs run one after another. Its share stays the same.
	threads, _ := os.ReadDir("/proc/self/task")
	for _, thread := range threads {
		id, _ := strconv.Atoi(thread.Name())
		if now, err := unix.SchedGetAttr(id, 0); err == nil && now.Policy == unix.SCHED_NORMAL {
			_ = unix.SchedSetAttr(id, &unix.SchedAttr{Policy: unix.SCHED_BATCH, Nice: now.Nice}, 0)
		}
	}
}

func processTime(pid int) (time.Duration, bool) {
	var t unix.Timespec
	err := unix.ClockGettime(int32(^pid<<3|2), &t) // As clock_getcpuclockid(3) names that clock.
	return time.Duration(t.Nano()), err == nil
}
