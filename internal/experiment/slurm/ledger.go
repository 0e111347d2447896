package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/safefile"
	"github.com/ertbench/ertbench/store"
)

// A ledger remembers a folder's jobs, so that none is submitted again while it
// waits or runs.
type ledger struct {
	path    string
	entries []*entry
}

// An entry is an array, or without shards a report job. It is written before
// sbatch is called, whose answer may never come. The queue then tells the job's
// number by its script, whose name no other has.
type entry struct {
	Job    string       `json:"job"`
	Shards []int        `json:"shards"`
	Of     int          `json:"of"`
	Plans  []store.Plan `json:"plans"`
	// Version 0.1.0 wrote none of the rest, and no entries for reports.
	Script  string `json:"script,omitempty"`
	Cluster string `json:"cluster,omitempty"`
	Report  string `json:"report,omitempty"`

	// listed has what the queue says of each task, or under "" of the report job.
	listed map[string]listed
}

func folder(dir string) string { return filepath.Join(dir, "slurm") }

func readLedger(dir string) (*ledger, error) {
	l := &ledger{path: filepath.Join(folder(dir), "submitted.json")}
	text, err := safefile.Read(l.path)
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	} else if err == nil {
		err = json.Unmarshal(text, &l.entries)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s (remove it once none of its jobs is queued): %w", l.path, err)
	}
	l.entries = slices.DeleteFunc(l.entries, func(e *entry) bool { return e == nil })
	return l, nil
}

func (l *ledger) save() error {
	text, err := json.Marshal(l.entries)
	if err != nil {
		return err
	}
	return safefile.Write(l.path, text, 0o666)
}

// look finds the entries in the queues of their clusters. If one cannot be read,
// the others still are.
func (l *ledger) look(ctx context.Context, here site) (failure error) {
	queues := map[string][]listed{}
	for _, e := range l.entries {
		if _, read := queues[e.Cluster]; !read {
			var err error
			if queues[e.Cluster], err = here.queue(ctx, e.Cluster); err != nil && e.Cluster != "" && e.Cluster != here.name {
				failure = fmt.Errorf("%s has jobs on the cluster %s (remove that file once none is queued): %w", l.path, e.Cluster, err)
			} else if err != nil {
				failure = err
			}
		}
		e.listed = map[string]listed{}
		for _, line := range queues[e.Cluster] {
			if e.Job == "" && e.Script != "" && strings.Contains(line.origin, e.Script) {
				e.Job, e.Cluster = line.job, line.cluster
			}
			if e.owns(line) {
				e.listed[line.task] = line
			}
		}
	}
	return failure
}

// owns reports whether a line of the queue is this job's. Over the months its
// number may have gone to another. A site's wrapper may change its script or
// its name, so either will do.
func (e *entry) owns(line listed) bool {
	return e.Job != "" && line.job == e.Job &&
		(line.origin == "" || strings.Contains(line.origin, e.Script) || strings.HasPrefix(line.origin, jobName))
}

// tasks returns what follows the job's number in the names of its tasks.
func (e *entry) tasks() []string {
	if len(e.Shards) == 0 {
		return []string{""}
	}
	tasks := make([]string, len(e.Shards))
	for i := range tasks {
		tasks[i] = strconv.Itoa(i)
	}
	return tasks
}

func (e *entry) queued(task string) bool {
	line, ok := e.listed[task]
	return ok && line.live()
}

func (e *entry) live() bool { return slices.ContainsFunc(e.tasks(), e.queued) }

// queuedShards returns the shards whose tasks have not ended.
func (e *entry) queuedShards() map[int]bool {
	shards := map[int]bool{}
	for task, shard := range e.Shards {
		if e.queued(strconv.Itoa(task)) {
			shards[shard] = true
		}
	}
	return shards
}

// runs reports whether the entry is an array of this very experiment, split in this way.
func (e *entry) runs(plans []store.Plan, of int) bool {
	return len(e.Shards) > 0 && e.Of == of && slices.Equal(e.Plans, plans)
}
