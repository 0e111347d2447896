package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/shell"
	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/report"
)

// printStandings ends a run with the top of its folder's ranking, and the
// command for the report. Of a folder without a finished trial it says nothing.
func printStandings(dir string) error {
	set, err := load.Load(dir)
	if err != nil || len(set.Algorithms) == 0 {
		return err
	}
	if strings.HasPrefix(dir, "-") { // It would be read as a flag.
		dir = "./" + dir
	}
	_, err = fmt.Fprintf(os.Stderr, "\n%sFor the report: %s\n", report.Standings(set), shell.Quote("ertbench", "report", dir, "--out", filepath.Join(dir, "report")))
	return err
}
