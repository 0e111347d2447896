package wire

import (
	"io"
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
}

func (m *mailbox) post(state uint32) error {
	if !m.state.CompareAndSwap(empty, state) {
		return io.ErrClosedPipe
	}
	m.wake()
	return nil
}

// collect waits for a frame, and returns where it is.
func (s *shared) collect() (uint32, error) {
	m, start := s.in, time.Now()
	m.await(s.waited > time.Millisecond)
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
