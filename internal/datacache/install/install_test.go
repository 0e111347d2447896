package install

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ertbench/ertbench/internal/base/testenv"
	"github.com/ertbench/ertbench/internal/datacache"
)

type quiet struct{}

func (quiet) Update(float64, string) {}
func (quiet) Println(string)         {}
func (quiet) Clear()                 {}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func write(t *testing.T, path string, content []byte) string {
	t.Helper()
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func newCache(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "the cache")
	t.Setenv("ERTBENCH_DATA", dir)
	return dir
}

// leftovers lists the files of a folder, other than locks and indexes.
func leftovers(dir string) (names []string) {
	_ = filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && (strings.Contains(path, scratchPrefix) || !e.IsDir() && !strings.HasSuffix(path, ".lock") && !strings.HasSuffix(path, "definition.txt")) {
			names = append(names, path)
		}
		return nil
	})
	return names
}

var payload = bytes.Repeat([]byte("results "), 50_000)

func servePayload(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", fmt.Sprint(len(payload)))
	_, _ = w.Write(payload)
}

// mirror serves an index with the data set ALG, whose n-th request goes to the
// n-th handler, and later ones to the last.
func mirror(t *testing.T, handlers ...http.HandlerFunc) (*Installer, *atomic.Int32) {
	requests, mux := new(atomic.Int32), http.NewServeMux()
	mux.HandleFunc("/bbob/coco_archive_definition.txt", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, "[\n('2009/ALG_someone.tgz', '%[1]x', 400), \n('../../../out.tgz', '%[1]x', 1), ('/abs.tgz', '%[1]x', 1)]", sha256.Sum256(payload))
	})
	mux.HandleFunc("/moved", servePayload)
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		handlers[min(int(requests.Add(1)), len(handlers))-1](w, r)
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return &Installer{Mirror: server.URL, Timeout: time.Minute, Retries: 2, Pause: time.Millisecond, Meter: quiet{}}, requests
}

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

func truncated(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", fmt.Sprint(len(payload)))
	_, _ = w.Write(payload[:1000])
}

func TestADownloadIsInstalledWholeOrNotAtAll(t *testing.T) {
	type script = []http.HandlerFunc
	for name, c := range map[string]struct {
		script   script
		requests int32
		failure  string
	}{
		"plain":             {script{servePayload}, 1, ""},
		"redirected":        {script{http.RedirectHandler("/moved", http.StatusFound).ServeHTTP}, 1, ""},
		"503 and truncated": {script{status(503), truncated, servePayload}, 3, ""},
		"labelled as gzip": {script{func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			servePayload(w, r)
		}}, 1, ""},
		"always 503":       {script{status(503)}, 3, "503 Service Unavailable"},
		"always truncated": {script{truncated}, 3, "cut short after 1000 bytes"},
		"404":              {script{status(404)}, 1, "404 Not Found"},
		"wrong checksum":   {script{func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>sign in") }}, 1, "SHA-256"},
		"redirect loop":    {script{http.RedirectHandler("/again", http.StatusFound).ServeHTTP}, 10, "refusing a redirect"},
		"huge":             {script{func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9000000000") }}, 1, "limit of 2 GiB"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := newCache(t)
			in, requests := mirror(t, c.script...)
			path, err := in.Get(t.Context(), "alg")
			if requests.Load() != c.requests {
				t.Errorf("%d requests, want %d", requests.Load(), c.requests)
			}
			if c.failure != "" {
				if err == nil || !strings.Contains(err.Error(), c.failure) || leftovers(dir) != nil {
					t.Fatalf("error %v, files %v", err, leftovers(dir))
				}
			} else if err != nil || !bytes.Equal(must(os.ReadFile(path)), payload) || len(leftovers(dir)) != 1 {
				t.Fatalf("error %v, files %v", err, leftovers(dir))
			}
		})
	}
}

func TestASilentServerTimesOutAndAnInterruptionLeavesNothing(t *testing.T) {
	dir := newCache(t)
	stall := func(w http.ResponseWriter, r *http.Request) {
		truncated(w, r)
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	}
	ctx, cancel := context.WithCancel(t.Context())
	in, _ := mirror(t, func(w http.ResponseWriter, r *http.Request) { cancel(); stall(w, r) }, stall)
	if _, err := in.Get(ctx, "ALG"); err == nil || leftovers(dir) != nil {
		t.Errorf("error %v, files %v", err, leftovers(dir))
	}
	in.Timeout = 50 * time.Millisecond
	if _, err := in.Get(t.Context(), "ALG"); err == nil || !strings.Contains(err.Error(), "silent for 50ms") || leftovers(dir) != nil {
		t.Errorf("error %v, files %v", err, leftovers(dir))
	}
}

func TestManyAtOnceDownloadOnceAndDamageIsFetchedAgain(t *testing.T) {
	newCache(t)
	in, requests := mirror(t, servePayload)
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if _, err := in.Get(t.Context(), "ALG"); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if requests.Load() != 1 {
		t.Errorf("%d downloads", requests.Load())
	}
	write(t, must(datacache.Resolve("ALG")), []byte("damaged"))
	if _, err := datacache.Resolve("ALG"); err == nil {
		t.Error("a damaged file was accepted")
	}
	if path := must(in.Get(t.Context(), "ALG")); !bytes.Equal(must(os.ReadFile(path)), payload) {
		t.Error("the file was not repaired")
	}
}

func TestAnIndexCannotLeadOutOfTheCache(t *testing.T) {
	dir := newCache(t)
	in, _ := mirror(t, servePayload)
	for _, name := range []string{"out", "../../../out.tgz", "abs"} {
		if path, err := in.Get(t.Context(), name); err == nil || leftovers(filepath.Dir(dir)) != nil {
			t.Errorf("%s went to %q", name, path)
		}
	}
}

// official returns the files of a set, by name.
func official(t *testing.T, name string) map[string][]byte {
	dir, files := testenv.Shared(t, "reference", "cec", "data", name), map[string][]byte{}
	for _, e := range must(os.ReadDir(dir)) {
		files[e.Name()] = must(os.ReadFile(filepath.Join(dir, e.Name())))
	}
	return files
}

func zipped(prefix string, files map[string][]byte) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, content := range files {
		must(must(w.Create(prefix + name)).Write(content))
	}
	must(0, w.Close())
	return out.Bytes()
}

