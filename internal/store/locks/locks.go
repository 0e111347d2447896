// Package locks keeps the processes that write to a results folder out of each
// other's way. Runs share a folder; a change to stored trials needs it alone.
package locks

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/safefile"
)

const (
	folder    = "locks"
	runPrefix = "run-"
)

func path(dir, name string) (string, error) {
	err := safefile.Retry(func() error { return os.MkdirAll(filepath.Join(dir, folder), 0o777) })
	return filepath.Join(dir, folder, name), err
}

// Manifest waits for the turn to change the manifest or stored trials. It creates the folder if need be.
func Manifest(dir string) (unlock func(), err error) {
	lock, err := path(dir, "manifest")
	if err != nil {
		return nil, err
	}
	return safefile.Lock(lock)
}

func runName(work string) string {
	return fmt.Sprintf("%s%.8x", runPrefix, sha256.Sum256([]byte(work)))
}

// Run marks a run as writing, unless another process is doing this very work.
func Run(dir, work string) (unlock func(), err error) {
	lock, err := path(dir, runName(work))
	if err == nil {
		unlock, err = safefile.TryLock(lock)
	}
	if errors.Is(err, safefile.ErrLocked) {
		return nil, fmt.Errorf("another process is running these trials into %s; wait for it, or share the work with --shard", dir)
	} else if err != nil {
		return nil, err
	}
	// A change that has found the folder idle must end before the run reads it.
	release, err := Manifest(dir)
	if err != nil {
		unlock()
		return nil, err
	}
	release()
	return unlock, nil
}

// Idle fails if a run is writing, other than the one with the caller's own
// work. The answer holds for as long as the caller has the manifest's lock.
func Idle(dir, ownWork string) error {
	own := runName(ownWork)
	return Unheld(dir, folder, func(name string) bool { return strings.HasPrefix(name, runPrefix) && name != own })
}

// Unheld fails if a run holds one of the chosen files of a sub-folder.
func Unheld(dir, sub string, chosen func(name string) bool) error {
	err := safefile.Check(filepath.Join(dir, sub), chosen)
	if errors.Is(err, safefile.ErrLocked) {
		return fmt.Errorf("a run is writing to %s (it is %w), so nothing was changed; wait for it to end, or stop it", dir, err)
	}
	return err
}
