// Package slurm submits the shards of an experiment as job arrays, with a job
// that writes the report after them.
package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/safefile"
	"github.com/ertbench/ertbench/store"
)

// A Submission is an experiment on its way to the cluster. Paths are absolute.
type Submission struct {
	Program, WorkDir, Dir, ReportDir string
	// RunArgs are the flags of ertbench run, without --shard and --jobs.
	RunArgs []string
	// Shards is the number of parts, and Workers that of each part's workers, or 0.
	Shards, Workers int
	// Threads is the number of CPUs for each worker.
	Threads int
	// MaxRunning and ArrayLimit are 0 unless the user has set them.
	MaxRunning, ArrayLimit int
	// Redo names the algorithms whose stored trials Prepare gives up.
	Redo []string
	// Survey returns the experiment's trials, and the shards with any left to run.
	Survey func() (plans []store.Plan, unfinished []int, err error)
	// Prepare writes the experiment into its folder.
	Prepare func() error

	options siteOptions
	here    site
	ledger  *ledger
}

// An Outcome says what was submitted.
type Outcome struct {
	// Jobs are the arrays, then the report job. It is empty if nothing is needed.
	Jobs []Job
	// Queued counts the unfinished shards that an earlier call's tasks will run.
	Queued int
}

// Submit submits the shards that are neither finished nor in the queue, and the
// report job if it is needed. In a dry run it only returns the jobs. After an
// error, the outcome has the jobs that were submitted before it.
func (s *Submission) Submit(ctx context.Context, dryRun bool) (o Outcome, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil && !dryRun {
		return o, notInstalled("sbatch") // Before --redo gives up any trial.
	}
	s.here = readSite(ctx, "")
	if err := s.checkQueue(ctx); err != nil {
		return o, err
	}
	if !dryRun {
		unlock, err := s.prepare()
		if err != nil {
			return o, err
		}
		defer unlock()
		// The queue is read first: a task that ends in between has then stored its trials.
		if err := s.readQueue(ctx); err != nil {
			return o, err
		}
	}
	plans, shards, err := s.Survey()
	if err != nil {
		return o, err
	}
	arrays, err := s.liveArrays(plans)
	if err != nil {
		return o, err
	}
	unfinished := len(shards)
	for _, e := range arrays {
		queued := e.queuedShards()
		shards = slices.DeleteFunc(shards, func(shard int) bool { return queued[shard] })
	}
	o.Queued = unfinished - len(shards)

	// send submits a job to the cluster of another, if one is given: of several
	// clusters sbatch might choose a different one, where neither knows the other.
	send := func(job Job, e, beside *entry) error {
		e.Cluster = cmp.Or(s.options.clusters, s.here.name)
		if beside != nil && beside.Cluster != "" && beside.Cluster != e.Cluster {
			e.Cluster, job.Options = beside.Cluster, append(job.Options, "--clusters="+beside.Cluster)
		}
		if dryRun {
			e.Job = fmt.Sprintf("JOB%d", len(o.Jobs)+1)
		} else if err := s.send(ctx, job, e); err != nil {
			return err
		}
		job.ID = e.Job
		o.Jobs = append(o.Jobs, job)
		return nil
	}
	var last *entry
	for part := range slices.Chunk(shards, s.arrayLimit(ctx)) {
		e := &entry{Shards: part, Of: s.Shards, Plans: plans}
		if err := send(s.array(part), e, last); err != nil {
			return o, err
		}
		last, arrays = e, append(arrays, e)
	}
	if last == nil && s.hasReport(arrays) {
		return o, nil
	} else if len(arrays) > 0 {
		last = arrays[len(arrays)-1]
	}
	if err := send(s.report(s.awaited(arrays)), &entry{Report: s.ReportDir}, last); err != nil {
		return o, fmt.Errorf("the report job is missing, and repeating the command submits it alone: %w", err)
	}
	return o, nil
}

func (s *Submission) readQueue(ctx context.Context) (err error) {
	if s.ledger, err = readLedger(s.Dir); err != nil {
		return err
	}
	return s.ledger.look(ctx, s.here)
}

// checkQueue refuses what would collide with queued tasks, before the folder is changed.
func (s *Submission) checkQueue(ctx context.Context) error {
	if err := s.readQueue(ctx); err != nil || !slices.ContainsFunc(s.ledger.entries, (*entry).live) {
		return err
	}
	for _, e := range s.ledger.entries {
		if i := slices.IndexFunc(e.Plans, func(p store.Plan) bool { return slices.Contains(s.Redo, p.Algorithm) }); i >= 0 && e.live() {
			return fmt.Errorf("job %s is still running %s: leave out --redo to go on with it, or scancel it to start afresh", e.Job, e.Plans[i].Algorithm)
		}
	}
	plans, _, _ := s.Survey() // Prepare mends its fault, or reports it.
	_, err := s.liveArrays(plans)
	return err
}

