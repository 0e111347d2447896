package engine

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ertbench/ertbench/store"
	"github.com/ertbench/ertbench/suites"
)

func TestOnlyFinitePointsInsideAHardBoundAreAdmitted(t *testing.T) {
	special := []float64{0, -5, 5, math.Nextafter(5, 6), math.Nextafter(-5, -6), math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64Range(-5, 5), 1, 40).Draw(t, "x")
		for range rapid.IntRange(0, 2).Draw(t, "changes") {
			x[rapid.IntRange(0, len(x)-1).Draw(t, "at")] = rapid.SampledFrom(special).Draw(t, "value")
		}
		p := &suites.Problem{Bounded: rapid.Bool().Draw(t, "bounded")}
		p.Lower, p.Upper = suites.Box(len(x), -5, 5)
		invalid := slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) || p.Bounded && math.Abs(v) > 5 })
		if got := (&trial{problem: p, dim: len(x)}).admit(x, 1); (got == 0) != invalid {
			t.Fatalf("%d points admitted", got)
		}
	})
}

func TestSeedIsTheDocumentedHash(t *testing.T) {
	// From Python's hashlib.sha256(struct.pack("<6q", 1, 8, 5, 3, 2, 4) + b"bbob").
	const want = 0xdec5153c46711a7e
	if got := (&Rules{Seed: 1}).seed(store.Key{Suite: "bbob", Function: 8, Dim: 5, Instance: 3, Run: 2}, 4); got != want {
		t.Errorf("seed %#x", got)
	}
}
