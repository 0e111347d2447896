// Package safefile replaces files atomically and locks them between processes,
// also on cluster file systems and on Windows.
package safefile

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const tempPrefix = ".tmp-"

// Retry repeats an operation for a few seconds while its error is one that
// passes: a stale NFS handle, or on Windows a file that another process has open.
// Each attempt must open its files anew.
func Retry(attempt func() error) error {
	err := attempt()
	deadline := time.Now().Add(patience)
	for pause := time.Millisecond; Passing(err) && time.Now().Before(deadline); pause = min(pause*3/2, 100*time.Millisecond) {
		time.Sleep(pause)
		err = attempt()
	}
	return err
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

// ReadDir lists a folder that other machines write to.
func ReadDir(dir string) (entries []os.DirEntry, err error) {
	err = Retry(func() error {
		entries, err = os.ReadDir(dir)
		return err
	})
	return entries, err
}

// Rename moves a file onto one that another process may be reading.
func Rename(from, to string) error { return Retry(func() error { return os.Rename(from, to) }) }

// Write replaces a file so that a crash leaves the old content or the new.
func Write(path string, data []byte, perm os.FileMode) error {
	temp := filepath.Join(filepath.Dir(path), tempPrefix+rand.Text())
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

// Sweep removes what a killed Write left in a folder, to which nobody may be writing.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir) // It only saves space.
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), tempPrefix) {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
