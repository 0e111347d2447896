package ioh_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/internal/postproc/ioh"
	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/measure"
)

const (
	index = `{"suite": "unknown_suite", "function_id": 1, "function_name": "Sphere", "maximization": false,
"algorithm": {"name": "a", "info": ""}, "scenarios": [
{"dimension": 2, "path": "data/f.dat", "runs": [
{"instance": 0, "evals": 50, "best": {"evals": 20, "y": 0.5, "x": [0, 0]}},
{"instance": 0, "evals": 60, "best": {"evals": 1, "y": 4.0, "x": [0, 0]}}]}]}`
	rows = "evaluations raw_y\n1 9.0000000000\n20 0.5000000000\n50 7.0000000000\nevaluations raw_y\n1 4.0000000000\n50 6.0000000000\n"

	info    = "funcId = 7, DIM = 2, algId = 'a', algInfo = ''\n%\ndata/f.dat, 1:20|0.5\n"
	oldRows = `"function evaluation" "current f(x)" "best-so-far f(x)" "No parameters"` + "\n1 9 9\n20 12 12\n50 7 12\n"
)

func TestIndexesAndRowsGiveTrialsOrNameTheirFault(t *testing.T) {
	for _, c := range []struct {
		name, index, rows string
		edits, assume     []string
		want              string
	}{
		{"json", index, rows, nil, nil, "a bbob f1 2D 0.1 50 Δ{[1 20] [9 0.5]}; a bbob f1 2D 0.2 60 Δ{[1] [4]}; "},
		{"json", index, rows, []string{"\n", "\r\n", "data/", `Data\\`}, nil, "a bbob f1 2D 0.1 50 Δ{[1 20] [9 0.5]}; "},
		{"json", index, rows, []string{"Sphere", "Mine"}, nil, "a ioh f1 2D 0.1 50 {[1 20] [9 0.5]}; "},
		{"json", index, rows, []string{"Sphere", "Mine"}, []string{"optimum.f1=-1"}, "0.1 50 Δ{[1 20] [10 1.5]}; "},
		{"json", index, rows, []string{"Sphere", "Mine"}, []string{"optimum=1"}, "negative error -0.5"},
		{"json", index, rows, []string{"Sphere", "Mine", "false", "true"}, []string{"optimum=10"}, "0.1 50 Δ{[1] [1]}; a ioh f1 2D 0.2 60 Δ{[1 50] [6 4]}; "},
		{"json", index, rows, []string{"20 0.5000000000\n", ""}, nil, "0.1 50 Δ{[1 20] [9 0.5]}; "},
		{"json", index, rows, []string{"4.0,", "inf,", "4.0000000000", "None"}, nil, "0.2 60 Δ{[50] [6]}; "},
		{"json", index, rows, []string{"6.0000000000\n", "0."}, nil, "f.dat, line 7: the last line is cut off"},
		{"json", index, rows + rows, nil, nil, "2 runs are listed, but \"data/f.dat\" has 4"},
		{"json", index, rows, []string{"data/", "gone/"}, nil, "line 3: \"gone/f.dat\" is missing"},
		{"json", index, rows, []string{`"evals": 50`, `"evals": 30`}, nil, "f.dat, line 2: run 1 reaches evaluation 50"},
		{"json", index, rows, []string{"\nevaluations raw_y", ""}, nil, "f.dat, line 5: the evaluations fall"},
		{"json", index, rows, []string{"0.5000", "0,5000"}, nil, "f.dat, line 3: \"0,5000000000\" is not a number"},
		{"json", index, rows, []string{`"evals": 60`, `"evals": "x"`}, nil, "f1.json, line 5: "},
		{"json", index, rows, []string{`0]}},`, `0]}}`}, nil, "f1.json, line 5: this is not valid JSON"},
		{"json", index, rows, []string{`"dimension": 2`, `"dimension": 0`}, nil, "f1.json, line 3: a scenario needs"},
		{"info", info, oldRows, nil, nil, "a ioh f7 2D 1.1 50 {[1 20] [-9 -12]}; a: 1 problems are maximised"},
		{"info", info, oldRows, []string{"12 12", "3 3", "7 12", "7 3", "1:20", "1:99", "funcId", "suite = 'BBOB', funcId"}, nil, "a bbob f7 2D 1.1 99 Δ{[1 20] [9 3]}; "},
		{"info", info, oldRows, []string{"12", "9"}, nil, "f1.info, line 3: the data do not show whether less or more is better: say which with --assume direction=min"},
		{"info", info, oldRows, []string{"12", "9"}, []string{"direction=max"}, "{[1] [-9]}"},
		{"info", info, oldRows, []string{"funcId = 7", "funcId = trap"}, nil, "trap is ioh f1"},
	} {
		edit := strings.NewReplacer(c.edits...).Replace
		dir := datatest.Files(t, map[string]string{"IOHprofiler_f1." + c.name: edit(c.index), "data/f.dat": edit(c.rows)})
		if got := datatest.Outcome(load.Selection{Assume: c.assume}.Load(dir)); !strings.Contains(got, c.want) {
			t.Errorf("%q gave %s\nwant %s", c.edits, got, c.want)
		}
	}
}

