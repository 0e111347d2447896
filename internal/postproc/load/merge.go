package load

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/postproc/data"
	"github.com/ertbench/ertbench/internal/postproc/table"
	"github.com/ertbench/ertbench/store"
)

// A slot is a trial's place in an experiment. Another seed is another trial.
type slot struct {
	data.ID
	seed uint64
}

func (s slot) compare(o slot) int { return cmp.Or(cmp.Compare(s.seed, o.seed), s.Compare(o.ID)) }

// A part is some trials of an algorithm, on their way to being merged.
type part struct {
	name, description string
	// folder tells this part from another of the same name.
	folder  string
	sources []string
	trials  map[slot]*data.Trial

	// Of our own results.
	ours         bool
	method       string
	params       map[string]string
	checksums    []string
	settings     map[string]map[string]string
	planned      []slot
	spotChecked  bool
	unrepeatable string

	// Of COCO's data.
	artificial bool
	missing    map[data.Problem]int
}

func newPart(name, description, source string) *part {
	return &part{
		name: table.Printable(name), description: description, folder: source, sources: []string{source},
		trials: map[slot]*data.Trial{}, settings: map[string]map[string]string{}, missing: map[data.Problem]int{},
	}
}

// append numbers the repetitions of each instance as its runs.
func (p *part) append(trials []*data.Trial) {
	last := map[data.ID]int{}
	for _, t := range trials {
		instance := data.ID{Problem: t.Problem, Instance: t.Instance}
		for t.Run = last[instance] + 1; p.trials[slot{ID: t.ID}] != nil; {
			t.Run++
		}
		p.trials[slot{ID: t.ID}], last[instance] = t, t.Run
	}
}

func (p *part) sorted() []*data.Trial {
	var trials []*data.Trial
	for _, key := range slices.SortedFunc(maps.Keys(p.trials), slot.compare) {
		trials = append(trials, p.trials[key])
	}
	return trials
}

// overlap counts the slots that both parts fill, with the same trial or with
// different ones. A failure conflicts with nothing: it may have been retried.
func (p *part) overlap(o *part) (same, conflicts int) {
	for key, t := range o.trials {
		switch mine := p.trials[key]; {
		case mine == nil:
		case mine.Same(t):
			same++
		case mine.Status != store.StatusFailed && t.Status != store.StatusFailed:
			conflicts++
		}
	}
	return same, conflicts
}

// sameAlgorithm decides for two parts with one name. COCO's data does not say
// what was run, so there only shared trials show it.
func sameAlgorithm(a, b *part) bool {
	same, conflicts := a.overlap(b)
	if a.ours != b.ours || conflicts > 0 {
		return false
	}
	for suite, settings := range a.settings {
		if other, ok := b.settings[suite]; ok && !maps.Equal(settings, other) {
			return false
		}
	}
	return a.ours && a.description == b.description || !a.ours && same > 0
}

// merge joins the parts that have one name and pass the test, by default sameAlgorithm.
func merge(parts []*part, test func(a, b *part) bool, warnings *[]string) []*part {
	if test == nil {
		test = sameAlgorithm
	}
	var merged []*part
	for _, p := range parts {
		i := slices.IndexFunc(merged, func(o *part) bool { return o.name == p.name && test(o, p) })
		if i < 0 {
			merged = append(merged, p)
		} else {
			*warnings = append(*warnings, merged[i].absorb(p)...)
		}
	}
	if len(merged) < len(parts) { // A later part may have linked two earlier ones.
		return merge(merged, test, warnings)
	}
	return merged
}

