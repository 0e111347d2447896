package bridge

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/ertbench/ertbench/sdk"
)

const declared = "name my-es\r\n\n  version\t1 b\ndims 2 1e2\nuses R 4.2\n" + `int n=12 [4, inf] points, in [a, b]
real r = -1e-3 [ -1, 1 ]
bool b = true
choice c = b [a, b] which
text t = "two words" caf` + "\xe9"

// resolved returns the parameters with which a run would start.
func resolved(d *declaration, given sdk.Params) (params sdk.Params, err error) {
	a := d.algorithm
	a.Loop = func(r *sdk.Run, _ *sdk.Objective) error { params = r.Params; return nil }
	session, err := a.Start(sdk.Run{Params: given})
	if err == nil {
		_, _ = session.Suggest()
	}
	return params, err
}

func TestDeclarationGivesDefaultsAndRanges(t *testing.T) {
	d, err := parseDeclaration(declared)
	if err != nil {
		t.Fatal(err)
	}
	a := d.algorithm
	params, err := resolved(d, nil)
	const want = "my-es|1 b|2|100|map[R:4.2]|map[b:true c:b n:12 r:-0.001 t:two words]|<nil>"
	if got := fmt.Sprintf("%v|%v|%v|%v|%v|%v|%v", a.Name, a.Version, a.MinDim, a.MaxDim, a.Environment, params, err); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for _, wrong := range []sdk.Params{{"n": "3"}, {"n": "3000000000"}, {"r": "1.5"}, {"c": "d"}} {
		if _, err := resolved(d, wrong); err == nil {
			t.Errorf("%v is accepted", wrong)
		}
	}
}

func TestFaultyDeclarationIsQuotedWithItsCure(t *testing.T) {
	for line, cure := range map[string]string{
		"verison 1":               `did you mean "version"?`,
		"int n 12":                "int size = 12",
		"int n = 1.5":             "int size = 12",
		"int n = 1 [0, 2":         "int size = 12",
		"real r = 0,5":            "real sigma = 0.2",
		"real r = 1 [2, 0]":       "real sigma = 0.2",
		"real r = 1 [0; 2]":       "real sigma = 0.2",
		"real r = 1 [0, nan]":     "real sigma = 0.2",
		"real step-size = 1":      "real sigma = 0.2",
		"bool b = maybe":          "bool elitist",
		"choice c = a":            "[clip, reflect]",
		"box 100 -100":            "box -100 100",
		"box -inf inf":            "box -100 100",
		"dims 10":                 "dims 2 100",
		"dims 10 2":               "dims 2 100",
		"offset 1e4 or something": "offset 10000",
	} {
		if _, err := parseDeclaration("name x\n" + line); err == nil || !strings.Contains(err.Error(), line) || !strings.Contains(err.Error(), cure) {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func FuzzDeclaration(f *testing.F) {
	f.Add(declared)
	f.Add("box -100 100\noffset 1e4\nreuse\nsource *.m\nint n = 1e3 [-inf, inf]")
	f.Fuzz(func(t *testing.T, text string) {
		d, err := parseDeclaration(text)
		if err != nil {
			return
		}
		if a := d.algorithm; !utf8.ValidString(a.Name+a.Description) || a.MinDim > a.MaxDim || d.box != nil && d.box[0] >= d.box[1] {
			t.Errorf("%+v", d)
		}
		if params, err := resolved(d, nil); err == nil && len(params) > len(d.types) {
			t.Errorf("the parameters %v have the types %v", params, d.types)
		}
	})
}
