package coco

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/ertbench/ertbench/internal/postproc/datatest"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
)

const (
	sampleInfo = "funcId = 3, DIM = 2, Precision = 1.000e-08, algId = 'a, b'\n% by André\ndata/f3.dat, 1:30|1e-9, 7:999|2.0e+00\n"
	header     = "% evaluation | fitness - Fopt (1.0e+01) | best - Fopt\n"
	sampleDat  = header + "1 +9.0e+00 +9.0e+00 +1.9e+01 +1.9e+01\n30 +1.0e-09 +1.0e-09 +1.0e+01 +1.0e+01\n" +
		header + "1 +8.0e+00 +8.0e+00 +1.8e+01 +1.8e+01\n40 +3.0e+00 +3.0e+00 +1.3e+01 +1.3e+01\n"
	sampleTdat = header + "1 +9.0e+00 +9.0e+00 +1.9e+01 +1.9e+01\n30 +1.0e-09 +1.0e-09 +1.0e+01 +1.0e+01\n" +
		header + "1 +8.0e+00 +8.0e+00 +1.8e+01 +1.8e+01\n100 +5.0e+00 +2.5e+00 +1.5e+01 +1.2e+01\n"
	// The second trial's length is that of the .tdat file, whatever the index says.
	sampleRead = "a, b (by André): bbob f3, 2-D i1 target 30 {[1 30] [9 1e-09]} 1e-09; bbob f3, 2-D i7 budget 100 {[1 40] [8 3]} 2.5; "
)

var sample = map[string]string{"f3.info": sampleInfo, "data/f3.dat": sampleDat, "data/f3.tdat": sampleTdat}

// read gives the reader a folder or an archive.
func read(path string) (*exchange.Contents, error) {
	c := &exchange.Contents{Root: path}
	r := NewReader(c)
	visit := func(f *exchange.File) error {
		_, err := r.Visit(f)
		return err
	}
	if err := exchange.Walk(path, func(f *exchange.File) error {
		switch {
		case f.Folder:
			return nil
		case f.Name == ".":
			return f.Enter(visit)
		}
		return visit(f)
	}); err != nil {
		return nil, err
	}
	return c, r.Finish()
}

func summary(c *exchange.Contents) (text string) {
	for _, b := range c.Batches {
		text += fmt.Sprintf("%s (%s): ", b.Name, b.Comment)
		for _, t := range b.Trials {
			text += fmt.Sprintf("%v i%d %s %d %v %v; ", t.Problem, t.Instance, t.Status, t.Evaluations, t.Hits, t.Progress.Best())
		}
	}
	return text
}

func mustReadClean(t *testing.T, path string) {
	t.Helper()
	c, err := read(path)
	datatest.Must(t, err)
	if got := summary(c); got != sampleRead || c.Batches[0].Trials[1].BestF != 12.5 || len(c.Warnings) > 0 {
		t.Errorf("got  %s\nwant %s\nwarnings: %q", got, sampleRead, c.Warnings)
	}
}

