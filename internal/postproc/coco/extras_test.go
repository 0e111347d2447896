package coco_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/coco"
	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/load"
	"github.com/ertbench/ertbench/internal/postproc/measure"
	"github.com/ertbench/ertbench/store"
)

func restarts(set *data.Set) (text string) {
	for _, t := range set.Trials() {
		if text += fmt.Sprint(t.Restarts); t.Detail != nil {
			text += fmt.Sprint(t.Detail.RestartAt)
		}
		text += " "
	}
	return text + strings.Join(set.Warnings, "")
}

func TestRestartsBelongToTheTrialOfTheirHeading(t *testing.T) {
	const rows = "%\n1 0 9\n100 0 0\n%\n1 0 9\n100 0 0\n"
	files := map[string]string{"f.info": "funcId = 1, DIM = 2, algId = 'a'\n%\nf.dat, 1:100|0, 2:100|0\n", "f.dat": rows, "f.tdat": rows}
	for rdat, want := range map[string]string{
		"%\n%\n31 0 9\n% restart: stalled\n61 0 9\n": "0 2[30 60] ",
		"%\n31 0 9\n61 0 9\n":                        "its 1 headings are not those of the 2 trials",
		"%\n%\n3x 0 9\n":                             "f.rdat, line 3",
		"":                                           "-1 -1 ",
	} {
		set, err := load.Selection{Details: true}.Load(datatest.Files(t, files, map[string]string{"f.rdat": rdat}))
		datatest.Must(t, err)
		if got := restarts(set); !strings.Contains(got, want) || len(set.Warnings) > 0 && !strings.HasPrefix(got, "-1 -1 ") {
			t.Errorf("%q gave %s, want %s", rdat, got, want)
		}
	}
}

func TestAnExportKeepsRestarts(t *testing.T) {
	logged, sparse := datatest.Record("a", 1, 2, 100, 1, 5), datatest.Record("a", 1, 3, 100, 1, 5)
	logged.Restarts, logged.RestartLog = 2, []store.Restart{{Evaluations: 30}, {Evaluations: 60}}
	sparse.Restarts, sparse.RestartLog = 7, []store.Restart{{Evaluations: 10}, {Evaluations: 70}}
	whole := datatest.Set(datatest.Record("a", 1, 1, 100, 1, 5), logged, sparse)
	for want, set := range map[string]*data.Set{"0 2[30 60] 7[10 70] ": whole, "0 1[30] 1[10] ": whole.Cut(func(int) int64 { return 50 })} {
		folders, _, err := coco.Write(set, t.TempDir())
		datatest.Must(t, err)
		back, err := load.Selection{Details: true}.Load(folders...)
		datatest.Must(t, err)
		if got := restarts(back); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRecommendationsCountOnlyIfAskedFor(t *testing.T) {
	archive := testenv.Shared(t, "reference", "coco-more", "archives", "recommend_bbob-noisy.tgz")
	// These are the first rows at or below 1e-3 in the .dat and the .mdat file.
	for asked, want := range map[bool]float64{false: 23, true: 30} {
		set, err := load.Selection{Recommendations: asked}.Load(archive)
		datatest.Must(t, err)
		datatest.Near(t, "ERT", measure.ERTs(set, []float64{1e-3})[0].ERT, want)
		if trial := set.Algorithms[0].Trials[set.Problems()[0]][0]; trial.Recommended != asked || len(set.Warnings) != 1 || strings.Contains(set.Warnings[0], "with noise") != asked {
			t.Errorf("%+v, %q", trial, set.Warnings)
		}
	}
}
