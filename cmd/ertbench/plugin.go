package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench"
	"github.com/ertbench/ertbench/internal/author/scaffold"
	"github.com/ertbench/ertbench/internal/base/shell"
	"github.com/ertbench/ertbench/internal/harness/host"
)

func newPluginCommand() *cobra.Command {
	return group("plugin", "Write a new plugin, or audit one", newPluginNewCommand(), newPluginCheckCommand())
}

func newPluginNewCommand() *cobra.Command {
	var language, out string
	cmd := &cobra.Command{
		Use:     "new NAME",
		Short:   "Write a small working optimizer to start from",
		Example: "  ertbench plugin new my-es --lang go --out my-es\n  ertbench plugin new my-es --lang python\n  ertbench plugin new my-es --lang cpp",
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			dir := cmp.Or(out, args[0])
			prepare, err := scaffold.Write(ertbench.Sources(), args[0], language, dir)
			if err != nil {
				return err
			}
			fmt.Printf("Wrote %s. Next:\n  cd %s\n", filepath.Join(dir, "README.md"), shell.Quote(dir))
			if prepare != "" {
				fmt.Println("  " + prepare)
			}
			fmt.Printf("  ertbench plugin check ./%s%s\n", host.Prefix, args[0])
			return nil
		},
	}
	cmd.Flags().StringVar(&language, "lang", "go", "the `LANGUAGE`: go, python, c, cpp, fortran, octave (also for MATLAB code) or r")
	cmd.Flags().StringVar(&out, "out", "", "the `DIR` to write to (default: NAME)")
	complete(cmd, "lang", cobra.FixedCompletions(scaffold.Languages, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}
