// Package datacache finds, checks and reads the data that ertbench may not ship:
// the CEC competitions' shifts and matrices, and COCO's archived results. The
// sub-package install puts them in place.
package datacache

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/home"
)

// ErrMissing marks data that is not installed, as opposed to damaged.
var ErrMissing = errors.New("not installed")

// Dir returns the cache's folder, which need not exist yet.
func Dir() (string, error) {
	if dir := os.Getenv("ERTBENCH_DATA"); dir != "" {
		dir, err := home.Expand(dir)
		if err != nil {
			return "", err
		}
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no folder for data (%w); set ERTBENCH_DATA to one", err)
	}
	return filepath.Join(dir, "ertbench"), nil
}

// A Set is one download.
type Set struct {
	Name, Description string
	URL, SHA256       string
	// MirrorPath is its address below a mirror's.
	MirrorPath string
	// place is its path in the cache, with slashes.
	place string
	// Files, unless nil, are what is kept of the archive, in a folder. Otherwise
	// the archive itself is kept.
	Files []File
}

func competition(name, description, repository, commit, archive, sum string) Set {
	return Set{
		Name: name, Description: description, SHA256: sum, MirrorPath: archive, place: name, Files: filesOf(name),
		URL: "https://raw.githubusercontent.com/P-N-Suganthan/" + repository + "/" + commit + "/" + archive,
	}
}

func reference(name, description, archive, sum string) Set {
	return Set{
		Name: name, Description: description, SHA256: sum, MirrorPath: archive, place: archive,
		URL: "https://raw.githubusercontent.com/numbbo/coco-postprocess/2b13ce76f2f8d96180ae16f41b173d403ff94afe/src/cocopp/refalgs/" + archive,
	}
}

// Known holds the sets whose checksums ertbench ships.
var Known = []Set{
	competition("cec2005", "shifts and matrices of CEC 2005", "CEC2005", "39f68099a10a9324e596ceb943deb1da26515d08",
		"ASCII-files.zip", "ff263b9fbd12e654c91595b75721762ed7a328fe018da1ab314b1b026e800784"),
	competition("cec2008", "shifts of CEC 2008", "CEC2008", "6bba2c15d4c41a7c7b1da24a49412282d8ea892e",
		"LSGO.CEC08.Benchmark.rar", "a5cf3e020330747dc28afc58668e91cf7847280d65e95b9d32116ec08374c100"),
	competition("cec2017", "shifts, matrices and shuffles of CEC 2017", "CEC2017-BoundContrained", "2c54cad22f015e803edb09ea86d4c961f5bab644",
		"CEC17_fast_pow-C++.zip", "51e7f55dc5cddf263ec128771dee1db6a2d0e2816b3d650160eb51960f269a1e"),
	competition("cec2022", "shifts, matrices and shuffles of CEC 2022", "2022-SO-BO", "de20505283b76ec6bf17a2e8fc6052e655830691",
		"CEC2022.zip", "dd46b9efcfe79253c1dc0cb0f09c7f0ed0e24d5eb235ee14ca09be29f7def626"),
	reference("best2009", "COCO's best-2009 reference for bbob",
		"best2009-bbob.tar.gz", "ae5ed892019b168260c772544edf54eaed724a948f6f41ce32bc5fa37613b5d1"),
	reference("best2009-noisy", "COCO's best-2009 reference for bbob-noisy",
		"best2009-bbob-noisy.tar.gz", "087664b9bd21bc88d063384a76b8ad6ef706b0b1d8dbbaac8d155d0eb636a258"),
}

// Lookup returns the Known set of this name, in any case.
func Lookup(name string) (Set, bool) {
	for _, s := range Known {
		if strings.EqualFold(s.Name, name) {
			return s, true
		}
	}
	return Set{}, false
}

// Path returns where the set is, or would be, installed.
func (s Set) Path() (string, error) {
	dir, err := Dir()
	return filepath.Join(dir, filepath.FromSlash(s.place)), err
}

// Verify returns the path of an installed set, after checking all of it.
func (s Set) Verify() (string, error) {
	path, err := s.Path()
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return "", fmt.Errorf("the data of %s is %w in %s: %s", s.Name, ErrMissing, filepath.Dir(path), s.remedy())
	} else if err != nil {
		return "", err
	}
	if s.Files == nil {
		if err := s.CheckArchive(path); err != nil {
			return "", s.damaged(path, err)
		}
	}
	for _, f := range s.Files {
		content, err := ReadFile(filepath.Join(path, f.Name))
		if err == nil {
			err = f.Check(content)
		}
		if err != nil && (!f.Optional || !errors.Is(err, os.ErrNotExist)) {
			return "", s.damaged(filepath.Join(path, f.Name), err)
		}
	}
	return path, nil
}

// CheckArchive compares a file with the set's SHA-256.
func (s Set) CheckArchive(path string) error {
	file, err := openRegular(path)
	if err != nil {
		return err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return err
	}
	if sum := fmt.Sprintf("%x", hash.Sum(nil)); sum != s.SHA256 {
		return fmt.Errorf("its SHA-256 is %s, not %s", sum, s.SHA256)
	}
	return nil
}

// openRegular refuses what is no plain file: a pipe would block for ever.
func openRegular(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file")
	}
	return os.Open(path)
}

func (s Set) remedy() string {
	remedy := fmt.Sprintf("run `ertbench data get %s`", s.Name)
	if s.Files != nil {
		remedy += fmt.Sprintf(", or offline `ertbench data import %s DIR_OR_ARCHIVE`", s.Name)
	}
	return remedy
}

func (s Set) damaged(path string, err error) error {
	if errors.Is(err, os.ErrNotExist) {
		err = errors.New("it is missing")
	}
	return fmt.Errorf("%s: %w; to repair the data, %s", path, err, s.remedy())
}
