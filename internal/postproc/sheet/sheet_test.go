package sheet_test

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/sheet"
)

const (
	finals = "algorithm,function,dim,run,evaluations,f\nné,1,2,1,10000,-1234.5\nné,1,2,2,10000,0.25\n"
	traces = "function,dim,run,evaluations,error\n1,2,1,1,9\n1,2,1,7,2\n1,2,1,50,2\n1,2,2,1,8\n1,2,2,9,0\n"
)

func read(t *testing.T, s load.Selection, text string) string {
	return datatest.Outcome(s.Load(filepath.Join(datatest.Files(t, map[string]string{"mine.csv": text}), "mine.csv")))
}

func TestSpreadsheetsReadLikeTheCleanTable(t *testing.T) {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(finals) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(edit(",", "\t", "\n", "\r\n"))
	for _, text := range []string{
		finals, utf16, "\ufeff" + edit("\n", "\r"), edit("é,1,2,1", "e\u0301,1,2,1", "\n", ",,\n,,,\n"), edit("-", "−", ",", ", "),
		"sep=;\nMy results;;\n" + edit(",", ";", "-1234.5", "-1.234,5", ".", ",", "10000", "10.000"),
		edit("10000", `"10,000"`, "-1234.5", `"-1,234.50"`), edit("10000", "1.00E+04", "é,1,2,", "é,F01,2-D,Run "),
		edit("algorithm,function,dim,run,evaluations,f", "Optimizer,F,D,Seed,FEs,Best value"), edit("né,1,2,2,10000,0.25", "# more") + edit("né,1,2,1,10000,-1234.5\n", ""),
	} {
		if got := read(t, load.Selection{}, text); got != "né table f1 2D 1.1 10000 ~{[10000] [-1234.5]}; né table f1 2D 1.2 10000 ~{[10000] [0.25]}; " {
			t.Errorf("%q gave %s", text, got)
		}
	}
}

