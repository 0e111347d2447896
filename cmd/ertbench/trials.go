package main

import (
	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

func newTrialsCommand() *cobra.Command {
	var selection load.Selection
	var formatName string
	cmd := &cobra.Command{
		Use:   "trials DATA...",
		Short: "Print a line for each trial",
		Long:  "Print how each trial ended, what it spent and the best value that it found.\n\n" + dataHelp,
		Example: `  ertbench trials results/first --functions 1 --dims 5
  ertbench trials results/first --format csv > trials.csv`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			format, err := table.ParseFormat(formatName)
			if err != nil {
				return err
			}
			set, err := loadData(selection, paths)
			if err != nil {
				return err
			}
			return measure.TrialTable(set).Write(cmd.OutOrStdout(), format)
		},
	}
	cmd.Flags().StringVar(&formatName, "format", "text", "text, csv, markdown or latex")
	selectionFlags(cmd, &selection)
	return cmd
}