func tarred(prefix string, files map[string][]byte) []byte {
	var out bytes.Buffer
	packed := gzip.NewWriter(&out)
	w := tar.NewWriter(packed)
	must(0, w.WriteHeader(&tar.Header{Name: "M_1_D10.txt", Typeflag: tar.TypeSymlink, Linkname: "../elsewhere"}))
	for name, content := range files {
		must(0, w.WriteHeader(&tar.Header{Name: prefix + name, Size: int64(len(content))}))
		must(w.Write(content))
	}
	must(0, w.Close())
	must(0, packed.Close())
	return out.Bytes()
}

func importBytes(t *testing.T, name string, archive []byte) (string, error) {
	return (&Installer{Meter: quiet{}}).Import(t.Context(), name, write(t, filepath.Join(t.TempDir(), "download"), archive))
}

func verify(name string) error {
	set, _ := datacache.Lookup(name)
	_, err := set.Verify()
	return err
}

func TestEntriesLandInTheCacheWhateverTheirPaths(t *testing.T) {
	files := official(t, "cec2022")
	for _, archive := range [][]byte{zipped("../../", files), zipped(`a\b\`, files), tarred("../../../", files), tarred("/abs/", files)} {
		dir := newCache(t)
		if _, err := importBytes(t, "cec2022", archive); err != nil || verify("cec2022") != nil {
			t.Fatal(err, verify("cec2022"))
		}
		for _, file := range leftovers(filepath.Dir(dir)) {
			if filepath.Dir(file) != filepath.Join(dir, "cec2022") {
				t.Errorf("wrote %s", file)
			}
		}
	}
}

func TestAnotherSpellingOfTheNumbersIsAcceptedAndOtherNumbersAreNot(t *testing.T) {
	const name = "shift_data_1.txt"
	files := official(t, "cec2022")
	original := string(files[name])
	for variant, c := range map[string]struct{ text, failure string }{
		"a mark and LF":  {"\ufeff" + strings.Join(strings.Fields(original), "\n"), ""},
		"long exponents": {strings.ReplaceAll(original, "e+", "E+0"), ""},
		"UTF-16":         {"\xff\xfe" + strings.Join(strings.Split(original, ""), "\x00") + "\x00", ""},
		"one sign":       {strings.Replace(original, "-", " ", 1), "not the official ones"},
		"cut short":      {original[:len(original)/2], name},
		"decimal commas": {strings.ReplaceAll(original, ".", ","), "line 1"},
		"enormous":       {strings.Repeat(" ", datacache.MaxFile+1), "limit of 16 MiB"},
	} {
		dir := newCache(t)
		files[name] = []byte(c.text)
		_, err := importBytes(t, "cec2022", zipped("", files))
		if (err == nil) != (c.failure == "") || err != nil && (!strings.Contains(err.Error(), c.failure) || leftovers(dir) != nil) {
			t.Errorf("%s: error %v, %d files", variant, err, len(leftovers(dir)))
		}
	}
}

func TestBrokenAndExplosiveArchivesAreRefused(t *testing.T) {
	var zipBomb, tarBomb bytes.Buffer
	w := zip.NewWriter(&zipBomb)
	must(w.CreateRaw(&zip.FileHeader{Name: "zeros", Method: zip.Deflate, UncompressedSize64: 1 << 40}))
	must(0, w.Close())
	must(0, tar.NewWriter(&tarBomb).WriteHeader(&tar.Header{Name: "zeros", Size: 4 << 30}))
	files := map[string][]byte{"readme": payload}
	for _, c := range []struct {
		archive []byte
		failure string
	}{
		{zipBomb.Bytes(), "limit of 1 GiB"}, {tarBomb.Bytes(), "limit of 1 GiB"},
		{zipped("", files)[:200], "damaged"}, {tarred("", files)[:200], "damaged"}, {[]byte("Rar!\x1a\x07\x00 and no more of it"), "damaged"},
		{nil, "not a folder"}, {zipped("", files), "there is no M_"},
	} {
		dir := newCache(t)
		if _, err := importBytes(t, "cec2022", c.archive); err == nil || !strings.Contains(err.Error(), c.failure) || leftovers(dir) != nil {
			t.Errorf("want %q, got %v and files %v", c.failure, err, leftovers(dir))
		}
	}
}

// storedRAR packs files without compression, in the format of RAR 1.5 to 4.
func storedRAR(files map[string][]byte) []byte {
	out := []byte("Rar!\x1a\x07\x00")
	block := func(kind byte, flags uint16, body []byte) {
		header := append(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16([]byte{kind}, flags), uint16(7+len(body))), body...)
		out = append(binary.LittleEndian.AppendUint16(out, uint16(crc32.ChecksumIEEE(header))), header...)
	}
	block(0x73, 0, make([]byte, 6))
	for name, content := range files {
		block(0x74, 0x8000, append(must(binary.Append(nil, binary.LittleEndian, struct {
			Packed, Unpacked uint32
			System           byte
			CRC, Time        uint32
			Version, Method  byte
			NameSize         uint16
			Attributes       uint32
		}{uint32(len(content)), uint32(len(content)), 2, crc32.ChecksumIEEE(content), 0, 29, 0x30, uint16(len(name)), 0x20})), name...))
		out = append(out, content...)
	}
	block(0x7b, 0, nil)
	return out
}

func TestGetUnpacksTheOrganisersRARAndRepairsDamage(t *testing.T) {
	dir, archive := newCache(t), storedRAR(official(t, "cec2008"))
	in, requests := mirror(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/LSGO.CEC08.Benchmark.rar" {
			_, _ = w.Write(archive)
		}
	})
	if _, err := in.Get(t.Context(), "cec2008"); err == nil || !strings.Contains(err.Error(), "SHA-256") || leftovers(dir) != nil {
		t.Fatalf("an archive that is not the organisers' gave %v", err)
	}
	set := &datacache.Known[1]
	defer func(sum string) { set.SHA256 = sum }(set.SHA256)
	set.SHA256 = fmt.Sprintf("%x", sha256.Sum256(archive))
	requests.Store(0)

	path := must(in.Get(t.Context(), "cec2008"))
	must(in.Get(t.Context(), "cec2008"))
	own := write(t, filepath.Join(path, "notes.txt"), nil)
	write(t, filepath.Join(path, "sphere_shift_func_data.mat"), []byte("damaged"))
	if err := verify("cec2008"); err == nil || requests.Load() != 1 {
		t.Errorf("%d downloads, and damage gives %v", requests.Load(), err)
	}
	must(in.Get(t.Context(), "cec2008"))
	if _, err := os.Stat(own); err != nil || verify("cec2008") != nil {
		t.Error(err, verify("cec2008"))
	}
}
