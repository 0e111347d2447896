// Package report writes the comparison of some algorithms as one offline HTML
// page, with each of its figures and tables as files beside it.
package report

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/postproc/chart"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

// Options are a report's settings. The zero value gives the defaults.
type Options struct {
	Title string
	// Reference is what ERTs are divided by. Without it, that is the best of
	// the compared algorithms.
	Reference *data.Algorithm
	// Targets are the columns of the ERT tables, and ScalingTargets those for
	// which scaling figures are drawn.
	Targets, ScalingTargets []float64
	// Baseline is tested against every other algorithm, and drawn against
	// Rival. They default to the first two algorithms.
	Baseline, Rival string
	// Conditions may set the score's horizon, and hold inferred budgets.
	measure.Conditions
	// Plugins gives, by label, what --alg needs for an algorithm that is not installed.
	Plugins map[string]string
	// PNG adds that format to SVG and PDF.
	PNG bool
}

// level is the significance level of all tests but the scaling figures'.
const level = measure.Level

type builder struct {
	Options
	set     *data.Set
	dir     string
	styles  map[string]chart.Style
	formats []chart.Format
	saving  errgroup.Group
	files   []string
	slugs   data.Slugs
	page    page
}

// Write writes dir/index.html and its files. It returns what weakens the
// comparison, apart from the set's own warnings; the page shows both.
func Write(set *data.Set, dir string, options Options) (warnings []string, err error) {
	if len(set.Algorithms) == 0 {
		return nil, errors.New("there is no finished trial to report on")
	}
	b := &builder{Options: options, set: set, dir: dir, styles: map[string]chart.Style{}, formats: []chart.Format{chart.SVG, chart.PDF, chart.CSV}}
	var names []string
	for i, a := range set.Algorithms {
		b.styles[a.Name], names = chart.Nth(i), append(names, a.Name)
	}
	for _, name := range []string{b.Baseline, b.Rival} {
		if name != "" && !slices.Contains(names, name) {
			return nil, usage.Unknown("algorithm", name, names)
		}
	}
	if b.Rival != "" && b.Rival == b.Baseline {
		return nil, usage.Errorf("the baseline and its rival are both %q: name two algorithms", b.Rival)
	}
	if b.PNG {
		b.formats = slices.Insert(b.formats, 2, chart.PNG)
	}
	earlier, err := claim(dir)
	if err != nil {
		return nil, err
	}
	b.saving.SetLimit(runtime.GOMAXPROCS(0))
	if chosen := slices.Concat(b.Targets, b.ScalingTargets); len(chosen) > 0 {
		warnings = measure.TargetWarnings(set, chosen)
	}
	b.page = page{Title: b.Title, Warnings: slices.Concat(set.Warnings, warnings)}
	if b.Title == "" {
		b.page.Title = defaultTitle(names)
	}
	for _, problems := range data.Split(set.Problems(), func(p data.Problem) string { return p.Suite }) {
		s := b.newSuite(problems)
		s.build()
		for _, text := range s.view.Caveats {
			warnings = append(warnings, table.Printable(s.name+": "+text))
		}
	}
	if err := b.saving.Wait(); err != nil {
		return warnings, err
	}
	return warnings, b.finish(earlier)
}

func defaultTitle(names []string) string {
	if title := list(names); len(title) <= 90 {
		return title
	}
	return count(len(names), "algorithm") + " compared"
}

// list joins words as a sentence would, and shortens a long list.
func list(words []string) string {
	if len(words) > 8 {
		words = append(words[:6:6], fmt.Sprintf("%d more", len(words)-6))
	}
	return listAll(words)
}

// listAll is list for names of which none may go unsaid.
func listAll(words []string) string {
	text := ""
	for i, word := range words {
		switch {
		case i == 0:
		case i == len(words)-1:
			text += " and "
		default:
			text += ", "
		}
		text += word
	}
	return text
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
