package safefile

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// ErrLocked means that another process holds the lock.
var ErrLocked = errors.New("locked by another process")

// errNoLocks means that the file system has no locks.
var errNoLocks = errors.New("no locks")

// Lock waits for the lock on a file, which it creates if need be. A lock ends
// with its process. It is the system's lock and a lease together, since a
// cluster's file system may have no locks, or some that only one node sees.
func Lock(path string) (unlock func(), err error) { return acquire(path, true) }

// TryLock is Lock, but fails with ErrLocked instead of waiting. It takes some
// seconds to tell whether a holder on another machine lives.
func TryLock(path string) (unlock func(), err error) { return acquire(path, false) }

// Check returns ErrLocked if one of the chosen files of a folder is locked. It
// neither creates nor keeps anything.
func Check(dir string, chosen func(name string) bool) error {
	entries, err := ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	leased := map[string]bool{}
	for _, e := range entries {
		if name, _, isLease := strings.Cut(e.Name(), "@"); isLease {
			leased[name] = true
		}
	}
	for _, e := range entries {
		if name := e.Name(); err == nil && !strings.Contains(name, "@") && chosen(name) {
			err = check(filepath.Join(dir, name), leased[name])
		}
	}
	return err
}

func check(path string, leased bool) error {
	file, native, err := openLocked(path, 0, false)
	if errors.Is(err, fs.ErrPermission) { // Another user's file: only its lease can tell.
		file, err = os.Open(path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	rivals := watch{path: path, native: native}
	for leased {
		if err := rivals.look(""); !errors.Is(err, errUnsure) {
			return err
		}
		time.Sleep(longestPause)
	}
	return nil
}

// Hold takes the system's lock on a newly created file, until it is closed. On
// Windows, a file that was opened only for appending cannot be locked.
func Hold(file *os.File) { _ = lock(file, false) }

const longestPause = 500 * time.Millisecond

func acquire(path string, wait bool) (unlock func(), err error) {
	file, native, err := openLocked(path, os.O_CREATE, wait)
	if err != nil {
		return nil, err
	}
	rivals := watch{path: path, native: native}
	for attempt, pause := 1, 2*time.Millisecond; ; attempt, pause = attempt+1, min(2*pause, longestPause) {
		// Each shows its lease before it looks for others, so two never both miss the other.
		own, err := newLease(path)
		if err == nil {
			if err = rivals.look(own.path); err == nil {
				return func() { own.end(); _ = file.Close() }, nil
			}
			own.end()
		}
		// Two that came together have both stepped back, so even TryLock tries again.
		if again := errors.Is(err, errUnsure) || errors.Is(err, ErrLocked) && (wait || attempt < 5); !again {
			_ = file.Close()
			return nil, err
		}
		time.Sleep(rand.N(pause))
	}
}

// openLocked opens a file, and reports whether the system could lock it.
func openLocked(path string, flag int, wait bool) (file *os.File, native bool, err error) {
	err = Retry(func() error {
		if file, err = os.OpenFile(path, os.O_RDWR|flag, 0o666); err != nil {
			return err
		}
		if err = lock(file, wait); err == nil || errors.Is(err, errNoLocks) {
			native = err == nil
			return nil
		}
		_ = file.Close()
		return err
	})
	return file, native, err
}
