package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/postproc/coco"
	"github.com/ertbench/ertbench/internal/postproc/load"
)

func newExportCommand() *cobra.Command {
	var selection load.Selection
	var format, out string
	cmd := &cobra.Command{
		Use:   "export DATA... --out DIR",
		Short: "Write trials in COCO's format",
		Long:  "Write a folder for each algorithm that COCO's post-processor, cocopp, can read,\nand print the folders' paths.\n\n" + dataHelp,
		Example: `  ertbench export results/first --format coco --out exdata
  python -m cocopp exdata/cpso exdata/psosa`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if !strings.EqualFold(format, "coco") {
				return usage.Errorf("unknown format %q (export writes coco; for CSV, use ertbench trials or ertbench ert)", format)
			}
			if out == "" {
				return usage.Errorf("name the folder to write to, such as --out exdata")
			}
			set, err := loadData(selection, paths)
			if err != nil {
				return err
			}
			folders, warnings, err := coco.Write(set, out)
			warnAll(warnings)
			for _, folder := range folders {
				fmt.Fprintln(cmd.OutOrStdout(), folder)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&format, "format", "coco", "the format to write: coco")
	cmd.Flags().StringVar(&out, "out", "", "the folder to write to")
	selectionFlags(cmd, &selection)
	budgetFlag(cmd, &selection)
	return cmd
}
