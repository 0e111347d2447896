package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/internal/protocol/params"
	"github.com/ertbench/ertbench/store"
)

func newResultsCommand() *cobra.Command {
	cmd := group("results", "List, rename or remove the algorithms in a results folder", newResultsListCommand(), newResultsRenameCommand(), newResultsRemoveCommand())
	cmd.Example = `  ertbench results list results/first
  ertbench results rename results/first de:f=0.7 'DE (tuned)'
  ertbench results remove results/first de:f=0.3`
	return cmd
}

// readTrials reads which trials a folder has, and which plugins ran them.
func readTrials(dir string) (*store.Results, error) {
	return store.ReadFunc(dir, func(r *store.Record) { *r = store.Record{Key: r.Key, Status: r.Status, Revision: r.Revision} })
}

func labelsOf(m *store.Manifest) (labels []string) {
	for _, a := range m.Algorithms {
		labels = append(labels, a.Label)
	}
	return labels
}

func folderAndLabels(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		if m, err := store.ReadManifest(args[0]); err == nil {
			return labelsOf(m), cobra.ShellCompDirectiveNoFileComp
		}
	}
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func newResultsListCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list DIR", Short: "List the labels, with a row for each version of a plugin that has run trials", Args: arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			results, err := readTrials(args[0])
			if err != nil {
				return err
			}
			warnAll(results.Warnings)
			type row struct {
				label    string
				revision store.Revision
			}
			trials := map[row]int{}
			revisions := map[string][]store.Revision{}
			for _, r := range results.Records {
				if trials[row{r.Algorithm, r.Revision}]++; !slices.Contains(revisions[r.Algorithm], r.Revision) {
					revisions[r.Algorithm] = append(revisions[r.Algorithm], r.Revision)
				}
			}
			w := newColumns("label", "algorithm", "version", "checksum", "trials")
			for _, a := range results.Manifest.Algorithms {
				ran := revisions[a.Label]
				if ran == nil {
					ran = []store.Revision{a.FirstRevision()}
				}
				slices.SortStableFunc(ran, func(x, y store.Revision) int { return slices.Index(a.Revisions, x) - slices.Index(a.Revisions, y) })
				for _, r := range ran {
					w.row(a.Label, a.Name, cmp.Or(host.OneLine(r.Version), "-"), fmt.Sprintf("%.12s", cmp.Or(r.Checksum, "not recorded")), trials[row{a.Label, r}])
				}
			}
			return w.Flush()
		},
	}
}

func newResultsRenameCommand() *cobra.Command {
	return &cobra.Command{
		Use: "rename DIR OLD NEW", Short: "Give an algorithm's trials another label",
		Example: "  ertbench results rename results/first de:f=0.7 'DE (tuned)'",
		Args:    arguments(3, 3), ValidArgsFunction: folderAndLabels, Annotations: map[string]string{labelsFollow: "yes"},
		RunE: func(_ *cobra.Command, args []string) error {
			if err := store.Rename(args[0], args[1], args[2]); err != nil {
				return err
			}
			setting := host.SpecText("", []host.Setting{{Key: params.Label, Values: args[2:]}})[1:]
			fmt.Fprintf(os.Stderr, "%s is now %s. To add to its trials, put %s among its parameters.\n", args[1], args[2], setting)
			return nil
		},
	}
}

func newResultsRemoveCommand() *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use: "remove DIR LABEL...", Short: "Delete algorithms and their trials, for good",
		Example: "  ertbench results remove results/first de:f=0.3 de:f=0.4 --yes",
		Args:    arguments(2, -1), ValidArgsFunction: folderAndLabels, Annotations: map[string]string{labelsFollow: "yes"},
		RunE: func(_ *cobra.Command, args []string) error {
			dir, labels := args[0], args[1:]
			results, err := readTrials(dir)
			if err != nil {
				return err
			}
			for _, label := range labels {
				if results.Manifest.Algorithm(label) == nil {
					return usage.Unknown("label", label, labelsOf(results.Manifest))
				}
			}
			doomed := slices.DeleteFunc(results.Records, func(r *store.Record) bool { return !slices.Contains(labels, r.Algorithm) })
			what := fmt.Sprintf("the %d trials of %s from %s", len(doomed), strings.Join(labels, " and "), dir)
			if !yes {
				if err := confirm("delete " + what); err != nil {
					return err
				}
			}
			if err := store.Remove(dir, labels...); err != nil {
				return err
			}
			fmt.Fprintln(os.Stderr, "deleted", what)
			return nil
		},
	}
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask first")
	return cmd
}

// confirm asks only at a terminal: a script's input is not meant as an answer.
func confirm(action string) error {
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		return usage.Errorf("this would %s; add --yes to do so", action)
	}
	fmt.Fprintf(os.Stderr, "Really %s? [y/N] ", action)
	answer, _ := bufio.NewReader(os.Stdin).ReadString('\n') // No answer is no.
	if !slices.Contains([]string{"y", "yes"}, strings.ToLower(strings.TrimSpace(answer))) {
		return errors.New("nothing was deleted")
	}
	return nil
}
