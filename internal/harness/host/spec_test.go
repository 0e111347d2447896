package host

import (
	"fmt"
	"testing"
)

func TestSpecSplitsIntoPluginParametersAndLabel(t *testing.T) {
	for text, want := range map[string]string{
		"cpso":                                "cpso|||map[]",
		"mempsode: algo = de , label=de-bfgs": "mempsode||de-bfgs|map[algo:de]",
		"es:label=(1,5)-ES: v2,mu=1":          "es||(1,5)-ES: v2|map[mu:1]",
		"./a b/x,y=1/plugin@two:k=v":          "./a b/x,y=1/plugin|two||map[k:v]",
		"/home/me@site/c:d/plugin":            "/home/me@site/c:d/plugin|||map[]",
		"es:label=μ/λ-ES_50% <v2>":            "es||μ/λ-ES_50% <v2>|map[]",
	} {
		s, err := ParseSpec(text)
		if got := fmt.Sprintf("%s|%s|%s|%v", s.Plugin, s.Name, s.Label, s.Params); err != nil || got != want {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "cpso:", "cpso:np", "cpso,np=3", ":np=3", "cpso:label=", "cpso:label=a\nb", "cpso:label=\xff"} {
		if s, err := ParseSpec(text); err == nil {
			t.Errorf("%q gives %+v", text, s)
		}
	}
}
