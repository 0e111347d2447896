package load

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/exchange"
)

// An identifier decides which parts are one algorithm. It goes by their names,
// their trials and their places, and never by the arguments that they came in.
type identifier struct{ warnings *[]string }

func (id identifier) warnf(format string, args ...any) {
	*id.warnings = append(*id.warnings, fmt.Sprintf(format, args...))
}

// identify returns a part for each algorithm, with a name of its own, in the order given.
func identify(parts []*part, warnings *[]string) (algorithms []*part) {
	id := identifier{warnings}
	for i, p := range parts {
		p.order = i
	}
	slices.SortStableFunc(parts, func(a, b *part) int {
		return cmp.Or(slices.Compare(a.place, b.place), cmp.Compare(a.format, b.format), cmp.Compare(a.name, b.name))
	})
	for _, named := range data.Split(parts, func(p *part) [2]string { return [2]string{string(p.format), p.name} }) {
		if named[0].format != "" {
			algorithms = append(algorithms, id.copies(id.theirs(named))...)
			continue
		}
		for _, same := range data.Split(named, func(p *part) string { return p.description }) {
			algorithms = append(algorithms, id.ours(same, true)...)
		}
	}
	id.name(algorithms)
	slices.SortFunc(algorithms, func(a, b *part) int { return a.order - b.order })
	return algorithms
}

func each[T any](parts []*part, get func(*part) T) (values []T) {
	for _, p := range parts {
		values = append(values, get(p))
	}
	return values
}

func folders(parts []*part) string {
	names := slices.Compact(each(parts, func(p *part) string { return p.place.base() }))
	if len(names) > 4 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:3], ", "), len(names)-3)
	}
	return strings.Join(names, ", ")
}

func (id identifier) merge(parts []*part) *part {
	trials, same, _ := union(parts...)
	if same > 0 {
		id.warnf("%s: %d trials in %s are given twice, and count once", cmp.Or(parts[0].name, parts[0].place.base()), same, folders(parts))
	}
	return join(parts, trials)
}

// ours merges results of one label, version and parameters. Where some of them
// disagree, a part joins only those that disagree with the very same others, so
// that it is never given to one of two candidates.
func (id identifier) ours(parts []*part, byBuild bool) (merged []*part) {
	build := func(p *part) string { return fmt.Sprint(slices.Sorted(maps.Keys(p.checksums))) }
	if agree(parts...) {
		if slices.ContainsFunc(parts, func(p *part) bool { return build(p) != build(parts[0]) && len(p.checksums)*len(parts[0].checksums) > 0 }) {
			id.warnf("%s: %s were run by different builds of the plugin; they are merged, since its name, version and parameters are the same", parts[0].name, folders(parts))
		}
		return []*part{id.merge(parts)}
	} else if byBuild {
		for _, built := range data.Split(parts, build) {
			merged = append(merged, id.ours(built, false)...)
		}
		return merged
	}
	for _, alike := range data.Split(parts, func(p *part) string { return fmt.Sprint(each(parts, func(o *part) bool { return agree(p, o) })) }) {
		merged = append(merged, id.merge(alike))
	}
	return merged
}

// theirs merges others' batches of one name. Those that cannot all be one
// algorithm are divided where their places first differ, and tried again.
func (id identifier) theirs(parts []*part) (merged []*part) {
	if len(parts) == 1 {
		return parts
	}
	first, stems, marks := parts[0], map[*part]place{}, map[*part][]string{}
	for _, p := range parts {
		stems[p], marks[p] = p.place.split(p.format)
	}
	stem := common(each(parts, func(p *part) place { return stems[p] }))
	oneStem := !slices.ContainsFunc(parts, func(p *part) bool { return len(stems[p]) > len(stem) })
	stated := !first.unnamed && !slices.ContainsFunc(parts, func(p *part) bool { return p.description != first.description })
	alike := len(common(each(parts, func(p *part) []string { return marks[p] })))
	// COCO's counter marks a folder of a later experiment, but IOHprofiler's one of more runs.
	onlyRepeats := oneStem && !slices.ContainsFunc(parts, func(p *part) bool {
		return slices.ContainsFunc(marks[p][alike:], func(mark string) bool {
			return !repeats.MatchString(mark) && (p.format != exchange.IOH || !counter.MatchString(mark))
		})
	})
	var one *part
	switch label := cmp.Or(first.name, stem.base()); {
	case (oneStem || stated) && agree(parts...):
		counted := slices.ContainsFunc(parts, func(p *part) bool { return slices.ContainsFunc(marks[p][alike:], counter.MatchString) })
		if _, same, _ := union(parts...); same == 0 && (!oneStem || first.unnamed && counted) {
			id.warnf("%s: %s have no trial in common, and count as batches of one algorithm; if they are not, give them different names", label, folders(parts))
		}
		one = id.merge(parts)
	case stated && onlyRepeats:
		id.warnf("%s: %s repeat instances under one name, and count as more runs of one algorithm; if they are not, give them different names", label, folders(parts))
		one = pool(parts)
	}
	if one != nil {
		if !oneStem && len(stem) > 0 {
			one.place = stem
		}
		return []*part{one}
	}
	groups := data.Split(parts, func(p *part) string {
		rest := []string(stems[p][len(stem):])
		if oneStem {
			rest = marks[p][alike:]
		}
		return strings.Join(rest[:min(1, len(rest))], "")
	})
	if len(groups) == 1 {
		return parts
	}
	for _, group := range groups {
		merged = append(merged, id.theirs(group)...)
	}
	return merged
}

