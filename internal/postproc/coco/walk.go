package coco

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/archive"
)

// The limits on one folder or archive. The largest published data sets have
// tens of thousands of files and hundreds of megabytes.
const (
	maxBytes   = 4 << 30
	maxEntries = 200_000
	maxLine    = 1 << 20
	// maxRows bounds the memory, at 16 bytes for each improvement kept.
	maxRows      = 60_000_000
	rowsPerTrial = 20
)

func newAllowance() *archive.Allowance {
	return &archive.Allowance{MaxEntries: maxEntries, MaxBytes: maxBytes}
}

// isLitter recognises what macOS, Jupyter and Git leave among the data.
func isLitter(name string) bool {
	for part := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(part, "._") || part == "__MACOSX" || part == ".AppleDouble" || part == ".ipynb_checkpoints" || part == ".git" {
			return true
		}
	}
	return false
}

// walkFolder follows links to files, but not to folders, which may loop. It
// gives those to the visitor with a slash at their end.
func walkFolder(root string, visit archive.Visitor) error {
	used := newAllowance()
	top, err := filepath.EvalSymlinks(root)
	if err != nil {
		return err
	}
	return filepath.WalkDir(top, func(full string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(top, full) // It lies below the top.
		name, size := filepath.ToSlash(name), int64(0)
		if entry.Type() == fs.ModeSymlink {
			if info, err := os.Stat(full); err == nil && info.IsDir() {
				name += "/"
			}
		}
		if kindOf(name) != "" && !isLitter(name) {
			info, err := os.Stat(full)
			if err != nil {
				return err
			}
			if !info.Mode().IsRegular() { // A pipe would block for ever.
				return nil
			}
			size = info.Size()
		}
		if err := used.Take(uint64(size)); err != nil {
			return fmt.Errorf("%s: %w", root, err)
		}
		return visit(name, func() (io.ReadCloser, error) { return os.Open(full) })
	})
}

// walkArchive names the archive in its faults. The visitor's errors say where they are.
func walkArchive(name string, visit archive.Visitor) error {
	var visitErr error
	err := archive.Walk(name, newAllowance(), func(file string, open archive.Opener) error {
		visitErr = visit(file, open)
		return visitErr
	})
	if err != nil && visitErr == nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}
