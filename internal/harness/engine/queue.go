package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/store"
)

const (
	// suspectGroups is the number of groups into which the trials of a faulty
	// process are split. Three rounds then single one out of a full window,
	// and a round may cost a whole step timeout.
	suspectGroups = 12
	// An algorithm is given up in a dimension after so many failures there with
	// no success, or after two if it has also had this many, and no success, in all.
	hopelessFailures = 6
)

// A task is a trial that is yet to be finished.
type task struct {
	key  store.Key
	cost float64
	// signalled says that a signal from elsewhere has ended it once already.
	signalled bool
	// accused says that its run has gone wrong beside others.
	accused bool
}

// A line is one algorithm's part of the queue.
type line struct {
	algorithm *host.Algorithm
	waiting   []task
	// suspects are groups of trials to run again, each in a fresh process.
	suspects [][]task
	tallies  map[int]Tally // by dimension
	total    Tally
	// sharing counts the processes with trials from waiting, or with several suspects.
	sharing int
	// wary means that something has gone wrong.
	wary bool
}

// A queue hands trials to workers: algorithm after algorithm, the costliest
// first, so that the last trials of a run are short ones.
type queue struct {
	isolate bool
	giveUp  func(*host.Algorithm, string)

	mu      sync.Mutex
	changed chan struct{} // closed and replaced whenever a lease ends
	lines   []*line
	leases  int
	// The cost of all trials, of those not handed out, and of what each worker
	// has left to do on those it holds.
	total, unassigned float64
	held              []float64
}

func newQueue(rules *Rules, jobs []Job, options Options, giveUp func(*host.Algorithm, string)) *queue {
	q := &queue{isolate: options.Isolate, giveUp: giveUp, changed: make(chan struct{}), held: make([]float64, options.Workers)}
	for _, job := range jobs {
		l := &line{algorithm: job.Algorithm, tallies: map[int]Tally{}}
		for dim, tally := range job.History {
			l.count(dim, tally)
		}
		l.waiting = make([]task, len(job.Keys))
		for i, key := range job.Keys {
			l.waiting[i] = task{key: key, cost: rules.Cost(key.Function, key.Dim)}
			q.total += l.waiting[i].cost
		}
		// Functions vary fastest, which gives every worker the same mixture.
		slices.SortFunc(l.waiting, func(a, b task) int {
			return cmp.Or(cmp.Compare(b.cost, a.cost), b.key.Dim-a.key.Dim, a.key.Run-b.key.Run, a.key.Instance-b.key.Instance, a.key.Function-b.key.Function)
		})
		q.lines = append(q.lines, l)
	}
	q.unassigned = q.total
	for _, l := range q.lines {
		q.dropHopeless(l)
	}
	return q
}

func (l *line) count(dim int, more Tally) {
	t := l.tallies[dim]
	l.tallies[dim] = Tally{t.Finished + more.Finished, t.Failed + more.Failed}
	l.total = Tally{l.total.Finished + more.Finished, l.total.Failed + more.Failed}
}

func (l *line) hopeless(dim int) bool {
	t := l.tallies[dim]
	return t.Finished == 0 && (t.Failed >= hopelessFailures || t.Failed >= 2 && l.total.Finished == 0 && l.total.Failed >= hopelessFailures)
}

// dropHopeless gives an algorithm up in the dimensions where it only fails.
// Failures come sooner than successes, so it waits for trials that share a process.
func (q *queue) dropHopeless(l *line) {
	if l.total.Failed == 0 || l.sharing > 0 {
		return
	}
	dropped := map[int]int{}
	for dim := range l.tallies {
		if l.hopeless(dim) {
			dropped[dim] = 0
		}
	}
	if len(dropped) == 0 {
		return
	}
	drop := func(t task) bool {
		_, hopeless := dropped[t.key.Dim]
		if hopeless {
			dropped[t.key.Dim]++
			q.unassigned -= t.cost
		}
		return hopeless
	}
	l.waiting = slices.DeleteFunc(l.waiting, drop)
	for i := range l.suspects {
		l.suspects[i] = slices.DeleteFunc(l.suspects[i], drop)
	}
	l.suspects = slices.DeleteFunc(l.suspects, func(group []task) bool { return len(group) == 0 })
	for dim, n := range dropped {
		if n > 0 {
			q.giveUp(l.algorithm, fmt.Sprintf("has failed every trial in %d-D so far, so its other %d there are not run; mend it, then repeat the command with --retry-failed", dim, n))
		}
	}
}

func (q *queue) progress() float64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	return min(1, max(0, 1-q.unfinished()/q.total))
}

func (q *queue) unfinished() float64 {
	left := q.unassigned
	for _, cost := range q.held {
		left += cost
	}
	return left
}

