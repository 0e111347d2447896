//go:build unix && !linux

package bridge

import (
	"errors"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func read(fd int, data []byte) (int, syscall.Errno)  { return withErrno(unix.Read(fd, data)) }
func write(fd int, data []byte) (int, syscall.Errno) { return withErrno(unix.Write(fd, data)) }

func withErrno(n int, err error) (int, syscall.Errno) {
	errno, _ := errors.AsType[syscall.Errno](err)
	return n, errno
}

func pollBriefly(fd unix.PollFd) { _, _ = unix.Poll([]unix.PollFd{fd}, int(briefWait.Milliseconds())) }

func becomeParent() {}

func processTime(int) (time.Duration, bool) { return 0, false }
