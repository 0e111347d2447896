package main

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench/internal/author/audit"
	"github.com/ertbench/ertbench/internal/experiment/settings"
	"github.com/ertbench/ertbench/internal/harness/host"
)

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