func (p *part) absorb(o *part) (warnings []string) {
	if same, _ := p.overlap(o); same > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d trials in %s were already given, and count once", p.name, same, o.folder))
	} else if p.ours && !slices.ContainsFunc(o.checksums, func(sum string) bool { return slices.Contains(p.checksums, sum) }) && len(o.checksums) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %s and %s were run by different builds of the plugin; they are merged, since its name, version and parameters are the same", p.name, p.folder, o.folder))
	}
	if !p.ours && p.description != o.description {
		warnings = append(warnings, fmt.Sprintf("%s: %s and %s have different comments, but are merged as batches of one algorithm; if they are two, give each as an argument of its own", p.name, p.folder, o.folder))
	}
	for key, t := range o.trials {
		if mine := p.trials[key]; mine == nil || mine.Status == store.StatusFailed && t.Status != store.StatusFailed {
			p.trials[key] = t
		}
	}
	for _, source := range o.sources {
		if !slices.Contains(p.sources, source) {
			p.sources = append(p.sources, source)
		}
	}
	maps.Copy(p.settings, o.settings)
	p.planned, p.checksums = append(p.planned, o.planned...), slices.Concat(p.checksums, o.checksums)
	p.spotChecked, p.unrepeatable = p.spotChecked && o.spotChecked, cmp.Or(p.unrepeatable, o.unrepeatable)
	p.addMissing(o)
	return warnings
}

func (p *part) addMissing(o *part) {
	for problem, n := range o.missing {
		p.missing[problem] = max(p.missing[problem], n)
	}
}

// algorithm numbers the runs of each further seed on from those of the one before.
func (p *part) algorithm() *data.Algorithm {
	slices.SortFunc(p.planned, slot.compare)
	for _, key := range slices.Compact(p.planned) {
		if p.trials[key] == nil {
			p.missing[key.Problem]++
		}
	}
	var trials []*data.Trial
	var seeds []uint64
	offset := 0
	for _, keys := range data.Split(slices.SortedFunc(maps.Keys(p.trials), slot.compare), func(s slot) uint64 { return s.seed }) {
		most := 0
		for _, key := range keys {
			t := p.trials[key]
			t.Run, most, trials = key.Run+offset, max(most, key.Run), append(trials, t)
		}
		offset, seeds = offset+most, append(seeds, keys[0].seed)
	}
	a := data.NewAlgorithm(p.name, trials...)
	a.Description, a.Sources, a.Missing, a.Artificial = p.description, p.sources, p.missing, p.artificial
	if p.ours {
		a.Settings, a.Seeds, a.SpotChecked, a.Unrepeatable = p.settings, seeds, p.spotChecked, p.unrepeatable
		a.Method, a.Params = p.method, p.params
		a.Plugins = len(slices.Compact(slices.Sorted(slices.Values(p.checksums))))
	}
	return a
}

// finish gives every algorithm a name of its own, and warns of lost trials.
func finish(set *data.Set, parts []*part) {
	taken, count := map[string]bool{}, map[string]int{}
	for _, p := range parts {
		taken[p.name] = true
		count[p.name] += min(1, len(p.trials))
	}
	renamed := map[string][]string{}
	for _, p := range parts {
		a := p.algorithm()
		if count[p.name] > 1 && len(a.Trials) > 0 {
			folder := table.Printable(p.folder)
			a.Name = fmt.Sprintf("%s (%s)", p.name, folder)
			for n := 2; taken[a.Name]; n++ {
				a.Name = fmt.Sprintf("%s (%s, %d)", p.name, folder, n)
			}
			taken[a.Name], renamed[p.name] = true, append(renamed[p.name], a.Name)
			if len(renamed[p.name]) == count[p.name] {
				set.Warnings = append(set.Warnings, fmt.Sprintf("%d different algorithms or settings share the name %s, and are kept apart as %s", count[p.name], p.name, strings.Join(renamed[p.name], " and ")))
			}
		}
		missing, failed := a.Lost()
		if missing > 0 {
			set.Warnings = append(set.Warnings, fmt.Sprintf("%s: %d planned trials are missing; those that ended first tend to be the easy ones, so finish the run", a.Name, missing))
		}
		if failed > 0 {
			set.Warnings = append(set.Warnings, fmt.Sprintf("%s: %d trials failed; each keeps what it reached and is charged its whole budget", a.Name, failed))
		}
		if len(a.Trials) > 0 {
			set.Algorithms = append(set.Algorithms, a)
		}
	}
}
