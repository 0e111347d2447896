package cecfile

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/vec"
	"github.com/ertbench/ertbench/store"
)

const solved = measure.CECSolved

// fileName matches jSO_3_10.txt, and also jSO_F03_D10.txt and jSO_3_10D.txt, but not our ecdf_10D_f001.csv.
var fileName = regexp.MustCompile(`(?i)^(.+)_([fd]?)(0?[1-9]\d{0,3})(d?)_([fd]?)(0?[1-9]\d{0,3})(d?)\.(?:txt|dat|csv|tsv)$`)

var tableHeading = regexp.MustCompile(`(?im)(^|[,;\t])[ "]*(algorithm|dim|dimension)[ "]*[,;\t]`)

// IsMatrix recognises a matrix by its name.
func IsMatrix(name string) bool { return fileName.MatchString(filepath.Base(name)) }

// An entry is a matrix with the two numbers in its file's name.
type entry struct {
	*matrix
	folder, algorithm string
	first, second     int
	// order is "function_dim" or "dim_function" if letters show it.
	order string
}

type reader struct {
	*exchange.Contents
	rules   *Rules
	entries []entry
	seen    exchange.Files[matrix]
	unread  []string
}

// NewReader returns a reader for the year that the options' suite gives.
func NewReader(c *exchange.Contents) exchange.Reader {
	return &reader{Contents: c, rules: RulesOf(c.Suite)}
}

func (r *reader) Visit(f *exchange.File) (bool, error) {
	m := fileName.FindStringSubmatch(filepath.Base(f.Shown))
	if m == nil || f.Ext() == ".dat" && strings.HasPrefix(string(f.Head()), "%") || tableHeading.Match(f.Head()) { // COCO's, or a table
		return false, nil
	} else if r.rules == nil {
		r.unread = append(r.unread, filepath.Base(f.Shown))
		return true, nil
	}
	e := entry{folder: path.Dir(f.Name), algorithm: m[1]}
	e.first, _ = strconv.Atoi(m[3]) // They are digits.
	e.second, _ = strconv.Atoi(m[6])
	if before, after := strings.ToLower(m[2]+m[4]), strings.ToLower(m[5]+m[7]); before == "f" || after == "d" {
		e.order = "function_dim"
	} else if before == "d" || after == "f" {
		e.order = "dim_function"
	}
	var err error
	if e.matrix, err = r.parseMatrix(f); err != nil {
		return true, err
	}
	r.entries = append(r.entries, e)
	return true, r.seen.Add(f, e.matrix)
}

func (r *reader) Finish() error {
	if r.unread != nil {
		r.Warnf("%s: CEC matrices, such as %s, are read only if --suite cec2017 or --suite cec2022 gives their year", r.Root, slices.Min(r.unread))
	}
	slices.SortFunc(r.entries, func(a, b entry) int { return cmp.Compare(a.file, b.file) })
	for _, entries := range data.Split(r.entries, func(e entry) [2]string { return [2]string{e.folder, e.algorithm} }) {
		problems, err := r.problemsOf(entries)
		if err != nil {
			return err
		}
		files, rises := map[data.Problem]string{}, ""
		for i, e := range entries {
			p := problems[i]
			if other, twice := files[p]; twice {
				return fmt.Errorf("%s and %s are both for %v; remove one", other, e.file, p)
			} else if files[p] = e.file; r.rules.year == 2017 && p.Function == 2 {
				r.Warnf("%s: the matrices of f2 are passed over, since the competition dropped that function", e.algorithm)
				continue
			}
			checkpoints := r.rules.checkpoints(p.Dim)
			if line := e.rise(len(checkpoints)); line > 0 && rises == "" {
				rises = fmt.Sprintf("%s, line %d", e.file, line)
			}
			batch := r.Batch(exchange.CEC, e.folder, e.algorithm, "")
			for j, column := range e.columns {
				t, err := r.newTrial(data.ID{Problem: p, Instance: 1}, checkpoints, column)
				if err != nil {
					return exchange.FaultAt(e.file, e.lineOf(j, len(column)-1), "run %d: %w", j+1, err)
				}
				batch.Trials = append(batch.Trials, t)
			}
		}
		if rises != "" {
			r.Warnf("%s: an error rises, here and perhaps elsewhere; the last checkpoint counts, as in the competition, and no earlier one counts as better", rises)
		}
	}
	return nil
}

