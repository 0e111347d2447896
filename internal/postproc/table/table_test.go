package table_test

import (
	"encoding/csv"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

func TestEachFormatLaysOutATable(t *testing.T) {
	tab := table.New("name", "Δf")
	tab.Add(table.Text("μ/λ_5% <b>|").Strong(true), table.Number(-1.0/3, 2))
	tab.Add(table.Text("=1+1"), table.Number(math.Inf(1), 2))
	for format, want := range map[table.Format]string{
		table.Plain: "name            Δf\nμ/λ_5% <b>|  -0.33\n=1+1             ∞\n",
		table.CSV:   "name,Δf\nμ/λ_5% <b>|,-0.3333333333333333\n'=1+1,inf\n",
		table.Markdown: "| name                    |    Δf |\n| ----------------------- | ----: |\n" +
			`| **μ/λ\_5% &lt;b&gt;\|** | -0.33 |` + "\n| =1+1                    |     ∞ |\n",
		table.LaTeX: `\begin{tabular}{lr}
\hline
name & $\Delta$f \\
\hline
\textbf{$\mu$/$\lambda$\_5\% $<$b$>$$|$} & $-$0.33 \\
=1+1 & $\infty$ \\
\hline
\end{tabular}
`,
	} {
		if got := tab.String(format); got != want {
			t.Errorf("%s:\n%s\nwant\n%s", format, got, want)
		}
	}
}

func TestRoundKeepsWholeDigitsUpToAMillion(t *testing.T) {
	for v, want := range map[float64]string{0: "0", 0.01234: "0.012", 3.14: "3.1", 9.97: "10", 1234.6: "1235", 999999.6: "1e6", 1.26e7: "1.3e7", 1e-8: "1e-8"} {
		if got := table.Round(v, 2); got != want {
			t.Errorf("Round(%v) = %s, want %s", v, got, want)
		}
	}
}

func TestCSVKeepsNumbersExactAndTextInert(t *testing.T) {
	datatest.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[ \t\r=+@-]{0,2}.{0,5}`).Draw(t, "text")
		v := rapid.Float64().Draw(t, "number")
		tab := table.New(text, "v")
		tab.Add(table.Text(text), table.Number(v, 1))
		rows, err := csv.NewReader(strings.NewReader(tab.String(table.CSV))).ReadAll()
		if err != nil || len(rows) != 2 {
			t.Fatal(rows, err)
		}
		if back, _ := strconv.ParseFloat(rows[1][1], 64); back != v {
			t.Fatalf("%v came back as %s", v, rows[1][1])
		}
		for _, row := range rows {
			if strings.IndexAny(strings.TrimSpace(row[0]), "=+-@") == 0 {
				t.Fatalf("%q is a formula", row[0])
			}
		}
	})
}

func TestLaTeXCompilesWithoutPackagesAndShowsTheNames(t *testing.T) {
	pdflatex, pdftotext := testenv.Tool(t, "pdflatex"), testenv.Tool(t, "pdftotext")
	var every []rune
	for r := rune(0); r < 0x2700; r++ {
		if r < 0x180 || !strings.Contains(table.EscapeLaTeX(string(r)), "U+") {
			every = append(every, r)
		}
	}
	tab := table.New(datatest.HostileNames...)
	tab.Title, tab.Caption = "a\n\\undefined", "^^M\\undefined"
	for _, name := range datatest.HostileNames {
		tab.Add(table.Text(name), table.Text(name).Strong(true))
	}
	for i := 0; i < len(every); i += 8 {
		tab.Add(table.Text(string(every[i:min(i+8, len(every))])))
	}
	cmd := exec.Command(pdflatex, "-halt-on-error", "-no-shell-escape", "paper.tex")
	cmd.Dir = datatest.Files(t, map[string]string{
		"table.tex": tab.String(table.LaTeX), "paper.tex": `\documentclass{article}\begin{document}\input{table}\end{document}`,
	})
	if r := testenv.Exec(t, cmd); r.Code != 0 {
		t.Fatal(r.Stdout)
	}
	text := testenv.Exec(t, exec.Command(pdftotext, cmd.Dir+"/paper.pdf", "-")).Stdout
	for _, want := range []string{"50% <v2>", "<script>alert(1)</script>", `input{x}$#&`, "[U+4E2D]"} {
		if !strings.Contains(text, want) {
			t.Errorf("the PDF lacks %q", want)
		}
	}
}
