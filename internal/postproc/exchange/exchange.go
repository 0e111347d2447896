// Package exchange has what the readers and writers of other tools' formats
// share: the walk through folders and archives, lines and their faults, the
// batches that a reader gives, and an export that is whole or absent.
package exchange

import (
	"fmt"
	"math"
	"path"
	"strings"

	"github.com/ertbench/ertbench/internal/base/archive"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/store"
)

// A Reader reads one format.
type Reader interface {
	// Visit reads a file if it is of this format, and reports whether it is.
	Visit(*File) (bool, error)
	// Finish adds the trials to the Contents, once all files have been offered.
	Finish() error
}

// A Format names a format in messages.
type Format string

// The formats.
const (
	COCO  Format = "COCO"
	IOH   Format = "IOHprofiler"
	CEC   Format = "CEC"
	Table Format = "table"
)

// A Batch is the trials that one folder, or one table, has under one name.
type Batch struct {
	Format Format
	// Folder is the path below the top of the data, or ".".
	Folder        string
	Name, Comment string
	// Unnamed says that Name is empty or a logger's default, and so tells nothing.
	Unnamed bool
	// Trials are in the order of the files, in which an instance's repetitions are
	// numbered as its runs, unless they are Numbered already.
	Trials   []*data.Trial
	Numbered bool
	// Missing lists the trials that are announced and have no rows.
	Missing []data.ID
	// Functions describes those that the files name. Function -1 is the first, and
	// so on: their numbers are settled when all data are read.
	Functions  []Function
	Artificial bool
}

// A Function is known by its name, and by its number unless that is negative.
type Function struct {
	Suite  string
	Number int
	Name   string
}

// Function returns what stands for a named function in this batch's trials.
func (b *Batch) Function(f Function) int {
	for i, known := range b.Functions {
		if known == f {
			return -1 - i
		}
	}
	b.Functions = append(b.Functions, f)
	return -len(b.Functions)
}

// Contents is what the readers have found in one argument.
type Contents struct {
	Options
	// Root is the argument.
	Root string
	// Results counts the results folders in it.
	Results  int
	Batches  []*Batch
	Warnings []string
	batches  map[[3]string]*Batch
	kept     int
}

// Warnf adds a warning.
func (c *Contents) Warnf(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

// Batch returns the batch of this folder and name, which it adds if need be.
func (c *Contents) Batch(format Format, folder, name, comment string) *Batch {
	key := [3]string{string(format), folder, name}
	if c.batches[key] == nil {
		if c.batches == nil {
			c.batches = map[[3]string]*Batch{}
		}
		c.batches[key] = &Batch{Format: format, Folder: folder, Name: name, Comment: comment, Unnamed: name == ""}
		c.Batches = append(c.Batches, c.batches[key])
	}
	return c.batches[key]
}

// maxRows bounds the memory, at 16 bytes for each improvement kept.
const maxRows = 60_000_000

// RowsPerTrial is the memory of a trial, in improvements.
const RowsPerTrial = 20

// Keep counts improvements that a line adds to the memory in use.
func (c *Contents) Keep(rows int, file string, line int) error {
	if c.kept += rows; c.kept > maxRows {
		return fmt.Errorf("%s, line %d: the data set has more than the limit of %d improvements, a trial counting as %d", file, line, maxRows, RowsPerTrial)
	}
	return nil
}

// Improve adds a value to a trace if it is finite and the best so far.
func Improve(trace *store.Trace, evaluations int64, value float64) bool {
	n := len(trace.Values)
	if math.IsInf(value, 0) || math.IsNaN(value) || n > 0 && value >= trace.Values[n-1] {
		return false
	}
	trace.Evaluations, trace.Values = append(trace.Evaluations, evaluations), append(trace.Values, value)
	return true
}

// NewTrial returns a trial of f itself, of which nothing but its course is known.
func NewTrial(id data.ID, evaluations int64, trace store.Trace) *data.Trial {
	return &data.Trial{
		ID: id, Status: store.StatusBudget, Evaluations: evaluations, Restarts: -1, Invalid: -1, Grid: data.FullGrid,
		Optimum: math.NaN(), BestF: trace.Best(), Target: math.Inf(-1), Hits: trace, Progress: trace,
	}
}

// OfErrors says that a trial's values are Δf, and gives it a final target.
func OfErrors(t *data.Trial, optimum, target float64) {
	t.HasDelta, t.Optimum, t.BestF, t.Target = true, optimum, optimum+t.Progress.Best(), target
	if _, ok := t.Hit(target); ok {
		t.Status = store.StatusTarget
	}
}

// Files finds the files that an index names, in any case, as Windows would.
type Files[T any] struct {
	ByName map[string]*T
	folded map[string]*T
}

// Add remembers what a file holds.
func (s *Files[T]) Add(f *File, content *T) error {
	if s.ByName == nil {
		s.ByName, s.folded = map[string]*T{}, map[string]*T{}
	} else if s.ByName[f.Name] != nil {
		return Twice(f)
	}
	s.ByName[f.Name], s.folded[strings.ToLower(f.Name)] = content, content
	return nil
}

// Find returns the content of a file, given its path from an index, or nil.
func (s *Files[T]) Find(index, relative string) *T {
	name := archive.Clean(path.Dir(index) + "/" + relative)
	if content := s.ByName[name]; content != nil {
		return content
	}
	return s.folded[strings.ToLower(name)]
}
