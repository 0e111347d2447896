package main

import (
	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench/internal/datacache"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/load"
)

// readingCommands are those that read results. This file has what they share.
func readingCommands() []*cobra.Command {
	return []*cobra.Command{newReportCommand(), newERTCommand(), newTrialsCommand(), newExportCommand()}
}

// selectionFlags adds the flags that choose a part of the data.
func selectionFlags(cmd *cobra.Command, s *load.Selection) {
	cmd.Flags().StringVar(&s.Suite, "suite", "", "only this suite")
	cmd.Flags().StringVar(&s.Functions, "functions", "", "only these functions, such as 1-5,8")
	cmd.Flags().StringVar(&s.Dims, "dims", "", "only these dimensions, such as 5,20")
}

func budgetFlag(cmd *cobra.Command, s *load.Selection) {
	cmd.Flags().StringVar(&s.MaxBudget, "max-budget", "", "cut every trial to this budget, such as 50000 or 1e3xD")
}

// loadData reads DATA arguments and prints their warnings.
func loadData(selection load.Selection, arguments []string) (*data.Set, error) {
	var paths []string
	for _, argument := range arguments {
		path, err := datacache.Resolve(argument)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	set, err := selection.Load(paths...)
	if err == nil {
		warnAll(set.Warnings)
	}
	return set, err
}

func warnAll(warnings []string) {
	for _, text := range warnings {
		warn(text)
	}
}
