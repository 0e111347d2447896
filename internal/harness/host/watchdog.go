package host

import (
	"fmt"
	"math"
	"time"
)

const (
	tick = 50 * time.Millisecond
	// closing in Process.calls means that the plugin has been asked to exit.
	closing = math.MaxUint64 - 1
)

// DefaultMemoryLimit keeps all the workers' plugins within half the machine's
// memory, unless that would leave each less than an ordinary program may need.
func DefaultMemoryLimit(workers int) int64 {
	half := machineMemory() / 2
	return max(half/int64(max(1, workers)), min(half, 4<<30))
}

// watch enforces the limits until the process is abandoned, and then kills it,
// which ends any call that waits for it. It counts ticks instead of reading the
// clock, so time during which the harness was suspended is not held against
// the plugin.
func (p *Process) watch() {
	defer p.runner.group.kill()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	exited, greeted := p.runner.exited, p.runner.greeted
	var call uint64
	var waited time.Duration
	for n := 0; ; n++ {
		select {
		case <-p.ctx.Done():
			return
		case <-exited:
			if exited = nil; p.calls.Load() != closing {
				state := p.runner.cmd.ProcessState
				p.abandon(&Fault{Cause: fmt.Sprintf("exited (%v)", state), Signalled: signalledFromOutside(state)})
			}
			continue
		case <-ticker.C:
		}
		if now := p.calls.Load(); now != call {
			call, waited = now, 0
		} else {
			waited += tick
		}
		switch {
		case call == 0 && p.config.StartTimeout > 0 && waited >= p.config.StartTimeout:
			p.abandon(&Fault{Cause: fmt.Sprintf("did not %s within %v (--start-timeout changes the limit)", startStage(greeted), p.config.StartTimeout)})
		case call%2 == 1 && p.config.StepTimeout > 0 && waited >= p.config.StepTimeout:
			p.abandon(&Fault{Cause: fmt.Sprintf("did not answer within %v (--step-timeout changes the limit)", p.config.StepTimeout)})
		case n%memoryEvery == 0:
			p.checkMemory()
		}
	}
}

func startStage(greeted <-chan struct{}) string {
	select {
	case <-greeted:
		return "take a call after its handshake"
	default:
		return "print its handshake"
	}
}

func (p *Process) checkMemory() {
	pid := p.runner.cmd.Process.Pid
	var total int64
	for _, member := range append(descendants(pid), pid) {
		now, _ := residentBytes(member)
		total += now
	}
	p.memory.Store(total)
	if limit := p.config.MemoryLimit; limit > 0 && total > limit {
		p.abandon(&Fault{Cause: fmt.Sprintf("used more than %d MiB of memory (--memory-limit changes the limit)", limit>>20)})
	}
}
