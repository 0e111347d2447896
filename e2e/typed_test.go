//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

func TestWhatPeopleTypeMeansWhatTheyMeant(t *testing.T) {
	t.Parallel()
	dir := runFresh(t, "--alg random --alg de --functions 1-3 --dims 2,3,5 --instances 1 --budget 20")
	drawing := " --functions 1 --resolution 4 --out " + filepath.Join(t.TempDir(), "f.csv")
	for typed, meant := range map[string]string{
		"run --dry-run --alg de --dims 2 --dims 5 --instances 1 --instances=i3":                "run --dry-run --alg de --dims 2,5 --instances 1,3",
		"Run --dry-run --alg CPSO:NP=1k --alg L-SHADE --alg de:F=1,strategy=Best1":             "run --dry-run --alg cpso:np=1k --alg lshade --alg de:f=1,strategy=Best1",
		"run --dry-run --alg de --suite CEC2017-Seeded --functions f1,F3-f5 --dims 10D":        "run --dry-run --alg de --suite cec2017-seeded --functions 1,3-5 --dims 10",
		"run --dry-run --alg de --budget 10kxD --budget 1e4*D --seed 010 --seed 10":            "run --dry-run --alg de --budget 10000xD --seed 10",
		"ert DIR --suite BBOB --functions f1-f2 --dims 2 --dims 5-D --targets 1 --targets 100": "ert DIR --functions 1,2 --dims 2,5 --targets 1,100",
		"trials --functions f1 DIR --functions f3 --format csv --format csv":                   "trials DIR --functions 1,3 --format csv",
		"list problems PSOSA --suite psosa":                                                    "list problems psosa",
		"eval --suite bbob-noisy --seed 010":                                                   "eval --suite bbob-noisy --seed 10",
		"landscape --instance i2 --dims 3D" + drawing:                                          "landscape --instance 2 --dim 3" + drawing,
	} {
		output := func(command string) testenv.Result {
			cmd := ertbenchWith(t, nil, strings.Fields(strings.ReplaceAll(command, "DIR", dir))...)
			cmd.Stdin = strings.NewReader("101 2 1 0,0\n")
			return testenv.Exec(t, cmd)
		}
		if got, want := output(typed), output(meant); got != want || want.Code != 0 || want.Stdout == "" {
			t.Errorf("%s gives\n%+v\nand %s gives\n%+v", typed, got, meant, want)
		}
	}
}

func TestNothingTypedIsDroppedInSilence(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		command string
		code    int
		message string
	}{
		{"run --alg de --budget 100 --budget 100xD", 2, `--budget is given twice, as "100" and as "100xD"`},
		{"run --alg de --seed 18446744073709551615 --seed 18446744073709551614", 2, "--seed is given twice"},
		{"run --alg de --metrics --metrics=false", 2, "--metrics is given twice"},
		{"submit --alg de --shards 2 --shards 3 -- --time=1", 2, "--shards is given twice"},
		{"report x --out a --out b", 2, "--out is given twice"},
		{"ert x --format csv --format latex", 2, "--format is given twice"},
		{"landscape --dim 2 --dims 3", 2, "--dim is given twice"},
		{"plugin new x --lang go --lang python", 2, "--lang is given twice"},
		{"list problems psosa --suite bbob", 2, "two suites"},
		{"run --alg de --out --dry-run", 2, "--out needs a value"},
		{"run --alg de --dims 2 5", 2, "as in --dims 2,5"},
		{"run --alg de --dims f5", 2, `"f5" is not a positive number`},
		{"run --alg de:f=0.3 de:f=0.6", 2, "so quote it"},
		{"run --alg de:f=0.3,F=0.6", 2, "f is given twice"},
		{"run --alg de@jade", 2, "leave out @jade"},
		{"run --alg de:f=[0.3,0.6]", 2, "f={a,b}"},
		{"run --alg de:label=DE_(f=0.5,cr=0.9)", 2, `label="DE_(f=0.5,cr=0.9)"`},
		{"run --dry-run --alg de:label=DE_f=0.5,cr=0.9", 0, `warning: de: the label is "DE_f=0.5", and cr=0.9 sets parameters`},
		{"list algorithms de:f={0.3,0.6}", 2, "is a sweep"},
		{"figures PSOSA --copy mine --out x", 0, "warning: --out does nothing with --copy"},
	} {
		cmd := ertbenchWith(t, nil, strings.Fields(c.command)...)
		cmd.Dir = t.TempDir()
		wantResult(t, testenv.Exec(t, cmd), c.code, c.message)
	}
}

func TestTildeIsTheHomeFolder(t *testing.T) {
	t.Parallel()
	home, work := t.TempDir(), t.TempDir()
	try := func(command string) testenv.Result {
		cmd := ertbenchWith(t, []string{"HOME=" + home}, strings.Fields(command)...)
		cmd.Dir = work
		return testenv.Exec(t, cmd)
	}
	must(t, os.Symlink(testenv.Bin(t, "ertbench-cpso"), filepath.Join(home, "mine")))
	const run = "run --alg=~/mine --functions 1 --dims 2 --instances 1 --budget 10 "
	wantResult(t, try(run+"--out=~/res"), 0, filepath.Join(home, "res"))
	must(t, os.WriteFile(filepath.Join(home, "e.toml"), []byte(`out = "~/res"`), 0o600))
	wantResult(t, try(run+"~/e.toml"), 0, "(0 new")
	wantResult(t, try("results rename ~/res cpso ~"), 0, "cpso is now ~.")
	wantResult(t, try("export ~/res --out=~/coco"), 0, filepath.Join(home, "coco"))
	if entries, _ := os.ReadDir(work); len(entries) > 0 {
		t.Errorf("%s was made in the working folder", entries[0].Name())
	}
	// An earlier release has put results into a folder named ~.
	wantResult(t, try(run+"--out=./~/old"), 0)
	wantResult(t, try(run+"--out=~/old"), 0, "(0 new", "is taken as ./~/old")
}

func TestSweepRunsItsVariantsAndEndsWithARanking(t *testing.T) {
	t.Parallel()
	const flags = "--functions 1,8 --dims 2 --instances 1-2 --budget 200"
	dir := t.TempDir()
	args := runArgs(dir, flags, "--alg", "de:f={0.3,0.6},cr={0.1,0.9}")
	if r := testenv.Try(t, append(args, "--shard", "1/2")...); r.Code != 0 || strings.Contains(r.Stderr, "ertbench report") {
		t.Errorf("a shard: %+v", r)
	}
	wantResult(t, testenv.Try(t, args...), 0, "16 of 16", "Ranking on bbob", "de:f=0.6,cr=0.1", "ertbench report "+dir)
	wantSameRecords(t, dir, runFresh(t, flags+" --alg de:f=0.3,cr=0.1 --alg de:f=0.3,cr=0.9 --alg de:f=0.6,cr=0.1 --alg de:f=0.6,cr=0.9"))
}
