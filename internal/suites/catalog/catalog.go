// Package catalog lists the suites that ertbench ships.
package catalog

import (
	"slices"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/suites"
	"github.com/ertbench/ertbench/suites/bbob"
	"github.com/ertbench/ertbench/suites/cec"
	"github.com/ertbench/ertbench/suites/cpso47"
	"github.com/ertbench/ertbench/suites/pgsa"
	"github.com/ertbench/ertbench/suites/psosa"
)

// All returns every suite, in the order in which they are listed to users.
func All() []*suites.Suite {
	return []*suites.Suite{
		bbob.Suite(), bbob.Noisy(), bbob.LargeScale(), bbob.MixInt(),
		cec.Suite2005(), cec.Suite2008(), cec.Suite2017(), cec.Suite2022(),
		cec.Seeded2005(), cec.Seeded2008(), cec.Seeded2017(), cec.Seeded2022(),
		psosa.Suite(), pgsa.Suite(), cpso47.Suite(), cpso47.Centred(),
	}
}

// Lookup returns the suite with this name, in any case.
func Lookup(name string) (*suites.Suite, error) {
	all := All()
	var names []string
	for _, s := range all {
		names = append(names, s.Name)
	}
	if known, ok := usage.Match(name, names); ok {
		return all[slices.Index(names, known)], nil
	}
	return nil, usage.Unknown("suite", name, names)
}
