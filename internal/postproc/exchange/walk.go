package exchange

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ertbench/ertbench/internal/base/archive"
	"github.com/ertbench/ertbench/internal/base/textfile"
)

// The limits on one argument, with all the archives in it. The largest published
// data sets have tens of thousands of files and hundreds of megabytes.
const (
	MaxBytes   = 4 << 30
	MaxEntries = 200_000
	MaxLine    = 1 << 20
	maxWhole   = 512 << 20 // for a file that is read at once
	maxDepth   = 5         // An archive can be made to contain itself.
)

type walk struct {
	allowance archive.Allowance
	buffer    []byte
	text      *bufio.Reader
}

// A File is an entry of a folder or archive. It can be read once, during its visit.
type File struct {
	// Name is its path below the top of the data, with slashes, and Shown its
	// path in messages.
	Name, Shown string
	// Disk is where it lies, unless that is in an archive.
	Disk string
	// Folder marks a folder on disk, and Link one that is not entered, since
	// links may loop.
	Folder, Link bool

	walk   *walk
	depth  int
	open   archive.Opener
	opened io.ReadCloser
	err    error
}

// A Visitor is given each file.
type Visitor = func(*File) error

// Walk visits a folder and all that is in it, or a single file. Archives are
// files like any other, until the visitor enters them.
func Walk(root string, visit Visitor) error {
	w := &walk{archive.Allowance{MaxEntries: MaxEntries, MaxBytes: MaxBytes}, make([]byte, 1<<16), bufio.NewReaderSize(nil, 1<<13)}
	top, err := filepath.EvalSymlinks(root)
	if err != nil {
		return err
	}
	return filepath.WalkDir(top, func(full string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(top, full) // It lies below the top.
		f := &File{Name: filepath.ToSlash(name), Shown: filepath.Join(root, name), Disk: full, Folder: entry.IsDir(), walk: w}
		if f.Folder && isLitter(f.Name) {
			return filepath.SkipDir
		}
		if err := w.allowance.Take(0); err != nil {
			return fmt.Errorf("%s: %w", root, err)
		}
		if !f.Folder && !entry.Type().IsRegular() {
			if info, err := os.Stat(full); err == nil && info.IsDir() {
				f.Folder, f.Link = true, true
			} else if err == nil && !info.Mode().IsRegular() { // A pipe would block for ever.
				return nil
			}
		}
		f.open = func() (io.ReadCloser, error) {
			info, err := os.Stat(full)
			if err != nil {
				return nil, err
			}
			if err := w.allowance.Spend(uint64(info.Size())); err != nil {
				return nil, fmt.Errorf("%s: %w", root, err)
			}
			return os.Open(full)
		}
		return f.visit(visit)
	})
}

// InMemory returns a file with this content.
func InMemory(name, content string) *File {
	open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }
	return &File{Name: name, Shown: name, open: open, walk: &walk{text: bufio.NewReaderSize(nil, 1<<13)}}
}

func (f *File) visit(visit Visitor) error {
	if isLitter(f.Name) {
		return nil
	}
	err := visit(f)
	if f.opened != nil {
		_ = f.opened.Close() // It was only read.
	}
	return err
}

// isLitter recognises what macOS, Office, Jupyter, Git and an interrupted export leave among the data.
func isLitter(name string) bool {
	for part := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(part, "._") || strings.HasPrefix(part, "~$") || strings.HasPrefix(part, stagePrefix) ||
			part == "__MACOSX" || part == ".AppleDouble" || part == ".ipynb_checkpoints" || part == ".git" {
			return true
		}
	}
	return false
}

// Ext returns the file's extension, in lower case.
func (f *File) Ext() string { return strings.ToLower(path.Ext(f.Shown)) }

// Text returns the content, decoded to UTF-8 if it is marked as UTF-16.
func (f *File) Text() (*bufio.Reader, error) {
	if f.opened == nil && f.err == nil {
		var in io.ReadCloser
		if in, f.err = f.open(); f.err == nil {
			f.opened = in
			f.walk.text.Reset(textfile.NewReader(in))
		}
	}
	return f.walk.text, f.err
}

// Head returns the start of the Text, after any space, without using it up.
func (f *File) Head() []byte {
	r, err := f.Text()
	if err != nil {
		return nil // Reading the file will say why.
	}
	head, err := r.Peek(r.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		f.err = fmt.Errorf("%s: %w", f.Shown, err)
	}
	return bytes.TrimSpace(head)
}

// Err returns what kept Head from reading the file.
func (f *File) Err() error { return f.err }

// Save copies the file's bytes to a new file.
func (f *File) Save(to string) error {
	in, err := f.open()
	if err != nil {
		return fmt.Errorf("%s: %w", f.Shown, err)
	}
	defer in.Close()
	out, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return Twice(f)
	} else if err != nil {
		return err
	}
	if _, err = io.Copy(out, in); err != nil {
		err = fmt.Errorf("%s: %w", f.Shown, err)
	}
	return errors.Join(err, out.Close())
}

// Twice is the error for a second entry with one name.
func Twice(f *File) error {
	return fmt.Errorf("%s is in the archive twice; pack it again with one of them", f.Shown)
}

var archiveExtension = regexp.MustCompile(`(?i)\.(tgz|tbz2?|zip|rar|tar(\.gz|\.bz2)?)$`)

// Unpacked returns a name without its archive's extension, if it has one.
func Unpacked(name string) (_ string, packed bool) {
	bare := archiveExtension.ReplaceAllString(name, "")
	return bare, bare != name
}

// Enter visits the files of an archive, named as if it were a folder. The error
// is archive.ErrUnknown if it is none.
func (f *File) Enter(visit Visitor) error {
	if f.depth >= maxDepth {
		return fmt.Errorf("%s: archives are nested deeper than the limit of %d", f.Shown, maxDepth)
	}
	disk := f.Disk
	if disk == "" { // A zip file can only be read where one can seek.
		dir, err := os.MkdirTemp("", "ertbench-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir) //nolint:errcheck // It is only a copy.
		disk = filepath.Join(dir, "inner")
		if f.Ext() == ".tar" {
			disk += ".tar"
		}
		if err := f.Save(disk); err != nil {
			return err
		}
	}
	var visitErr error
	err := archive.Walk(disk, &f.walk.allowance, func(name string, open archive.Opener) error {
		inner := &File{Name: path.Join(f.Name, name), Shown: filepath.Join(f.Shown, name), walk: f.walk, depth: f.depth + 1, open: open}
		visitErr = inner.visit(visit)
		return visitErr
	})
	if err != nil && visitErr == nil { // The visitor's errors say where they are.
		return fmt.Errorf("%s: %w", f.Shown, err)
	}
	return err
}