// pool takes all the parts' trials as further runs, but a copy of a part once.
func pool(parts []*part) *part {
	var trials []entry
	for i, p := range parts {
		if !slices.ContainsFunc(parts[:i], func(o *part) bool { return shared(o, p) == len(p.trials) }) {
			trials = append(trials, p.trials...)
		}
	}
	slices.SortStableFunc(trials, func(a, b entry) int { return cmp.Or(a.Problem.Compare(b.Problem), a.Instance-b.Instance) })
	numberRuns(trials)
	return join(parts, trials)
}

// copies merges the parts that share trials, wherever they lie, if none conflict.
func (id identifier) copies(parts []*part) (merged []*part) {
	linked := map[*part]*part{}
	for _, p := range parts {
		linked[p] = p
	}
	for i, p := range parts {
		for _, o := range parts[:i] {
			if shared(o, p) > 0 {
				from, to := linked[p], linked[o]
				for q := range linked {
					if linked[q] == from {
						linked[q] = to
					}
				}
			}
		}
	}
	for _, group := range data.Split(parts, func(p *part) *part { return linked[p] }) {
		if agree(group...) {
			group = []*part{id.merge(group)}
		}
		merged = append(merged, group...)
	}
	return merged
}

// name gives algorithms that share a name their folders' too, or in its place if it tells nothing.
func (id identifier) name(algorithms []*part) {
	var groups [][]*part
	taken := map[string]bool{}
	ran := slices.DeleteFunc(slices.Clone(algorithms), func(p *part) bool { return len(p.trials) == 0 })
	for _, group := range data.Split(ran, func(p *part) string { return p.name }) {
		if len(group) == 1 && group[0].name != "" {
			taken[group[0].name] = true
		} else {
			groups = append(groups, group)
		}
	}
	for _, group := range groups {
		shared, labels := group[0].name, labelsOf(group)
		for i, p := range group {
			if p.name = labels[i]; !p.unnamed || taken[p.name] {
				p.name = fmt.Sprintf("%s (%s)", cmp.Or(shared, string(p.format)), labels[i])
			}
			for n := 2; taken[p.name]; n++ {
				p.name = fmt.Sprintf("%s (%s, %d)", cmp.Or(shared, string(p.format)), labels[i], n)
			}
			taken[p.name] = true
		}
		if shared != "" {
			id.warnf("%d different algorithms or settings share the name %s, and are kept apart as %s", len(group), shared, strings.Join(each(group, func(p *part) string { return p.name }), " and "))
		}
	}
}

// labelsOf returns the shortest end of each part's place that no other has.
func labelsOf(group []*part) []string {
	stems := each(group, func(p *part) place { stem, _ := p.place.split(p.format); return stem })
	labels := make([]string, len(group))
	for i, p := range group {
		labels[i] = p.place.base()
		// The stem will not do if another's data lies in it too.
		if len(stems[i]) > 0 && p.format != "" && !slices.ContainsFunc(slices.Delete(slices.Clone(stems), i, i+1), func(o place) bool {
			return o.base() == stems[i].base() || len(common([]place{o, stems[i]})) == len(stems[i])
		}) {
			labels[i] = stems[i].base()
			continue
		}
		for n := 1; n <= len(p.place); n++ {
			if !slices.ContainsFunc(group, func(o *part) bool { return o != p && o.place.tail(n) == p.place.tail(n) }) {
				labels[i] = p.place.tail(n)
				break
			}
		}
	}
	return labels
}
