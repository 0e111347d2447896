// Package coco reads and writes the data format of the COCO platform, from that
// of 2009 to bbob-new2. docs/coco-data.md describes what is accepted.
package coco

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/archive"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/store"
)

// A Batch is the trials that one folder's index files list under one name.
type Batch struct {
	// Folder is the path below the top of the data, or ".".
	Folder        string
	Name, Comment string
	// Trials are in the order of the files, with no Run set.
	Trials []*data.Trial
	// Missing counts the trials that are listed and have no rows.
	Missing    map[data.Problem]int
	Artificial bool
}

// Contents is what a folder or archive holds.
type Contents struct {
	Batches  []*Batch
	Warnings []string
	// Manifests lists the folders that have a manifest.json, and so may be
	// results folders. Archives lists the archives inside, which are not read.
	Manifests, Archives []string
}

type reader struct {
	Contents
	root    string
	indexes []*indexFile
	files   map[string]*dataFile
	// folded finds files by their names in lower case, as Windows would.
	folded map[string]*dataFile
	buffer []byte
	kept   int
	// unfinished counts the trials that an index names without a result.
	unfinished int
}

// Read reads a folder or an archive, in one pass and without unpacking it.
func Read(root string) (*Contents, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	r, walk := newReader(root), walkArchive
	if info.IsDir() {
		walk = walkFolder
	}
	if err := walk(root, r.visit); err != nil {
		return nil, err
	}
	return &r.Contents, r.assemble()
}

func newReader(root string) *reader {
	return &reader{root: root, files: map[string]*dataFile{}, folded: map[string]*dataFile{}, buffer: make([]byte, 1<<16)}
}

// kindOf returns the extension of a file that is read, or nothing.
func kindOf(name string) string {
	if kind := strings.ToLower(path.Ext(name)); kind == ".info" || kind == ".dat" || kind == ".tdat" {
		return kind
	}
	return ""
}

func (r *reader) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *reader) visit(name string, open func() (io.ReadCloser, error)) error {
	switch {
	case isLitter(name):
		return nil
	case strings.HasSuffix(name, "/"):
		r.warnf("%s is a link to a folder, and is read only if named itself", filepath.Join(r.root, name))
	case path.Base(name) == "manifest.json":
		r.Manifests = append(r.Manifests, path.Dir(name))
	case slices.Contains([]string{".tgz", ".tar", ".zip"}, path.Ext(strings.TrimSuffix(name, ".gz"))):
		r.Archives = append(r.Archives, name)
	}
	if kindOf(name) == "" {
		return nil
	}
	in, err := open()
	if err != nil {
		return err
	}
	defer in.Close()
	shown := filepath.Join(r.root, name)
	if kindOf(name) == ".info" {
		index, err := parseIndex(shown, in, r.buffer, &r.kept)
		index.path, r.indexes = name, append(r.indexes, index)
		return err
	}
	if r.files[name] != nil {
		return fmt.Errorf("%s is in the archive twice; pack it again with one of them", shown)
	}
	file, err := parseData(shown, in, r.buffer, &r.kept)
	if errors.As(err, new(syntaxError)) {
		file.err, err = err, nil
	}
	r.files[name], r.folded[strings.ToLower(name)] = file, file
	return err
}

func (r *reader) find(name string) *dataFile {
	return cmp.Or(r.files[name], r.folded[strings.ToLower(name)])
}

// A listing is all that the index files say about one data file.
type listing struct {
	entry
	index     *indexFile
	dat, tdat *dataFile
}

func (r *reader) listings() ([]*listing, error) {
	slices.SortStableFunc(r.indexes, func(a, b *indexFile) int { return cmp.Compare(a.path, b.path) })
	var all []*listing
	byFile := map[*dataFile]*listing{}
	for _, index := range r.indexes {
		r.Warnings = append(r.Warnings, index.warnings...)
		for _, e := range index.entries {
			name := archive.Clean(path.Join(path.Dir(index.path), e.file))
			l := &listing{e, index, r.find(name), r.find(name[:len(name)-len("dat")] + "tdat")}
			switch old := byFile[l.dat]; {
			case l.dat == nil:
				r.warnf("%s, line %d: %s is missing, so its %d trials are too", index.name, e.line, quote(e.file), len(e.trials))
				all = append(all, l)
			case old == nil:
				all, byFile[l.dat] = append(all, l), l
			case old.Problem != e.Problem || old.algorithm != e.algorithm:
				return nil, faultAt(index.name, e.line, "%s is also listed for another problem or algorithm, in %s, line %d", quote(e.file), old.index.name, old.line)
			case len(old.trials) < len(l.dat.blocks) || !slices.Equal(old.trials, e.trials): // not a mere copy of the entry
				old.trials = append(old.trials, e.trials...)
			}
		}
	}
	unlisted := 0
	for name, file := range r.files {
		if kindOf(name) == ".dat" && byFile[file] == nil && file.err == nil && len(file.blocks) > 0 {
			unlisted++
		}
	}
	if unlisted > 0 && len(all) > 0 {
		r.warnf("%s: no .info file lists %d of the .dat files, which are left out", r.root, unlisted)
	}
	return all, nil
}

