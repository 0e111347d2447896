// Package archive reads the files of a zip, tar or RAR archive where they lie.
// Nothing is unpacked to disk, so an entry's name is only ever a name.
package archive

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"github.com/nwaples/rardecode/v2"
)

// ErrUnknown means that a file is no archive.
var ErrUnknown = errors.New("it is not a folder or a .tgz, .tar.gz, .tar, .zip or .rar archive; name the folder that holds the data")

// An Opener opens a file. It is valid during the visit only.
type Opener = func() (io.ReadCloser, error)

// A Visitor is given each plain file, with its cleaned path below the top.
type Visitor = func(name string, open Opener) error

// An Allowance bounds a walk. Entries are counted before they are read.
type Allowance struct {
	MaxEntries, MaxBytes uint64
	entries, bytes       uint64
}

// Take counts an entry.
func (a *Allowance) Take(size uint64) error {
	if a.entries++; a.entries > a.MaxEntries {
		return fmt.Errorf("it has more than the limit of %d entries; name the folder that holds the data", a.MaxEntries)
	}
	return a.Spend(size)
}

// Spend counts the bytes of an entry that was taken before its size was known.
func (a *Allowance) Spend(size uint64) error {
	if size > a.MaxBytes-a.bytes {
		return fmt.Errorf("it unpacks to more than the limit of %d GiB", a.MaxBytes>>30)
	}
	a.bytes += size
	return nil
}

// Clean returns a path with slashes that cannot lead above the top.
func Clean(name string) string { return path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:] }

// Walk visits an archive's files. It goes by the content, since downloads are
// often renamed or unzipped on the way. Its own errors do not name the archive.
func Walk(name string, allowance *Allowance, visit Visitor) error {
	info, err := os.Stat(name)
	if err != nil {
		return err
	} else if !info.Mode().IsRegular() { // A pipe would block for ever.
		return ErrUnknown
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	w := walker{allowance, visit}
	in := bufio.NewReaderSize(file, 1<<16)
	head, _ := in.Peek(512) // A short file matches nothing.
	switch begins := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }; {
	case begins("PK"):
		return w.zip(file, info.Size())
	case begins("Rar!"):
		return w.rar(in)
	case begins("BZh"):
		return w.tar(bzip2.NewReader(in))
	case begins("\x1f\x8b"):
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return damaged(err)
		}
		return w.tar(unzipped)
	case len(head) == 512 && (bytes.HasPrefix(head[257:], []byte("ustar")) || strings.EqualFold(path.Ext(name), ".tar")):
		return w.tar(in)
	}
	return ErrUnknown
}

func damaged(err error) error {
	return fmt.Errorf("the archive is damaged or cut short (%w); fetch or pack it again", err)
}

// An entry says, when reading it fails, that the archive is at fault.
type entry struct{ io.ReadCloser }

func (e entry) Read(p []byte) (int, error) {
	n, err := e.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

type walker struct {
	allowance *Allowance
	visit     Visitor
}

func (w walker) zip(file io.ReaderAt, size int64) error {
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return damaged(err)
	}
	// The zip package refuses an entry that is longer than it claims.
	for _, f := range archive.File {
		if err := w.allowance.Take(f.UncompressedSize64); err != nil {
			return err
		}
	}
	for _, f := range archive.File {
		if !f.Mode().IsRegular() {
			continue
		}
		if err := w.visit(Clean(f.Name), func() (io.ReadCloser, error) {
			r, err := f.Open()
			if err != nil {
				return nil, damaged(err)
			}
			return entry{r}, nil
		}); err != nil {
			return err
		}
	}
	return nil
}

// stream walks an archive whose entries come one after another from r.
func (w walker) stream(r io.Reader, next func() (name string, size int64, plain bool, err error)) error {
	for {
		name, size, plain, err := next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		if err = w.allowance.Take(uint64(size)); err == nil && plain {
			err = w.visit(Clean(name), func() (io.ReadCloser, error) { return entry{io.NopCloser(r)}, nil })
		}
		if err != nil {
			return err
		}
	}
}

func (w walker) tar(in io.Reader) error {
	// Headers and padding count too, which no entry's size shows.
	limited := io.LimitReader(in, int64(w.allowance.MaxBytes+2048*w.allowance.MaxEntries))
	archive := tar.NewReader(limited)
	if err := w.stream(archive, func() (string, int64, bool, error) {
		header, err := archive.Next()
		if header == nil { // An insecure path is an error too, but no harm here.
			return "", 0, false, err
		}
		return header.Name, header.Size, header.Typeflag == tar.TypeReg, nil
	}); err != nil {
		return err
	}
	// The checksum of a compressed stream follows the archive's padding.
	if _, err := io.CopyN(io.Discard, limited, 16<<20); err != nil && !errors.Is(err, io.EOF) {
		return damaged(err)
	}
	return nil
}

func (w walker) rar(in io.Reader) error {
	archive, err := rardecode.NewReader(in, rardecode.MaxDictionarySize(64<<20))
	if err != nil {
		return damaged(err)
	}
	return w.stream(archive, func() (string, int64, bool, error) {
		header, err := archive.Next()
		if err != nil {
			return "", 0, false, err
		}
		if header.UnKnownSize {
			return "", 0, false, errors.New("an entry does not state its size")
		}
		return header.Name, header.UnPackedSize, header.Mode().IsRegular(), nil
	})
}
