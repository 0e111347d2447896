package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/ertbench/ertbench/internal/base/ranges"
)

// A value is a flag that is parsed by a function and remembers its text.
type value[T any] struct {
	target     *T
	text, kind string
	parse      func(string) (T, error)
}

func (v *value[T]) String() string { return v.text }
func (v *value[T]) Type() string   { return v.kind }

func (v *value[T]) Set(text string) error {
	parsed, err := v.parse(strings.TrimSpace(text))
	if err == nil {
		*v.target, v.text = parsed, text
	}
	return err
}

func parseText(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}

func parseCount(text string) (int, error) {
	n, err := ranges.Whole(text)
	if err == nil && (n < 1 || n > math.MaxInt32) {
		err = fmt.Errorf("%s is not from 1 to %d", text, math.MaxInt32)
	}
	return int(n), err
}

func parseSeed(text string) (uint64, error) {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed, nil
	}
	seed, err := ranges.Whole(text)
	if err != nil || seed < 0 {
		return 0, fmt.Errorf("%q is not a whole number from 0 to 2^64-1", text)
	}
	return uint64(seed), nil
}

// parseTimeout reads "90s", "2m", a number of seconds, or "none" as a negative time.
func parseTimeout(text string) (time.Duration, error) {
	if text == "none" {
		return -1, nil
	}
	d, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d <= 0 {
		return 0, fmt.Errorf("%q is not a time such as 30s, 5m or none", text)
	}
	return d, nil
}

// parseMemory reads "512M", "2GB" or "1.5GiB", all in powers of 1024, or "none" as -1.
func parseMemory(text string) (int64, error) {
	if text == "none" {
		return -1, nil
	}
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	for i, unit := range "KMGT" {
		if digits, ok := strings.CutSuffix(number, string(unit)); ok {
			n, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
			if size := math.Ldexp(n, 10*(i+1)); err == nil && size >= 1 && size < 1<<62 {
				return int64(size), nil
			}
		}
	}
	return 0, fmt.Errorf("%q is not a size such as 512M, 4G or none", text)
}
