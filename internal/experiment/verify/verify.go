// Package verify runs stored trials again and compares the records.
package verify

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/internal/harness/plan"
	"github.com/ertbench/ertbench/internal/suites/catalog"
	"github.com/ertbench/ertbench/store"
)

// Options say which trials are run again, and how.
type Options struct {
	// Sample is the number of trials for each algorithm and suite; 0 means all.
	Sample int
	// Seed chooses the sample.
	Seed     uint64
	Engine   engine.Options
	Warn     func(string)
	Progress func(share float64)
}

// A Result counts the trials that were run again.
type Result struct {
	Same int
	// Differences has a line for each trial whose record is not the stored one.
	Differences []string
	// Failed counts the stored failures. They are not run again, as a timeout
	// or a lack of memory need not repeat.
	Failed int
}

// Folder verifies a results folder. It writes nothing.
func Folder(ctx context.Context, dir string, o Options) (result Result, err error) {
	results, err := store.Read(dir)
	if err != nil {
		return result, err
	}
	for _, warning := range results.Warnings {
		o.Warn(warning)
	}
	m := results.Manifest
	stored := map[store.Key]*store.Record{}
	keys := map[[2]string][]store.Key{}
	for _, r := range results.Records {
		if r.Status == store.StatusFailed {
			result.Failed++
			continue
		}
		stored[r.Key] = r
		group := [2]string{r.Suite, r.Algorithm}
		keys[group] = append(keys[group], r.Key)
	}
	if len(stored) == 0 {
		return result, fmt.Errorf("%s has no finished trial to verify", dir)
	}
	resolver := host.Resolver{Config: o.Engine.Host}
	random := rand.New(rand.NewPCG(o.Seed, 0))
	for _, entry := range m.Suites {
		suite, err := catalog.Lookup(entry.Name)
		if err != nil {
			return result, fmt.Errorf("%s was run on the suite %s, which this program does not have", dir, entry.Name)
		}
		rules, err := plan.ParseRules(suite, m.Seed, entry.Settings)
		if err != nil {
			return result, err
		}
		var jobs []engine.Job
		pending := map[store.Key]bool{}
		for _, a := range m.Algorithms {
			job := engine.Job{Keys: keys[[2]string{entry.Name, a.Label}]}
			if len(job.Keys) == 0 {
				continue
			}
			if o.Sample > 0 && o.Sample < len(job.Keys) {
				random.Shuffle(len(job.Keys), func(i, j int) { job.Keys[i], job.Keys[j] = job.Keys[j], job.Keys[i] })
				job.Keys = job.Keys[:o.Sample]
			}
			if job.Algorithm, err = locate(ctx, &resolver, a, o.Warn); err != nil {
				return result, err
			}
			for _, key := range job.Keys {
				pending[key] = true
			}
			jobs = append(jobs, job)
		}
		err = engine.Run(ctx, rules, jobs, o.Engine, engine.Events{
			Progress: o.Progress,
			Warn:     func(_ engine.Oddity, message string) { o.Warn(message) },
			Record: func(again *store.Record, _ string) error {
				delete(pending, again.Key)
				result.add(stored[again.Key], again)
				return nil
			},
		})
		if err != nil {
			return result, err
		}
		for key := range pending {
			result.Differences = append(result.Differences, fmt.Sprintf("%v: not run, since its plugin now keeps failing", key))
		}
	}
	slices.Sort(result.Differences)
	return result, nil
}

// locate finds an algorithm's plugin where it was, or else among those installed.
func locate(ctx context.Context, resolver *host.Resolver, stored store.Algorithm, warn func(string)) (*host.Algorithm, error) {
	spec := host.Spec{Plugin: stored.Plugin, Name: stored.Name, Label: stored.Label, Params: stored.Params}
	if _, err := host.Checksum(stored.Plugin); err != nil {
		spec.Plugin = stored.Name
	}
	a, err := resolver.ResolveSpec(ctx, spec)
	if err != nil {
		return nil, fmt.Errorf("cannot run %s, whose plugin was %s (ERTBENCH_PLUGIN_PATH says where else to look): %s", stored.Label, stored.Plugin, err.Error())
	}
	if !slices.Contains(stored.Checksums, a.Checksum) {
		warn(fmt.Sprintf("%s is not the binary that ran %s", a.Path, stored.Label))
	}
	return a, nil
}

func (r *Result) add(stored, again *store.Record) {
	old, now := fields(stored), fields(again)
	names := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(now))
	slices.Sort(names)
	names = slices.DeleteFunc(slices.Compact(names), func(name string) bool { return bytes.Equal(old[name], now[name]) })
	if len(names) == 0 {
		r.Same++
		return
	}
	r.Differences = append(r.Differences, fmt.Sprintf("%v: differs in %s (stored: %s, best %v; now: %s, best %v)",
		stored.Key, strings.Join(names, ", "), stored.Status, stored.Trace.Best(), again.Status, again.Trace.Best()))
}

// fields returns a record's fields as they are stored.
func fields(r *store.Record) (all map[string]json.RawMessage) {
	text, _ := json.Marshal(r) // A record holds only finite numbers and text.
	_ = json.Unmarshal(text, &all)
	return all
}
