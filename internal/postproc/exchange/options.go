package exchange

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/suites"
)

// Options say what the files leave open.
type Options struct {
	// Suite and Dim, unless zero, are those of data that state none.
	Suite string
	Dim   int
	// Details keeps each trial's data.Detail.
	Details bool
	// Recommendations takes COCO's first hits from the .mdat files.
	Recommendations bool
	// Columns gives the headings of a table's columns, by their roles.
	Columns map[string]string
	// Assumed holds the values of the keys in choices.
	Assumed map[string]string
	// Budget, unless nil, is that of a table that states none.
	Budget *suites.Budget
	// Optima holds the optimal values by function; AnyFunction is for the rest.
	Optima map[int]float64
}

// AnyFunction is a key of Options.Optima.
const AnyFunction = -1

var choices = map[string][]string{
	"direction": {"min", "max"},
	"decimal":   {"point", "comma"},
	"rows":      {"runs", "trace"},
	"names":     {"function_dim", "dim_function"},
	"numbering": {"1-30", "1-29"},
}

// Assume reads a value of the flag --assume, such as "direction=max".
func (o *Options) Assume(setting string) error {
	key, value, _ := strings.Cut(setting, "=")
	key, value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)
	switch function, ofOne := strings.CutPrefix(key, "optimum.f"); {
	case key == "budget":
		budget, err := suites.ParseBudget(value)
		if err == nil && o.Budget != nil && *o.Budget != budget {
			return usage.Errorf("budget is given twice")
		}
		o.Budget = &budget
		return err
	case key == "optimum":
		return o.assumeOptimum(AnyFunction, key, value)
	case ofOne:
		if n, err := strconv.ParseUint(function, 10, 31); err == nil {
			return o.assumeOptimum(int(n), key, value)
		}
	case choices[key] != nil:
		if value = strings.ToLower(value); !slices.Contains(choices[key], value) {
			return usage.Errorf("%s is %s, not %q", key, strings.Join(choices[key], " or "), value)
		}
		return setOnce(&o.Assumed, key, key, value)
	}
	return usage.Unknown("setting", key, append(slices.Sorted(maps.Keys(choices)), "budget", "optimum", "optimum.f1"))
}

func (o *Options) assumeOptimum(function int, key, value string) error {
	v, err := strconv.ParseFloat(strings.ReplaceAll(value, "−", "-"), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return usage.Errorf("%s must be a number such as -450, not %q", key, value)
	}
	return setOnce(&o.Optima, key, function, v)
}

// Column reads a value of the flag --column, such as "error=Best", given the roles that there are.
func (o *Options) Column(setting string, roles []string) error {
	role, heading, _ := strings.Cut(setting, "=")
	if role = strings.ToLower(strings.TrimSpace(role)); !slices.Contains(roles, role) {
		return usage.Unknown("role", role, roles)
	} else if strings.TrimSpace(heading) == "" {
		return usage.Errorf("name the column's heading, as in %s=Best", role)
	}
	return setOnce(&o.Columns, role, role, heading)
}

func setOnce[K, V comparable](m *map[K]V, name string, key K, value V) error {
	if old, ok := (*m)[key]; ok && old != value {
		return usage.Errorf("%s is given twice, as %v and %v", name, old, value)
	} else if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
	return nil
}

// Ambiguous is the error for data that can be read in several ways. It gives
// the values of --assume that settle it.
func Ambiguous(key, doubt string) error {
	return usage.Errorf("%s: say which with --assume %s=%s or --assume %[2]s=%[4]s", doubt, key, choices[key][0], choices[key][1])
}
