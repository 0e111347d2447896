package bbob_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/vec"
	"github.com/ertbench/ertbench/suites"
	"github.com/ertbench/ertbench/suites/bbob"
)

// forEachProblem visits every function in those of the dimensions that it has.
func forEachProblem(s *suites.Suite, dims []int, instance int, visit func(name string, p *suites.Problem)) {
	for _, id := range s.FunctionIDs() {
		for _, dim := range dims {
			if s.Check(id, dim, instance) == nil {
				visit(fmt.Sprintf("f%d in %d-D, instance %d", id, dim, instance), must(s.Problem(id, dim, instance)))
			}
		}
	}
}

func TestTheSolutionHasTheOptimalValueInAnyInstance(t *testing.T) {
	// This instance of f9 would give the generator the seed 0, where it sticks.
	var zeroSeed int
	for k := 1; zeroSeed == 0; k++ {
		if seed := k * (1<<31 - 1); seed%10000 == 9 {
			zeroSeed = seed / 10000
		}
	}
	forEachSuite(t, func(t *testing.T, s *suites.Suite) {
		for _, instance := range []int{1, 2, 110, 1e6, zeroSeed, math.MaxInt} {
			forEachProblem(s, []int{2, 5, 41, 85}, instance, func(name string, p *suites.Problem) {
				if gap := p.Value(p.Solution) - p.Optimum; !(math.Abs(gap) <= 1e-11) {
					t.Errorf("%s: the solution is %g from the optimum", name, gap)
				}
				for i, x := range p.Solution {
					if x < p.Lower[i] || x > p.Upper[i] || p.Integer != nil && p.Integer[i] && x != math.Floor(x) {
						t.Errorf("%s: coordinate %d of the solution is %v", name, i, x)
					}
				}
			})
		}
	})
}

func TestThousandsOfDimensionsWork(t *testing.T) {
	check := func(name string, p *suites.Problem) {
		if gap := p.Value(p.Solution) - p.Optimum; !(math.Abs(gap) <= 1e-10) {
			t.Errorf("%s: the solution is %g from the optimum", name, gap)
		}
		if f := p.Value(p.Lower); !(f > p.Optimum+1e-3) || math.IsInf(f, 0) {
			t.Errorf("%s: a corner has the value %v", name, f)
		}
	}
	forEachProblem(bbob.LargeScale(), []int{2003}, 1, check)
	for _, id := range []int{3, 9, 15, 20} {
		check(fmt.Sprint("f", id), must(bbob.Suite().Problem(id, 1001, 1)))
	}
}

func TestNoFinitePointGivesNaNOrBeatsTheOptimum(t *testing.T) {
	sizes := []float64{5e-324, 1e-200, 1e-12, 1e-8, 1e-4, 1, 6, 100, 1e4, 1e8, 1e16, 1e40, 1e77, 1e150, 1e154, 1e200, 1e308, math.MaxFloat64}
	forEachSuite(t, func(t *testing.T, s *suites.Suite) {
		r := rand.New(rand.NewPCG(1, 2))
		forEachProblem(s, []int{2, 5, 20, 55}, 3, func(name string, p *suites.Problem) {
			for _, size := range sizes {
				everywhere, oneAxis, corner := uniform(r, p.Dim(), size), slices.Clone(p.Solution), make([]float64, p.Dim())
				oneAxis[r.IntN(p.Dim())] = everywhere[0]
				nearBest := make([]float64, p.Dim())
				for i, step := range everywhere {
					corner[i], nearBest[i] = math.Copysign(size, step), p.Solution[i]+step
				}
				for _, x := range [][]float64{everywhere, oneAxis, corner, nearBest} {
					f := p.Value(x)
					if !(f >= p.Optimum-1e-11) {
						t.Fatalf("%s: f(%v) = %v, and the optimum is %v", name, x, f, p.Optimum)
					}
					if p.Noise != nil && !(p.Noise(r, x, f) >= p.Optimum-1e-11) {
						t.Fatalf("%s: the noise at %v is NaN or beats the optimum", name, x)
					}
				}
			}
		})
	})
}

// Stored results can be reproduced only while these sums hold, on every
// processor. A change to them needs a new version of the program.
var fingerprints = map[string]string{
	"bbob":            "774ef7049d0c9afb",
	"bbob-noisy":      "577bbb1755cb62fe",
	"bbob-largescale": "d05df2c2f0cb46af",
	"bbob-mixint":     "f05280c0f9ab8e8b",
}

func TestBitsDependOnNeitherPathNorBatchNorProcessor(t *testing.T) {
	const points = 35
	forEachSuite(t, func(t *testing.T, s *suites.Suite) {
		for _, path := range vec.Paths() {
			restore := vec.Use(path)
			r, sum := rand.New(rand.NewPCG(3, 4)), sha256.New()
			forEachProblem(s, []int{2, 3, 5, 20, 40, 70}, 7, func(name string, p *suites.Problem) {
				dim := p.Dim()
				xs := slices.Concat(uniform(r, (points-5)*dim, 6), uniform(r, 3*dim, 1e3), uniform(r, dim, 1e200), p.Solution)
				before, f := slices.Clone(xs), make([]float64, points)
				p.Evaluate(xs, f)
				for i := range f {
					x := xs[i*dim:][:dim]
					if alone := p.Value(x); alone != f[i] {
						t.Errorf("%s on %v: %v alone, %v in a batch", name, path, alone, f[i])
					}
					if p.Noise != nil {
						f[i] = p.Noise(r, x, f[i])
					}
				}
				if !slices.Equal(xs, before) {
					t.Errorf("%s changed its points", name)
				}
				sum.Write(must(binary.Append(nil, binary.LittleEndian, slices.Concat(f, p.Solution, []float64{p.Optimum}))))
			})
			restore()
			if got := fmt.Sprintf("%.8x", sum.Sum(nil)); got != fingerprints[s.Name] {
				t.Errorf("the fingerprint of %s on %v is %s", s.Name, path, got)
			}
		}
	})
}

