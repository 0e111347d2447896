//go:build !windows

package progress

import (
	"os"

	"golang.org/x/term"
)

func canRedraw(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }
