package coco

import (
	"fmt"
	"math"
	"path"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
)

// A heading is the line "funcId = 1, DIM = 2, ..." of an index (.info) file.
type heading struct {
	data.Problem
	algorithm string
	precision float64
}

func (r *reader) readIndex(f *exchange.File) error {
	several := false // Its further lines look like headings, and are none.
	index, err := exchange.ReadIndex(r.Contents, f, func(s exchange.Settings) (*heading, error) {
		_, indicator := s["indicator"]
		several = several || indicator || strings.Contains(s["suite"], "biobj")
		if several || strings.Contains(s["suite"], "constrained") {
			r.unread[path.Dir(f.Name)] = true
			return nil, nil
		}
		return parseHeading(s)
	})
	r.indexes = append(r.indexes, index)
	return err
}

func parseHeading(values exchange.Settings) (*heading, error) {
	h := &heading{algorithm: strings.TrimSpace(values["algid"]), precision: 1e-8}
	h.Suite = values["suite"]
	switch format := values["data_format"]; format {
	case "", "bbob", "bbob-old", "bbob-new", "bbob-new2":
	default:
		return nil, fmt.Errorf("unknown data_format %s (the newest known is bbob-new2)", exchange.Quote(format))
	}
	var err error
	if h.Function, err = values.Positive("funcId"); err != nil {
		return nil, err
	}
	if h.Dim, err = values.Positive("DIM"); err != nil {
		return nil, err
	}
	if text, ok := values["precision"]; ok {
		if h.precision, err = strconv.ParseFloat(text, 64); err != nil || !(h.precision >= 0) || math.IsInf(h.precision, 1) {
			return nil, fmt.Errorf("the Precision %s is not a number such as 1e-8", exchange.Quote(text))
		}
	}
	// Before there were other suites, the function's number told them apart.
	if h.Suite == "" || h.Suite == "bbob" {
		if h.Suite = "bbob"; h.Function > 100 {
			h.Suite = "bbob-noisy"
		}
	}
	return h, nil
}

// isDefault recognises the names that COCO's observers and examples come with.
func isDefault(algorithm string) bool {
	switch strings.ToLower(algorithm) {
	case "", "alg", "not-specified", "put algorithm name":
		return true
	}
	return false
}
