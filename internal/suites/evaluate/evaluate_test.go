package evaluate

import (
	"errors"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/suites"
)

// sums returns a suite whose function adds an integer variable to a real one.
func sums(built *int) *suites.Suite {
	return &suites.Suite{
		Name: "sums", Functions: []suites.Function{{ID: 1}},
		New: func(_, dim, _ int) (*suites.Problem, error) {
			*built++
			p := &suites.Problem{Integer: []bool{true, false}, Evaluate: suites.Pointwise(func(x []float64) float64 { return x[0] + x[1] })}
			p.Lower, p.Upper = suites.Box(dim, 0, 1)
			return p, nil
		},
	}
}

func TestProblemsAreBuiltOnceAndIntegersRounded(t *testing.T) {
	var built int
	var out strings.Builder
	err := Lines(sums(&built), strings.NewReader("1 2 1 2.7,0.25\n1 2 2 0,0.30000000000000004\n1 2 1 -1.5,0\n"), &out, Options{})
	if want := "3.25\n0.30000000000000004\n-1\n"; err != nil || out.String() != want || built != 2 {
		t.Errorf("%q from %d problems (%v), want %q from 2", out.String(), built, err, want)
	}
}

func TestASuiteThatIsNotReadyAnswersNothing(t *testing.T) {
	var built int
	var out strings.Builder
	s, missing := sums(&built), errors.New("install the data")
	s.Ready = func() error { return missing }
	if err := Lines(s, strings.NewReader("1 2 1 0,0\n"), &out, Options{}); !errors.Is(err, missing) || built > 0 || out.Len() > 0 {
		t.Errorf("%v, with %q from %d problems", err, out.String(), built)
	}
}
