package wire

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/ertbench/ertbench/protocol"
)

// A Lane carries frames over a plain socket. Each is a header with the byte
// lengths of the numbers, the steps and the rest, then these three parts; the
// rest is the frame's protobuf message without its two bulk fields.
type Lane struct {
	conn io.ReadWriteCloser
	// shared, unless nil, takes the frames that fit, instead of the socket.
	shared *shared
	rest   []byte
}

// NewLane returns a lane on a connection whose two ends take turns.
func NewLane(conn io.ReadWriteCloser) *Lane { return &Lane{conn: conn} }

// Close ends the reads and writes of both sides. Any goroutine may call it.
func (l *Lane) Close() {
	if l.shared != nil {
		l.shared.in.close()
		l.shared.out.close()
		if l.shared.harness.Swap(false) {
			harnessEnds.Add(-1)
		}
	}
	_ = l.conn.Close() // Nothing is buffered.
}

// Send passes a frame on. Rest is nil if there is only the bulk, which must not
// be touched until the answer has come.
func (l *Lane) Send(b *Bulk, rest proto.Message) (err error) {
	if l.rest = l.rest[:0]; rest != nil {
		if l.rest, err = (proto.MarshalOptions{}).MarshalAppend(l.rest, rest); err != nil {
			return err
		}
	}
	steps, numbers := b.Bytes()
	tail := (len(steps) + len(l.rest) + 7) / 8
	b.Extend(tail)
	frame := append(append(bytesOf(b.words)[:headerBytes+len(numbers)], steps...), l.rest...)
	b.Retract(tail)
	for i, n := range [...]int{len(numbers), len(steps), len(l.rest), 0} {
		binary.LittleEndian.PutUint32(frame[4*i:], uint32(n))
	}
	if l.shared != nil {
		box := l.shared.out
		if len(frame) <= 8*len(box.frame) {
			if &b.words[0] != &box.frame[0] {
				copy(bytesOf(box.frame[:]), frame)
				b.words, b.shared = box.frame[:len(b.words)], l.shared // The next one is built in place.
			}
			return box.post(inMemory)
		}
		if err := box.post(onSocket); err != nil {
			return err
		}
	}
	_, err = l.conn.Write(frame)
	return err
}

// Receive waits for a frame, and merges what is not bulk into rest. The bulk is
// valid until the next Send.
func (l *Lane) Receive(b *Bulk, rest proto.Message) (err error) {
	where := uint32(onSocket)
	if l.shared != nil {
		if where, err = l.shared.collect(); err != nil {
			return err
		}
	}
	have, limit := 0, protocol.MaxFrameBytes
	if where == inMemory {
		b.words, b.shared = l.shared.in.frame[:], l.shared
		limit = 8 * len(b.words)
	} else {
		b.words = slices.Grow(b.words[:0], 512)
		b.words = b.words[:cap(b.words)]
		if have, err = io.ReadAtLeast(l.conn, bytesOf(b.words), headerBytes); err != nil {
			return err
		}
	}
	frame := bytesOf(b.words)
	var ends [3]int
	size := headerBytes
	for i := range ends {
		size += int(binary.LittleEndian.Uint32(frame[4*i:]))
		ends[i] = size
	}
	if size > limit || have > size {
		return fmt.Errorf("%w: its header announces %d bytes, %d came, and the limit is %d", ErrMalformed, size, have, limit)
	}
	if where == onSocket {
		b.Extend(max(0, size-len(frame)+7) / 8)
		frame = bytesOf(b.words)
		if _, err := io.ReadFull(l.conn, frame[have:size]); err != nil {
			return err
		}
	}
	b.words = b.words[:ends[0]/8]
	if err := b.setSteps(frame[ends[0]:ends[1]], ends[0]-headerBytes); err != nil {
		return err
	}
	if size > ends[1] {
		if err := (proto.UnmarshalOptions{Merge: true}).Unmarshal(frame[ends[1]:size], rest); err != nil {
			return fmt.Errorf("%w: %w", ErrMalformed, err)
		}
	}
	return nil
}
