package bridge

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// sources are the files that count as the plugin, as they were at the start, by their absolute paths.
type sources map[string]os.FileInfo

// add takes a file, if there is one at that path.
func (s sources) add(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if path, err = filepath.Abs(path); err == nil {
		s[path] = info
	}
	return err == nil
}

// addPattern takes a file, or those of a folder whose names match, except hidden
// ones. Only the last part is a pattern, since a folder's name may hold brackets.
func (s sources) addPattern(pattern string) error {
	if s.add(pattern) {
		return nil
	}
	dir, names := filepath.Split(pattern)
	if !strings.ContainsAny(names, "*?[") {
		return fmt.Errorf("the declared source %q is not a file", pattern)
	}
	entries, err := os.ReadDir(filepath.Clean(dir))
	for _, entry := range entries {
		var matches bool
		if matches, err = filepath.Match(names, entry.Name()); matches && !strings.HasPrefix(entry.Name(), ".") {
			s.add(filepath.Join(dir, entry.Name()))
		}
	}
	if err != nil {
		return fmt.Errorf("the declared source %q: %w", pattern, err)
	}
	return nil
}

func (s sources) paths() []string { return slices.Sorted(maps.Keys(s)) }

// touched returns a file that has been written or removed since, or "".
func (s sources) touched() string {
	for path, then := range s {
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return path
		}
	}
	return ""
}
