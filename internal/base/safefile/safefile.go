// Package safefile replaces files atomically and locks them between processes,
// also on cluster file systems and on Windows.
package safefile

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// ErrLocked means that another process holds the lock.
var ErrLocked = errors.New("locked by another process")

// Retry repeats an operation for a few seconds while its error is one that
// passes: a stale NFS handle, or on Windows a file that another process has open.
// Each attempt must open its files anew.
func Retry(attempt func() error) error {
	var waited time.Duration
	for pause := time.Millisecond; ; pause = min(pause*3/2, 100*time.Millisecond) {
		if err := attempt(); !passes(err) || waited > patience {
			return err
		}
		time.Sleep(pause)
		waited += pause
	}
}

const patience = 5 * time.Second

// Read reads a file that another process may be replacing.
func Read(path string) (data []byte, err error) {
	err = Retry(func() error {
		data, err = os.ReadFile(path)
		return err
	})
	return data, err
}

// Rename moves a file onto one that another process may be reading.
func Rename(from, to string) error { return Retry(func() error { return os.Rename(from, to) }) }

// Write replaces a file so that a crash leaves the old content or the new.
func Write(path string, data []byte, perm os.FileMode) error {
	temp := filepath.Join(filepath.Dir(path), ".tmp-"+rand.Text())
	err := Retry(func() error {
		file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, perm)
		if err != nil {
			return err
		}
		_, err = file.Write(data)
		return errors.Join(err, file.Sync(), file.Close())
	})
	if err == nil {
		err = Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp) // The first error is the one to report.
		return err
	}
	SyncDir(filepath.Dir(path))
	return nil
}

// SyncDir makes a folder's entries durable, where the file system can.
func SyncDir(dir string) {
	if file, err := os.Open(dir); err == nil {
		_ = file.Sync()
		_ = file.Close()
	}
}

// Lock waits for the lock on a file, which it creates if need be. A lock ends
// with its process. On a file system without locks, every attempt succeeds.
func Lock(path string) (unlock func(), err error) { return lockPath(path, true) }

// TryLock is Lock, but fails with ErrLocked instead of waiting.
func TryLock(path string) (unlock func(), err error) { return lockPath(path, false) }

// Hold locks a newly created file until it is closed. On Windows, a file that
// was opened only for appending cannot be locked.
func Hold(file *os.File) { _ = lock(file, false) }

func lockPath(path string, wait bool) (unlock func(), err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = file.Close() }
	if err := lock(file, wait); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}
