package load

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/exchange"
	"github.com/ertbench/ertbench/internal/postproc/table"
)

// A place is the folders that lead to some data, from the root of the file
// system, as they would be with every archive unpacked.
type place []string

func placeOf(root, below string) (p place) {
	if full, err := filepath.Abs(root); err == nil {
		root = full
	}
	afterArchive := false
	for name := range strings.SplitSeq(filepath.ToSlash(filepath.Join(root, below)), "/") {
		name, packed := exchange.Unpacked(name)
		if extension := strings.ToLower(filepath.Ext(name)); extension == ".csv" || extension == ".tsv" || extension == ".txt" {
			name = name[:len(name)-len(extension)]
		}
		if name = table.Printable(name); name != "" && (!afterArchive || name != p.base()) { // a.zip holds the folder a.
			p = append(p, name)
		}
		afterArchive = packed
	}
	return p
}

func (p place) base() string { return p.tail(1) }

func (p place) tail(folders int) string { return strings.Join(p[max(0, len(p)-folders):], "/") }

// A mark is the end of a folder's name that says which part of an experiment it
// holds. Those of repeatMark may be further runs of the same instances.
const (
	repeatMark = `(?:batch|run|rep|seed)[-_ ]?\d+(?:of\d+)?`
	shareMark  = `(?:part|instances?|inst|functions?|func?|f|dims?|d)[-_ ]?\d+(?:(?:to|-)\d+)?|\d+-?d`
)

var (
	// COCO adds -001 to the name of a folder that exists, and IOHprofiler -1.
	cocoMark = regexp.MustCompile(`(?i)(?:(?:^|[-_ ])(?:` + repeatMark + `|` + shareMark + `)|-0\d{2,3})$`)
	iohMark  = regexp.MustCompile(`(?i)(?:(?:^|[-_ ])(?:` + repeatMark + `|` + shareMark + `)|-\d+)$`)
	repeats  = regexp.MustCompile(`(?i)^[-_ ]?` + repeatMark + `$`)
	counter  = regexp.MustCompile(`^-\d+$`)
)

// split takes the marks out of a place: slow_batch1/5D is slow, with _batch1 and 5D.
func (p place) split(format exchange.Format) (stem place, marks []string) {
	mark := cocoMark
	if format == exchange.IOH {
		mark = iohMark
	}
	for _, name := range p {
		first := len(marks)
		for end := mark.FindString(name); end != ""; end = mark.FindString(name) {
			name, marks = strings.TrimSuffix(name, end), slices.Insert(marks, first, end)
		}
		if name != "" {
			stem = append(stem, name)
		}
	}
	return stem, marks
}

// common returns the longest start that some lists share.
func common[S ~[]string](lists []S) S {
	start := lists[0]
	for _, list := range lists {
		n := 0
		for n < min(len(start), len(list)) && start[n] == list[n] {
			n++
		}
		start = start[:n]
	}
	return start
}
