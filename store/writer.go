package store

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/ertbench/ertbench/internal/base/safefile"
)

const (
	trialsDir   = "trials"
	trialsExt   = ".trials"
	damagedDir  = "damaged"
	sumLength   = 8
	syncTimeout = time.Second
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// An entry is one line of a trial file, after the checksum.
type entry struct {
	Generation int `json:"generation"`
	Record
	// Later is the record's revision, unless that is its algorithm's first.
	Later *Revision `json:"revision,omitempty"`
}

// encode returns the line for a JSON object, without its end.
func encode(object []byte) []byte {
	return fmt.Appendf(nil, "%08x %s", crc32.Checksum(object, castagnoli), object)
}

// A Writer appends records to a file that no other writer touches, so a torn
// write can only be the end of a file. It is safe for concurrent use.
type Writer struct {
	dir      string
	manifest *Manifest

	mu     sync.Mutex
	file   *os.File // made at the first Append
	syncer *time.Timer
	// unsynced has the lines that a stale handle may yet lose.
	unsynced *bytes.Buffer
	err      error // sticky: nothing may follow a torn line
}

// NewWriter returns a writer for a folder with this manifest.
func NewWriter(dir string, m *Manifest) *Writer {
	return &Writer{dir: dir, manifest: m, unsynced: new(bytes.Buffer)}
}

// Append stores a record. From then on it survives the death of the process,
// and from a second later that of the machine.
func (w *Writer) Append(r *Record) error {
	algorithm := w.manifest.Algorithm(r.Algorithm)
	if algorithm == nil {
		return fmt.Errorf("the manifest of %s has no algorithm %q", w.dir, r.Algorithm)
	}
	e := entry{Generation: algorithm.Generation, Record: *r}
	if r.Revision != (Revision{}) && r.Revision != algorithm.FirstRevision() {
		e.Later = &r.Revision
	}
	text, err := json.Marshal(e)
	if err != nil {
		return fmt.Errorf("%v: %w", r.Key, err)
	}
	line := append(encode(text), '\n')

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err != nil {
		return w.err
	}
	if w.unsynced.Write(line); w.file == nil {
		w.err = w.restart()
	} else if _, w.err = w.file.Write(line); safefile.Passing(w.err) {
		w.err = w.restart()
	}
	if w.err == nil && w.syncer == nil {
		w.syncer = time.AfterFunc(syncTimeout, w.sync)
	}
	return w.err
}

// restart moves to a new file, with the lines that may not have reached the old
// one. Readers pass over a record that comes twice.
func (w *Writer) restart() error {
	return safefile.Retry(func() error {
		if w.file != nil {
			_ = w.file.Close()
			w.file = nil
		}
		err := w.create()
		if err == nil {
			_, err = w.file.Write(w.unsynced.Bytes())
		}
		return err
	})
}

func (w *Writer) create() error {
	dir := filepath.Join(w.dir, trialsDir)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	name := time.Now().UTC().Format("20060102-150405.000000-") + rand.Text()[:10] + trialsExt
	// Not O_APPEND, with which Windows cannot lock a file.
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	w.file = file
	safefile.Hold(file) // Tells Repair, Rename and Remove to keep away.
	safefile.SyncDir(dir)
	return nil
}

// sync runs outside the lock, so that a slow disk holds up no worker.
func (w *Writer) sync() {
	w.mu.Lock()
	file, written := w.file, w.unsynced.Len()
	w.mu.Unlock()
	var err error
	if file != nil {
		err = file.Sync()
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	switch w.syncer = nil; {
	case w.err != nil: // Failed or closed.
		return
	case file != w.file: // Restarted meanwhile.
	case err == nil:
		w.unsynced.Next(written)
	case safefile.Passing(err):
		w.err = w.restart()
	default:
		w.err = err
	}
	if w.unsynced.Len() > 0 {
		w.syncer = time.AfterFunc(syncTimeout, w.sync)
	}
}

// Close flushes the file to the disk and reports any earlier error.
func (w *Writer) Close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.file == nil {
		return w.err
	}
	if w.syncer != nil {
		w.syncer.Stop()
	}
	err := w.err
	if err == nil {
		stale := false
		err = safefile.Retry(func() error {
			if stale {
				if err := w.restart(); err != nil {
					return err
				}
			}
			stale = true
			return errors.Join(w.file.Sync(), w.file.Close())
		})
	} else {
		_, _ = w.file.Sync(), w.file.Close() // The first error is the one to report.
	}
	w.file, w.err = nil, os.ErrClosed
	return err
}
