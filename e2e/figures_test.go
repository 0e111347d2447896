package e2e

import (
	"encoding/csv"
	"io/fs"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// figuresFiles returns the content of every file under dir.
func figuresFiles(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func figuresRows(t *testing.T, text string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("no table (error %v):\n%s", err, text)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func figuresCheckLinks(t *testing.T, files map[string]string) {
	t.Helper()
	links := regexp.MustCompile(`\]\(((?:tables|plots)/[^)]+)\)`).FindAllStringSubmatch(files["README.md"], -1)
	for _, link := range links {
		if files[link[1]] == "" {
			t.Errorf("the page links to %s, which is missing or empty", link[1])
		}
	}
	if len(links) == 0 {
		t.Errorf("the page has no links:\n%s", files["README.md"])
	}
}

func TestASliceOfEachStudyRunsFromAnyFolder(t *testing.T) {
	for study, wanted := range map[string][]string{
		"psosa":    {"tables/table1.tex", "tables/table4.csv", "tables/equal-long.csv", "plots/landscapes.svg"},
		"pgsa":     {"tables/table3.csv", "tables/table7.tex", "plots/figure9.svg", "plots/figures7-8.csv", "plots/scaling-table7.svg"},
		"mempsode": {"tables/table1.md", "plots/figure1.svg", "plots/figure2.pdf", "plots/figure3-20d.csv"},
		"cpso":     {"tables/table2-stated.md", "tables/table6-centred.csv", "tables/table7.csv", "plots/figure4.svg", "plots/figure8.csv"},
	} {
		t.Run(study, func(t *testing.T) {
			cmd := exec.Command(testenv.Bin(t, "ertbench"), "figures", study, "--scale", "smoke", "--jobs", "1", "--out", "out")
			cmd.Dir = t.TempDir()
			if r := testenv.Exec(t, cmd); r.Code != 0 || strings.Contains(r.Stderr, "published.csv") {
				t.Fatal(r.Stderr)
			}
			files := figuresFiles(t, filepath.Join(cmd.Dir, "out", study))
			figuresCheckLinks(t, files)
			for _, name := range wanted {
				if files[name] == "" {
					t.Errorf("%s is missing", name)
				}
			}
			for name, text := range files {
				if strings.HasSuffix(name, ".csv") && regexp.MustCompile(`,(reproduced|better|worse)\b`).MatchString(text) {
					t.Errorf("%s has a verdict, though the budgets are cut", name)
				}
			}
		})
	}
}

// figuresOwnStudy writes a user's study, with each pair of texts replaced in its files.
func figuresOwnStudy(t *testing.T, changes ...string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "mine")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"experiment.toml": `suite = "psosa"
runs = 5
[[experiment]]
name = "main"
alg = ["de:label=DE", "random"]
functions = [1, 2]
dims = 2
budget = 2000
`,
		"recipe.toml": `title = "Mine"
algorithm = "DE"
[[claim]]
text = "DE beats random search."
test = "better"
section = "means"
rivals = ["random"]
[[section]]
name = "means"
published = "1"
columns = "algorithm"
[[section]]
name = "trend"
kind = "convergence"
`,
		"published.csv": "\ufefftable,function,dim,algorithm,statistic,value\r\n1,2,2,DE,mean,0\r\n1,2,2,random,mean,1e-7\r\n1,2,2,Other,mean,3\r\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(strings.NewReplacer(changes...).Replace(text)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestAUsersStudyShowsItsStoredTrialsAndRepeats(t *testing.T) {
	study, out, again := figuresOwnStudy(t), t.TempDir(), t.TempDir()
	summary := testenv.Ertbench(t, "figures", study, "--scale", "paper", "--out", out)
	if !strings.Contains(summary, "claims: 1 held; cells: 1 reproduced, 1 worse, 1 quoted") {
		t.Errorf("the summary is %s", summary)
	}
	files := figuresFiles(t, filepath.Join(out, "mine"))
	if !strings.Contains(files["README.md"], "Suite psosa; 5 runs with a budget of 2,000 evaluations.") {
		t.Errorf("no caption gives the runs, budget and suite:\n%s", files["README.md"])
	}
	mean := 0.0
	for _, row := range figuresRows(t, testenv.Ertbench(t, "trials", filepath.Join(out, "trials", "mine", "paper", "main"), "--format", "csv")) {
		if best, _ := strconv.ParseFloat(row["best_f"], 64); row["algorithm"] == "random" && row["function"] == "2" {
			mean += best / 5
		}
	}
	row := figuresRows(t, files["tables/means.csv"])[1]
	if got, _ := strconv.ParseFloat(row["regenerated"], 64); row["algorithm"] != "random" || !(math.Abs(got/mean-1) < 1e-12) {
		t.Errorf("the table has %v, and the trials a mean of %v", row, mean)
	}

	// A guest is in every table, and leaves no trace once it is gone.
	const guest = `<b>|$x_1$`
	testenv.Ertbench(t, "figures", study, "--scale", "paper", "--out", again, "--jobs", "1", "--alg", "pso:label="+guest, "--alg", "jade:label=Other")
	withGuest := figuresFiles(t, filepath.Join(again, "mine"))
	rows := figuresRows(t, withGuest["tables/means.csv"])
	if len(rows) != 4 || rows[2]["verdict"] != "better" || rows[3]["algorithm"] != guest || rows[3]["regenerated"] == "" || !strings.Contains(withGuest["plots/trend.csv"], guest) {
		t.Errorf("the guests are not in the table and the figure: %v", rows)
	}
	if strings.Contains(withGuest["README.md"], "| <b>") || strings.Contains(withGuest["tables/means.tex"], "$x_1$") || strings.Contains(withGuest["plots/trend.svg"], "<b>") {
		t.Error("a label became markup")
	}
	if left := testenv.Ertbench(t, "figures", study, "--scale", "paper", "--out", again, "--dry-run"); !regexp.MustCompile(`main +20 +0 +0`).MatchString(left) {
		t.Errorf("the stored trials would be run again:\n%s", left)
	}
	testenv.Ertbench(t, "figures", study, "--scale", "paper", "--out", again)
	if !maps.Equal(files, figuresFiles(t, filepath.Join(again, "mine"))) {
		t.Error("a second run gives other bytes")
	}

	testenv.Ertbench(t, "figures", figuresOwnStudy(t, `"trend"`, `"renamed"`), "--scale", "paper", "--out", out)
	if files = figuresFiles(t, filepath.Join(out, "mine")); files["plots/trend.svg"] != "" || files["plots/renamed.svg"] == "" {
		t.Error("a figure that the recipe no longer has is still there")
	}
}

func TestACopiedStudyPlansTheSameTrials(t *testing.T) {
	dir, out := filepath.Join(t.TempDir(), "mempsode"), t.TempDir()
	testenv.Ertbench(t, "figures", "mempsode", "--copy", dir)
	plan := testenv.Ertbench(t, "figures", dir, "--scale", "paper", "--out", out, "--dry-run")
	// 2 algorithms, 24 functions, 15 instances, and 1e5 evaluations for each of 2+3+5+10+20+40 variables.
	if !regexp.MustCompile(`bbob +4320 +4320 +5760000000`).MatchString(plan) {
		t.Errorf("the plan is\n%s", plan)
	}
	if r := testenv.Try(t, "figures", "psosa", "--copy", dir); r.Code != 2 || !strings.Contains(r.Stderr, "already has") {
		t.Errorf("a second copy over the first: %+v", r)
	}
}

func TestAFaultyStudyIsRefusedBeforeAnyTrial(t *testing.T) {
	for _, c := range []struct{ old, changed, want string }{
		{"runs = 5", "rnus = 5", `experiment main: unknown key "rnus" (did you mean "runs"?)`},
		{"budget = 2000", `budget = "lots"`, "is not a budget"},
		{"budget = 2000", "quick = 3", `neither a table of changes nor "skip"`},
		{`name = "main"`, `name = "../main"`, "small letters, digits and hyphens"},
		{"[[experiment]]", "[experiment]", "double brackets"},
		{`name = "means"`, `name = "trend"`, "used twice"},
		{"columns =", "colums =", `did you mean "columns"`},
		{`"convergence"`, `"convergance"`, `did you mean "convergence"`},
		{`rivals = ["random"]`, `rivals = ["randon"]`, `claim 1: unknown algorithm "randon" (did you mean "random"?)`},
		{`published = "1"`, `published = "2"`, "unknown published table"},
		{`published = "1"`, "at = 1234", "one significant digit"},
		{"mean,3", "mean,n/a", `published.csv, line 4: "n/a" is not a number`},
		{"Other,mean", "DE,mean", "already on line 2"},
		{"Other,mean", "Other,maen", `did you mean "mean"`},
	} {
		out := filepath.Join(t.TempDir(), "out")
		r := testenv.Try(t, "figures", figuresOwnStudy(t, c.old, c.changed), "--out", out)
		if _, err := os.Stat(out); r.Code != 2 || !strings.Contains(r.Stderr, c.want) || err == nil {
			t.Errorf("%s: exit %d, wrote something: %v, %s", c.changed, r.Code, err == nil, r.Stderr)
		}
	}
}

func TestARowThatMissesItsCellIsNamed(t *testing.T) {
	for _, c := range []struct{ changes, want []string }{
		{[]string{"1,2,2,DE,", "l,2,2,DE,"}, []string{`line 2: no section shows the table "l" (did you mean "1"?)`}},
		{[]string{"1,2,2,DE,", "1,2,2,de,", "2,random", "2,randon"}, []string{`"de", so it is quoted (did you mean "DE"?)`, `did you mean "random"`}},
		{[]string{"1,2,2,DE,", "1,2,3,DE,", "1,2,2,Other", "1,7,2,Other"}, []string{"DE on f2 in 3-D, so it gets no verdict (did you mean dim 2?", "did you mean f1,2?"}},
		{[]string{"columns =", "functions = 1\ncolumns ="}, []string{`lines 2-4: the sections of the table "1" leave out f2 in 2-D`}},
		{[]string{"Other", "cDE"}, nil}, // A rival, since DE has its own row.
	} {
		r := testenv.Try(t, "figures", figuresOwnStudy(t, c.changes...), "--out", t.TempDir())
		if r.Code != 0 || strings.Count(r.Stderr, "published.csv") != len(c.want) || slices.ContainsFunc(c.want, func(text string) bool { return !strings.Contains(r.Stderr, text) }) {
			t.Errorf("%v: exit %d, want %q in\n%s", c.changes, r.Code, c.want, r.Stderr)
		}
	}
}

func TestFiguresRefusesBadArguments(t *testing.T) {
	out := t.TempDir()
	if err := os.Mkdir(filepath.Join(out, "pgsa"), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(out, "pgsa", "README.md"), []byte("my notes"), 0o666); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		`did you mean "psosa"`:    {"psoza", "--out", out},
		`did you mean "paper"`:    {"psosa", "--scale", "papr", "--out", out},
		"as in --out":             {"psosa"},
		"recipe.toml is missing":  nil,
		"ertbench did not write":  {"pgsa", "--out", out},
		"unknown experiment":      {"mempsode", "--only", "nothing", "--out", out},
		"two algorithms have the": {"mempsode", "--alg", "de:label=de-bfgs", "--out", out},
	} {
		if args == nil {
			study := figuresOwnStudy(t)
			if err := os.Remove(filepath.Join(study, "recipe.toml")); err != nil {
				t.Fatal(err)
			}
			args = []string{study, "--out", out}
		}
		if r := testenv.Try(t, append([]string{"figures"}, args...)...); r.Code != 2 || !strings.Contains(r.Stderr, want) {
			t.Errorf("%v: exit %d, %s", args, r.Code, r.Stderr)
		}
	}
}

func TestTheCommittedStudiesAreWholeAndAtThePapersScale(t *testing.T) {
	size := 0
	for _, study := range []string{"psosa", "pgsa", "mempsode", "cpso"} {
		files := figuresFiles(t, filepath.Join(testenv.Root(), "figures", study))
		figuresCheckLinks(t, files)
		if page := files["README.md"]; !strings.Contains(page, study+" --scale paper --out") || strings.Contains(page, "at this scale") || strings.Contains(page, "FAILED") {
			t.Errorf("%s is not a whole study at the paper's scale", study)
		}
		for _, text := range files {
			size += len(text)
		}
	}
	if size > 15e6 {
		t.Errorf("the studies take %d bytes", size)
	}
}
