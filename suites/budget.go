package suites

import (
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/usage"
)

// maxBudget keeps a budget times MaxDim within an int64.
const maxBudget = 1e13

// A Budget is a number of evaluations, or a multiple of the dimension.
type Budget struct {
	Evaluations int64
	PerDim      bool
}

// ParseBudget reads "50000", "10_000", "10k", "1e4xD", "1e4*D" or "1e4D".
func ParseBudget(text string) (Budget, error) {
	number, perDim := strings.CutSuffix(strings.ToLower(strings.TrimSpace(text)), "d")
	if perDim {
		number = strings.TrimSpace(number)
		for _, times := range []string{"x", "*", "×"} {
			if rest, ok := strings.CutSuffix(number, times); ok {
				number = rest
				break
			}
		}
	}
	n, err := ranges.Whole(number)
	if err != nil || n < 1 || n > maxBudget {
		return Budget{}, usage.Errorf("%q is not a budget: write a whole number from 1 to 1e13, such as 50000, or 1e4xD for a multiple of the dimension", text)
	}
	return Budget{Evaluations: n, PerDim: perDim}, nil
}

// For returns the number of evaluations in a dimension.
func (b Budget) For(dim int) int64 {
	if b.PerDim {
		return b.Evaluations * int64(dim)
	}
	return b.Evaluations
}

// String returns the form that ParseBudget reads.
func (b Budget) String() string {
	text := strconv.FormatInt(b.Evaluations, 10)
	if b.PerDim {
		text += "xD"
	}
	return text
}
