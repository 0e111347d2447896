// Package usage marks the errors that a user fixes by changing the command or
// the experiment file, and proposes the likely fix.
package usage

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Errorf returns a usage error. The command line exits with 2 on these.
func Errorf(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

// Is reports whether err is, or wraps, a usage error.
func Is(err error) bool { return errors.As(err, new(mistake)) }

// Unknown returns a usage error such as
//
//	unknown parameter "pop" (did you mean "np"?)
//
// When nothing known is close to the word, it lists what is known.
func Unknown(kind, word string, known []string) error {
	if best, ok := Closest(word, known); ok {
		return Errorf("unknown %s %q (did you mean %q?)", kind, word, best)
	}
	if len(known) == 0 {
		return Errorf("unknown %s %q (there are none)", kind, word)
	}
	return Errorf("unknown %s %q (choose from %s)", kind, word, strings.Join(known, ", "))
}

// Match returns the known word that is meant beyond doubt: the word itself, or
// else the only one that differs from it just in case, or in a hyphen,
// underscore or space after a letter, as CMA-ES does from cmaes.
func Match(word string, known []string) (string, bool) {
	if slices.Contains(known, word) {
		return word, true
	}
	fold := func(text string) string { return joints.ReplaceAllString(strings.ToLower(text), "$1$2") }
	alike := slices.DeleteFunc(slices.Clone(known), func(candidate string) bool { return fold(candidate) != fold(word) })
	if alike = slices.Compact(alike); len(alike) != 1 {
		return word, false
	}
	return alike[0], true
}

var joints = regexp.MustCompile(`(\pL)[-_ ]([\pL\pN])`)

// Closest returns the known word that is most likely meant, if any is close.
func Closest(word string, known []string) (string, bool) {
	word = strings.ToLower(word)
	best, bestDistance := "", max(1, min(3, (len(word)+1)/2))+1
	for _, candidate := range known {
		lower := strings.ToLower(candidate)
		d := distance([]rune(word), []rune(lower))
		if min(len(word), len(lower)) >= 3 && (strings.HasPrefix(lower, word) || strings.HasPrefix(word, lower)) {
			d = min(d, 2)
		}
		// Of equally close words, one with the right first letter is likelier.
		closer := d < bestDistance || d == bestDistance && best != "" && sameStart(lower, word) && !sameStart(strings.ToLower(best), word)
		if closer && d < max(len(word), len(lower)) {
			best, bestDistance = candidate, d
		}
	}
	return best, best != ""
}

func sameStart(a, b string) bool { return a != "" && b != "" && a[0] == b[0] }

// distance counts insertions, deletions, substitutions and swaps of neighbours.
func distance(a, b []rune) int {
	var before, previous []int
	for i := 0; i <= len(a); i++ {
		row := make([]int, len(b)+1)
		for j := range row {
			if i == 0 || j == 0 {
				row[j] = i + j
				continue
			}
			row[j] = min(previous[j], row[j-1], previous[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = min(row[j], previous[j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], before[j-2]+1)
			}
		}
		before, previous = previous, row
	}
	return previous[len(b)]
}
