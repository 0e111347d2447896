package host

import (
	"cmp"
	"os"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/protocol/params"
)

// A Spec is an algorithm as a user asks for it: NAME, PATH or PATH@NAME, then
// perhaps ":key=value,key=value".
type Spec struct {
	// Plugin is a name or a path.
	Plugin string
	// Name chooses among the algorithms of a plugin given by path.
	Name   string
	Label  string
	Params map[string]string
	// given lists the parameters as they were written, for the default label.
	given []string
	text  string
}

// String returns the spec as it was written.
func (s Spec) String() string { return cmp.Or(s.text, s.Plugin) }

// assignment finds where a parameter starts. A comma that no "key=" follows is
// part of a value, as in label=(1,5)-ES.
var assignment = regexp.MustCompile(`[:,]\s*([\pL\pN_][\pL\pN_.+-]*)\s*=`)

// ParseSpec reads the value of --alg.
func ParseSpec(text string) (Spec, error) {
	s := Spec{Plugin: text, Params: map[string]string{}, text: text}
	var starts [][]int
	for _, match := range assignment.FindAllStringSubmatchIndex(text, -1) {
		if (text[match[0]] == ':') == (len(starts) == 0) {
			starts = append(starts, match)
		}
	}
	for i, match := range starts {
		end := len(text)
		if i == 0 {
			s.Plugin = text[:match[0]]
		}
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		key, value := text[match[2]:match[3]], strings.TrimSpace(text[match[1]:end])
		if _, twice := s.Params[key]; twice {
			return s, usage.Errorf("%s: the parameter %s is given twice", s.Plugin, key)
		}
		s.Params[key] = value
		s.given = append(s.given, key+"="+value)
	}
	s.Plugin = strings.TrimSpace(s.Plugin)
	if s.Plugin == "" || !IsPath(s.Plugin) && strings.ContainsAny(s.Plugin, ":,= ") || !utf8.ValidString(strings.Join(s.given, "")) {
		return s, usage.Errorf("cannot read the algorithm %q: write NAME or NAME:key=value,key=value, with an --alg for each algorithm", text)
	}
	if _, err := os.Stat(s.Plugin); err != nil {
		if i := strings.LastIndex(s.Plugin, "@"); i > 0 && !IsPath(s.Plugin[i:]) {
			s.Plugin, s.Name = s.Plugin[:i], s.Plugin[i+1:]
		}
	}
	if label, ok := s.Params[params.Label]; ok {
		if label == "" || strings.ContainsFunc(label, unicode.IsControl) {
			return s, usage.Errorf("%s: the label %q is empty or holds a control character", s.Plugin, label)
		}
		s.Label = label
		delete(s.Params, params.Label)
	}
	return s, nil
}
