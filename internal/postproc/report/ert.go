package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/postproc/stats"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

// tableTargets are the columns of BBOB's ERT tables.
var tableTargets = []float64{1e1, 1e-1, 1e-3, 1e-5, 1e-7}

// An ertTable builds the ERT table of some problems.
type ertTable struct {
	*suite
	*table.Table
	targets []float64
	// final names the target for which successes are counted.
	final string
	// tests is the factor of the Bonferroni correction.
	tests int
	// referenceName is empty if ERTs are shown as they are.
	referenceName string
}

func (s *suite) ertTables() {
	to := s.section("ERT tables", "")
	for _, in := range s.dimScopes() {
		problems := s.all.WithDelta(in.problems)
		if len(problems) == 0 {
			continue
		}
		t := ertTable{suite: s, Table: table.New("Function", "Algorithm"), targets: s.Targets, tests: len(problems)}
		if t.targets == nil {
			t.targets = s.anyReachable(tableTargets, problems)
		}
		t.final = "each function's final target; a harder one is left empty"
		if finals := slices.Compact(each(problems, s.finalTarget)); len(finals) == 1 {
			t.final = "Δf = " + table.Short(finals[0])
		}
		if s.reference != nil {
			t.referenceName = s.reference.Name
		} else if len(s.all.Entrants(problems...).Algorithms) > 1 {
			t.referenceName = "best of the compared"
		}
		for _, target := range t.targets {
			t.Header = append(t.Header, "Δf = "+table.Short(target))
		}
		t.Header, t.Keys = append(t.Header, "Successes"), 2
		t.Title, t.Caption = fmt.Sprintf("ERT on %s, %s", s.name, in.label), t.caption()
		t.Data = longTable("delta_f", "ert", "dispersion", "reference", "reference_ert", "ratio", "successes", "trials", "median_evaluations", "p_best_corrected")
		for _, p := range problems {
			t.addProblem(p)
		}
		// The overview has BBOB's two usual dimensions, or else the largest.
		usual := slices.Contains(s.dims, 5) || slices.Contains(s.dims, 20)
		in.ByRow, in.Overview = true, in.Overview || in.Dim == 5 || in.Dim == 20 || !usual && in.Dim == slices.Max(s.dims)
		s.addTable(to, in.place, "ert_"+in.key, t.Table)
	}
}

func (s *suite) finalTarget(p data.Problem) float64 { return max(1e-8, s.all.Floor(p)) }

func (t ertTable) caption() string {
	text := "ERT in evaluations."
	if t.referenceName != "" {
		text = fmt.Sprintf("ERT divided by the reference ERT in each function's first row (%s); with a †, where the reference has none, ERT itself.", t.referenceName)
	}
	text += fmt.Sprintf(" In brackets, half the range from the 10th to the 90th percentile of the bootstrapped running times. "+
		"Where no trial succeeded, ∞, and for the hardest target the median evaluations used in square brackets. Successes are for %s.", t.final)
	if len(t.all.Algorithms) > 1 {
		text += fmt.Sprintf(" A bold entry with ★ is better than all other algorithms by the rank-sum test with p < 0.05, or p < 1e-k where k follows the star, with a Bonferroni correction of %d. Trials that missed the target are compared by their Δf.", t.tests)
	}
	return text
}

func (t ertTable) addProblem(p data.Problem) {
	algorithms := t.all.Entrants(p).Algorithms
	trials := each(algorithms, func(a *data.Algorithm) []*data.Trial { return a.Trials[p] })
	head := []table.Cell{t.rowName(p), table.Text(t.referenceName)}
	rows := each(algorithms, func(a *data.Algorithm) []table.Cell { return []table.Cell{{}, table.Text(a.Name)} })
	lengths := each(trials, func(list []*data.Trial) float64 { return stats.Quantile(measure.Lengths(list), 0.5) })
	hardest := slices.Min(t.targets)
	if t.Targets == nil {
		hardest = slices.Min(t.all.Reachable(t.targets, p))
	}
	for _, target := range t.targets {
		if target < t.all.Floor(p) && t.Targets == nil { // Targets that the user chose are shown, with a warning.
			head = append(head, table.Cell{})
			for i := range rows {
				rows[i] = append(rows[i], table.Cell{})
			}
			continue
		}
		reference := t.referenceERT(p, trials, target)
		head = append(head, table.Number(reference, 2))
		winner, pValue := measure.Winner(trials, target)
		for i, a := range algorithms {
			r, dispersion := measure.RuntimesOf(trials[i], target), measure.Dispersion(trials[i], target)
			ratio, used, corrected := math.NaN(), lengths[i], math.NaN()
			if reference < math.Inf(1) {
				ratio = r.ERT() / reference
			}
			var text string
			switch {
			case len(r.Successes) == 0 && target == hardest:
				text = "∞ [" + table.Round(used, 2) + "]"
			case len(r.Successes) == 0:
				text = "∞"
			case !math.IsNaN(ratio):
				text = fmt.Sprintf("%s (%s)", table.Round(ratio, 2), table.Round(dispersion/reference, 1))
			default:
				text = fmt.Sprintf("%s (%s)", table.Round(r.ERT(), 2), table.Round(dispersion, 1))
				if t.referenceName != "" {
					text += "†"
				}
			}
			if i == winner {
				corrected = min(1, pValue*float64(t.tests))
			}
			rows[i] = append(rows[i], table.Figures(text+star(corrected)).Strong(corrected < level))
			t.Data.Add(keyCells(a, p, table.Full(target), table.Full(r.ERT()), table.Full(dispersion), table.Text(t.referenceName), table.Full(reference),
				table.Full(ratio), table.Int(len(r.Successes)), table.Int(r.Trials()), table.Full(used), table.Full(corrected))...)
		}
	}
	if t.referenceName != "" {
		addRow(t.Table, p, true, head...)
	} else {
		rows[0][0] = head[0]
	}
	for i, row := range rows {
		r := measure.RuntimesOf(trials[i], t.finalTarget(p))
		addRow(t.Table, p, false, append(row, table.Figures(fmt.Sprintf("%d/%d", len(r.Successes), r.Trials())))...)
	}
}

// referenceERT is NaN if there is no reference for the problem.
func (t ertTable) referenceERT(p data.Problem, trials [][]*data.Trial, target float64) float64 {
	switch {
	case t.reference != nil && t.reference.Trials[p] != nil:
		return measure.ERT(t.reference.Trials[p], target)
	case t.reference != nil || t.referenceName == "":
		return math.NaN()
	}
	return slices.Min(each(trials, func(list []*data.Trial) float64 { return measure.ERT(list, target) }))
}

func star(p float64) string {
	switch {
	case p < 0.01:
		return "★" + table.Superscript(int(math.Floor(-math.Log10(max(p, 1e-99)))))
	case p < level:
		return "★"
	}
	return ""
}
