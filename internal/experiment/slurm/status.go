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
	"time"

	"github.com/ertbench/ertbench/store"
)

// The ways in which a task ends early.
const (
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
	l.entries = slices.DeleteFunc(l.entries, func(e *entry) bool { return e.Job == "" })
	var all []Tasks
	for i, e := range l.entries {
		later := l.entries[i+1:]
		// An array has been followed up once its shards, or its algorithms in another split, were submitted again.
		current := len(e.Shards) == 0 && len(later) == 0 ||
			slices.ContainsFunc(e.Plans, func(p store.Plan) bool { return unfinished(p.Algorithm, p.Suite) }) &&
				!slices.ContainsFunc(later, func(next *entry) bool { return !next.runs(e.Plans, e.Of) && overlap(next.Plans, e.Plans) })
		resubmitted := map[int]bool{}
		for _, next := range later {
			if next.runs(e.Plans, e.Of) {
				for _, shard := range next.Shards {
					resubmitted[shard] = true
				}
			}
		}
		var accounts map[string]string
		first := len(all)
		for n, task := range e.tasks() {
			t := Tasks{Job: e.Job, Of: e.Of}
			switch line, known := e.listed[task]; {
			case e.queued(task):
				t.State = line.describe()
			case !current || task != "" && resubmitted[e.Shards[n]]:
				continue
			default:
				id, log := e.Job+"_"+task, e.Job+"_"+task+".log"
				if task == "" {
					id, log = e.Job, e.Job+"-report.log"
				}
				if !known && accounts == nil {
					accounts = here.accounts(ctx, e.Cluster, e.Job)
				}
				t.ended(endings[cmp.Or(line.state, accounts[id])], filepath.Join(folder(dir), log))
				if t.State = cmp.Or(t.State, gone); task == "" && !t.Early {
					continue
				}
			}
			at := slices.IndexFunc(all[first:], func(other Tasks) bool { return other.State == t.State })
			if at < 0 {
				at, all = len(all)-first, append(all, t)
			}
			if task != "" {
				all[first+at].Shards = append(all[first+at].Shards, e.Shards[n])
			}
		}
	}
	return all, err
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
	t.Early, t.Remedy = t.State != "" && t.State != endings["COMPLETED"], remedies[t.State]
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
