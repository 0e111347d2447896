package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/ertbench/ertbench/internal/postproc/chart"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/postproc/stats"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

// singleTargets are those of BBOB's single-target distributions.
var singleTargets = []float64{1e1, 1e-1, 1e-4, 1e-8}

var referenceStyle = chart.Style{Color: chart.Beige, Width: 2.6}

// budgetGrid reaches some decades past the largest budget per dimension.
func (s *suite) budgetGrid(beyond int) measure.Grid {
	most := 10.0
	for _, p := range s.problems {
		most = max(most, float64(max(s.all.Longest(p), s.all.Horizon(p)))/float64(p.Dim)/measure.BudgetSlack)
	}
	return measure.LogGrid(0, int(math.Ceil(math.Log10(most)))+beyond, measure.PerDecade)
}

func distribution(title, of string, grid measure.Grid) *chart.Figure {
	return &chart.Figure{
		Title: title,
		X:     chart.Axis{Label: "evaluations / dimension", Column: "evaluations_per_dim", Log: true, Min: grid[0], Max: grid[len(grid)-1]},
		Y:     chart.Axis{Label: "fraction of " + of, Column: "fraction", Min: 0, Max: 1.02},
	}
}

// steps keeps a distribution's ends and the points where it rises.
func steps(name string, style chart.Style, grid measure.Grid, fractions []float64) chart.Series {
	series := chart.Series{Name: name, Kind: chart.Steps, Style: style}
	for i, v := range fractions {
		if i == 0 || i == len(fractions)-1 || v != fractions[i-1] {
			series.X, series.Y = append(series.X, grid[i]), append(series.Y, v)
		}
	}
	return series
}

func (s *suite) hasReference(problems []data.Problem) bool {
	return s.reference != nil && !slices.ContainsFunc(problems, func(p data.Problem) bool { return s.reference.Trials[p] == nil })
}

func (s *suite) runtimeECDFs() {
	known := s.all.WithDelta(s.problems)
	grid := s.budgetGrid(1)
	type key struct {
		*data.Algorithm
		data.Problem
	}
	curves := map[key][]float64{}
	curve := func(a *data.Algorithm, problems []data.Problem) []float64 {
		return measure.Average(problems, func(p data.Problem) []float64 {
			if curves[key{a, p}] == nil {
				curves[key{a, p}] = measure.RestartECDF(a.Trials[p], s.all.ScoredTargets(p), grid)
			}
			return curves[key{a, p}]
		})
	}
	draw := func(to *section, c *measure.Comparison, in scope) {
		f := distribution(s.name+" "+in.label, "targets reached", grid)
		if s.hasReference(in.problems) {
			f.Series = append(f.Series, steps(s.reference.Name, referenceStyle, grid, curve(s.reference, in.problems)))
		}
		var marks []chart.Series
		heights := map[string]float64{}
		for _, a := range c.Algorithms {
			fractions, style := curve(a, in.problems), s.styles[a.Name]
			f.Series = append(f.Series, steps(a.Name, style, grid, fractions))
			heights[a.Name] = stats.Mean(fractions)
			if end := measure.BudgetEnd(a, in.problems); end >= grid[0] {
				style.Marker, style.Radius = chart.Cross, 4.5
				at := sort.Search(len(grid), func(i int) bool { return grid[i] > end }) - 1
				marks = append(marks, chart.Series{Name: a.Name + ": end of budget", Kind: chart.Points, Style: style, X: []float64{end}, Y: fractions[at : at+1], Unlisted: true})
			}
		}
		if f.Crowded() { // The legend then reads as the curves lie, from the top.
			slices.SortStableFunc(f.Series, func(a, b chart.Series) int { return cmp.Compare(heights[b.Name], heights[a.Name]) })
		}
		if horizon := s.horizonPerDim(in.problems); !math.IsNaN(horizon) {
			line := guide([]float64{horizon, horizon}, []float64{0, 1.02})
			line.Style.Color, line.Style.Width = chart.Black, 0.8
			f.Series = append(f.Series, line)
		}
		f.Series = append(f.Series, marks...)
		s.addFigure(to, in.place, "ecdf_"+in.key, "Runtime distribution, "+in.label, f)
	}
	help := fmt.Sprintf("The fraction of %s that is reached within a budget; higher and further left is better. "+
		"Unsuccessful trials are continued by simulated restarts. A cross marks the median length of those trials, beyond which a curve rests on simulation. "+
		"The score is the area under a curve, from 1 to the dotted line at the horizon.", s.scoredTargets(known))
	to := s.section("Runtime distributions", help)
	for _, in := range s.groupScopes() {
		if c, in := s.meeting(in, true); len(in.problems) > 0 {
			in.Overview = in.Group == "" || s.pooled || len(s.dims) == 1
			draw(to, c, in)
		}
	}
	to = s.section("Runtimes by function", help)
	for _, p := range known {
		draw(to, s.all.Entrants(p), s.problemScope(p))
	}
}

func (s *suite) targetECDFs() {
	to := s.section("Single targets", "The fraction of the trials that reached one target within a budget, without simulated restarts.")
	grid := s.budgetGrid(0)
	for _, in := range s.groupScopes() {
		c, in := s.meeting(in, true)
		if len(in.problems) == 0 {
			continue
		}
		panels := &chart.Panels{Columns: 2, OneLegend: true}
		for _, target := range c.Reachable(singleTargets, in.problems...) {
			f := distribution(fmt.Sprintf("Δf = %s, %s", power(target), in.label), "trials", grid)
			f.Height = 160
			for _, a := range c.Algorithms {
				f.Series = append(f.Series, steps(a.Name, s.styles[a.Name], grid, measure.Average(in.problems, func(p data.Problem) []float64 {
					return measure.TargetECDF(a.Trials[p], target, grid)
				})))
			}
			panels.Figures = append(panels.Figures, f)
		}
		s.addFigure(to, in.place, "ecdf-single_"+in.key, "Single-target distributions, "+in.label, panels)
	}
}

// power writes a target for a figure: 10⁻⁸, 0.1 or 3e-5.
func power(target float64) string {
	if k := int(math.Round(math.Log10(target))); target > 0 && target == math.Pow10(k) && (k < -1 || k > 2) {
		return "10" + table.Superscript(k)
	}
	return table.Short(target)
}
