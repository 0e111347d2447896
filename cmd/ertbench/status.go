package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ertbench/ertbench/store"
)

// statusListed is how many failed, and how many missing, trials are named by default.
const statusListed = 10

func newStatusCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:     "status DIR",
		Short:   "Count a folder's done, failed and missing trials",
		Example: "  ertbench status results/first",
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			results, err := store.ReadFunc(args[0], func(r *store.Record) { *r = store.Record{Key: r.Key, Status: r.Status, Failure: r.Failure} })
			if err != nil {
				return err
			}
			for _, warning := range results.Warnings {
				warn(warning)
			}
			return printStatus(results, all)
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, "name every failed and missing trial")
	return cmd
}

func printStatus(results *store.Results, all bool) error {
	const done, failed, missing = 0, 1, 2
	counts := map[store.Key][3]int{}
	var total [3]int
	var named []string
	count := func(key store.Key, state int) (listed bool) {
		row := store.Key{Algorithm: key.Algorithm, Suite: key.Suite}
		c := counts[row]
		c[state]++
		counts[row] = c
		total[state]++
		return all || total[state] <= statusListed
	}
	for _, r := range results.Records {
		if r.Failure == nil {
			count(r.Key, done)
		} else if count(r.Key, failed) {
			named = append(named, fmt.Sprintf("failed: %v: the plugin %s", r.Key, r.Failure.Cause))
		}
	}
	for _, key := range results.Missing {
		if count(key, missing) {
			named = append(named, fmt.Sprintf("missing: %v", key))
		}
	}
	w := newColumns("algorithm", "suite", "done", "failed", "missing")
	for _, row := range slices.SortedFunc(maps.Keys(counts), store.Key.Compare) {
		w.row(row.Algorithm, row.Suite, counts[row][done], counts[row][failed], counts[row][missing])
	}
	if err := w.Flush(); err != nil {
		return err
	}
	fmt.Printf("\n%d done, %d failed, %d missing\n", total[done], total[failed], total[missing])
	for _, line := range named {
		fmt.Println(line)
	}
	if more := total[failed] + total[missing] - len(named); more > 0 {
		fmt.Printf("and %d more (--all names them)\n", more)
	}
	return nil
}
