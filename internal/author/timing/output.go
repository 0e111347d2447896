package timing

import (
	"context"
	"fmt"
	"slices"

	"github.com/ertbench/ertbench/internal/postproc/chart"
	"github.com/ertbench/ertbench/internal/postproc/table"
	"github.com/ertbench/ertbench/internal/suites/catalog"
	"github.com/ertbench/ertbench/suites"
)

const (
	micro    = 1e6
	mebibyte = 1 << 20
)

func (r Row) ownMemory() float64 { return float64(max(0, r.PeakMemory-r.IdleMemory)) / mebibyte }

// Table sets out the rows that were measured with a setup.
func Table(s Setup, rows []Row) *table.Table {
	t := table.New("algorithm", "dim", "own µs", "objective µs", "overhead µs", "peak MiB", "above idle MiB")
	t.Keys, t.Title = 2, "CPU time for each evaluation, and memory"
	t.Caption = fmt.Sprintf("%s f%d, %d runs of %v evaluations. Own is the time inside the algorithm; overhead is that of frames and records. "+
		"Memory is that of a plugin process with one trial.", s.Suite.Name, s.Function, s.Runs, s.Budget)
	t.Data = table.New("algorithm", "dim", "own_seconds", "objective_seconds", "overhead_seconds", "peak_bytes", "idle_bytes")
	for i, r := range rows {
		first := i == 0 || rows[i-1].Algorithm != r.Algorithm
		if first && !r.Measured {
			t.Caption += fmt.Sprintf(" The plugin of %s does not report its own time, so that includes its side of the transport.", r.Algorithm)
		}
		name, dim := table.Text(r.Algorithm), table.Int(r.Dim)
		t.Add(name, dim, table.Number(micro*r.Own, 3), table.Number(micro*r.Objective, 3), table.Number(micro*r.Overhead, 2),
			table.Number(float64(r.PeakMemory)/mebibyte, 3), table.Number(r.ownMemory(), 2)).Rule = first && i > 0
		t.Data.Add(name, dim, table.Full(r.Own), table.Full(r.Objective), table.Full(r.Overhead), table.Int(r.PeakMemory), table.Int(r.IdleMemory))
	}
	return t
}

// Figure draws the algorithms' own time and their memory against the dimension.
func Figure(s Setup, rows []Row) *chart.Panels {
	x := chart.Axis{Label: "dimension", Column: "dim", Log: true}
	for _, dim := range s.Dims {
		x.Ticks = append(x.Ticks, float64(dim))
	}
	panel := func(title string, y chart.Axis, value func(Row) float64) *chart.Figure {
		f := &chart.Figure{Title: title, X: x, Y: y}
		for algorithm := range slices.Chunk(rows, len(s.Dims)) {
			series := chart.Series{Name: algorithm[0].Algorithm, Style: chart.Nth(len(f.Series)), X: x.Ticks}
			for _, r := range algorithm {
				series.Y = append(series.Y, value(r))
			}
			f.Series = append(f.Series, series)
		}
		return f
	}
	// Resident memory varies by a few tenths of a MiB from run to run, which a narrow axis would magnify.
	memory := chart.Axis{Label: "MiB above an idle plugin", Max: 2}
	for _, r := range rows {
		memory.Max = max(memory.Max, 1.05*r.ownMemory())
	}
	return &chart.Panels{Columns: 2, OneLegend: true, Figures: []*chart.Figure{
		panel("The algorithm's own CPU time", chart.Axis{Label: "µs for each evaluation", Log: true}, func(r Row) float64 { return micro * r.Own }),
		panel("Peak memory", memory, Row.ownMemory),
	}}
}

// Complexity measures the table that CEC 2017 asks for (Awad et al. 2016). Of the
// setup it takes only the algorithms and how they are run.
func Complexity(ctx context.Context, s Setup) (*table.Table, error) {
	const evaluations = 200_000
	suite, err := catalog.Lookup("cec2017")
	if err == nil && suite.Ready() != nil {
		suite, err = catalog.Lookup("cec2017-seeded")
	}
	if err != nil {
		return nil, err
	}
	s.Suite, s.Function, s.Dims, s.Runs, s.Budget = suite, 18, []int{10, 30, 50}, 5, suites.Budget{Evaluations: evaluations}
	rows, err := Measure(ctx, s)
	if err != nil {
		return nil, err
	}
	t0 := referenceSeconds()
	t := table.New("algorithm", "dim", "T0", "T1", "T2", "(T2-T1)/T0")
	t.Keys, t.Title = 2, "Complexity as CEC 2017 defines it"
	t.Caption = fmt.Sprintf("CPU seconds. T0 is the reference program, T1 is %d evaluations of %s f18, and T2 is T1 plus the algorithm's own time "+
		"for as many, in the mean of 5 runs; the transport is left out.", evaluations, suite.Name)
	for _, r := range rows {
		t1, own := evaluations*r.Objective, evaluations*r.Own
		t.Add(table.Text(r.Algorithm), table.Int(r.Dim), table.Number(t0, 3), table.Number(t1, 3), table.Number(t1+own, 3), table.Number(own/t0, 3))
	}
	return t, nil
}
