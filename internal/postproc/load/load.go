// Package load reads results folders and COCO's data into one data.Set. The
// same trial counts once, and different algorithms are never merged.
package load

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/postproc/coco"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/table"
	"github.com/ertbench/ertbench/store"
)

// A source is what one argument holds.
type source struct {
	parts    []*part
	suites   []store.Suite
	warnings []string
}

// Load reads results folders, COCO folders and archives, and folders of these.
func Load(paths ...string) (*data.Set, error) {
	sources, errs := make([]*source, len(paths)), make([]error, len(paths))
	var group errgroup.Group
	group.SetLimit(min(4, runtime.GOMAXPROCS(0)))
	for i, path := range paths {
		group.Go(func() error {
			sources[i], errs[i] = read(path)
			return nil
		})
	}
	_ = group.Wait() // The errors are kept in order, so that the same one is always reported.
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	set := &data.Set{Functions: map[string]map[int]store.Function{}}
	var parts []*part
	for _, s := range sources {
		parts, set.Warnings = append(parts, s.parts...), append(set.Warnings, s.warnings...)
		for _, suite := range s.suites {
			if set.Functions[suite.Name] == nil {
				set.Functions[suite.Name] = map[int]store.Function{}
			}
			for _, f := range suite.Functions {
				set.Functions[suite.Name][f.ID] = f
			}
		}
	}
	finish(set, merge(parts, nil, &set.Warnings))
	seen := map[string]bool{}
	set.Warnings = slices.DeleteFunc(set.Warnings, func(w string) bool {
		defer func() { seen[w] = true }()
		return seen[w]
	})
	for i, w := range set.Warnings {
		set.Warnings[i] = table.Printable(w)
	}
	return set, nil
}

// Reference reads the data that ERTs are divided by: COCO's best-2009 data, or
// any data of one algorithm.
func Reference(path string) (*data.Algorithm, []string, error) {
	set, err := Load(path)
	if err != nil {
		return nil, nil, err
	}
	if len(set.Algorithms) != 1 {
		return nil, nil, usage.Errorf("the reference %s holds %d algorithms, and must hold one", path, len(set.Algorithms))
	}
	return set.Algorithms[0], set.Warnings, nil
}

func read(path string) (*source, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, notFound(path)
	} else if err != nil {
		return nil, err
	}
	s := new(source)
	if info.IsDir() {
		if err := s.readResults(path); !errors.Is(err, store.ErrNotResults) {
			return s, err
		}
	}
	contents, err := coco.Read(path)
	if err != nil {
		return nil, err
	}
	s.addCOCO(path, !info.IsDir(), contents)
	for _, folder := range contents.Manifests {
		if !info.IsDir() {
			s.warnings = append(s.warnings, fmt.Sprintf("%s: if %s is a results folder, unpack it to have it read", path, folder))
		} else if err := s.readResults(filepath.Join(path, folder)); err != nil && !errors.Is(err, store.ErrNotResults) {
			return nil, err
		}
	}
	if n := len(contents.Archives); n > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("%s holds %d archives, such as %s, which are read only if named themselves", path, n, contents.Archives[0]))
	}
	if len(s.parts) == 0 {
		return nil, usage.Errorf("%s", table.Printable(strings.Join(append([]string{
			path + " holds no data: a results folder has a manifest.json, and COCO's data has .info files"}, s.warnings...), "; ")))
	}
	return s, nil
}

func notFound(path string) error {
	entries, _ := os.ReadDir(filepath.Dir(path)) // Without them there is no suggestion.
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	if best, ok := usage.Closest(filepath.Base(path), names); ok {
		return usage.Errorf("%s does not exist (did you mean %s?)", path, filepath.Join(filepath.Dir(path), best))
	}
	return usage.Errorf("%s does not exist: name a results folder, or a COCO folder or archive", path)
}

// baseName names a folder or archive without saying where it lies.
func baseName(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	name := filepath.Base(path)
	for _, extension := range []string{".gz", ".tgz", ".tar", ".zip"} {
		name = strings.TrimSuffix(name, extension)
	}
	return name
}

func (s *source) readResults(dir string) error {
	results, err := store.ReadFunc(dir, func(r *store.Record) { r.BestX, r.RestartLog, r.Metrics = nil, nil, nil })
	if err != nil {
		return err
	}
	m := results.Manifest
	s.suites, s.warnings = append(s.suites, m.Suites...), append(s.warnings, results.Warnings...)
	for _, suite := range m.Suites {
		delete(suite.Settings, "metrics") // Sampling them changes no trial.
	}
	byLabel := map[string]*part{}
	for _, a := range m.Algorithms {
		p := newPart(a.Label, describe(a), baseName(dir))
		p.ours, p.checksums, p.spotChecked, p.unrepeatable = true, a.Checksums, a.SpotChecked, a.Unrepeatable
		p.method, p.params = a.Name, a.Params
		byLabel[a.Label], s.parts = p, append(s.parts, p)
	}
	for i, r := range results.Records {
		p := byLabel[r.Algorithm]
		if suite := m.Suite(r.Suite); suite != nil {
			p.settings[r.Suite] = suite.Settings
		}
		if r.Doubt != "" && p.unrepeatable == "" {
			p.unrepeatable = "it " + r.Doubt
		}
		key := slot{data.IDOf(r.Key), m.Seed}
		p.trials[key], results.Records[i] = data.FromRecord(r), nil
	}
	for _, key := range results.Missing {
		if p := byLabel[key.Algorithm]; p != nil {
			p.planned = append(p.planned, slot{data.IDOf(key), m.Seed})
		}
	}
	return nil
}

// describe gives all that makes an algorithm of ours what it is.
func describe(a store.Algorithm) string {
	var params []string
	for name, value := range a.Params {
		params = append(params, name+"="+value)
	}
	slices.Sort(params)
	return strings.TrimSuffix(strings.TrimSpace(a.Name+" "+a.Version)+": "+strings.Join(params, ", "), ": ")
}

// addCOCO joins the batches of one argument. Those with one name are one
// algorithm, unless they ran the same instance of a problem with different
// results. Even then they are if they share an archive and a comment, as some
// published data sets repeat their instances in several folders.
func (s *source) addCOCO(path string, archive bool, contents *coco.Contents) {
	s.warnings = append(s.warnings, contents.Warnings...)
	var parts []*part
	for _, b := range contents.Batches {
		folder := baseName(filepath.Join(path, b.Folder))
		p := newPart(cmp.Or(b.Name, folder), b.Comment, baseName(path))
		p.folder, p.artificial, p.missing = folder, b.Artificial, b.Missing
		p.append(b.Trials)
		parts = append(parts, p)
	}
	parts = merge(parts, func(a, b *part) bool { _, conflicts := a.overlap(b); return conflicts == 0 }, &s.warnings)
	for _, p := range parts {
		i := slices.IndexFunc(s.parts, func(o *part) bool { return archive && o.name == p.name && o.description == p.description })
		if i < 0 {
			s.parts = append(s.parts, p)
			continue
		}
		s.warnings = append(s.warnings, fmt.Sprintf("%s: the folders %s and %s repeat instances under one name and comment, and count as more runs of %s; if they are different algorithms, unpack the archive", path, s.parts[i].folder, p.folder, p.name))
		s.parts[i].append(p.sorted())
		s.parts[i].addMissing(p)
	}
	for _, p := range s.parts {
		if len(parts) == 1 {
			p.folder = baseName(path)
		}
	}
}