func TestFoldersAndFunctionsThatOnlyLookAlikeStayApart(t *testing.T) {
	folder := func(name string, edits ...string) map[string]string {
		edit := strings.NewReplacer(edits...).Replace
		return map[string]string{name + "/IOHprofiler_f1.json": edit(index), name + "/data/f.dat": edit(rows)}
	}
	for want, folders := range map[string][]map[string]string{
		"kept apart as data and data-1": {folder("data", `"a"`, `"algorithm_name"`), folder("data-1", `"a"`, `"algorithm_name"`, "9.0", "8.0")},
		"Ridge is ioh f2":               {folder("x", "Sphere", "Mine"), folder("x-1", "Sphere", "Ridge")},
		"only one of a and b maximises": {folder("x", "Sphere", "Mine"), folder("y", "Sphere", "Mine", "false", "true", `"a"`, `"b"`)},
	} {
		if got := datatest.Outcome(load.Load(datatest.Files(t, folders...))); !strings.Contains(got, want) {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}

func TestTheOwnersSamplesAndTheirExportsGiveTheReferenceERT(t *testing.T) {
	for _, name := range []string{"ioh-json-tests", "ioh-json-positions"} {
		set, err := load.Load(testenv.Shared(t, "reference", "ioh", name+".tgz"))
		datatest.Must(t, err)
		folders, _, err := ioh.Write(set, t.TempDir())
		datatest.Must(t, err)
		if got, want := datatest.Outcome(load.Load(folders...)), datatest.Describe(set); got != want {
			t.Errorf("the export of %s differs:\n%s\n%s", name, got, want)
		}
		text, err := os.ReadFile(testenv.Shared(t, "reference", "ioh", name+".csv"))
		datatest.Must(t, err)
		table, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		datatest.Must(t, err)
		for _, row := range table[1:] {
			number := func(i int) float64 { v, _ := strconv.ParseFloat(row[i], 64); return v }
			r := measure.RuntimesOf(set.Algorithm(row[0]).Trials[data.Problem{Suite: "bbob", Function: int(number(1)), Dim: int(number(2))}], number(3))
			datatest.Near(t, fmt.Sprint(row), r.ERT(), number(4))
			if len(r.Successes) != int(number(5)) || r.Trials() != int(number(6)) {
				t.Errorf("%v: %d of %d", row, len(r.Successes), r.Trials())
			}
		}
	}
}

func TestThe2018SampleIsMaximised(t *testing.T) {
	set, err := load.Selection{Assume: []string{"optimum=100"}}.Load(testenv.Shared(t, "reference", "ioh", "ioh-info-2018.tgz"))
	datatest.Must(t, err)
	// Its three files hold the same ten runs, which reach 100 after 7222 evaluations in all.
	if rows := measure.ERTs(set, []float64{0}); len(rows) != 3 || rows[0].ERT != 722.2 || rows[2].ERT != 722.2 || rows[2].Suite != "pbo" {
		t.Errorf("%+v", rows)
	}
}

func TestAnExportKeepsValuesWithoutAnOptimumAndTrialsWithoutAValue(t *testing.T) {
	unknown, other := datatest.Record("a", 2, 1, 50, 3, -7), datatest.Record("a", 1, 1, 50, 3, 1.0000000000000002e-8)
	unknown.Suite, unknown.Optimum, other.Suite = "own", nil, "cec2022"
	set := datatest.Set(unknown, other, datatest.Record("a", 1, 1, 50))
	folders, _, err := ioh.Write(set, t.TempDir())
	datatest.Must(t, err)
	back, err := load.Load(folders...)
	datatest.Must(t, err)
	if got, want := datatest.Describe(back), datatest.Describe(set); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzFiles(f *testing.F) {
	f.Add(index, info, rows)
	f.Add("", info, oldRows)
	f.Fuzz(func(t *testing.T, index, info, rows string) {
		for name, text := range map[string]string{"IOHprofiler_f1.json": index, "IOHprofiler_f1.info": info} {
			datatest.Fuzz(t, ioh.NewReader, exchange.Options{}, map[string]string{name: text, "data/f.dat": rows})
		}
	})
}
