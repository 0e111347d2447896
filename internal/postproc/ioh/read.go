// Package ioh reads IOHprofiler's data, with its JSON or its older .info
// indexes, and writes the former. docs/other-data.md describes what is accepted.
package ioh

import (
	"bytes"
	"cmp"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/store"
)

type reader struct {
	*exchange.Contents
	listings []*listing
	files    exchange.Files[dataFile]
}

// NewReader returns a reader. It comes before COCO's, whose files have the same extensions.
func NewReader(c *exchange.Contents) exchange.Reader { return &reader{Contents: c} }

var infoHeading = regexp.MustCompile(`^[^\r\n]*,\s*(algInfo|maximization|funcName)\s*=`)

// IsIndex recognises an index by its usual name.
func IsIndex(f *exchange.File) bool {
	return (f.Ext() == ".json" || f.Ext() == ".info") && strings.HasPrefix(strings.ToLower(path.Base(f.Name)), "iohprofiler_")
}

func (r *reader) Visit(f *exchange.File) (bool, error) {
	switch f.Ext() {
	case ".json":
		if IsIndex(f) || bytes.Contains(f.Head(), []byte(`"function_id"`)) && bytes.Contains(f.Head(), []byte(`"scenarios"`)) {
			return true, r.readJSON(f)
		}
	case ".info":
		if IsIndex(f) || infoHeading.Match(f.Head()) {
			return true, r.readInfo(f)
		}
	case ".tdat", ".cdat", ".idat": // They add no improvement to the .dat file's.
		return dataHeading.Match(f.Head()), nil
	case ".dat":
		if dataHeading.Match(bytes.ReplaceAll(f.Head(), []byte("\u00a0"), []byte(" "))) {
			file, err := r.parseData(f)
			if exchange.IsFault(err) {
				file.err, err = err, nil
			}
			return true, cmp.Or(err, r.files.Add(f, file))
		}
	}
	return false, nil
}

func (r *reader) Finish() error {
	slices.SortStableFunc(r.listings, func(a, b *listing) int { return cmp.Compare(a.index, b.index) })
	var joined []*listing
	byFile := map[*dataFile]*listing{}
	for _, l := range r.listings {
		file := r.files.Find(l.index, l.file)
		switch old := byFile[file]; {
		case file == nil:
			r.Warnf("%s, line %d: %s is missing, or does not start with its column names, so its %d runs count as missing", l.shown, l.line, exchange.Quote(l.file), len(l.runs))
			joined = append(joined, l)
		case file.err != nil:
			return file.err
		case old == nil:
			joined, byFile[file] = append(joined, l), l
		case old.heading != l.heading:
			return exchange.FaultAt(l.shown, l.line, "%s is also listed for another problem or algorithm, in %s, line %d", exchange.Quote(l.file), old.shown, old.line)
		case len(old.runs) < len(file.blocks): // Otherwise it is a copy of the index.
			old.runs = append(old.runs, l.runs...)
		}
	}
	for _, l := range joined {
		if err := r.addRuns(l, cmp.Or(r.files.Find(l.index, l.file), &dataFile{})); err != nil {
			return err
		}
	}
	var unlisted []string
	for name, file := range r.files.ByName {
		if byFile[file] == nil {
			unlisted = append(unlisted, name)
		}
	}
	if unlisted != nil {
		r.Warnf("%s: no index lists %d of IOHprofiler's .dat files, such as %s, which are left out; closing the logger writes the index", r.Root, len(unlisted), slices.Min(unlisted))
	}
	return nil
}

// maximizes goes by the index, or else by the way that the best value has moved.
func (r *reader) maximizes(l *listing, file *dataFile) (bool, error) {
	suite, standard := l.ourSuite()
	switch {
	case l.direction != "":
		return l.direction == "max", nil
	case file.rose != file.fell:
		return file.rose, nil
	case standard || len(file.blocks) == 0:
		return suite == "pbo", nil
	case r.Assumed["direction"] != "":
		return r.Assumed["direction"] == "max", nil
	}
	return false, exchange.FaultAt(l.shown, l.line, "%w", exchange.Ambiguous("direction", "the data do not show whether less or more is better"))
}

func (r *reader) addRuns(l *listing, file *dataFile) error {
	maximized, err := r.maximizes(l, file)
	if err != nil {
		return err
	}
	if file.warning != "" {
		r.Warnf("%s", file.warning)
	}
	batch := r.Batch(exchange.IOH, path.Dir(l.index), l.algorithm, l.info)
	if batch.Unnamed = batch.Name == "" || batch.Name == "algorithm_name"; batch.Comment == "algorithm_info" {
		batch.Comment = ""
	}
	suite, standard := l.ourSuite()
	p := data.Problem{Suite: suite, Function: l.function, Dim: l.dim}
	if name := l.functionName; standard && suite == "pbo" {
		p.Function = batch.Function(exchange.Function{Suite: suite, Number: l.function, Name: pboNames[l.function-1]})
	} else if name != "" && !standard {
		p.Function = batch.Function(exchange.Function{Suite: suite, Number: l.function, Name: name})
	}
	if len(l.runs) > len(file.blocks) { // A run without evaluations has no rows.
		l.runs = slices.DeleteFunc(l.runs, func(listed run) bool { return listed.Evals == 0 })
	}
	if len(l.runs) != len(file.blocks) && file.name != "" {
		r.Warnf("%s, line %d: %d runs are listed, but %s has %d; those that are not in both count as missing", l.shown, l.line, len(l.runs), exchange.Quote(l.file), len(file.blocks))
	}
	for i := range max(len(l.runs), len(file.blocks)) {
		id := data.ID{Problem: p}
		if i < len(l.runs) {
			id.Instance = int(l.runs[i].Instance)
		}
		if i >= min(len(l.runs), len(file.blocks)) {
			batch.Missing = append(batch.Missing, id)
			continue
		}
		b, listed := file.blocks[i], l.runs[i]
		if l.exact && b.last > listed.Evals {
			return exchange.FaultAt(file.name, b.line, "run %d reaches evaluation %d, but %s gives it only %d; one of the two files has lost a run", i+1, b.last, l.shown, listed.Evals)
		}
		t := newTrial(id, b, listed, maximized)
		if optimum, known := pboOptimum(l.function, l.dim); l.errors || standard && suite != "pbo" && !maximized {
			exchange.OfErrors(t, math.NaN(), 1e-8)
		} else if standard && suite == "pbo" && maximized && known {
			t.SetOptimum(-optimum)
			exchange.OfErrors(t, -optimum, 0)
		}
		batch.Trials = append(batch.Trials, t)
	}
	return nil
}

func newTrial(id data.ID, b block, listed run, maximized bool) *data.Trial {
	trace, sign := b.least, 1.0
	if maximized {
		trace, sign = b.most, -1
	}
	// A logger with other triggers than improvement may have no row for the best point.
	if best, n := listed.Best, len(trace.Values); best.Y != nil && best.Evals >= 1 && best.Evals <= listed.Evals && n > 0 &&
		sign**best.Y < trace.Values[n-1]-1e-9*max(1, math.Abs(*best.Y)) && !slices.Contains(trace.Evaluations, best.Evals) {
		before, _ := slices.BinarySearch(trace.Evaluations, best.Evals)
		trace = store.Trace{Evaluations: append(trace.Evaluations[:before], best.Evals), Values: append(trace.Values[:before], sign**best.Y)}
	}
	t := exchange.NewTrial(id, max(b.last, listed.Evals), trace)
	if t.Maximized = maximized; len(listed.Best.X) > 0 {
		t.Detail = &data.Detail{BestX: listed.Best.X}
	}
	return t
}
