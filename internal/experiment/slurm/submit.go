// Package slurm submits the shards of an experiment as job arrays, with a job
// that writes the report after them.
package slurm

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/safefile"
	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/store"
)

// A Submission is an experiment on its way to the cluster. Paths are absolute.
type Submission struct {
	Program, WorkDir, Dir, ReportDir string
	// RunArgs are the flags of ertbench run, without --shard and --jobs.
	RunArgs []string
	// Shards is the number of parts, and Workers that of each part's workers, or 0.
	Shards, Workers int
	// MaxRunning and ArrayLimit are 0 unless the user has set them.
	MaxRunning, ArrayLimit int
	SiteOptions            []string
	// Survey returns the experiment's trials, and the shards with any left to run.
	Survey func() (plans []store.Plan, unfinished []int, err error)
	// Prepare writes the experiment into its folder.
	Prepare func() error
}

// An Outcome says what was submitted.
type Outcome struct {
	// Jobs are the arrays, then the report job. It is empty if nothing is needed.
	Jobs []Job
	// Queued counts the unfinished shards that an earlier call's tasks will run.
	Queued int
}

// An entry of the ledger remembers an array, so that its tasks are not
// submitted again while they wait or run.
type entry struct {
	Job    string       `json:"job"`
	Shards []int        `json:"shards"`
	Of     int          `json:"of"`
	Plans  []store.Plan `json:"plans"`
}

func (s *Submission) folder() string { return filepath.Join(s.Dir, "slurm") }
func (s *Submission) ledger() string { return filepath.Join(s.folder(), "submitted.json") }

// Submit submits the shards that are neither finished nor in the queue. In a
// dry run it only returns the jobs. After an error, the outcome has the jobs
// that were submitted before it.
func (s *Submission) Submit(ctx context.Context, dryRun bool) (o Outcome, err error) {
	if err := s.checkOptions(); err != nil {
		return o, err
	}
	if !dryRun {
		unlock, err := s.prepare()
		if err != nil {
			return o, err
		}
		defer unlock()
	}
	// The queue is read first: a task that ends in between has then stored its trials.
	ledger, err := s.liveEntries(ctx)
	if err != nil {
		return o, err
	}
	plans, shards, err := s.Survey()
	if err != nil {
		return o, err
	}
	var arrays []string
	unfinished := len(shards)
	for _, e := range ledger {
		if e.Of == s.Shards && slices.Equal(e.Plans, plans) {
			arrays = append(arrays, e.Job)
			shards = slices.DeleteFunc(shards, func(shard int) bool { return slices.Contains(e.Shards, shard) })
		} else if overlap(e.Plans, plans) {
			return o, fmt.Errorf("job %s is still running these algorithms with other problems or shards: wait for it, or scancel it", e.Job)
		}
	}
	if o.Queued = unfinished - len(shards); len(shards) == 0 {
		return o, nil
	}
	send := func(job Job) error {
		if job.ID = fmt.Sprintf("JOB%d", len(o.Jobs)+1); !dryRun {
			if job.ID, err = s.send(ctx, job); err != nil {
				return err
			}
		}
		o.Jobs, arrays = append(o.Jobs, job), append(arrays, job.ID)
		if dryRun || job.Shards == nil {
			return nil
		}
		return s.remember(entry{job.ID, job.Shards, s.Shards, plans})
	}
	if s.ArrayLimit == 0 {
		s.ArrayLimit = arrayLimit(ctx)
	}
	for part := range slices.Chunk(shards, s.ArrayLimit) {
		if err := send(s.array(part)); err != nil {
			return o, err
		}
	}
	err = send(s.report(arrays))
	return o, err
}

func (s *Submission) checkOptions() error {
	if len(s.SiteOptions) > 0 && !strings.HasPrefix(s.SiteOptions[0], "-") {
		return usage.Errorf("%q is not an option of sbatch, such as --partition=long", s.SiteOptions[0])
	}
	for _, option := range s.SiteOptions {
		if name, _, _ := strings.Cut(option, "="); name == "--array" || name == "-a" || name == "--wrap" {
			return usage.Errorf("the sbatch option %s is ertbench's to set; see --shards and --max-running", name)
		}
	}
	return nil
}

// prepare readies the folder, and takes the lock that keeps two calls from
// submitting the same shards.
func (s *Submission) prepare() (unlock func(), err error) {
	if err := s.Prepare(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.folder(), 0o777); err != nil {
		return nil, err
	}
	return safefile.Lock(filepath.Join(s.folder(), "lock"))
}

func overlap(a, b []store.Plan) bool {
	return slices.ContainsFunc(a, func(p store.Plan) bool {
		return slices.ContainsFunc(b, func(q store.Plan) bool { return p.Algorithm == q.Algorithm && p.Suite == q.Suite })
	})
}

func (s *Submission) send(ctx context.Context, job Job) (id string, err error) {
	script := filepath.Join(s.folder(), "job-"+rand.Text()[:8]+".sh")
	if err := safefile.Write(script, []byte(job.Script), 0o777); err != nil {
		return "", err
	}
	return sbatch(ctx, job.Options, script)
}

func (s *Submission) entries() (ledger []entry, err error) {
	text, err := os.ReadFile(s.ledger())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err == nil {
		err = json.Unmarshal(text, &ledger)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s (remove it once none of its jobs is queued): %w", s.ledger(), err)
	}
	return ledger, nil
}

// liveEntries returns the ledger cut down to the tasks that have not ended.
func (s *Submission) liveEntries(ctx context.Context) ([]entry, error) {
	ledger, err := s.entries()
	if len(ledger) == 0 {
		return nil, err
	}
	tasks, err := queued(ctx)
	for i, e := range ledger {
		ledger[i].Shards = nil
		for task, shard := range e.Shards {
			if tasks[fmt.Sprintf("%s_%d", e.Job, task)] {
				ledger[i].Shards = append(ledger[i].Shards, shard)
			}
		}
	}
	return slices.DeleteFunc(ledger, func(e entry) bool { return len(e.Shards) == 0 }), err
}

func (s *Submission) remember(e entry) error {
	ledger, err := s.entries()
	if err != nil {
		return err
	}
	text, err := json.Marshal(append(ledger, e))
	if err != nil {
		return err
	}
	return safefile.Write(s.ledger(), text, 0o666)
}
