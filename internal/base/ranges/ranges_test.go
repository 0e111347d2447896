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
