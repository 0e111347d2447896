package host

import (
	"regexp"
	"slices"
	"sync"
)

// A plugin tells the harness two things through its log, which works from any
// thread and after the last frame.
var (
	warningLine = regexp.MustCompile(`(?m)^ertbench: warning: (.+)$`)
	againLine   = regexp.MustCompile(`(?m)^ertbench: again: (\S{1,40})$`)
)

// Alone is the hint with which a plugin asks for one run at a time.
const Alone = "alone"

// maxHints keeps a plugin from asking for ever.
const maxHints = 8

// Warnings returns the lines of a log that are meant for the user.
func Warnings(log string) (warnings []string) {
	for _, match := range warningLine.FindAllStringSubmatch(log, maxHints) {
		warnings = append(warnings, OneLine(match[1]))
	}
	return warnings
}

// Hints are what a plugin's processes have found out about its algorithm, for
// the later ones to know from their start.
type Hints struct {
	mu   sync.Mutex
	list []string
}

// List returns the hints so far.
func (h *Hints) List() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.list)
}

// Learn reports whether the log of a process that has ended asks for a new
// start, with a hint that the process was not given.
func (h *Hints) Learn(log string, given []string) bool {
	match := againLine.FindStringSubmatch(log)
	if match == nil || slices.Contains(given, match[1]) || len(given) >= maxHints {
		return false
	}
	h.Add(match[1])
	return true
}

// Add takes the hints that are new.
func (h *Hints) Add(hints ...string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, hint := range hints {
		if !slices.Contains(h.list, hint) {
			h.list = append(h.list, hint)
		}
	}
}
