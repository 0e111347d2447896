// Package scaffold writes a new plugin: a small working optimizer, a README,
// and a copy of the SDK.
package scaffold

import (
	"bytes"
	"embed"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/harness/host"
)

//go:embed templates
var templateFiles embed.FS

const (
	module       = "github.com/ertbench/ertbench"
	goSDK        = "ertbench-sdk"
	pythonSource = "sdk/python/"
)

// Languages are those in which a plugin can be written.
var Languages = []string{"go", "python"}

// validName is safe as a file name, a module path and a string in both languages.
var validName = regexp.MustCompile(`^[A-Za-z0-9]([A-Za-z0-9_-]{0,62}[A-Za-z0-9])?$`)

// Write makes the plugin ertbench-NAME in a folder. It overwrites nothing.
// Sources holds the SDKs, by their paths in the module.
func Write(sources fs.FS, name, language, dir string) error {
	if !validName.MatchString(name) {
		return usage.Errorf("%q cannot name a plugin: use up to 64 ASCII letters and digits, with - or _ between them, as in my-es", name)
	}
	if !slices.Contains(Languages, language) {
		return usage.Unknown("language", language, Languages)
	}
	files, err := contents(sources, name, language)
	if err != nil {
		return err
	}
	names := slices.Sorted(maps.Keys(files))
	for _, file := range names {
		if _, err := os.Lstat(filepath.Join(dir, file)); err == nil {
			return usage.Errorf("%s exists already; give --out a new folder", filepath.Join(dir, file))
		}
	}
	for _, file := range names {
		mode, target := os.FileMode(0o666), filepath.Join(dir, file)
		if file == host.Prefix+name {
			mode = 0o777
		}
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(target, files[file], mode); err != nil {
			return err
		}
	}
	return nil
}

// contents returns the plugin's files by their paths.
func contents(sources fs.FS, name, language string) (map[string][]byte, error) {
	files := map[string][]byte{}
	isGo := language == "go"
	// The SDK's folder must not take the name of the program.
	sdkDir := goSDK
	if sdkDir == host.Prefix+name {
		sdkDir += "-source"
	}
	err := fs.WalkDir(sources, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(file, "_test.go") {
			return err
		}
		switch inPackage, isPython := strings.CutPrefix(file, pythonSource); {
		case isGo && !isPython:
			files[path.Join(sdkDir, file)], err = fs.ReadFile(sources, file)
		case !isGo && isPython:
			files[inPackage], err = fs.ReadFile(sources, file)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	templates := map[string]string{"README.md": "README.md.tmpl", host.Prefix + name: "plugin.py.tmpl"}
	data := map[string]any{"Name": name, "Go": isGo, "Module": module, "SDK": sdkDir}
	if isGo {
		templates = map[string]string{"README.md": "README.md.tmpl", "main.go": "main.go.tmpl", "go.mod": "go.mod.tmpl"}
		// With the module's own requirements and sums, go build has nothing to add.
		_, data["Requirements"], _ = strings.Cut(string(files[sdkDir+"/go.mod"]), "\n")
		files["go.sum"] = files[sdkDir+"/go.sum"]
	}
	parsed, err := template.ParseFS(templateFiles, "templates/*")
	if err != nil {
		return nil, err
	}
	for file, source := range templates {
		var text bytes.Buffer
		if err := parsed.ExecuteTemplate(&text, source, data); err != nil {
			return nil, err
		}
		files[file] = text.Bytes()
	}
	return files, nil
}
