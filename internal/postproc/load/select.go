package load

import (
	"fmt"
	"slices"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/suites"
)

// A Selection chooses a part of the data, the same for every algorithm. Its
// fields are written as on the command line, and an empty one keeps everything.
type Selection struct {
	Suite, Functions, Dims, MaxBudget string
}

// Load checks the selection, reads the paths and applies it.
func (s Selection) Load(paths ...string) (*data.Set, error) {
	if _, err := s.Apply(&data.Set{}); err != nil {
		return nil, err
	}
	set, err := Load(paths...)
	if err != nil {
		return nil, err
	}
	return s.Apply(set)
}

// Apply returns the selected part of a set.
func (s Selection) Apply(set *data.Set) (*data.Set, error) {
	if s.Suite != "" && len(set.Algorithms) > 0 {
		var names []string
		for _, p := range set.Problems() {
			names = append(names, p.Suite)
		}
		if !slices.Contains(names, s.Suite) {
			return nil, fmt.Errorf("in this data: %w", usage.Unknown("suite", s.Suite, slices.Compact(names)))
		}
		set = narrow(set, func(p data.Problem) bool { return p.Suite == s.Suite })
	}
	set, err := keepNumbers(set, "--functions", s.Functions, func(p data.Problem) int { return p.Function })
	if err != nil {
		return nil, err
	}
	if set, err = keepNumbers(set, "--dims", s.Dims, func(p data.Problem) int { return p.Dim }); err != nil || s.MaxBudget == "" {
		return set, err
	}
	budget, err := suites.ParseBudget(s.MaxBudget)
	if err != nil {
		return nil, fmt.Errorf("--max-budget: %w", err)
	}
	cut := set.Cut(budget.For)
	cut.Warnings = slices.Concat(set.Warnings, measure.CutWarnings(set, budget.For))
	cut.MaxBudget = budget.String()
	return cut, nil
}

func keepNumbers(set *data.Set, flag, list string, number func(data.Problem) int) (*data.Set, error) {
	if list == "" {
		return set, nil
	}
	wanted, err := ranges.Parse(list)
	if err != nil {
		return nil, usage.Errorf("%s: %w", flag, err)
	}
	kept := narrow(set, func(p data.Problem) bool { _, ok := slices.BinarySearch(wanted, number(p)); return ok })
	if len(kept.Algorithms) == 0 && len(set.Algorithms) > 0 {
		var present []int
		for _, p := range set.Problems() {
			present = append(present, number(p))
		}
		slices.Sort(present)
		return nil, usage.Errorf("%s %s selects nothing: the data has %s", flag, list, ranges.Format(slices.Compact(present)))
	}
	return kept, nil
}

// narrow is Select, with a warning for each algorithm that drops out.
func narrow(set *data.Set, keep func(data.Problem) bool) *data.Set {
	kept := set.Select(keep)
	for _, a := range set.Algorithms {
		if kept.Algorithm(a.Name) == nil {
			kept.Warnings = append(slices.Clip(kept.Warnings), a.Name+" ran none of the selected problems, and is left out")
		}
	}
	return kept
}
