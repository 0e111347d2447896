package wire

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/ertbench/ertbench/protocol"
)

type connection struct {
	io.Reader
	io.Writer
}

func (connection) Close() error { return nil }

func TestFramesArriveWholeHoweverTheyAreSplit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var pipe bytes.Buffer
		var out, in Bulk
		sender, receiver := NewLane(connection{&pipe, &pipe}), NewLane(connection{&pipe, &pipe})
		if rapid.Bool().Draw(t, "byte by byte") {
			receiver = NewLane(connection{iotest.OneByteReader(&pipe), &pipe})
		}
		for range 3 {
			out.Reset()
			for run, count := range rapid.SliceOfN(rapid.Uint32Range(0, 90), 0, 8).Draw(t, "counts") {
				out.Steps = append(out.Steps, Step{uint32(run), count, 3, 1})
				for i, numbers := 0, out.Extend(3*int(count)); i < len(numbers); i++ {
					numbers[i] = float64(i) / 7
				}
			}
			rest, got := &protocol.HostFrame{Stop: rapid.SliceOf(rapid.Uint32()).Draw(t, "stop")}, new(protocol.HostFrame)
			if err := errors.Join(sender.Send(&out, rest), receiver.Receive(&in, got)); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(in.Steps, out.Steps) || !slices.Equal(in.Numbers(), out.Numbers()) || !proto.Equal(got, rest) {
				t.Fatal("the frame changed")
			}
		}
	})
}

func FuzzReceive(f *testing.F) {
	f.Add([]byte("\x08\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" + "12345678" + "\x07\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00"))
	f.Add([]byte("\x00\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" + "\x07\x00\x00\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x00\x00"))
	f.Add(bytes.Repeat([]byte{0xff}, 16))
	f.Fuzz(func(t *testing.T, data []byte) {
		var b Bulk
		if NewLane(connection{Reader: bytes.NewReader(data)}).Receive(&b, new(protocol.PluginFrame)) != nil {
			return
		}
		announced := 0
		for _, s := range b.Steps {
			announced += int(s.Count) * int(s.Dim)
		}
		if announced != len(b.Numbers()) {
			t.Errorf("steps for %d numbers were accepted with %d", announced, len(b.Numbers()))
		}
	})
}
