package store

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/ertbench/ertbench/internal/base/safefile"
	"github.com/ertbench/ertbench/internal/store/locks"
)

// Repair takes the damaged lines out of a folder's trial files and returns
// their number. It first saves each such file, whole, in the sub-folder
// "damaged". The trials of those lines are then missing, so a run redoes them.
// If there is damage, it fails while a run is writing.
func Repair(dir string) (removed int, err error) {
	files, err := trialFiles(dir)
	if err != nil {
		return 0, err
	}
	for _, path := range files {
		_, bad, err := editLines(path, ifSound)
		if err == nil && bad > 0 {
			bad, err = repairFile(dir, path)
		}
		if err != nil {
			return removed, err
		}
		removed += bad
	}
	return removed, nil
}

func ifSound(line []byte) []byte {
	if _, _, err := decode(line); err != nil {
		return nil
	}
	return line
}

func repairFile(dir, path string) (removed int, err error) {
	unlock, err := locks.Manifest(dir)
	if err != nil {
		return 0, err
	}
	defer unlock()
	good, bad, err := editLines(path, ifSound)
	if err != nil || bad == 0 { // Another shard was first.
		return 0, err
	}
	if err := unwritten(dir); err != nil {
		return 0, fmt.Errorf("cannot repair %s: %w", path, err)
	}
	original, err := safefile.Read(path)
	if err != nil {
		return 0, err
	}
	if err := os.MkdirAll(filepath.Join(dir, damagedDir), 0o777); err != nil {
		return 0, err
	}
	saved := fmt.Sprintf("%s.%d", filepath.Base(path), time.Now().UnixNano())
	if err := safefile.Write(filepath.Join(dir, damagedDir, saved), original, 0o666); err != nil {
		return 0, err
	}
	return bad, safefile.Write(path, good, 0o666)
}
