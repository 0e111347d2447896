// Package sheet reads a plain table of final values or of traces, as a
// spreadsheet saves it. docs/other-data.md describes what is accepted.
package sheet

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/ertbench/ertbench/internal/base/textfile"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/postproc/cecfile"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/store"
)

// NoSuite is the suite of a table that names none.
const NoSuite = "table"

type reader struct {
	*exchange.Contents
	// faults are those of the tables inside a folder.
	faults []error
}

// NewReader returns a reader. A file that is an argument itself must be a
// table; one in a folder is taken only if its headings are those of one.
func NewReader(c *exchange.Contents) exchange.Reader { return &reader{Contents: c} }

func (r *reader) Visit(f *exchange.File) (bool, error) {
	named := f.Name == "."
	if !slices.Contains([]string{".csv", ".tsv", ".txt"}, f.Ext()) && !named {
		return false, nil
	}
	h := r.findHeader(textfile.Tidy(f.Head()))
	switch recognised := h.isTrials() && len(h.columns) > 1; {
	case recognised:
	case !named, f.Ext() != ".csv" && f.Ext() != ".tsv" && len(h.columns) < 2:
		return false, nil
	}
	text, err := r.All(f)
	if err != nil {
		return true, err
	}
	if err = r.read(f, text, r.findHeader(text)); exchange.IsFault(err) && !named {
		r.faults, err = append(r.faults, err), nil
	}
	return true, err
}

// Finish lets a stray table stop nothing but the reading of tables.
func (r *reader) Finish() error {
	slices.SortFunc(r.faults, func(a, b error) int { return cmp.Compare(a.Error(), b.Error()) })
	for _, err := range r.faults {
		if r.Results == 0 && !slices.ContainsFunc(r.Batches, func(b *exchange.Batch) bool { return b.Format != exchange.Table }) {
			return err
		}
		r.Warnf("%v; the table is passed over", err)
	}
	return nil
}

// A sheet is a table whose rows have been read.
type sheet struct {
	*reader
	*header
	file      string
	groups    []*group
	maximized bool
}

func (r *reader) read(f *exchange.File, text string, h *header) error {
	unused, err := h.settle(f.Shown, r.Columns)
	if err != nil {
		return err
	} else if !h.has("dim") && r.Dim == 0 {
		return exchange.FaultAt(f.Shown, h.line, "%w", usage.Errorf("no column is headed dim; give the one dimension with --dims, or the column with --column dim=HEADING"))
	}
	s := &sheet{reader: r, header: h, file: f.Shown, maximized: r.Assumed["direction"] == "max"}
	if s.groups, err = r.groups(f.Shown, text, h); err != nil {
		return err
	} else if len(s.groups) == 0 {
		return exchange.FaultAt(f.Shown, h.line, "there is no row below the headings")
	}
	if err := cmp.Or(s.divide(), s.checkDirection()); err != nil {
		return err
	}
	trials := make([]*data.Trial, len(s.groups))
	for i, g := range s.groups {
		if trials[i], err = s.newTrial(g); err != nil {
			return err
		}
	}
	s.markCoarse(trials)
	for i, g := range s.groups {
		batch := r.Batch(exchange.Table, strings.TrimSuffix(f.Name, path.Ext(f.Name)), g.algorithm, "")
		if batch.Numbered = h.has("run"); g.function.Number < 0 {
			trials[i].Function = batch.Function(g.function)
		}
		batch.Trials = append(batch.Trials, trials[i])
	}
	s.warnOfLookalikes()
	if unused != nil {
		r.Warnf("%s: these columns are passed over: %s; --column gives one a role", f.Shown, strings.Join(unused, ", "))
	}
	return nil
}

// warnOfLookalikes finds names that differ only in case, width or a full stop, as typing makes them.
func (s *sheet) warnOfLookalikes() {
	first, seen := map[string]*group{}, map[string]bool{}
	for _, g := range s.groups {
		if seen[g.algorithm] {
			continue
		}
		seen[g.algorithm] = true
		if folded := strings.TrimRight(strings.ToLower(norm.NFKC.String(g.algorithm)), "."); first[folded] == nil {
			first[folded] = g
		} else {
			s.Warnf("%s, line %d: %s counts as another algorithm than %s", s.file, g.rows[0].line, exchange.Quote(g.algorithm), exchange.Quote(first[folded].algorithm))
		}
	}
}

// value is what the row says is to be minimised.
func (s *sheet) value(r row) float64 {
	if !math.IsNaN(r.delta) {
		return r.delta
	} else if s.maximized {
		return -r.f
	}
	return r.f
}

// divide leaves the rows of one run in each group, in the order of their evaluations.
func (s *sheet) divide() error {
	rows := s.Assumed["rows"]
	var doubtful *group
	traceLike := s.has("instance")
	for _, g := range s.groups {
		for i, r := range g.rows[1:] {
			if before := g.rows[i]; r.evaluations != before.evaluations && doubtful == nil {
				doubtful = g
			}
			traceLike = traceLike && r.evaluations > g.rows[i].evaluations && s.value(r) <= s.value(g.rows[i])
		}
	}
	switch {
	case s.has("run"):
	case doubtful == nil || rows == "runs":
		var runs []*group
		for _, g := range s.groups {
			for i := range g.rows {
				runs = append(runs, &group{g.key, g.rows[i : i+1]})
			}
		}
		s.groups = runs
	case rows == "" && traceLike:
		s.Warnf("%s: no column is headed run, so the rows of an instance count as one run's trace; if each is a run, add --assume rows=runs", s.file)
	case rows == "":
		return exchange.FaultAt(s.file, doubtful.rows[1].line, "%w", exchange.Ambiguous("rows", "no column is headed run, so a problem's rows may be several runs or the trace of one"))
	}
	for _, g := range s.groups {
		slices.SortStableFunc(g.rows, func(a, b row) int { return cmp.Compare(a.evaluations, b.evaluations) })
		for i, r := range g.rows[1:] {
			if before := g.rows[i]; r.evaluations == before.evaluations {
				return exchange.FaultAt(s.file, r.line, "this run is already on line %d; a trace needs a column of evaluations that differ, and another run its own number", before.line)
			} else if math.IsNaN(r.delta) != math.IsNaN(before.delta) {
				return exchange.FaultAt(s.file, r.line, "of this row and line %d, only one has an error", before.line)
			}
		}
	}
	return nil
}