// liveArrays returns the experiment's arrays that have tasks in the queue.
func (s *Submission) liveArrays(plans []store.Plan) (arrays []*entry, err error) {
	for _, e := range s.ledger.entries {
		switch {
		case !e.live():
		case e.runs(plans, s.Shards):
			arrays = append(arrays, e)
		case overlap(e.Plans, plans):
			return nil, fmt.Errorf("job %s is still running these algorithms with other problems or shards: wait for it, or scancel it", e.Job)
		}
	}
	return arrays, nil
}

func overlap(a, b []store.Plan) bool {
	return slices.ContainsFunc(a, func(p store.Plan) bool {
		return slices.ContainsFunc(b, func(q store.Plan) bool { return p.Algorithm == q.Algorithm && p.Suite == q.Suite })
	})
}

func (s *Submission) arrayLimit(ctx context.Context) int {
	if s.ArrayLimit > 0 {
		return s.ArrayLimit
	} else if s.options.clusters == "" {
		return s.here.arrayLimit
	}
	var limits []int
	for cluster := range strings.SplitSeq(s.options.clusters, ",") {
		limits = append(limits, readSite(ctx, cluster).arrayLimit)
	}
	return slices.Min(limits)
}

func (s *Submission) isQueuedReport(e *entry) bool { return e.Report == s.ReportDir && e.live() }

// hasReport reports whether a report job follows the live arrays or, with none,
// whether the report has been written since the results last changed.
func (s *Submission) hasReport(arrays []*entry) bool {
	if len(arrays) > 0 {
		last := arrays[len(arrays)-1]
		return last.Script == "" || slices.ContainsFunc(s.ledger.entries[slices.Index(s.ledger.entries, last):], s.isQueuedReport)
	} else if slices.ContainsFunc(s.ledger.entries, s.isQueuedReport) {
		return true
	}
	page, err := os.Stat(filepath.Join(s.ReportDir, "index.html"))
	files := []string{"manifest.json"}
	trials, _ := safefile.ReadDir(filepath.Join(s.Dir, "trials")) // There may be none.
	for _, file := range trials {
		files = append(files, filepath.Join("trials", file.Name()))
	}
	return err == nil && !slices.ContainsFunc(files, func(file string) bool {
		info, err := os.Stat(filepath.Join(s.Dir, file))
		return err == nil && info.ModTime().After(page.ModTime())
	})
}

// awaited returns the jobs that a new report follows: the arrays, and any report
// job that would write the same files. It can wait only for those on its cluster.
func (s *Submission) awaited(arrays []*entry) (jobs []string) {
	if len(arrays) == 0 {
		return nil
	}
	reports := slices.DeleteFunc(slices.Clone(s.ledger.entries), func(e *entry) bool { return !s.isQueuedReport(e) })
	for _, e := range slices.Concat(arrays, reports) {
		if cmp.Or(e.Cluster, s.here.name) == cmp.Or(arrays[len(arrays)-1].Cluster, s.here.name) {
			jobs = append(jobs, e.Job)
		}
	}
	return jobs
}

// prepare readies the folder, and takes the lock that keeps two calls from
// submitting the same shards.
func (s *Submission) prepare() (unlock func(), err error) {
	if err := s.Prepare(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder(s.Dir), 0o777); err != nil {
		return nil, err
	}
	return safefile.Lock(filepath.Join(folder(s.Dir), "lock"))
}

// send submits a job, and completes its entry in the ledger.
func (s *Submission) send(ctx context.Context, job Job, e *entry) error {
	e.Script = "job-" + rand.Text()[:8] + ".sh"
	script, l := filepath.Join(folder(s.Dir), e.Script), s.ledger
	if err := safefile.Write(script, []byte(job.Script), 0o777); err != nil {
		return err
	}
	l.entries = append(l.entries, e)
	if err := l.save(); err != nil {
		return err
	}
	id, cluster, err := sbatch(ctx, job.Options, script)
	switch {
	case err == nil:
		e.Job, e.Cluster = id, cmp.Or(cluster, e.Cluster)
	case errors.Is(err, errUnanswered):
		if _ = l.look(ctx, s.here); e.Job != "" { // Or the next call finds it.
			err = nil
		}
	default:
		l.entries = l.entries[:len(l.entries)-1]
		err = errors.Join(err, os.Remove(script))
	}
	return errors.Join(err, l.save())
}
