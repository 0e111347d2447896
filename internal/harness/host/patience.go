package host

import "time"

// starvedFactor bounds a wait, as a multiple of its allowance, however starved the processes are.
const starvedFactor = 24

// A patience is the time that processes get for something. Time that they spend
// waiting for a processor or a disk is the machine's fault, and does not count.
// Like the watchdog it counts ticks, so neither does time for which the harness
// is starved or suspended itself.
type patience struct {
	allowance time.Duration
	// used is the time that counts, and passed all of it.
	used, passed time.Duration
	cpu          time.Duration
}

// spent charges one tick to the processes, and reports whether their time is up.
func (p *patience) spent(pids ...int) bool {
	ready, cpu := activity(pids)
	if !ready {
		p.used += tick
	} else if p.passed > 0 {
		p.used += min(max(0, cpu-p.cpu), tick)
	}
	p.passed, p.cpu = p.passed+tick, cpu
	return p.used >= p.allowance || p.passed >= starvedFactor*p.allowance
}

// await reports whether done is closed within the allowance of a process and
// its children. It also ends, with false, when cancel is closed.
func await(done, cancel <-chan struct{}, allowance time.Duration, pid int) bool {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for p := (patience{allowance: allowance}); ; {
		select {
		case <-done:
			return true
		case <-cancel:
			return false
		case <-ticker.C:
		}
		if p.spent(append(descendants(pid), pid)...) {
			return false
		}
	}
}
