package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ertbench/ertbench/store"
)

// The ways in which a task ends.
const (
	completed   = "completed"
	outOfTime   = "killed at its time limit"
	outOfMemory = "killed for exceeding its memory"
	preempted   = "preempted"
	nodeFailed  = "its node failed"
	cancelled   = "cancelled"
	failed      = "failed"
)

var remedies = map[string]string{
	outOfTime:   "a longer --time, if the last call added no trials",
	outOfMemory: "more --mem, or fewer --jobs",
}

const (
	// patience bounds the wait for a controller that is down.
	patience = 20 * time.Second
	// logTail is how much of a log's end is searched for Slurm's last words.
	logTail = 64 << 10
)

// Tasks are those of one job that are in the same state.
type Tasks struct {
	Job string
	// Shards is empty for a report job.
	Shards []int
	Of     int
	State  string
	// Early means that they are known to have ended before their work was done.
	// Log is then that of the first, and Remedy what to submit them with, if anything.
	Early       bool
	Log, Remedy string
}

// Status returns what has become of a folder's jobs: of those that are queued,
// and of each shard's last task where unfinished says that an algorithm has
// trials to do. With an error, it returns what is known without the queue.
func Status(ctx context.Context, dir string, unfinished func(algorithm, suite string) bool) ([]Tasks, error) {
	l, err := readLedger(dir)
	if err != nil || len(l.entries) == 0 {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	here, gone := readSite(ctx, ""), "ended"
	if err = l.look(ctx, here); err != nil {
		gone = "unknown"
		if _, ok := errors.AsType[notInstalled](err); ok {
			err = nil // The folder has been copied off the cluster.
		}
	}
	jobs := slices.DeleteFunc(l.entries, func(e *entry) bool { return e.Job == "" })
	var all []Tasks
	for i, e := range jobs {
		matters := e.mattering(jobs[i+1:], unfinished)
		accounts := sync.OnceValue(func() map[string]string { return here.accounts(ctx, e.Cluster, e.Job) })
		var groups []Tasks
		for n, task := range e.tasks() {
			t := Tasks{Job: e.Job, Of: e.Of}
			if e.queued(task) {
				t.State = e.listed[task].describe()
			} else if matters(n) {
				id, log := e.names(task)
				state := e.listed[task].state
				if state == "" {
					state = accounts()[id]
				}
				if t.ended(endings[state], filepath.Join(folder(dir), log)); task != "" {
					t.State = cmp.Or(t.State, gone)
				}
			}
			if t.State == "" || task == "" && t.State == completed {
				continue
			}
			at := slices.IndexFunc(groups, func(other Tasks) bool { return other.State == t.State })
			if at < 0 {
				at, groups = len(groups), append(groups, t)
			}
			if task != "" {
				groups[at].Shards = append(groups[at].Shards, e.Shards[n])
			}
		}
		all = append(all, groups...)
	}
	return all, err
}

// mattering returns whether the end of a job's nth task is still of interest: it
// is not once the work is done, or a later job has taken it over.
func (e *entry) mattering(later []*entry, unfinished func(algorithm, suite string) bool) func(n int) bool {
	if len(e.Shards) == 0 {
		return func(int) bool { return len(later) == 0 }
	}
	open := slices.ContainsFunc(e.Plans, func(p store.Plan) bool { return unfinished(p.Algorithm, p.Suite) })
	resubmitted := map[int]bool{}
	for _, next := range later {
		if !next.runs(e.Plans, e.Of) {
			open = open && !overlap(next.Plans, e.Plans)
			continue
		}
		for _, shard := range next.Shards {
			resubmitted[shard] = true
		}
	}
	return func(n int) bool { return open && !resubmitted[e.Shards[n]] }
}

// names returns Slurm's name for a task, and that of its log.
func (e *entry) names(task string) (id, log string) {
	if task == "" {
		return e.Job, e.Job + "-report.log"
	}
	return e.Job + "_" + task, e.Job + "_" + task + ".log"
}

// describe gives the state of a queued task, with the reason why it waits.
func (l listed) describe() string {
	state := strings.ToLower(cmp.Or(l.state, "queued"))
	if l.reason == "" || l.reason == "None" {
		return state
	}
	return fmt.Sprintf("%s (%s)", state, l.reason)
}

// ended sets the state from what Slurm says, if anything, and from the log. The
// queue forgets a job within minutes, and may call a lack of memory a failure.
func (t *Tasks) ended(said, log string) {
	logged, err := lastWords(log)
	if t.State = said; said == "" || said == failed || said == cancelled {
		t.State = cmp.Or(logged, said)
	}
	t.Early, t.Remedy = t.State != "" && t.State != completed, remedies[t.State]
	if t.Early && err == nil {
		t.Log = log
	}
}

// slurmLine starts a message of Slurm's in a job's log.
const slurmLine = `(?m)^(slurmstepd\S*|\[[^\]]+\]) error: .*`

// lastLines are the messages that tell how a task ended, the most telling first.
var lastLines = []struct {
	*regexp.Regexp
	state string
}{
	{regexp.MustCompile(slurmLine + `DUE TO TIME LIMIT`), outOfTime},
	{regexp.MustCompile(slurmLine + `(?i:oom[-_]kill event|exceeded.* memory limit)`), outOfMemory},
	{regexp.MustCompile(slurmLine + `DUE TO PREEMPTION`), preempted},
	{regexp.MustCompile(slurmLine + `DUE TO NODE FAILURE`), nodeFailed},
	{regexp.MustCompile(slurmLine + `CANCELLED AT`), cancelled},
	{regexp.MustCompile(`(?m)^ertbench: `), failed},
}

// lastWords returns how a log says that its task's last attempt ended early, or "".
func lastWords(log string) (string, error) {
	file, err := os.Open(log)
	if err != nil {
		return "", err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return "", err
	}
	tail, err := io.ReadAll(io.NewSectionReader(file, max(0, size-logTail), logTail))
	attempts := strings.Split(string(tail), startLine)
	for _, line := range lastLines {
		if line.MatchString(attempts[len(attempts)-1]) {
			return line.state, err
		}
	}
	return "", err
}
