package datacache

import (
	"os"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/base/usage"
)

func TestNamesFindTheirDataSetInTheOfficialIndex(t *testing.T) {
	text, err := os.ReadFile(testenv.Shared(t, "reference", "bbob", "archives", "coco_archive_definition.txt"))
	if err != nil {
		t.Fatal(err)
	}
	sets, err := Archives[0].ParseIndex(text)
	if want := strings.Count(string(text), "('2"); err != nil || len(sets) != want {
		t.Fatalf("%d of %d data sets, error %v", len(sets), want, err)
	}
	for _, s := range sets {
		if got, err := Match(sets, s.Name); err != nil || got.Name != s.Name {
			t.Errorf("%s finds %q, error %v", s.Name, got.Name, err)
		}
	}
	for _, name := range []string{"BIPOP-CMA-ES", "bipop-cma-es", "2009/BIPOP-CMA-ES", "bbob/2009/BIPOP-CMA-ES_hansen", "BIPOP-CMA-ES_hansen_noiseless.tgz"} {
		if got, err := Match(sets, name); err != nil || got.Name != "bbob/2009/BIPOP-CMA-ES_hansen_noiseless.tgz" {
			t.Errorf("%s finds %q, error %v", name, got.Name, err)
		}
	}
	for name, hint := range map[string]string{"BIPOP": "BIPOP-CMA-ES_hansen", "NEWUOB": `"NEWUOA"`, "zzzzzzzz": "data list bbob"} {
		if _, err := Match(sets, name); !usage.Is(err) || !strings.Contains(err.Error(), hint) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnAmbiguousNameListsItsCandidates(t *testing.T) {
	_, err := Match([]Set{Archives[0].member("2009/DE_a.tgz"), Archives[0].member("2012/DE_b.tgz")}, "DE")
	if err == nil || !strings.Contains(err.Error(), "bbob/2009/DE_a.tgz, bbob/2012/DE_b.tgz") {
		t.Error(err)
	}
}