// A lease is a worker's claim on one algorithm, for the life of one process.
type lease struct {
	queue  *queue
	worker int
	line   *line
	// tasks are reserved for this process. If it is open, it may take more.
	tasks   []task
	open    bool
	sharing bool
}

// lease waits for work. It returns nil when no more can come.
func (q *queue) lease(ctx context.Context, worker int) *lease {
	for ctx.Err() == nil {
		q.mu.Lock()
		l, busy, changed := q.nextLease(worker), q.leases > 0, q.changed
		q.mu.Unlock()
		if l != nil || !busy {
			return l
		}
		select {
		case <-changed: // A fault may have brought trials back.
		case <-ctx.Done():
		}
	}
	return nil
}

func (q *queue) nextLease(worker int) *lease {
	for _, line := range q.lines {
		l := &lease{queue: q, worker: worker, line: line}
		last := len(line.suspects) - 1
		switch {
		case last >= 0 && !line.hopeless(line.suspects[last][0].key.Dim):
			// The newest group first, to reach a verdict on one trial soon.
			l.tasks, line.suspects = line.suspects[last], line.suspects[:last]
		case last < 0 && len(line.waiting) > 0 && !line.hopeless(line.waiting[0].key.Dim):
			l.tasks, line.waiting = line.waiting[:1:1], line.waiting[1:]
			l.open = !q.isolate && !line.onProbation(l.tasks[0].key.Dim)
		default:
			continue
		}
		for _, t := range l.tasks {
			l.hold(t)
		}
		if l.sharing = l.open || len(l.tasks) > 1; l.sharing {
			line.sharing++
		}
		q.leases++
		return l
	}
	return nil
}

// onProbation means that the algorithm has shown a fault, and no success in this
// dimension. Its trials then run alone, where one failure is a verdict.
func (l *line) onProbation(dim int) bool { return l.wary && l.tallies[dim].Finished == 0 }

func (l *lease) hold(t task) {
	l.queue.unassigned -= t.cost
	l.queue.held[l.worker] += t.cost
}

// take returns another trial for this process, of at most maxDim dimensions. A
// worker that has trials in flight gets no more than its share of all that is
// left, so that the workers finish together.
func (l *lease) take(maxDim int, idle bool) (t task, ok bool) {
	if len(l.tasks) > 0 {
		if t = l.tasks[0]; !idle && t.key.Dim > maxDim {
			return t, false
		}
		l.tasks = l.tasks[1:]
		return t, true
	}
	q, line := l.queue, l.line
	q.mu.Lock()
	defer q.mu.Unlock()
	if !l.open || len(line.waiting) == 0 || idle && len(line.suspects) > 0 {
		return t, false
	}
	t = line.waiting[0]
	overShare := q.held[l.worker]+t.cost/2 > q.unfinished()/float64(len(q.held))
	if line.onProbation(t.key.Dim) || line.hopeless(t.key.Dim) || !idle && (t.key.Dim > maxDim || overShare) {
		return t, false
	}
	line.waiting = line.waiting[1:]
	l.hold(t)
	return t, true
}

// report tells the queue the cost of what is left of the trials in flight.
func (l *lease) report(left float64) {
	for _, t := range l.tasks {
		left += t.cost
	}
	l.queue.mu.Lock()
	defer l.queue.mu.Unlock()
	l.queue.held[l.worker] = left
}

// finished counts a trial that has its record.
func (l *lease) finished(r *store.Record) {
	l.queue.mu.Lock()
	defer l.queue.mu.Unlock()
	if r.Status == store.StatusFailed {
		l.line.wary = true
		l.line.count(r.Dim, Tally{Failed: 1})
	} else {
		l.line.count(r.Dim, Tally{Finished: 1})
	}
}

// suspect puts trials back, to be run in smaller company.
func (l *lease) suspect(tasks ...task) {
	q := l.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	l.line.wary = true
	for _, t := range tasks {
		q.unassigned += t.cost
	}
	for group := range slices.Chunk(tasks, max(1, (len(tasks)+suspectGroups-1)/suspectGroups)) {
		l.line.suspects = append(l.line.suspects, group)
	}
}

// giveBack returns trials to the head of the queue, with no suspicion.
func (l *lease) giveBack(tasks []task) {
	q := l.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, t := range tasks {
		q.unassigned += t.cost
	}
	l.line.waiting = slices.Concat(tasks, l.line.waiting)
}

func (l *lease) end() {
	q := l.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	q.held[l.worker] = 0
	q.leases--
	if l.sharing {
		l.line.sharing--
	}
	q.dropHopeless(l.line)
	close(q.changed)
	q.changed = make(chan struct{})
}
