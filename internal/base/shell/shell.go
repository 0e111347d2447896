// Package shell writes commands that a shell reads back unchanged.
package shell

import (
	"regexp"
	"runtime"
	"strings"
)

var (
	plain        = regexp.MustCompile(`^[A-Za-z0-9_@%+=:,./-]+$`)
	plainWindows = regexp.MustCompile(`^[A-Za-z0-9_+=:./\\-]+$`)
	// A Windows program takes backslashes for escapes only before a quote.
	beforeQuote = regexp.MustCompile(`(\\*)("|$)`)
)

// Quote returns the words as a command line for this machine's user to type.
func Quote(words ...string) string {
	if runtime.GOOS != "windows" {
		return POSIX(words...)
	}
	// cmd.exe knows no single quotes.
	return join(words, plainWindows, func(word string) string {
		return `"` + strings.ReplaceAll(beforeQuote.ReplaceAllString(word, "$1$1$2"), `"`, `\"`) + `"`
	})
}

// POSIX returns the words as a command line for sh, on any machine.
func POSIX(words ...string) string {
	return join(words, plain, func(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" })
}

func join(words []string, plain *regexp.Regexp, quote func(string) string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plain.MatchString(word) {
			quoted[i] = quote(word)
		}
	}
	return strings.Join(quoted, " ")
}
