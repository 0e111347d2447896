package wire

import (
	"io"
	"runtime"
	"sync/atomic"
	"time"
)

const mailboxBytes = 2 << 20

// A mailbox is shared memory for the frames in one direction. They are built
// and read where they lie, and a futex on state wakes the other side. That
// takes a third of a socket's time, and no more for a large frame.
type mailbox struct {
	state atomic.Uint32
	_     [60]byte
	frame [(mailboxBytes - 64) / 8]float64
}

// The states of a mailbox.
const (
	empty = iota
	inMemory
	onSocket // the frame did not fit
	closed
)

// shared is a lane's mapping, which lasts for as long as anything refers to this.
type shared struct {
	in, out *mailbox
	// waited is how long the last frame took to come.
	waited time.Duration
	// harness says which end this is, until it is closed.
	harness atomic.Bool
}

func (m *mailbox) post(state uint32) error {
	if !m.state.CompareAndSwap(empty, state) {
		return io.ErrClosedPipe
	}
	m.wake()
	return nil
}

// briefWait bounds how long a wait keeps its thread from the Go scheduler.
const briefWait = 15 * time.Millisecond

// harnessEnds counts the open lanes of which this process is the harness.
var harnessEnds atomic.Int32

// mayKeepThread reports whether a wait of some milliseconds can be kept from the
// Go scheduler without holding up another worker. Each one that the scheduler
// hears of sets its monitor polling, which costs 4% of a core.
func (s *shared) mayKeepThread() bool {
	return s.harness.Load() && s.waited < briefWait && int(harnessEnds.Load()) <= runtime.GOMAXPROCS(0)
}

// collect waits for a frame, and returns where it is.
func (s *shared) collect() (uint32, error) {
	m, start := s.in, time.Now()
	m.await(s.waited > time.Millisecond && !s.mayKeepThread())
	s.waited = time.Since(start)
	if state := m.state.Load(); (state == inMemory || state == onSocket) && m.state.CompareAndSwap(state, empty) {
		return state, nil
	}
	return closed, io.EOF
}

func (m *mailbox) close() {
	m.state.Store(closed)
	m.wake()
}
