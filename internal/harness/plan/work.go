package plan

import (
	"github.com/ertbench/ertbench/internal/harness/engine"
	"github.com/ertbench/ertbench/store"
)

// Work is what is left to do of a shard.
type Work struct {
	Jobs []engine.Job
	// Planned counts the shard's trials, Stored those that are not run again,
	// and Failed the failures among them.
	Planned, Stored, Failed int
}

// Work lists a shard's trials that the folder lacks.
func (p *Plan) Work(f *Folder, shard Shard, retryFailed bool) Work {
	var w Work
	index := map[string]int{}
	for a := range p.Usable() {
		index[a.Label] = len(w.Jobs)
		w.Jobs = append(w.Jobs, engine.Job{Algorithm: a, History: map[int]engine.Tally{}})
	}
	for key, s := range p.Deal(shard.Count) {
		job := &w.Jobs[index[key.Algorithm]]
		status, stored := f.Has(key, retryFailed)
		if stored {
			tally := job.History[key.Dim]
			if status == store.StatusFailed {
				tally.Failed++
			} else {
				tally.Finished++
			}
			job.History[key.Dim] = tally
		}
		if s != shard.Index {
			continue
		}
		w.Planned++
		if !stored {
			job.Keys = append(job.Keys, key)
		} else if w.Stored++; status == store.StatusFailed {
			w.Failed++
		}
	}
	return w
}

// Has reports whether a trial has a record that is to stay.
func (f *Folder) Has(key store.Key, retryFailed bool) (store.Status, bool) {
	status, ok := f.Status[key]
	return status, ok && (status != store.StatusFailed || !retryFailed)
}
