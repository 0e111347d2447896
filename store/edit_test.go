package store_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/store"
)

func appendTo(t *testing.T, dir string, records ...*store.Record) *store.Writer {
	m, err := store.ReadManifest(dir)
	w := store.NewWriter(dir, m)
	for _, r := range records {
		err = errors.Join(err, w.Append(r))
	}
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestReaderNeverSeesHalfARename(t *testing.T) {
	dir, _ := folder(t, record(1, store.StatusBudget))
	for run := 2; run <= 3; run++ {
		// The first record comes twice, as after a stale handle.
		if err := appendTo(t, dir, record(1, store.StatusBudget), record(run, store.StatusBudget)).Close(); err != nil {
			t.Fatal(err)
		}
	}
	ended := make(chan error, 1)
	go func() {
		var err error
		for i, label := 0, "a"; i < 8 && err == nil; i++ {
			err, label = store.Rename(dir, label, fmt.Sprint(i)), fmt.Sprint(i)
		}
		ended <- err
	}()
	for len(ended) == 0 {
		got, err := store.Read(dir)
		if err != nil || len(got.Records) != 3 || len(got.Missing)+len(got.Warnings) > 0 {
			t.Errorf("%+v, %v", got, err)
			break
		}
	}
	if err := <-ended; err != nil {
		t.Error(err)
	}
}

func TestOpenWriterKeepsChangesAway(t *testing.T) {
	dir, _ := folder(t, record(1, store.StatusBudget))
	w := appendTo(t, dir, record(2, store.StatusBudget))
	if err := store.Remove(dir, "a"); err == nil || !strings.Contains(err.Error(), "a run is writing") {
		t.Error(err)
	}
	if err := errors.Join(w.Close(), store.Remove(dir, "a")); err != nil {
		t.Error(err)
	}
}

func TestTornLineWarnsOnlyWhileItsOwnTrialIsMissing(t *testing.T) {
	dir, file := folder(t, record(1, store.StatusBudget))
	if err := os.Truncate(file, 150); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ run, warnings int }{{2, 1}, {1, 0}} {
		err := appendTo(t, dir, record(c.run, store.StatusBudget)).Close()
		if got, readErr := store.Read(dir); errors.Join(err, readErr) != nil || len(got.Warnings) != c.warnings || len(got.Missing) == 0 {
			t.Errorf("after run %d: %+v, %v, %v", c.run, got, err, readErr)
		}
	}
}

func TestRecordsOfPluginsThatWereMixedWithoutNoteHaveNoRevision(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format-1"))); err != nil {
		t.Fatal(err)
	}
	for _, mixed := range []bool{false, true} {
		m, err := store.UpdateManifest(dir, func(m *store.Manifest) error {
			for i := range m.Algorithms {
				if mixed {
					m.Algorithms[i].Checksums = append(m.Algorithms[i].Checksums, "another")
				}
			}
			return nil
		})
		got, readErr := store.Read(dir)
		if err := errors.Join(err, readErr); err != nil {
			t.Fatal(err)
		}
		r, want := got.Records[0], ""
		if !mixed {
			want = m.Algorithm(r.Algorithm).Checksums[0]
		}
		if r.Revision.Checksum != want {
			t.Errorf("mixed %t: %+v, want %q", mixed, r.Revision, want)
		}
	}
}
