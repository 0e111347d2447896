package table

import "strings"

// Vector returns a cell with a point's coordinates, separated by spaces, and at full precision in CSV.
func Vector(x []float64) Cell {
	shown, exact := make([]string, len(x)), make([]string, len(x))
	for i, v := range x {
		shown[i], exact[i] = Round(v, 6), Exact(v)
	}
	return Cell{Text: strings.Join(shown, " "), exact: strings.Join(exact, " ")}
}
