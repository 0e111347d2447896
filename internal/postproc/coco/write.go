package coco

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/table"
	"github.com/ertbench/ertbench/store"
)

// cocoSuites are the single-objective suites that cocopp knows.
var cocoSuites = []string{"bbob", "bbob-noisy", "bbob-largescale", "bbob-mixint", "bbob-boxed", "sbox-cost"}

// Write writes a folder in dir for each algorithm and suite, in the bbob-new2
// format, and returns their paths. It overwrites nothing: cocopp would mix old
// files with the new.
func Write(set *data.Set, dir string) (folders, warnings []string, err error) {
	type job struct {
		algorithm *data.Algorithm
		problems  []data.Problem
	}
	var jobs []job
	var slugs data.Slugs
	for _, a := range set.Algorithms {
		problems := slices.DeleteFunc(a.Problems(), func(p data.Problem) bool { return !a.Trials[p][0].HasDelta })
		if n := len(a.Trials) - len(problems); n > 0 {
			warnings = append(warnings, fmt.Sprintf("%s: %d problems have no known optimum, which COCO's format needs, and are left out", a.Name, n))
		}
		if id := quotable(a.Name); id != a.Name {
			warnings = append(warnings, fmt.Sprintf("%s is written as %s, since COCO's format cannot quote its name", a.Name, id))
		}
		bySuite := data.Split(problems, func(p data.Problem) string { return p.Suite })
		for _, problems := range bySuite {
			name, suite := a.Name, problems[0].Suite
			if len(bySuite) > 1 {
				name += "_" + suite
			}
			if !slices.Contains(cocoSuites, suite) {
				warnings = append(warnings, fmt.Sprintf("%s: cocopp does not know the suite %s, though ertbench can read it back", a.Name, suite))
			}
			folder := filepath.Join(dir, slugs.For(name))
			if _, err := os.Lstat(folder); err == nil {
				return nil, nil, usage.Errorf("%s exists already: remove it, or export to another folder", folder)
			}
			jobs, folders = append(jobs, job{a, problems}), append(folders, folder)
		}
	}
	if len(jobs) == 0 {
		return nil, warnings, errors.New("there is no trial that COCO's format can hold")
	}
	for i, j := range jobs {
		for _, problems := range data.Split(j.problems, func(p data.Problem) int { return p.Function }) {
			if err := writeFunction(folders[i], j.algorithm, problems); err != nil {
				return nil, warnings, err
			}
		}
	}
	return folders, warnings, nil
}

// quotable replaces what would end a quoted value, or be an escape to Python.
func quotable(text string) string {
	return strings.NewReplacer("'", "’", `\`, "/").Replace(table.Printable(text))
}

func writeFunction(folder string, a *data.Algorithm, problems []data.Problem) error {
	function := problems[0].Function
	if err := os.MkdirAll(filepath.Join(folder, fmt.Sprintf("data_f%d", function)), 0o777); err != nil {
		return err
	}
	var index []byte
	for _, p := range problems {
		base := fmt.Sprintf("data_f%d/bbobexp_f%[1]d_DIM%d", function, p.Dim)
		precision := 1e-8
		if target := a.Trials[p][0].Target; target >= 0 {
			precision = target
		}
		index = fmt.Appendf(index, "suite = '%s', funcId = %d, DIM = %d, Precision = %s, algId = '%s', coco_version = '', logger = 'bbob', data_format = 'bbob-new2'\n%% %s\n%s.dat",
			quotable(p.Suite), function, p.Dim, table.Exact(precision), quotable(a.Name), table.Printable(a.Description), base)
		var hits, progress []byte
		for _, t := range a.Trials[p] {
			index = fmt.Appendf(index, ", %d:%d|%.1e", t.Instance, t.Evaluations, min(t.Progress.Best(), noValue))
			hits, progress = appendTrial(hits, t, t.Hits), appendTrial(progress, t, t.Progress)
		}
		index = append(index, '\n')
		base = filepath.Join(folder, base)
		if err := errors.Join(os.WriteFile(base+".dat", hits, 0o666), os.WriteFile(base+".tdat", progress, 0o666)); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(folder, fmt.Sprintf("bbobexp_f%d.info", function)), index, 0o666)
}

// noValue is the Δf of a trial that has not yet seen a finite value. cocopp
// needs a finite row at the first evaluation. Read knows the number, and skips it.
const noValue = 9.87654321e98

// appendTrial writes Δf at full precision: rounding could carry it across a target.
func appendTrial(out []byte, t *data.Trial, trace store.Trace) []byte {
	optimum := t.Optimum
	out = fmt.Appendf(out, "%% f evaluations | g evaluations | best noise-free fitness - Fopt (%.16e) + sum g_i+ | measured fitness | best measured fitness or single-digit g-values | x1 | x2...\n", optimum)
	if math.IsNaN(optimum) {
		optimum = 0
	}
	last := row{}
	write := func(r row) {
		out, last = fmt.Appendf(out, "%d 0 %+.16e %+.9e %+.9[3]e\n", r.evaluations, r.delta, r.delta+optimum), r
	}
	if len(trace.Values) == 0 {
		write(row{1, noValue})
	} else if trace.Evaluations[0] > 1 {
		write(row{1, max(noValue, trace.Values[0])})
	}
	for i, v := range trace.Values {
		write(row{trace.Evaluations[i], v})
	}
	if last.evaluations < t.Evaluations {
		write(row{t.Evaluations, last.delta})
	}
	return out
}
