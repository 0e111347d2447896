package studies

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const cleanNumbers = `table,function,dim,algorithm,statistic,value,sd,sign,caveat
1,1,20,DE,mean,-1250.50,3.1e-02,,
1,2,1000,Évolué,ert,inf,,-,
1,2,20,DE,best,1.234,,,"Another box, it seems"
`

func readNumbers(text string) ([]published, string, error) {
	s := &Study{files: fstest.MapFS{publishedFile: {Data: []byte(text)}}}
	err := s.readPublished()
	return each(s.published, func(p published) published { p.line = 0; return p }), strings.Join(s.Warnings(), "\n"), err
}

func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanNumbers) }

func TestASpreadsheetsFileIsReadLikeTheCleanOne(t *testing.T) {
	want, _, err := readNumbers(cleanNumbers)
	if err != nil || len(want) != 3 || want[0].value != -1250.5 || want[0].rounding.High != -1250.495 {
		t.Fatal(want, err)
	}
	header, _, _ := strings.Cut(cleanNumbers, "\n")
	for _, c := range []struct{ text, warning string }{
		{changed("\n", "\r"), ""},
		{changed("\n", ",\n"), ""},
		{changed("\n", "\n   \n,,,,\n"), ""},
		{changed(header, strings.ToUpper(header), "mean", "Mean", "1,1,20", "1,F1,20.0"), ""},
		{changed(", ", ", ", ",", "\t"), ""},
		{"sep=;\n" + changed(", ", ", ", ",", ";"), ""},
		{changed(", ", ", ", ",", ";", "1250.", "1.250,", "1000", "1.000", ".", ","), ""},
		{changed("-1250.50", `"-1,250.50"`, "1000", "1 000"), ""},
		{changed("-", "−", "inf", "∞"), ""},
		{changed("Évolué", "\xc9volu\xe9"), "line 3: this is not UTF-8"},
		{"# A, \"B\n\"# A, and B\",,,\n" + cleanNumbers + header, ""},
		{"Table 1,,\n" + cleanNumbers, "line 1: this is above the header"},
		{changed("caveat\n", "caveat,Remarks\n", "\n", ",checked\n"), `the column "Remarks" is not read`},
		{"," + changed("\n1", "\n0,1"), "lines 2-4: column 1 has no heading"},
		{changed(",,\n", "\n"), "line 2: there are fewer cells"},
	} {
		got, warning, err := readNumbers(c.text)
		if err != nil || !slices.Equal(got, want) || !strings.Contains(warning, c.warning) || (warning == "") != (c.warning == "") {
			t.Errorf("%q gives %v, the warning %q and the error %v", c.text, got, warning, err)
		}
	}
}

func TestADoubtfulFileIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		changed("caveat", "biass"):                             `line 1: unknown column "biass" (did you mean "bias"?)`,
		changed(",value", ",printed"):                          "line 1: the column value is missing",
		changed(",", " "):                                      "line 1: the column table is missing",
		changed("1.234", "1,234"):                              "line 4: \"Another box, it seems\" is beyond the last column",
		changed("3.1e-02", `"3,1"`):                            `line 2: "3,1" does not have the decimal mark`,
		changed("02,,", `02,,"Unclosed`):                       "line 2: a quote is not closed",
		changed(",", ";", "-1250.50", "3", "3.1e-02", "1e-02"): `line 4: "1.234" may have a decimal mark or a thousands separator`,
	} {
		if _, _, err := readNumbers(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
