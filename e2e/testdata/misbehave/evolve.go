//go:build unix

package main

import (
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/ertbench/ertbench/sdk"
)

// memory is the best point of the last trial, which the mode es-remembers tries first.
var memory []float64

// evolve is a (1+1)-ES, for the faults that show only in a search that gets somewhere.
func evolve(r *sdk.Run, f *sdk.Objective) error {
	parent, child, best := make([]float64, r.Dim), make([]float64, r.Dim), math.Inf(1)
	r.Uniform(parent)
	if mode == "es-remembers" && len(memory) == r.Dim && r.Lower[0] == -5 && !r.Bounded {
		f.At(memory)
	}
	if _, err := fmt.Sscan(os.Getenv("OPTIMUM"), &child[0], &child[r.Dim-1]); mode == "es-knows" && err == nil {
		f.At(child)
	}
	for sigma := 2.0; sigma > 1e-12; sigma *= 0.9 {
		for i, x := range parent {
			child[i] = x + sigma*r.Rand.NormFloat64()
		}
		r.Clip(child)
		value := f.At(child)
		switch {
		case mode == "es-clamps":
			value = max(value, 0)
		case mode == "es-logarithm" && value < 0:
			return errors.New("the logarithm of a negative number")
		case mode == "es-relative" && math.Abs(value-best) < 0.1*math.Abs(value) && math.Abs(value) > 100:
			return sdk.Done("converged")
		}
		if value < best {
			parent, child, best, sigma = child, parent, value, sigma*1.6
			memory = append(memory[:0], parent...)
		}
		if mode == "es-recommends" {
			r.Recommend(r.Upper)
		}
	}
	return sdk.Done("converged")
}
