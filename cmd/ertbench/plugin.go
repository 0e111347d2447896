package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench"
	"github.com/ertbench/ertbench/internal/author/audit"
	"github.com/ertbench/ertbench/internal/author/scaffold"
	"github.com/ertbench/ertbench/internal/base/shell"
	"github.com/ertbench/ertbench/internal/experiment/settings"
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
		Example: "  ertbench plugin new my-es --lang go --out my-es\n  ertbench plugin new my-es --lang python",
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			dir := cmp.Or(out, args[0])
			if err := scaffold.Write(ertbench.Sources(), args[0], language, dir); err != nil {
				return err
			}
			fmt.Printf("Wrote %s. Next:\n  cd %s\n", filepath.Join(dir, "README.md"), shell.Quote(dir))
			if language == "go" {
				fmt.Println("  go build")
			}
			fmt.Printf("  ertbench plugin check ./%s%s\n", host.Prefix, args[0])
			return nil
		},
	}
	cmd.Flags().StringVar(&language, "lang", "go", "the `LANGUAGE`: go or python")
	cmd.Flags().StringVar(&out, "out", "", "the `DIR` to write to (default: NAME)")
	complete(cmd, "lang", cobra.FixedCompletions(scaffold.Languages, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func newPluginCheckCommand() *cobra.Command {
	var config host.Config
	cmd := &cobra.Command{
		Use:     "check ALGORITHM",
		Short:   "Audit a plugin before days are spent on it",
		Example: "  ertbench plugin check ./ertbench-my-es\n  ertbench plugin check mempsode:algo=de",
		Args:    arguments(1, 1), ValidArgsFunction: algorithmNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			var faults []string
			err := audit.Check(cmd.Context(), args[0], config, runtime.GOMAXPROCS(0), func(f audit.Finding) {
				fmt.Printf("%-8s %-16s %s\n", f.Verdict, f.Check, strings.ReplaceAll(f.Detail, "\n", "\n"+strings.Repeat(" ", 24)))
				if f.Verdict == audit.Fault {
					faults = append(faults, f.Check)
				}
			})
			if err == nil && len(faults) > 0 {
				return fmt.Errorf("%s has faults: %s", args[0], strings.Join(faults, ", "))
			}
			return err
		},
	}
	settings.PluginFlags(cmd.Flags(), &config)
	return cmd
}
