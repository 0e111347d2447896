package store

import (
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
	locksDir    = "locks"
	damagedDir  = "damaged"
	sumLength   = 8
	syncTimeout = time.Second
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// An entry is one line of a trial file, after the checksum.
type entry struct {
	Generation int `json:"generation"`
	Record
}

// A Writer appends records to a file that no other writer touches, so a torn
// write can only be the end of a file. It is safe for concurrent use.
type Writer struct {
	dir      string
	manifest *Manifest

	mu     sync.Mutex
	file   *os.File // made at the first Append
	syncer *time.Timer
	err    error // sticky: nothing may follow a torn line
}

// NewWriter returns a writer for a folder with this manifest.
func NewWriter(dir string, m *Manifest) *Writer { return &Writer{dir: dir, manifest: m} }

// Append stores a record. From then on it survives the death of the process,
// and from a second later that of the machine.
func (w *Writer) Append(r *Record) error {
	algorithm := w.manifest.Algorithm(r.Algorithm)
	if algorithm == nil {
		return fmt.Errorf("the manifest of %s has no algorithm %q", w.dir, r.Algorithm)
	}
	text, err := json.Marshal(entry{algorithm.Generation, *r})
	if err != nil {
		return fmt.Errorf("%v: %w", r.Key, err)
	}
	line := fmt.Appendf(nil, "%08x %s\n", crc32.Checksum(text, castagnoli), text)

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil && w.file == nil {
		w.err = w.create()
	}
	if w.err == nil {
		_, w.err = w.file.Write(line)
	}
	if w.err == nil && w.syncer == nil {
		w.syncer = time.AfterFunc(syncTimeout, w.sync)
	}
	return w.err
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
	safefile.Hold(file) // Tells Repair to keep away.
	safefile.SyncDir(dir)
	return nil
}

// sync runs outside the lock, so that a slow disk holds up no worker.
func (w *Writer) sync() {
	w.mu.Lock()
	file := w.file
	w.syncer = nil
	w.mu.Unlock()
	if file == nil {
		return
	}
	if err := file.Sync(); err != nil && !errors.Is(err, os.ErrClosed) {
		w.mu.Lock()
		w.err = errors.Join(w.err, err)
		w.mu.Unlock()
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
	err := errors.Join(w.err, w.file.Sync(), w.file.Close())
	w.file, w.err = nil, os.ErrClosed
	return err
}
