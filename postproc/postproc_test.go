package postproc_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/postproc"
)

func TestAProgramCanLoadCutMeasureAndReport(t *testing.T) {
	whole, err := postproc.Load(datatest.Folder(t, "x", nil, datatest.Record("a", 3, 1, 100, 10, 0), datatest.Record("a", 3, 2, 100, 1, 5)))
	datatest.Must(t, err)
	cut, err := whole.Cut("10xD")
	datatest.Must(t, err)
	for data, evaluations := range map[*postproc.Data]float64{whole: 110, cut: 30} {
		want := postproc.ERT{Algorithm: "a", Suite: "bbob", Function: 3, Dim: 2, DeltaF: 1, Evaluations: evaluations, Successes: 1, Trials: 2}
		if rows, warnings := data.ERT(1); !slices.Equal(rows, []postproc.ERT{want}) || len(warnings)+len(data.Warnings()) > 0 {
			t.Errorf("got %+v and %q, want %+v", rows, warnings, want)
		}
	}
	dir := t.TempDir()
	_, err = cut.WriteReport(dir, postproc.ReportOptions{Reference: whole, PNG: true})
	datatest.Must(t, err)
	_, err = os.Stat(filepath.Join(dir, "figures", "bbob", "ecdf_02D_all.png"))
	datatest.Must(t, err)
}

func TestASelectionChoosesAndSettlesTheData(t *testing.T) {
	dir := datatest.Files(t, map[string]string{"t.csv": "algorithm,dim,score\na,2,7\na,2,9\nb,2,7\n"})
	d, err := postproc.Selection{Exclude: []string{"b"}, Columns: []string{"f=score"}, Assume: []string{"budget=50xD", "optimum=7"}}.Load(dir)
	datatest.Must(t, err)
	// One of two runs of 100 evaluations ends at the optimum.
	if rows, _ := d.ERT(1); len(rows) != 1 || rows[0].Evaluations != 200 {
		t.Errorf("%+v", rows)
	}
}
