package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/shell"
	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/report"
	"github.com/ertbench/ertbench/store"
)

// mostRanked is the number of trials that are read and ranked in some seconds.
// A small addition to a larger folder should not wait for that.
const mostRanked = 200_000

func quickToRank(m *store.Manifest) bool {
	planned := map[store.Key]bool{} // Plans may overlap.
	for _, plan := range m.Plans {
		for key := range plan.Keys() {
			if planned[key] = true; len(planned) > mostRanked {
				return false
			}
		}
	}
	return true
}

// printStandings ends a run with the top of its folder's ranking, and the
// command for the report. Of a folder without a finished trial it says nothing.
func printStandings(dir string) error {
	manifest, err := store.ReadManifest(dir)
	if err != nil {
		return err
	}
	standings := "This folder is too large to rank at once.\n"
	if quickToRank(manifest) {
		set, err := load.Load(dir)
		if err != nil || len(set.Algorithms) == 0 {
			return err
		}
		standings = report.Standings(set)
	}
	if strings.HasPrefix(dir, "-") { // It would be read as a flag.
		dir = "./" + dir
	}
	_, err = fmt.Fprintf(os.Stderr, "\n%sFor the report: %s\n", standings, shell.Quote("ertbench", "report", dir, "--out", filepath.Join(dir, "report")))
	return err
}
