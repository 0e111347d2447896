package store

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/ertbench/ertbench/internal/base/safefile"
)

// Repair takes the damaged lines out of a folder's trial files and returns
// their number. It first saves each such file, whole, in the sub-folder
// "damaged". The trials of those lines are then missing, so a run redoes them.
func Repair(dir string) (removed int, err error) {
	files, err := trialFiles(dir)
	if err != nil {
		return 0, err
	}
	for _, path := range files {
		var good []byte
		bad := 0
		if _, err := scanLines(path, func(_ int, line []byte) error {
			if _, _, err := decode(line); err != nil {
				bad++
			} else {
				good = append(append(good, line...), '\n')
			}
			return nil
		}); err != nil {
			return removed, err
		}
		if bad > 0 {
			if err := replaceDamaged(dir, path, good); err != nil {
				return removed, err
			}
			removed += bad
		}
	}
	return removed, nil
}

func replaceDamaged(dir, path string, good []byte) error {
	unlock, err := safefile.TryLock(path)
	if err != nil {
		return fmt.Errorf("cannot repair %s while a run writes to it: %w", path, err)
	}
	unlock() // No writer ever comes back to a file.
	original, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, damagedDir), 0o777); err != nil {
		return err
	}
	saved := fmt.Sprintf("%s.%d", filepath.Base(path), time.Now().UnixNano())
	if err := safefile.Write(filepath.Join(dir, damagedDir, saved), original, 0o666); err != nil {
		return err
	}
	return safefile.Write(path, good, 0o666)
}
