package load

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/store"
)

// unpack copies a file of a packed results folder to the disk, where store reads it.
func (s *source) unpack(f *exchange.File) (bool, error) {
	folder, name := path.Dir(f.Name), path.Base(f.Name)
	if path.Ext(name) == ".trials" && path.Base(folder) == "trials" {
		folder, name = path.Dir(folder), filepath.Join("trials", name)
	} else if name != "manifest.json" {
		return false, nil
	}
	if f.Disk != "" {
		return true, nil
	}
	if s.scratch == "" {
		var err error
		if s.scratch, err = os.MkdirTemp("", "ertbench-"); err != nil {
			return true, err
		}
	}
	if s.unpacked[folder] == "" {
		s.unpacked[folder] = filepath.Join(s.scratch, strconv.Itoa(len(s.unpacked)))
		if err := os.MkdirAll(filepath.Join(s.unpacked[folder], "trials"), 0o700); err != nil {
			return true, err
		}
	}
	return true, f.Save(filepath.Join(s.unpacked[folder], name))
}

// readResults reads the folder with this path below the top, which lies in dir,
// and reports whether it is a results folder.
func (s *source) readResults(folder, dir string) (bool, error) {
	shown := filepath.Join(s.Root, folder)
	words := map[string]string{}
	results, err := store.ReadFunc(dir, func(r *store.Record) { s.trim(r, words) })
	switch {
	case errors.Is(err, store.ErrNotResults):
		return false, nil
	case err != nil && dir != shown:
		return true, errors.New(strings.ReplaceAll(err.Error(), dir, shown))
	case err != nil:
		return true, err
	}
	m := results.Manifest
	s.Results, s.suites = s.Results+1, append(s.suites, m.Suites...)
	for _, warning := range results.Warnings {
		s.Warnf("%s", strings.ReplaceAll(warning, dir, shown))
	}
	for _, suite := range m.Suites {
		delete(suite.Settings, "metrics") // Sampling them changes no trial.
	}
	byLabel := map[string]*part{}
	for _, a := range m.Algorithms {
		p := s.newPart(folder, a.Label, describe(a))
		p.sources, p.spotChecked, p.unrepeatable = []string{p.place.base()}, a.SpotChecked, a.Unrepeatable
		p.method, p.params = a.Name, a.Params
		for _, sum := range a.Checksums {
			p.checksums[sum]++
		}
		byLabel[a.Label], s.parts = p, append(s.parts, p)
	}
	var arena data.Arena
	for i, r := range results.Records {
		p := byLabel[r.Algorithm]
		if suite := m.Suite(r.Suite); suite != nil {
			p.settings[r.Suite] = suite.Settings
		}
		if r.Doubt != "" && p.unrepeatable == "" {
			p.unrepeatable = "it " + r.Doubt
		}
		p.trials, results.Records[i] = append(p.trials, entry{m.Seed, arena.FromRecord(r)}), nil
	}
	for _, key := range results.Missing {
		if p := byLabel[key.Algorithm]; p != nil {
			p.planned = append(p.planned, slot{m.Seed, data.IDOf(key)})
		}
	}
	return true, nil
}

// trim frees what a record does not need, since all of a folder's are in memory at once.
func (s *source) trim(r *store.Record, words map[string]string) {
	if r.Metrics, r.Failure = nil, nil; !s.Details {
		r.BestX, r.RestartLog = nil, nil
	}
	for _, word := range []*string{&r.Algorithm, &r.Suite, (*string)(&r.Status), &r.Doubt} {
		if _, ok := words[*word]; !ok {
			words[*word] = *word
		}
		*word = words[*word]
	}
	for _, trace := range []*store.Trace{&r.Trace, &r.NoisyTrace, (*store.Trace)(&r.Choice)} {
		trace.Evaluations, trace.Values = slices.Clone(trace.Evaluations), slices.Clone(trace.Values) // without spare capacity
	}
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
