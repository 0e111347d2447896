package ranges

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestFormatIsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := slices.Compact(slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(1, 30), 1, 30).Draw(t, "numbers"))))
		if got, err := Parse(Format(numbers)); err != nil || !slices.Equal(got, numbers) {
			t.Fatalf("%q gives %v, %v", Format(numbers), got, err)
		}
	})
}

func TestListsAreReadAsPeopleTypeThem(t *testing.T) {
	for _, text := range []string{"1-3,10", " 10, 1 - 3, 2,", "1–3,1e1", "1..3,1_0"} {
		if got, err := Parse(text); err != nil || !slices.Equal(got, []int{1, 2, 3, 10}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "0", "-1", "3-1", "1-", "1-2-3", "2.5", "1 2", "1;2", "10.000", "1,000", "0x10", "nan", "inf", "1e99"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestNumbersAreReadAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]int64{"10k": 10000, "1.1K": 1100, "2.5M": 2500000, "10^4": 10000, "010": 10} {
		if got, err := Whole(text); err != nil || got != want {
			t.Errorf("%q gives %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"k", "1kk", "1e3k", "1.0001k", "10^-1", "10^", "2^4", "infk"} {
		if got, err := Whole(text); err == nil {
			t.Errorf("%q gives %d", text, got)
		}
	}
	for _, c := range [][3]string{
		{"functions", "f1-F5, f8", "1-5, 8"}, {"dims", "2D,10-d,D30", "2,10,30"}, {"dims", "2D-5D", "2-5"}, {"instance", "i3", "3"},
		{"dims", "f5", "f5"}, {"functions", "5D", "5D"}, {"budget", "100D", "100D"},
	} {
		if got := Unmarked(c[0], c[1]); got != c[2] {
			t.Errorf("%s %q gives %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