func TestEvaluateAndNoiseAllocateNothing(t *testing.T) {
	forEachSuite(t, func(t *testing.T, s *suites.Suite) {
		r := rand.New(rand.NewPCG(5, 6))
		forEachProblem(s, []int{5, 80}, 1, func(name string, p *suites.Problem) {
			xs, f := uniform(r, 20*p.Dim(), 6), make([]float64, 20)
			if n := testing.AllocsPerRun(5, func() {
				p.Evaluate(xs, f)
				p.Evaluate(xs[:p.Dim()], f[:1])
				if p.Noise != nil {
					p.Noise(r, xs[:p.Dim()], f[0])
				}
			}); n != 0 {
				t.Errorf("%s: %v allocations", name, n)
			}
		})
	})
}

func TestCopiesOfAProblemAreIndependent(t *testing.T) {
	forEachSuite(t, func(t *testing.T, s *suites.Suite) {
		x := uniform(rand.New(rand.NewPCG(7, 8)), 50, 5)
		for _, id := range s.FunctionIDs() {
			first := must(s.Problem(id, len(x), 1))
			want := first.Value(x)
			var group sync.WaitGroup
			for _, p := range []*suites.Problem{first, must(s.Problem(id, len(x), 1))} {
				group.Go(func() {
					clear(p.Solution) // It is the caller's.
					for range 50 {
						p.Value(p.Upper)
						if got := p.Value(x); got != want {
							t.Errorf("f%d: %v, then %v", id, want, got)
							return
						}
					}
				})
			}
			group.Wait()
		}
	})
}

func TestWorkshopYearsAndGroupsAreCOCOs(t *testing.T) {
	s := bbob.Suite()
	for year, want := range map[int]string{
		2009: "1-5 ×3", 2010: "1-15 ×1", 2012: "1-5,21-30 ×1", 2013: "1-5,31-40 ×1", 2015: "1-5,41-50 ×1", 2016: "1-5,51-60 ×1",
		2017: "1-5,61-70 ×1", 2018: "1-5,71-80 ×1", 2019: "1-5,71-80 ×1", 2021: "1-5,91-100 ×1", 2023: "1-5,101-110 ×1", 2026: "1-5,101-110 ×1",
	} {
		y := s.Protocol.Years[year]
		if got := fmt.Sprintf("%s ×%d", ranges.Format(y.Instances), y.Runs); got != want {
			t.Errorf("%d: %s, want %s", year, got, want)
		}
	}
	groups := map[string][]int{}
	for _, f := range slices.Concat(s.Functions, bbob.Noisy().Functions) {
		groups[f.Group] = append(groups[f.Group], f.ID)
	}
	for group, want := range map[string]string{
		"separable": "1-5", "moderate": "6-9", "ill-conditioned": "10-14", "multimodal": "15-19", "weak-structure": "20-24",
		"moderate-noise": "101-106", "severe-noise": "107-121", "severe-noise-multimodal": "122-130",
	} {
		if got := ranges.Format(groups[group]); got != want {
			t.Errorf("%s holds %s, want %s", group, got, want)
		}
	}
}

func TestImpossibleDimensionsAreRefusedWithTheReason(t *testing.T) {
	for _, c := range []struct {
		suite         *suites.Suite
		function, dim int
		want          string
	}{
		{bbob.Suite(), 1, 1, "at least 2"},
		{bbob.LargeScale(), 1, 1, "at least 2"},
		{bbob.Suite(), 10, 20000, "use bbob-largescale"},
		{bbob.Noisy(), 130, 20000, "use bbob-largescale"},
		{bbob.MixInt(), 1, 12, "multiple of 5"},
	} {
		if err := c.suite.Check(c.function, c.dim, 1); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s f%d in %d-D: %v, want %q", c.suite.Name, c.function, c.dim, err, c.want)
		}
	}
}

func TestMixIntRoundsAndClampsItsIntegers(t *testing.T) {
	p := must(bbob.MixInt().Problem(1, 5, 1))
	if !slices.Equal(p.Lower, []float64{0, 0, 0, 0, -5}) || !slices.Equal(p.Upper, []float64{1, 3, 7, 15, 5}) ||
		!slices.Equal(p.Integer, []bool{true, true, true, true, false}) {
		t.Fatalf("the box is %v to %v, with integers %v", p.Lower, p.Upper, p.Integer)
	}
	if got, want := p.Value([]float64{-7, 2.5, 3.49, 1e300, 0.3}), p.Value([]float64{0, 3, 3, 15, 0.3}); got != want {
		t.Errorf("%v, want %v", got, want)
	}
}
