//go:build unix

package safefile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// kernelUnsupported is Linux's inner ENOTSUPP, which Cray's DVS lets out.
const kernelUnsupported = unix.Errno(524)

func alive(pid int) bool { return pid > 0 && !errors.Is(unix.Kill(pid, 0), unix.ESRCH) }

// Passing reports whether an error may be gone once the file is opened anew.
func Passing(err error) bool { return errors.Is(err, unix.ESTALE) }

func lock(file *os.File, wait bool) error {
	how := unix.LOCK_EX
	if !wait {
		how |= unix.LOCK_NB
	}
	for {
		switch err := unix.Flock(int(file.Fd()), how); {
		case errors.Is(err, unix.EINTR):
		case errors.Is(err, unix.EWOULDBLOCK):
			return ErrLocked
		case errors.Is(err, errors.ErrUnsupported), errors.Is(err, unix.ENOLCK), errors.Is(err, unix.EINVAL), errors.Is(err, kernelUnsupported):
			return errNoLocks
		default:
			return err
		}
	}
}