func TestOtherSpellingsReadLikeCleanData(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			text, _ = unicode.UTF16(order, mark).NewEncoder().String(text)
			return text
		}
	}
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, change := range map[string]func(string) string{
		"clean": replace(), "CRLF": replace("\n", "\r\n"), "CR": replace("\n", "\r"), "blank lines": replace("\n", " \n\n\t\n"),
		"Latin-1": replace("é", "\xe9"), "backslashes": replace("data/", `data\`), "another case": replace("data/f3", "Data/F3"),
		"tabs": replace(" +", "\t+"), "long exponents": replace("e+0", "e+00", "e-0", "e-00"),
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM), "bare UTF-16BE": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"no-break spaces":  replace(" +", "\u00a0+", " (", "\u00a0("),
		"byte-order mark":  func(text string) string { return "\ufeff" + text },
		"no last line end": func(text string) string { return strings.TrimSuffix(text, "\n") },
		"not a number":     replace("\n40 ", "\n20 0 -1.#IND 0 0\n21 0 -nan 0 0\n22 0 inf 0 0\n40 "),
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{"__MACOSX/x/f3.info": "\x00\x05junk", "x/y/._f3.info": "\x00\x05junk", "x/.DS_Store": "\x00", "x/notes.dat": "my own"}
			for path, text := range sample {
				files["x/y/"+path] = change(text)
			}
			mustReadClean(t, datatest.Files(t, files))
		})
	}
}

func saved(t testing.TB, content string) string {
	return filepath.Join(datatest.Files(t, map[string]string{"download": content}), "download")
}

func TestArchivesAreKnownByTheirContent(t *testing.T) {
	for _, kind := range []string{"tar", "tgz", "zip"} {
		mustReadClean(t, saved(t, datatest.Packed(t, kind, sample)))
	}
}

func TestLossesAreReadWithAWarning(t *testing.T) {
	for _, c := range []struct{ file, text, warning, result string }{
		{"data/f3.tdat", sampleTdat + "200 +1.0e+00 +1.0", "f3.tdat, line 7: the last line is cut off", "i7 budget 100 {[1 40] [8 3]} 2.5"},
		{"data/f3.dat", sampleDat + "50 +1.0e+00 +1.0e+00 +1.1e+01 +1.1e+0", "f3.dat, line 7: the last line is cut off", "{[1 40] [8 3]}"},
		{"data/f3.tdat", "", "lengths are taken from the .info file", "i7 budget 999"},
		{"f3.info", strings.TrimSuffix(sampleInfo, "9|2.0e+00\n") + "\xff", "f3.info, line 3", ""},
		{"f3.info", sampleInfo + "funcId = 3, DI", "f3.info, line 4: the last line is cut off", "i7 budget 100"},
		{"f3.info", strings.Replace(sampleInfo, ", 7:999|2.0e+00", "", 1), "kept, as instance 0", "i0 budget 100"},
		{"f3.info", strings.Replace(sampleInfo, ":999|2.0e+00", "", 1), "1 trials were never finished", "i7 budget 100"},
		{"f3.info", sampleInfo + "../../../etc/x.dat, 1:5|1\n", `"../../../etc/x.dat" is missing`, "i7 budget 100"},
	} {
		got, err := read(datatest.Files(t, sample, map[string]string{c.file: c.text}))
		datatest.Must(t, err)
		if !strings.Contains(strings.Join(got.Warnings, "\n"), c.warning) || !strings.Contains(summary(got), c.result) {
			t.Errorf("want %q and %q, got %q and %s", c.warning, c.result, got.Warnings, summary(got))
		}
	}
}

func TestAmbiguousDataNamesTheFileAndLine(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"data/f3.dat", "+3.0e+00 +1.3", "+3,0e+00 +1.3", `f3.dat, line 6: "+3,0e+00" is not a number`},
		{"data/f3.dat", "\n" + header, "\r\n\r\n", "f3.dat, line 5: the evaluations start again"},
		{"data/f3.dat", "\n40 ", "\n4.5 ", `f3.dat, line 6: "4.5" is not a number of evaluations`},
		{"data/f3.tdat", "(1.0e+01)", "(2.0e+01)", "f3.tdat, line 2: trial 1 has Fopt 20 here and 10"},
		{"f3.info", "DIM = 2,", "", "f3.info, line 1: the heading has no DIM"},
		{"f3.info", "DIM = 2,", "DIM = 2, DIM = 3,", "f3.info, line 1: the heading gives DIM twice"},
		{"f3.info", "funcId", "data_format = 'bbob-new9', funcId", "f3.info, line 1: unknown data_format"},
		{"f3.info", "7:999", "7;999", "f3.info, line 3: \"7;999|2.0e+00\" is not a trial"},
	} {
		_, err := read(datatest.Files(t, sample, map[string]string{c.file: strings.Replace(sample[c.file], c.old, c.new, 1)}))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestOversizedAndDamagedArchivesAreRefused(t *testing.T) {
	var huge, many, claimed bytes.Buffer
	datatest.Must(t, tar.NewWriter(&huge).WriteHeader(&tar.Header{Name: "a.dat", Size: exchange.MaxBytes + 1}))
	pack := func(out io.Writer, entries int, size uint64) {
		w := zip.NewWriter(out)
		for range entries {
			_, err := w.CreateRaw(&zip.FileHeader{Name: "a", UncompressedSize64: size})
			datatest.Must(t, err)
		}
		datatest.Must(t, w.Close())
	}
	pack(&many, exchange.MaxEntries+1, 0)
	pack(&claimed, 3, exchange.MaxBytes/2)
	whole := datatest.Packed(t, "tgz", sample)
	for _, c := range [][2]string{
		{huge.String(), "limit of 4 GiB"}, {claimed.String(), "limit of 4 GiB"}, {many.String(), "limit of 200000 entries"},
		{datatest.Packed(t, "tgz", map[string]string{"a.dat": strings.Repeat("1", exchange.MaxLine+1)}), "a.dat, line 1: longer than the limit"},
		{whole[:len(whole)/2], "cut short"}, {whole[:len(whole)-8] + "12345678", "damaged"},
		{"<html>404</html>", "is not a folder or a .tgz"}, {"", "is not a folder or a .tgz"},
	} {
		if _, err := read(saved(t, c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %s", err, c[1])
		}
	}
}

// FuzzFiles checks that whatever is accepted makes sense as trials.
func FuzzFiles(f *testing.F) {
	f.Add(sampleInfo, sampleDat, sampleTdat)
	f.Add(sampleInfo+sampleInfo, "% algorithm type = best\n1 2 3\n9 nan 1 a", "\xff\xfe1\x00")
	f.Fuzz(func(t *testing.T, info, dat, tdat string) {
		c := &exchange.Contents{Options: exchange.Options{Details: true, Recommendations: len(info)%2 == 0}}
		r := NewReader(c)
		for name, text := range map[string]string{"f3.info": info, "data/f3.dat": dat, "data/f3.tdat": tdat, "data/f3.rdat": tdat, "data/f3.mdat": tdat} {
			if _, err := r.Visit(exchange.InMemory(name, text)); err != nil {
				return
			}
		}
		if err := r.Finish(); err != nil {
			if !strings.Contains(err.Error(), ", line ") {
				t.Errorf("the error names no line: %v", err)
			}
			return
		}
		for _, b := range c.Batches {
			for _, trial := range b.Trials {
				hit, _ := trial.Hit(1)
				if trial.Dim < 1 || trial.Evaluations < max(1, hit) || !slices.IsSorted(trial.Progress.Evaluations) || trial.Progress.Best() > trial.Hits.Best() {
					t.Errorf("%+v", trial)
				}
			}
		}
	})
}