// problemsOf reads the names of one entrant's files. Some put the dimension
// first, and in 2017 some number the functions after f2 one lower.
func (r *reader) problemsOf(entries []entry) ([]data.Problem, error) {
	// read returns the problems, and the first file that this order cannot explain.
	read := func(order string, official bool) (problems []data.Problem, misfit string) {
		for _, e := range entries {
			p := data.Problem{Suite: r.Suite, Function: e.first, Dim: e.second}
			if cmp.Or(e.order, order) == "dim_function" {
				p.Function, p.Dim = p.Dim, p.Function
			}
			_, err := r.rules.Function(p.Function)
			if err != nil && p.Function != 2 || !slices.Contains(r.rules.Protocol.Dims, p.Dim) && (official || p.Dim < 2) {
				misfit = cmp.Or(misfit, e.file)
			}
			problems = append(problems, p)
		}
		return problems, misfit
	}
	problems, misfit := read("function_dim", true)
	switch swapped, misfitSwapped := read("dim_function", true); {
	case misfit != "" && misfitSwapped != "":
		if problems, misfit = read(cmp.Or(r.Assumed["names"], "function_dim"), false); misfit != "" {
			return nil, fmt.Errorf("%s does not name a function and a dimension of %s, as ALG_3_10.txt does", misfit, r.Suite)
		}
	case misfit != "":
		problems = swapped
	case misfitSwapped != "" || slices.Equal(problems, swapped) || r.Assumed["names"] == "function_dim":
	case r.Assumed["names"] == "dim_function":
		problems = swapped
	default:
		return nil, exchange.Ambiguous("names", entries[0].file+" may have the function or the dimension first")
	}
	has := func(function int) bool {
		return slices.ContainsFunc(problems, func(p data.Problem) bool { return p.Function == function })
	}
	if numbering := r.Assumed["numbering"]; r.rules.year != 2017 || has(30) || numbering == "1-30" {
		return problems, nil
	} else if numbering == "1-29" && has(2) {
		for i := range problems {
			if problems[i].Function > 1 {
				problems[i].Function++
			}
		}
	} else if has(2) {
		return nil, exchange.Ambiguous("numbering", filepath.Dir(entries[0].file)+" has f2 and no f30, so it may number the functions without the dropped f2")
	}
	return problems, nil
}

func (r *reader) newTrial(id data.ID, checkpoints []int64, column []float64) (*data.Trial, error) {
	n, budget := len(checkpoints), checkpoints[len(checkpoints)-1]
	errors := slices.Clone(column[:n])
	for i := n - 2; i >= 0; i-- {
		errors[i] = max(errors[i], errors[i+1])
	}
	// From the checkpoint end on, the error is the last one, or a solved one.
	end := slices.IndexFunc(errors, func(v float64) bool { return v <= max(errors[n-1], solved) })
	isSolved, used := errors[n-1] <= solved, budget
	if isSolved {
		used = checkpoints[end]
	}
	var detail *data.Detail
	if r.rules.year == 2022 {
		stated := column[n]
		if !(stated >= 0 && stated < 1<<53) || stated != math.Trunc(stated) {
			return nil, fmt.Errorf("the last row holds the evaluations used, FEterm, and %v is none", stated)
		}
		// Some entrants always write the budget there, and some a checkpoint's number.
		switch term := int64(stated); {
		case isSolved && (term >= budget || term <= int64(n+1) && (end > 0 || term == 0)):
			detail = &data.Detail{Scored: int64(math.Ceil(vec.Pow(10, float64(end)/5-3)*float64(budget) - 1e-6))}
		case isSolved, term < budget && term > int64(n+1) && (end == 0 || term > checkpoints[end-1]):
			used = term
		case term != budget && term > int64(n+1):
			detail = &data.Detail{Scored: term}
		}
	}
	// Checkpoints without an improvement are kept, to show where the error is known.
	var trace store.Trace
	for i, v := range errors {
		if checkpoints[i] < used && v > solved && v < math.Inf(1) {
			trace.Evaluations, trace.Values = append(trace.Evaluations, checkpoints[i]), append(trace.Values, v)
		}
	}
	if errors[n-1] < math.Inf(1) {
		trace.Evaluations, trace.Values = append(trace.Evaluations, used), append(trace.Values, errors[n-1])
	}
	t := exchange.NewTrial(id, used, trace)
	if t.Budget, t.Coarse, t.Detail = budget, true, detail; used < budget {
		t.Status = store.StatusDone
	}
	exchange.OfErrors(t, math.NaN(), solved)
	return t, nil
}
