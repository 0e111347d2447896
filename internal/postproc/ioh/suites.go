package ioh

import "strings"

// The logger seldom names the suite, so it is known by a function's number and name.
var (
	bbobNames = []string{
		"Sphere", "Ellipsoid", "Rastrigin", "BuecheRastrigin", "LinearSlope", "AttractiveSector", "StepEllipsoid", "Rosenbrock",
		"RosenbrockRotated", "EllipsoidRotated", "Discus", "BentCigar", "SharpRidge", "DifferentPowers", "RastriginRotated", "Weierstrass",
		"Schaffers10", "Schaffers1000", "GriewankRosenbrock", "Schwefel", "Gallagher101", "Gallagher21", "Katsuura", "LunacekBiRastrigin",
	}
	pboNames = []string{
		"OneMax", "LeadingOnes", "Linear", "OneMaxDummy1", "OneMaxDummy2", "OneMaxNeutrality", "OneMaxEpistasis", "OneMaxRuggedness1",
		"OneMaxRuggedness2", "OneMaxRuggedness3", "LeadingOnesDummy1", "LeadingOnesDummy2", "LeadingOnesNeutrality", "LeadingOnesEpistasis",
		"LeadingOnesRuggedness1", "LeadingOnesRuggedness2", "LeadingOnesRuggedness3", "LABS", "IsingRing", "IsingTorus", "IsingTriangular",
		"MIS", "NQueens", "ConcatenatedTrap", "NKLandscapes",
	}
)

// among reports whether the function has its number in a list of names, and
// whether its name, which old files write with underscores, is the one there.
func (h heading) among(names []string) (numbered, named bool) {
	numbered = h.function >= 1 && h.function <= len(names)
	return numbered, numbered && strings.EqualFold(strings.ReplaceAll(h.functionName, "_", ""), names[h.function-1])
}

// ourSuite returns the suite's name here, and whether the function is the one
// that this suite has under its number.
func (h heading) ourSuite() (suite string, standard bool) {
	inBBOB, namedBBOB := h.among(bbobNames)
	inPBO, namedPBO := h.among(pboNames)
	switch suite = strings.ToLower(h.suite); suite {
	case "bbob":
		return suite, inBBOB
	case "sbox":
		return "sbox-cost", inBBOB
	case "pbo":
		return suite, inPBO
	case "", "unknown_suite", "unknown", "none", "no suite":
		if namedBBOB && h.direction != "max" {
			return "bbob", true
		} else if namedPBO && h.direction != "min" {
			return "pbo", true
		}
		return "ioh", false
	}
	return h.suite, false
}

// pboOptimum gives the greatest values of OneMax, LeadingOnes and Linear.
func pboOptimum(function, dim int) (float64, bool) {
	if n := float64(dim); function == 3 {
		return n * (n + 1) / 2, true
	}
	return float64(dim), function <= 2
}