func (r *reader) assemble() error {
	listings, err := r.listings()
	if err != nil {
		return err
	}
	type problemIn struct {
		*Batch
		data.Problem
	}
	batches, comments := map[[2]string]*Batch{}, map[problemIn]string{}
	for _, l := range listings {
		key := [2]string{path.Dir(l.index.path), l.algorithm}
		if batches[key] == nil {
			batches[key] = &Batch{Folder: key[0], Name: l.algorithm, Comment: l.comment, Missing: map[data.Problem]int{}}
			r.Batches = append(r.Batches, batches[key])
		}
		first := problemIn{batches[key], l.Problem}
		if comment, seen := comments[first]; !seen {
			comments[first] = l.comment
		} else if comment != l.comment {
			r.warnf("%s: the trials of %s have different comments, but count as one algorithm; if they are two, give them different algIds", filepath.Join(r.root, key[0]), quote(l.algorithm))
		}
		if l.dat == nil {
			batches[key].Missing[l.Problem] += len(l.trials)
		} else if err := r.addTrials(batches[key], l); err != nil {
			return err
		}
	}
	if r.unfinished > 0 {
		r.warnf("%s: %d trials were never finished, and count with what they logged", r.root, r.unfinished)
	}
	return nil
}

func (r *reader) addTrials(batch *Batch, l *listing) error {
	tdat := cmp.Or(l.tdat, &dataFile{})
	if err := cmp.Or(l.dat.err, tdat.err); err != nil {
		return err
	}
	r.Warnings = append(append(r.Warnings, l.dat.warnings...), tdat.warnings...)
	// A trial that has just begun may so far have rows only in the .tdat file.
	blocks := l.dat.blocks
	if len(tdat.blocks) > len(blocks) {
		r.warnf("%s, line %d: %d trials from here on are not in the .dat file, so their first hits are known only roughly", tdat.name, tdat.blocks[len(blocks)].line, len(tdat.blocks)-len(blocks))
		blocks = slices.Concat(blocks, tdat.blocks[len(blocks):])
	} else if len(tdat.blocks) < len(blocks) {
		r.warnf("%s: %d trials are not in a .tdat file, so their lengths are taken from the .info file", l.dat.name, len(blocks)-len(tdat.blocks))
	}
	if len(l.trials) > len(blocks) { // A trial without evaluations has no rows.
		l.trials = slices.DeleteFunc(l.trials, func(t listed) bool { return t.evaluations == 0 })
	}
	if extra := len(l.trials) - len(blocks); extra > 0 {
		r.warnf("%s, line %d: %d trials are listed, but %s has %d; the last %d count as missing", l.index.name, l.line, len(l.trials), quote(l.file), len(blocks), extra)
		batch.Missing[l.Problem] += extra
	} else if extra < 0 {
		r.warnf("%s, line %d: %d trials are listed, but %s has %d; the last %d are kept, as instance 0", l.index.name, l.line, len(l.trials), quote(l.file), len(blocks), -extra)
	}
	batch.Artificial = batch.Artificial || l.dat.artificial
	for i, hits := range blocks {
		var stated listed
		if i < len(l.trials) {
			stated = l.trials[i]
		}
		if stated.evaluations < 0 {
			r.unfinished++
		}
		progress := block{last: stated.evaluations, optimum: hits.optimum}
		if i < len(tdat.blocks) {
			progress = tdat.blocks[i]
		}
		if math.Abs(hits.optimum-progress.optimum) > 1e-6*max(1, math.Abs(hits.optimum)) {
			return faultAt(tdat.name, progress.line, "trial %d has Fopt %v here and %v in the .dat file; one of the two files has lost a trial", i+1, progress.optimum, hits.optimum)
		}
		if l.dat.artificial {
			// These values are the targets themselves, give or take their last digit.
			for j := range hits.trace.Values {
				hits.trace.Values[j] *= 1 - 1e-13
			}
		}
		batch.Trials = append(batch.Trials, newTrial(l.heading, stated.instance, hits, progress))
	}
	return nil
}

func newTrial(h heading, instance int, hits, progress block) *data.Trial {
	t := &data.Trial{
		ID: data.ID{Problem: h.Problem, Instance: instance}, Status: store.StatusBudget,
		Evaluations: max(hits.last, progress.last), Restarts: -1, Invalid: -1, HasDelta: true, Optimum: hits.optimum, Target: h.precision,
		Hits: hits.trace, Progress: bestOf(hits.trace, progress.trace),
	}
	if found := t.Hits.Evaluations; len(found) > 0 { // An index may understate, and counts may fall.
		t.Evaluations = max(t.Evaluations, slices.Max(found))
	}
	t.BestF = t.Optimum + t.Progress.Best()
	if _, ok := t.Hit(t.Target); ok {
		t.Status = store.StatusTarget
	}
	return t
}

// bestOf merges two traces of one trial.
func bestOf(a, b store.Trace) store.Trace {
	rows := make([]row, 0, len(a.Values)+len(b.Values))
	for _, trace := range []store.Trace{a, b} {
		for i, v := range trace.Values {
			rows = append(rows, row{trace.Evaluations[i], v})
		}
	}
	slices.SortFunc(rows, func(a, b row) int {
		return cmp.Or(cmp.Compare(a.evaluations, b.evaluations), cmp.Compare(a.delta, b.delta))
	})
	var merged store.Trace
	for _, r := range rows {
		if n := len(merged.Values); n == 0 || r.delta < merged.Values[n-1] {
			merged.Evaluations, merged.Values = append(merged.Evaluations, r.evaluations), append(merged.Values, r.delta)
		}
	}
	return merged
}
