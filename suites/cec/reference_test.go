package cec

import (
	"compress/gzip"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/suites"
)

func officialSuites() []*suites.Suite {
	return []*suites.Suite{Suite2005(), Suite2008(), Suite2017(), Suite2022()}
}

func useOfficialData(t *testing.T) {
	t.Setenv("ERTBENCH_DATA", testenv.Shared(t, "reference", "cec", "data"))
}

// referenceRows returns the lines of a table of the organisers' values: function,
// dimension, value and point.
func referenceRows(t *testing.T, suite string) []string {
	file, err := os.Open(testenv.Shared(t, "reference", "cec", "values", suite+".tsv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(unzipped)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
}

func TestEveryReferenceValueMatches(t *testing.T) {
	useOfficialData(t)
	for _, s := range officialSuites() {
		if err := s.Ready(); err != nil {
			t.Fatal(err)
		}
		// The three official programs of 2005 differ by 5e-11 among themselves.
		tolerance, worst, seen := 1e-11, 0.0, map[int]bool{}
		if s.Name == "cec2005" {
			tolerance = 1e-9
		}
		rows := referenceRows(t, s.Name)
		for _, row := range rows {
			var numbers []float64
			for word := range strings.FieldsSeq(strings.ReplaceAll(row, ",", " ")) {
				v, err := strconv.ParseFloat(word, 64)
				if err != nil {
					t.Fatal(err)
				}
				numbers = append(numbers, v)
			}
			function, dim, want := int(numbers[0]), int(numbers[1]), numbers[2]
			p, err := s.Problem(function, dim, 1)
			if err != nil {
				t.Fatal(err)
			}
			got := p.Value(numbers[3:])
			miss := math.Abs(got-want) / max(1, math.Abs(want))
			if worst, seen[function] = max(worst, miss), true; !(miss <= tolerance) {
				t.Errorf("%s f%d in %d-D: got %.17g, want %.17g", s.Name, function, dim, got, want)
			}
		}
		if len(seen) != len(s.Functions) {
			t.Errorf("%s: the reference covers %d functions of %d", s.Name, len(seen), len(s.Functions))
		}
		t.Logf("%s: %d rows, worst relative difference %.1e", s.Name, len(rows), worst)
	}
}

func TestOfficialSolutionsHaveTheOptimalValue(t *testing.T) {
	useOfficialData(t)
	for _, s := range officialSuites() {
		for _, f := range s.Functions {
			for _, dim := range s.Dims(f) {
				p, err := s.Problem(f.ID, dim, 1)
				if err != nil {
					t.Fatal(err)
				}
				if unknown := s.Name == "cec2008" && f.ID == 7; p.HasOptimum == unknown {
					t.Errorf("%s f%d: HasOptimum is %v", s.Name, f.ID, p.HasOptimum)
				} else if !unknown && !(math.Abs(p.Value(p.Solution)-p.Optimum) < 1e-9) {
					t.Errorf("%s f%d in %d-D: the solution has %.17g, not %v", s.Name, f.ID, dim, p.Value(p.Solution), p.Optimum)
				}
			}
		}
	}
}
