package main

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ertbench/ertbench/internal/base/home"
	"github.com/ertbench/ertbench/internal/base/ranges"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/suites/catalog"
	"github.com/ertbench/ertbench/store"
	"github.com/ertbench/ertbench/suites"
)

// A flag means the same on every command, so these go by name.
var (
	// listFlags hold a list with commas, and add up when they are repeated.
	listFlags = []string{"functions", "dims", "instances", "targets", "scaling-targets"}
	// textFlags never hold a path.
	textFlags = []string{"title", "baseline", "rival", "redo", "exclude", "sbatch"}
	// wordFlags hold one of a few words in lower case.
	wordFlags = []string{"lang", "scale"}
)

// labelsFollow marks a command whose arguments after the first are no paths.
const labelsFollow = "labels follow"

// tidy rewrites a command line so that no command drops or misreads a part of
// it: pflag alone keeps only the last of a repeated flag, takes 010 for eight,
// and leaves a ~ that the shell has not expanded.
func tidy(root *cobra.Command, args []string) ([]string, error) {
	cmd, rest, _ := root.Find(args) // Here and below, cobra meets any fault again, and reports it.
	if cmd.HasSubCommands() {
		return args, nil
	}
	flags := cmd.Flags()
	var order []*pflag.Flag
	given := map[*pflag.Flag][]string{}
	cmd.InitDefaultHelpFlag()
	parsed := flags.ParseAll(rest, func(f *pflag.Flag, value string) error {
		if given[f] == nil {
			order = append(order, f)
		}
		given[f] = append(given[f], value)
		return nil
	}) == nil
	if !parsed || given[flags.Lookup("help")] != nil {
		return args, nil
	}
	tidied := strings.Fields(cmd.CommandPath())[1:]
	for _, f := range order {
		for _, value := range given[f] {
			if name, isFlag := strings.CutPrefix(value, "--"); isFlag && f.Name != "sbatch" && slices.Contains(rest, value) && flags.Lookup(strings.Split(name, "=")[0]) != nil {
				return nil, usage.Errorf("--%s needs a value, and %s is a flag", f.Name, value)
			}
		}
		if f.Name == "suite" {
			spellSuites(given[f], flags.Args())
		}
		values, err := tidyFlag(f, given[f])
		if err != nil {
			return nil, err
		}
		for _, value := range values {
			tidied = append(tidied, "--"+f.Name+"="+value)
		}
	}
	for i, arg := range flags.Args() {
		if i == flags.ArgsLenAtDash() {
			tidied = append(tidied, "--")
		}
		var err error
		if i == 0 || cmd.Annotations[labelsFollow] == "" {
			arg, err = expandHome(arg)
		}
		if err = cmp.Or(err, checkStray(cmd, arg, rest)); err != nil {
			return nil, err
		}
		tidied = append(tidied, arg)
	}
	return tidied, nil
}

// tidyFlag returns what a flag is to be set to, for all that it was given.
func tidyFlag(f *pflag.Flag, values []string) (_ []string, err error) {
	for i, value := range values {
		switch value = ranges.Unmarked(f.Name, value); {
		case slices.Contains([]string{"int", "int64", "uint64"}, f.Value.Type()):
			if n, err := ranges.Whole(value); err == nil {
				value = strconv.FormatInt(n, 10)
			}
		case slices.Contains(wordFlags, f.Name):
			value = strings.ToLower(value)
		case !slices.Contains(textFlags, f.Name):
			if value, err = expandHome(value); err != nil {
				return nil, err
			}
		}
		values[i] = value
	}
	if _, repeats := f.Value.(interface{ GetSlice() []string }); repeats {
		return values, nil
	} else if slices.Contains(listFlags, f.Name) {
		return []string{strings.Join(values, ",")}, nil
	}
	for _, value := range values[1:] {
		if !agree(f, values[0], value) {
			return nil, usage.Errorf("--%s is given twice, as %q and as %q, and takes one value", f.Name, values[0], value)
		}
	}
	return values[:1], nil
}

// spellSuites turns CEC2017 into cec2017, unless one of the folders has a suite of its own by the typed name.
func spellSuites(names, folders []string) {
	for i, name := range names {
		own := slices.ContainsFunc(folders, func(dir string) bool {
			m, _ := store.ReadManifest(dir)
			return m != nil && m.Suite(name) != nil
		})
		if suite, err := catalog.Lookup(name); err == nil && !own {
			names[i] = suite.Name
		}
	}
}

// agree reports whether two texts are one value, as 1e3xD and 1000*D are.
func agree(f *pflag.Flag, a, b string) bool {
	if a == b || f.Name == "out" || f.Name == "title" {
		return a == b
	}
	canonical := func(text string) any {
		if n, err := strconv.ParseUint(text, 10, 64); err == nil { // A seed may be too long for a float.
			return fmt.Sprint(n)
		} else if budget, err := suites.ParseBudget(text); err == nil {
			return budget.String()
		} else if x, err := strconv.ParseFloat(text, 64); err == nil {
			return x
		}
		return text
	}
	return canonical(a) == canonical(b)
}

// expandHome keeps to a folder named ~ only where that already holds the path.
func expandHome(path string) (string, error) {
	expanded, err := home.Expand(path)
	if err != nil || expanded == path || !exists(path) || path == "~" {
		return expanded, err
	}
	if exists(expanded) {
		warn(fmt.Sprintf("%s is taken as %s; for the one in the folder named ~, write ./%[1]s", path, expanded))
		return expanded, nil
	}
	warn(fmt.Sprintf("%[1]s is taken as ./%[1]s, which exists, and not as %s", path, expanded))
	return path, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

var hasParameters = regexp.MustCompile(`:\w+=`)

// checkStray explains an argument that is the rest of a flag's value.
func checkStray(cmd *cobra.Command, arg string, typed []string) error {
	i := slices.Index(typed, arg)
	if i < 1 || exists(arg) || cmd.ArgsLenAtDash() >= 0 {
		return nil
	}
	flag := typed[max(0, i-2)]
	_, notNumbers := ranges.Parse(ranges.Unmarked(strings.TrimPrefix(flag, "--"), arg))
	switch {
	case flag == "--alg" && hasParameters.MatchString(typed[i-1]) && strings.Contains(arg, "="):
		return usage.Errorf("unexpected argument %q: a shell splits an algorithm at spaces and braces, so quote it, as in --alg 'de:f={0.3,0.6}'", arg)
	case slices.Contains(listFlags, strings.TrimPrefix(flag, "--")) && notNumbers == nil:
		return usage.Errorf("unexpected argument %q: write a list with commas and no spaces, as in %s %s,%s", arg, flag, strings.TrimSuffix(typed[i-1], ","), arg)
	}
	return nil
}