func TestLayoutsAreReadOrRefusedWithTheFlagThatSettlesThem(t *testing.T) {
	assume := func(setting string) load.Selection { return load.Selection{Assume: []string{setting}} }
	var plain load.Selection
	for _, c := range []struct {
		load.Selection
		text, want string
	}{
		{plain, traces, "mine table f1 2D 1.1 50 Δ{[1 7 50] [9 2 2]}; mine table f1 2D 1.2 9 Δ{[1 9] [8 0]}; "},
		{plain, strings.Replace(traces, "7,2", "7,9", 1), "1.2 9 ~Δ"},
		{plain, "dim,run,evals,error\n2,1,1,9\n2,1,10,5\n2,1,100,1\n2,2,1,8\n2,2,10,4\n2,2,100,0\n", "1.2 100 ~Δ"},
		{plain, "dim,evals,error\n2,10,5\n2,20,1\n", "line 3: no column is headed run, so a problem's rows may be several runs or the trace of one: say which with --assume rows=runs"},
		{assume("rows=runs"), "dim,evals,error\n2,10,5\n2,20,1\n", "1.1 10 ~Δ{[10] [5]}; mine table f1 2D 1.2 20 ~Δ{[20] [1]}; "},
		{assume("rows=trace"), "dim,evals,error\n2,10,5\n2,20,1\n", "1.1 20 ~Δ{[10 20] [5 1]}; "},
		{plain, "dim,error\n2,5\n2,1\n", "line 2: no column gives the evaluations or the budget; give that with --assume budget="},
		{assume("budget=10xD"), "dim,error\n2,5\n2,nan\n", "1.1 20 ~Δ{[20] [5]}; mine table f1 2D 1.2 20 ~Δ{[] []}; "},
		{load.Selection{Suite: "cec2022", Dims: "20"}, "function,error\n3,5\n", "mine cec2022 f3 20D 1.1 1000000 ~Δ"},
		{load.Selection{Suite: "cec2022"}, "function,error\n3,5\n", "line 1: no column is headed dim; give the one dimension with --dims"},
		{load.Selection{Suite: "bbob"}, "function,dim,fes,error\nRastrigin,2,9,5\n", `bbob has no function "Rastrigin": write its number`},
		{plain, "function,dim,fes,error,note\nb,2,9,5,\na,2,9,6,\n3,2,9,7,\n", `passed over: "note"; --column gives one a role; some functions have no number of their own, and are given one: a is table f4, b is table f5`},
		{plain, "dim,fes,score\n2,9,5\n", "line 1: no column is headed error (for Δf) or f; say which holds the values with --column error=HEADING"},
		{load.Selection{Columns: []string{"error=Score"}}, "dim,fes,score\n2,9,5\n", "9 ~Δ{[9] [5]}"},
		{plain, "dim,fes,y,fitness\n2,9,5,6\n", `both "y" and "fitness" may hold the f: say which with --column f=HEADING`},
		{plain, "dim,delta_f,ert\n2,9,5\n", `the column "ert" sums up several runs`},
		{plain, "dim,run,fes,f\n2,1,1,5\n2,1,9,6\n", "line 3: the values only rise, so more may be better: say which with --assume direction=min"},
		{assume("direction=max"), "dim,run,fes,f\n2,1,1,5\n2,1,9,6\n", "{[1 9] [-5 -6]}"},
		{plain, "dim\tfes\tf\n2\t9\t1,234\n", `line 2: under "f", "1,234" may have a decimal mark or a thousands separator: say which with --assume decimal=point`},
		{assume("decimal=comma"), "dim\tfes\tf\n2\t9\t1,234\n", "[1.234]"},
		{plain, "dim,fes,f\n2,10.000,1\n", "--assume decimal=point"},
		{plain, "dim;fes;f\n2;9;0,5\n2;9;0.5\n", "line 3: under \"f\", \"0.5\" does not have the decimal mark ','"},
		{plain, "dim,fes,f\n2,9,0,5\n", "line 2: this row has 4 cells"},
		{plain, strings.Replace(finals, "né,1,2,2", "né,1,2,1", 1), "line 3: this run is already on line 2"},
		{plain, strings.Replace(finals, "né,1,2,2", ",1,2,2", 1), "line 3: the algorithm is empty"},
		{plain, strings.Replace(finals, "0.25", "", 1), "line 3: the value is empty"},
		{plain, strings.Replace(finals, "é", "\xe9", 1), "né table f1 2D 1.1 10000 ~{[10000] [-1234.5]}; né table f1 2D 1.2 "},
		{plain, strings.Replace(finals, "é", "\xe9", 1), "is not UTF-8"},
		{plain, strings.Replace(finals, "né", "Né.", 1), `line 3: "né" counts as another algorithm than "Né."`},
		{plain, finals + "Total,2,4,3,20000,9\n", `line 4: the row "Total" sums up others`},
		{plain, "dim,fes,f,error\n2,9,1,5\n", "--column function=f or --column f=f"},
		{plain, "algorithm,dim,fes,error,best_f\na,2,9,1,\nb,2,9,,80\n", "a has errors and b has values of f: give the optimal value with --assume optimum.f1=VALUE"},
	} {
		if got := read(t, c.Selection, c.text); !strings.Contains(got, c.want) {
			t.Errorf("%q gave %s\nwant %s", c.text, got, c.want)
		}
	}
}

func FuzzTable(f *testing.F) {
	f.Add(finals)
	f.Add(traces)
	f.Add("x\nalg;F;D;instance;FEs;budget;status;error;f\n\"a;\";b;2;1;1.000;1e4;target;0,5;1 234,5\n")
	f.Fuzz(func(t *testing.T, text string) {
		datatest.Fuzz(t, sheet.NewReader, exchange.Options{}, map[string]string{"a.csv": text})
	})
}
