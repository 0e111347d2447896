// Package home expands ~ in paths that no shell has seen: those after an equals
// sign, in quotes, in files and on Windows.
package home

import (
	"os"
	"os/user"
	"path/filepath"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
)

// Expand replaces a leading ~ or ~USER. As in a shell, an unknown user stays.
func Expand(path string) (string, error) {
	rest, ok := strings.CutPrefix(path, "~")
	if !ok {
		return path, nil
	}
	end := strings.IndexAny(rest+"/", "/"+string(filepath.Separator))
	name, rest := rest[:end], rest[end:]
	if name == "" {
		dir, err := os.UserHomeDir()
		if err != nil {
			return "", usage.Errorf("cannot tell what the ~ of %s stands for: %w", path, err)
		}
		return dir + rest, nil
	}
	if u, _ := user.Lookup(name); u != nil && u.HomeDir != "" {
		return u.HomeDir + rest, nil
	}
	return path, nil
}
