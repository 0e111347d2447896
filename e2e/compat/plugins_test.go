//go:build unix

package compat

import (
	"archive/zip"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

func TestScaffoldedGoPluginGivesTheSameRecords(t *testing.T) {
	wantPlugin(t, "go", func(t *testing.T, dir string) []string {
		cmd := exec.Command("go", "build", "-trimpath", "-buildvcs=false")
		cmd.Dir = dir
		if r := testenv.Exec(t, cmd); r.Code != 0 {
			t.Fatalf("the plugin does not build:\n%s", r.Stderr)
		}
		return nil
	})
}

func TestScaffoldedPythonPluginGivesTheSameRecords(t *testing.T) {
	wantPlugin(t, "python", func(t *testing.T, _ string) []string {
		return []string{"--python", testenv.Python(t, "grpc", "numpy")}
	})
}

// wantPlugin runs a release's scaffold with the SDK that it came with, and then
// with today's. Prepare readies the folder, and returns further flags for the run.
func wantPlugin(t *testing.T, language string, prepare func(t *testing.T, dir string) []string) {
	scaffold := func(t *testing.T) string {
		dir := t.TempDir()
		testenv.Ertbench(t, "plugin", "new", "mine", "--lang", language, "--out", dir)
		return dir
	}
	run := func(t *testing.T, dir string) string {
		flags := strings.Fields("--functions 1,8 --dims 3 --instances 1 --budget 200 --restart-every 120 --jobs 1")
		return runFresh(t, append(append(flags, "--alg", filepath.Join(dir, "ertbench-mine")+":sigma=0.3,label=mine"), prepare(t, dir)...)...)
	}
	eachRelease(t, language+"-plugin", func(t *testing.T, fixture string) {
		dir := scaffold(t)
		file, err := os.Create(fixture + ".zip")
		must(t, err)
		archive := zip.NewWriter(file)
		must(t, archive.AddFS(os.DirFS(dir)))
		must(t, archive.Close())
		must(t, file.Close())
		must(t, os.CopyFS(fixture, os.DirFS(run(t, dir))))
		keep(t, fixture)
	}, func(t *testing.T, fixture string) {
		archive, err := zip.OpenReader(fixture + ".zip")
		must(t, err)
		defer archive.Close()
		released, upgraded := t.TempDir(), scaffold(t)
		must(t, os.CopyFS(released, archive))
		source := map[string]string{"go": "main.go", "python": "ertbench-mine"}[language]
		text, err := os.ReadFile(filepath.Join(released, source))
		must(t, err)
		must(t, os.WriteFile(filepath.Join(upgraded, source), text, 0o777))

		results := run(t, released)
		wantRecords(t, results, fixture, sameButForRounding)
		wantRecords(t, run(t, upgraded), results, reflect.DeepEqual)
	})
}

// sameButForRounding allows for the last bit of exp and log, which the scaffolds
// take from their languages' libraries, and those from the processor.
func sameButForRounding(got, want any) bool {
	same := true
	switch w := want.(type) {
	case float64:
		g, ok := got.(float64)
		return ok && math.Abs(g-w) <= 1e-9*math.Abs(w)
	case []any:
		g, _ := got.([]any)
		for i := range w {
			same = same && len(g) == len(w) && sameButForRounding(g[i], w[i])
		}
	case map[string]any:
		g, _ := got.(map[string]any)
		for name := range w {
			same = same && sameButForRounding(g[name], w[name])
		}
	default:
		return got == want
	}
	return same
}
