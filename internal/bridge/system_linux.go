package bridge

import (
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

// adoptOrphans keeps what a program leaves behind among this process's
// descendants, where the harness counts its memory and warns of it.
func adoptOrphans() { _ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) }

func processTime(pid int) (time.Duration, bool) {
	var t unix.Timespec
	err := unix.ClockGettime(int32(^pid<<3|2), &t) // As clock_getcpuclockid(3) names that clock.
	return time.Duration(t.Nano()), err == nil
}
