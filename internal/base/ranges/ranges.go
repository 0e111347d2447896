// Package ranges reads and writes whole numbers, and sets of them, the way
// people type them: "1e4", "10_000", "10k", "1-5,8".
package ranges

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// MaxLen is the most numbers that one list may expand to.
const MaxLen = 10_000_000

// Whole parses a whole number of at most 2^53 in size, in plain or exponent
// notation or as in 10k, 1.5M and 10^4, with optional underscores between digits.
func Whole(text string) (int64, error) {
	text = strings.TrimSpace(text)
	number := strings.ToLower(strings.ReplaceAll(text, "_", ""))
	if digits, ok := strings.CutSuffix(number, "k"); ok {
		number = digits + "e3"
	} else if digits, ok := strings.CutSuffix(number, "m"); ok {
		number = digits + "e6"
	} else if exponent, ok := strings.CutPrefix(number, "10^"); ok {
		number = "1e" + exponent
	}
	v, err := strconv.ParseFloat(number, 64)
	switch {
	case math.Abs(v) >= 1<<53:
		return 0, fmt.Errorf("%q is too large", text)
	case err != nil || v != math.Trunc(v) || strings.ContainsAny(text, "xX"):
		return 0, fmt.Errorf("%q is not a whole number", text)
	case strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") && strings.HasSuffix(text, ".000"):
		return 0, fmt.Errorf("%q is ambiguous: write it without the dot", text)
	}
	return int64(v), nil
}

var dashes = strings.NewReplacer("–", "-", "—", "-", "−", "-", "..", "-")

// marks are what papers write beside the numbers of a setting. Each setting has
// its own, so that --dims f5 stays a mistake.
var marks = map[string]*regexp.Regexp{
	"function": regexp.MustCompile(`(?i)\bf(\d+)`),
	"instance": regexp.MustCompile(`(?i)\bi(\d+)`),
	"dim":      regexp.MustCompile(`(?i)\bd(\d+)|(\d+)-?d\b`),
}

// Unmarked returns a setting's text with bare numbers: 1-5 for the functions
// f1-f5, or 2,10 for the dims 2D,10-D.
func Unmarked(setting, text string) string {
	if mark := marks[strings.TrimSuffix(setting, "s")]; mark != nil {
		return mark.ReplaceAllString(text, "$1$2")
	}
	return text
}

// Parse expands a list such as "1-5,8" to positive numbers, sorted, each once.
func Parse(text string) ([]int, error) {
	var all []int
	for part := range strings.SplitSeq(dashes.Replace(text), ",") {
		if strings.TrimSpace(part) == "" {
			continue
		}
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := Whole(from)
		last, err2 := Whole(to)
		switch part = strings.TrimSpace(part); {
		case err1 != nil || err2 != nil || first < 1:
			return nil, fmt.Errorf("%q is not a positive number or a range such as 1-5", part)
		case last < first:
			return nil, fmt.Errorf("the range %q runs backwards (did you mean %d-%d?)", part, last, first)
		case last > math.MaxInt32:
			return nil, fmt.Errorf("%q is above the limit of %d", part, math.MaxInt32)
		case last-first+1+int64(len(all)) > MaxLen:
			return nil, fmt.Errorf("%q holds more than the limit of %d numbers", part, MaxLen)
		}
		for v := first; v <= last; v++ {
			all = append(all, int(v))
		}
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("the list is empty; write one such as 1-5,8")
	}
	slices.Sort(all)
	return slices.Compact(all), nil
}

// Format writes sorted numbers in the form that Parse reads.
func Format(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		j := i
		for j+1 < len(numbers) && numbers[j+1] == numbers[j]+1 {
			j++
		}
		if j-i < 2 {
			parts = append(parts, strconv.Itoa(numbers[i]))
			continue
		}
		parts = append(parts, fmt.Sprintf("%d-%d", numbers[i], numbers[j]))
		i = j
	}
	return strings.Join(parts, ",")
}

// Span returns first, first+1, ..., last.
func Span(first, last int) []int {
	all := make([]int, 0, max(0, last-first+1))
	for v := first; v <= last; v++ {
		all = append(all, v)
	}
	return all
}
