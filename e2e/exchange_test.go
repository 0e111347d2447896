package e2e

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
)

// listed returns one column of a command's CSV.
func listed(t *testing.T, column string, args ...string) (cells []string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(testenv.Ertbench(t, append(args, "--format", "csv")...))).ReadAll()
	datatest.Must(t, err)
	i := slices.Index(rows[0], column)
	if i < 0 {
		t.Fatalf("%v has no column %s", args, column)
	}
	for _, row := range rows[1:] {
		cells = append(cells, row[i])
	}
	return cells
}

func TestResultsLeaveAndComeBackUnchanged(t *testing.T) {
	t.Parallel()
	results := postprocRun(t)
	want := testenv.Ertbench(t, "ert", results, "--format", "csv")
	same := func(t *testing.T, path string) {
		if got := testenv.Ertbench(t, "ert", path, "--format", "csv"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
	for _, format := range []string{"coco", "ioh"} {
		t.Run(format, func(t *testing.T) {
			out := filepath.Join(t.TempDir(), "new", "out")
			// A limit on the size of files fails a write as a full disk does.
			full := exec.Command(testenv.Tool(t, "sh"), "-c", `ulimit -f 2; exec "$@"`, "sh", testenv.Bin(t, "ertbench"), "export", results, "--format", format, "--out", out)
			r := testenv.Exec(t, full)
			if _, err := os.Stat(filepath.Dir(out)); err == nil || r.Code != 1 || r.Stdout != "" || !strings.Contains(r.Stderr, "nothing was exported") {
				t.Errorf("a failed export gave %+v, and its folder %v", r, err)
			}
			testenv.Ertbench(t, "export", results, "--format", format, "--out", out)
			same(t, out)
			if r := testenv.Try(t, "export", results, "--out", out); r.Code != 2 || !strings.Contains(r.Stderr, "exists already") {
				t.Errorf("%+v", r)
			}
			column := map[string]string{"coco": "restarts", "ioh": "best_x"}[format]
			if got, want := listed(t, column, "trials", "--best-x", out), listed(t, column, "trials", "--best-x", results); !slices.Equal(got, want) {
				t.Errorf("%s: %v, want %v", column, got, want)
			}
		})
	}
	t.Run("traces", func(t *testing.T) {
		same(t, datatest.Files(t, map[string]string{"traces.csv": testenv.Ertbench(t, "traces", results)}))
	})
	t.Run("the best point has the best value", func(t *testing.T) {
		trial := []string{"trials", results, "--best-x", "--exclude", "random", "--functions", "8", "--dims", "3", "--instances", "2"}
		eval := exec.Command(testenv.Bin(t, "ertbench"), "eval", "--suite", "bbob")
		eval.Stdin = strings.NewReader("8 3 2 " + strings.ReplaceAll(listed(t, "best_x", trial...)[0], " ", ",") + "\n")
		if r, want := testenv.Exec(t, eval), listed(t, "best_f", trial...); len(want) != 1 || strings.TrimSpace(r.Stdout) != want[0] {
			t.Errorf("%+v, want %v", r, want)
		}
	})
}

func TestANewAlgorithmIsRankedAgainstCECEntrants(t *testing.T) {
	t.Parallel()
	entrants, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "reference", "cec-more", "results"), "cec2022-[EN]*.tar.gz"))
	mine, out := datatest.Files(t, map[string]string{"mine.csv": "function;dim;error\n" + strings.Repeat("1;10;0,5\n", 30)}), t.TempDir()
	r := testenv.Try(t, slices.Concat([]string{"report", mine, "--suite", "cec2022", "--functions", "1", "--dims", "10", "--out", out}, entrants)...)
	// The entrants always solve f1, so each wins its 900 pairs with the newcomer, and they share 900 more.
	text, err := os.ReadFile(filepath.Join(out, "tables", "cec2022", "cec-score.csv"))
	if r.Code != 0 || !strings.Contains(string(text), "\n3,mine,0,0\n") || strings.Count(string(text), "\n") != 4 {
		t.Errorf("%+v\n%s%v", r, text, err)
	}
	// A report among the data is none of it.
	datatest.Must(t, os.Rename(out, filepath.Join(mine, "report")))
	if r := testenv.Try(t, "trials", mine, "--suite", "cec2022"); r.Code != 0 || r.Stderr != "" || strings.Count(r.Stdout, "\n") != 31 {
		t.Errorf("%+v", r)
	}
	if coarse := listed(t, "coarse", "ert", entrants[0], "--suite", "cec2022"); slices.Contains(coarse, "false") || len(coarse) == 0 {
		t.Errorf("coarse: %v", coarse)
	}
}

func TestASubmissionKeepsFinalErrorsAndTheEvaluationsToSolve(t *testing.T) {
	t.Parallel()
	results, out := filepath.Join(t.TempDir(), "results"), t.TempDir()
	testenv.Ertbench(t, "run", "--alg", "cmaes", "--suite", "cec2022-seeded", "--functions", "1,6", "--dims", "10", "--runs", "2", "--budget", "1e4", "--out", results)
	if r := testenv.Try(t, "export", results, "--format", "cec", "--out", out); r.Code != 0 || !strings.Contains(r.Stderr, "another budget") {
		t.Fatalf("%+v", r)
	}
	for column, function := range map[string]string{"evaluations": "1", "best_delta_f": "6"} { // Only the first is solved.
		flags := []string{"trials", "--suite", "cec2022-seeded", "--functions", function}
		if got, want := listed(t, column, append(flags, out)...), listed(t, column, append(flags, results)...); !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", column, got, want)
		}
	}
}
