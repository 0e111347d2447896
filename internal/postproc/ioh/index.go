package ioh

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/exchange"
)

// A heading is what either kind of index says about a data file.
type heading struct {
	suite string
	// function is -1 where only a name is given.
	function     int
	functionName string
	dim          int
	// direction is "min", "max" or, in old files, empty.
	direction       string
	algorithm, info string
	// errors says that the values are Δf, as an export of ours does.
	errors bool
}

// A listing is the runs that an index gives for one data file.
type listing struct {
	heading
	index, shown string
	line         int
	file         string
	runs         []run
	// exact says that the runs' evaluations are their lengths, as in JSON.
	exact bool
}

type document struct {
	Version      string  `json:"version"`
	Suite        string  `json:"suite"`
	FunctionID   *uint32 `json:"function_id"`
	FunctionName string  `json:"function_name"`
	Maximization *bool   `json:"maximization"`
	Algorithm    struct {
		Name string `json:"name"`
		Info string `json:"info"`
	} `json:"algorithm"`
	Experiment []map[string]any `json:"experiment_attributes,omitempty"`
	Attributes []string         `json:"attributes"`
	Scenarios  []scenario       `json:"scenarios"`
}

type scenario struct {
	Dimension int32  `json:"dimension"`
	Path      string `json:"path"`
	Runs      []run  `json:"runs"`
}

type run struct {
	Instance uint32 `json:"instance"`
	Evals    int64  `json:"evals"`
	Best     struct {
		Evals int64     `json:"evals"`
		Y     *float64  `json:"y"`
		X     []float64 `json:"x"`
	} `json:"best"`
}

// An export of ours has this attribute where its raw_y is Δf.
const valuesKey, valuesErrors = "values", "delta_f"

// The logger writes these as C++ does, which is not JSON.
var notFinite = regexp.MustCompile(`([:\[,]\s*)-?(?:inf|nan|Infinity|NaN)\b`)

func (r *reader) readJSON(f *exchange.File) error {
	text, err := r.All(f)
	if err != nil {
		return err
	}
	if text = strings.ReplaceAll(text, "\u00a0", " "); !json.Valid([]byte(text)) {
		text = notFinite.ReplaceAllString(text, "${1}null")
	}
	lineAt := func(offset int64) int { return 1 + strings.Count(text[:min(offset, int64(len(text)))], "\n") }
	var d document
	err = json.Unmarshal([]byte(text), &d)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return exchange.FaultAt(f.Shown, lineAt(syntax.Offset), "this is not valid JSON (%w)", err)
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return exchange.FaultAt(f.Shown, lineAt(wrong.Offset), "%s cannot be a JSON %s", exchange.Quote(wrong.Field), wrong.Value)
	} else if err != nil || d.FunctionID == nil || d.Maximization == nil || d.Scenarios == nil {
		return exchange.FaultAt(f.Shown, 1, "IOHprofiler's JSON needs the keys function_id, maximization and scenarios")
	}
	h := heading{
		suite: strings.TrimSpace(d.Suite), function: int(*d.FunctionID), functionName: strings.TrimSpace(d.FunctionName),
		direction: "min", algorithm: strings.TrimSpace(d.Algorithm.Name), info: d.Algorithm.Info,
	}
	if *d.Maximization {
		h.direction = "max"
	}
	for _, attribute := range d.Experiment {
		value, _ := attribute[valuesKey].(string)
		h.errors = h.errors || value == valuesErrors
	}
	line, rest := 1, text
	for _, s := range d.Scenarios {
		if before, after, found := strings.Cut(rest, `"dimension"`); found {
			line, rest = line+strings.Count(before, "\n"), after
		}
		if h.dim = int(s.Dimension); h.dim < 1 || s.Path == "" {
			return exchange.FaultAt(f.Shown, line, "a scenario needs a positive dimension and a path")
		}
		for i := range s.Runs {
			if run := &s.Runs[i]; run.Evals < 0 || run.Evals >= 1<<53 {
				return exchange.FaultAt(f.Shown, line, "run %d of this scenario has %d evaluations", i+1, run.Evals)
			} else if !r.Details {
				run.Best.X = nil
			}
		}
		r.listings = append(r.listings, &listing{h, f.Name, f.Shown, line, s.Path, s.Runs, true})
	}
	return nil
}

func (r *reader) readInfo(f *exchange.File) error {
	index, err := exchange.ReadIndex(r.Contents, f, parseHeading)
	r.Warnings = append(r.Warnings, index.Warnings...)
	for _, e := range index.Entries {
		l := &listing{heading: e.Heading, index: f.Name, shown: f.Shown, line: e.Line, file: e.File}
		for _, t := range e.Trials {
			l.runs = append(l.runs, run{Instance: uint32(t.Instance), Evals: t.Evaluations})
		}
		r.listings = append(r.listings, l)
	}
	return err
}

func parseHeading(s exchange.Settings) (*heading, error) {
	h := &heading{suite: s["suite"], function: -1, functionName: s["funcname"], algorithm: s["algid"], info: s["alginfo"]}
	if n, err := strconv.ParseUint(s["funcid"], 10, 31); err == nil {
		h.function = int(n)
	} else if h.functionName = s["funcid"]; h.functionName == "" {
		return nil, errors.New("the heading has no funcId")
	}
	switch text := s["maximization"]; strings.ToLower(text) {
	case "t", "true":
		h.direction = "max"
	case "f", "false":
		h.direction = "min"
	case "":
	default:
		return nil, fmt.Errorf(`maximization is %s, and must be "T" or "F"`, exchange.Quote(text))
	}
	var err error
	h.dim, err = s.Positive("DIM")
	return h, err
}
