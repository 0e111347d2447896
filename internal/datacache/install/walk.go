package install

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ertbench/ertbench/internal/base/archive"
)

// The limits on one source. The largest official archive unpacks to 45 MB.
const (
	maxUnpacked = 1 << 30
	maxEntries  = 200_000
)

// walk visits the plain files of a folder or archive. An archive with the name
// nested is entered if a folder holds it.
func walk(ctx context.Context, source, nested string, visit archive.Visitor) error {
	allowance := &archive.Allowance{MaxEntries: maxEntries, MaxBytes: maxUnpacked}
	unlessStopped := func(name string, open archive.Opener) error {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		return visit(name, open)
	}
	if info, err := os.Stat(source); err != nil || !info.IsDir() {
		return archive.Walk(source, allowance, unlessStopped)
	}
	return fs.WalkDir(os.DirFS(source), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil {
			err = allowance.Take(0)
		}
		if err != nil {
			return err
		}
		path := filepath.Join(source, name)
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return nil //nolint:nilerr // A dangling link is no file of the data.
		}
		if filepath.Base(name) == nested {
			return archive.Walk(path, allowance, unlessStopped)
		}
		return unlessStopped(name, func() (io.ReadCloser, error) { return os.Open(path) })
	})
}
