package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/safefile"
)

const (
	formatName    = "ertbench-results"
	formatVersion = 1
	manifestName  = "manifest.json"
)

// ErrNotResults means that a folder has no ertbench manifest.
var ErrNotResults = errors.New("not an ertbench results folder")

// A Manifest says what a folder's trials were run with, and which were planned.
type Manifest struct {
	Format        string `json:"format"`
	FormatVersion int    `json:"format_version"`
	// Versions lists the releases of ertbench that have written here.
	Versions   []string    `json:"ertbench_versions"`
	Seed       uint64      `json:"seed"`
	Algorithms []Algorithm `json:"algorithms"`
	Suites     []Suite     `json:"suites"`
	Plans      []Plan      `json:"plans"`
}

// An Algorithm is one labelled configuration of a plugin's algorithm.
type Algorithm struct {
	Label    string `json:"label"`
	Name     string `json:"name"`
	Version  string `json:"version,omitempty"`
	Citation string `json:"citation,omitempty"`
	// Params holds every parameter, defaults included.
	Params map[string]string `json:"params"`
	// Plugin is where the binary was last found.
	Plugin string `json:"plugin"`
	// Checksums are the SHA-256 sums of the plugins that ran the trials: of the
	// file, or for one with further sources, of the sums of them all.
	Checksums []string `json:"checksums"`
	// Release is the version of ertbench that last ran it. Version 0.1.0 left it empty.
	Release string `json:"release,omitempty"`
	// Upgrades are the SHA-256 sums of later releases of a shipped plugin, which
	// gave the stored records again and so count as the same plugin.
	Upgrades []string `json:"upgrades,omitempty"`
	// Environment has the versions of the interpreter and libraries that ran it.
	Environment map[string][]string `json:"environment,omitempty"`
	// SpotChecked says that a run has repeated some of its trials, each alone.
	// Unrepeatable then describes one that gave another record, if any did.
	SpotChecked  bool   `json:"spot_checked,omitempty"`
	Unrepeatable string `json:"unrepeatable,omitempty"`
	// Generation rises when the user has the trials redone. Records of
	// earlier generations stay in their files, and are no longer read.
	Generation int `json:"generation"`
}

// A Suite holds the settings that all trials on a suite share.
type Suite struct {
	Name string `json:"name"`
	// Settings maps the name of a setting of ertbench run to its value.
	Settings  map[string]string `json:"settings"`
	Functions []Function        `json:"functions"`
}

// A Function gives reports the name and group of a suite's function.
type Function struct {
	ID    int    `json:"id"`
	Name  string `json:"name"`
	Group string `json:"group,omitempty"`
}

// A Plan is a block of trials: all combinations of its fields. The lists of
// numbers are written as on the command line, such as "1-5,8".
type Plan struct {
	Algorithm string `json:"algorithm"`
	Suite     string `json:"suite"`
	Functions string `json:"functions"`
	Dims      string `json:"dims"`
	Instances string `json:"instances"`
	Runs      int    `json:"runs"`
}

// Keys yields the plan's trials.
func (p Plan) Keys() iter.Seq[Key] {
	return func(yield func(Key) bool) {
		// ReadManifest has refused lists that do not parse.
		functions, _ := ranges.Parse(p.Functions)
		dims, _ := ranges.Parse(p.Dims)
		instances, _ := ranges.Parse(p.Instances)
		for _, function := range functions {
			for _, dim := range dims {
				for _, instance := range instances {
					for run := 1; run <= p.Runs; run++ {
						if !yield(Key{p.Algorithm, p.Suite, function, dim, instance, run}) {
							return
						}
					}
				}
			}
		}
	}
}

// Algorithm returns the entry with this label, or nil.
func (m *Manifest) Algorithm(label string) *Algorithm {
	if i := slices.IndexFunc(m.Algorithms, func(a Algorithm) bool { return a.Label == label }); i >= 0 {
		return &m.Algorithms[i]
	}
	return nil
}

// Suite returns the entry with this name, or nil.
func (m *Manifest) Suite(name string) *Suite {
	if i := slices.IndexFunc(m.Suites, func(s Suite) bool { return s.Name == name }); i >= 0 {
		return &m.Suites[i]
	}
	return nil
}

// ReadManifest reads a folder's manifest. The error is ErrNotResults if there
// is none.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestName)
	text, err := safefile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w (it has no %s)", dir, ErrNotResults, manifestName)
	} else if err != nil {
		return nil, err
	}
	// A newer format may not fit Manifest, so the version is looked at first.
	m := new(Manifest)
	err = json.Unmarshal(text, m)
	switch {
	case m.Format == formatName && m.FormatVersion > formatVersion:
		return nil, fmt.Errorf("%s has format version %d, and this ertbench reads up to version %d: use a newer ertbench", dir, m.FormatVersion, formatVersion)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case m.Format != formatName || m.FormatVersion < 1:
		return nil, fmt.Errorf("%s: %w (its %s is another program's)", dir, ErrNotResults, manifestName)
	}
	for _, p := range m.Plans {
		for _, list := range []string{p.Functions, p.Dims, p.Instances} {
			if _, err := ranges.Parse(list); err != nil {
				return nil, fmt.Errorf("%s is damaged: %w", path, err)
			}
		}
	}
	return m, nil
}

// UpdateManifest changes a folder's manifest atomically, creating the folder
// and an empty manifest if need be. Processes take turns. If change fails,
// nothing is written.
func UpdateManifest(dir string, change func(*Manifest) error) (*Manifest, error) {
	if err := os.MkdirAll(filepath.Join(dir, locksDir), 0o777); err != nil {
		return nil, err
	}
	unlock, err := safefile.Lock(filepath.Join(dir, locksDir, "manifest"))
	if err != nil {
		return nil, err
	}
	defer unlock()
	path := filepath.Join(dir, manifestName)
	m := &Manifest{Format: formatName, FormatVersion: formatVersion}
	if _, err := os.Stat(path); err == nil {
		if m, err = ReadManifest(dir); err != nil {
			return nil, err
		}
	} else if files, _ := trialFiles(dir); len(files) > 0 {
		return nil, fmt.Errorf("%s has trial files but no %s: restore it, or use another folder", dir, manifestName)
	}
	if err := change(m); err != nil {
		return nil, err
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return nil, err
	}
	return m, safefile.Write(path, append(text, '\n'), 0o666)
}