// checkDirection refuses to minimise traces that only ever rise.
func (s *sheet) checkDirection() error {
	line := 0
	for _, g := range s.groups {
		for i, r := range g.rows[1:] {
			if before := g.rows[i]; r.f < before.f || !math.IsNaN(r.delta) {
				return nil
			} else if r.f > before.f && line == 0 {
				line = r.line
			}
		}
	}
	if line == 0 || s.Assumed["direction"] != "" {
		return nil
	}
	return exchange.FaultAt(s.file, line, "%w", exchange.Ambiguous("direction", "the values only rise, so more may be better"))
}

func (s *sheet) newTrial(g *group) (*data.Trial, error) {
	last, rules := g.rows[len(g.rows)-1], cecfile.RulesOf(g.function.Suite)
	budget := max(0, last.budget)
	if budget == 0 && s.Budget != nil {
		budget = s.Budget.For(g.dim)
	} else if budget == 0 && rules != nil && !s.has("evaluations") {
		budget = rules.Budget(g.dim)
	}
	if last.evaluations < 0 && budget == 0 {
		return nil, exchange.FaultAt(s.file, last.line, "%w", usage.Errorf("no column gives the evaluations or the budget; give that with --assume budget=1e4xD, or the column with --column evaluations=HEADING"))
	} else if budget > 0 && last.evaluations > budget {
		return nil, exchange.FaultAt(s.file, last.line, "%d evaluations are more than the budget of %d", last.evaluations, budget)
	}
	var trace store.Trace
	var choice store.Series
	evaluations, optimum := budget, math.NaN()
	for _, r := range g.rows {
		if r.evaluations >= 0 {
			evaluations = max(1, r.evaluations)
		}
		// Rows without an improvement are kept, to show where the value is known.
		if !exchange.Improve(&trace, evaluations, s.value(r)) && len(trace.Values) > 0 {
			trace.Evaluations, trace.Values = append(trace.Evaluations, evaluations), append(trace.Values, trace.Best())
		}
		if !math.IsNaN(r.chosen) && !math.IsInf(r.chosen, 0) {
			choice.Evaluations, choice.Values = append(choice.Evaluations, evaluations), append(choice.Values, r.chosen)
		}
		if !math.IsInf(r.f-r.delta, 0) && !s.maximized {
			optimum = r.f - r.delta
		}
	}
	p := data.Problem{Suite: g.function.Suite, Function: g.function.Number, Dim: g.dim}
	t := exchange.NewTrial(data.ID{Problem: p, Instance: g.instance, Run: g.run}, evaluations, trace)
	t.Budget, t.Restarts, t.Invalid, t.Choice, t.Coarse = budget, last.restarts, last.invalid, choice, last.coarse
	if t.Maximized = s.maximized && math.IsNaN(last.delta); !math.IsNaN(last.delta) {
		target := math.Inf(-1)
		if rules != nil {
			target = measure.CECSolved
		} else if last.status == store.StatusTarget {
			target = max(1e-8, trace.Best())
		}
		exchange.OfErrors(t, optimum, target)
	}
	t.Status = cmp.Or(last.status, t.Status)
	return t, s.Keep(exchange.RowsPerTrial, s.file, last.line)
}

// markCoarse tells logs of every improvement from samples at checkpoints, for
// each algorithm. A log starts at the first evaluation, has a row without an
// improvement only where it skips none or ends, and differs from run to run.
func (s *sheet) markCoarse(trials []*data.Trial) {
	coarse, first, differ := map[string]bool{}, map[key]*group{}, map[string]bool{}
	gaps := map[string]int{}
	for _, g := range s.groups {
		skips, best := g.rows[0].evaluations > 1 || g.rows[0].evaluations < 0, s.value(g.rows[0])
		sampled := skips
		for i, r := range g.rows[1:] {
			skipped := r.evaluations > g.rows[i].evaluations+1
			sampled = sampled || skipped && s.value(r) >= best && i+2 < len(g.rows) && math.IsNaN(r.chosen)
			skips, best = skips || skipped, min(best, s.value(r))
		}
		coarse[g.algorithm] = coarse[g.algorithm] || sampled
		if problem := (key{algorithm: g.algorithm, dim: g.dim}); first[problem] == nil {
			first[problem] = g
		} else if skips {
			gaps[g.algorithm]++
			a, b := first[problem].rows, g.rows
			n := min(len(a), len(b))
			if n > 2 { // The last row may be an early end.
				n--
			}
			differ[g.algorithm] = differ[g.algorithm] || !slices.EqualFunc(a[:n], b[:n], func(a, b row) bool { return a.evaluations == b.evaluations })
		}
	}
	for i, g := range s.groups {
		if !s.has("coarse") || len(g.rows) == 1 && trials[i].Evaluations > 1 {
			trials[i].Coarse = coarse[g.algorithm] || gaps[g.algorithm] > 0 && !differ[g.algorithm]
		}
	}
}
