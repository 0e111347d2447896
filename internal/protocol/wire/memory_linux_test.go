package wire

import (
	"errors"
	"io"
	"net"
	"path/filepath"
	"testing"

	"github.com/ertbench/ertbench/protocol"
)

func sharedLanes(t *testing.T) (harness, plugin *Lane) {
	address := &net.UnixAddr{Net: "unix", Name: filepath.Join(t.TempDir(), "s")}
	listener, err := net.ListenUnix("unix", address)
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	dialled, err1 := net.DialUnix("unix", nil, address)
	accepted, err2 := listener.AcceptUnix()
	memory, err3 := NewMemory()
	if err := errors.Join(err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	defer memory.Close()
	harness, plugin = NewLane(accepted), NewLane(dialled)
	if err := errors.Join(harness.OfferMemory(accepted, memory), plugin.AcceptMemory(dialled)); err != nil {
		t.Fatal(err)
	}
	if memory.Truncate(0) == nil {
		t.Error("the memory can be shrunk under the harness")
	}
	return harness, plugin
}

func TestMailboxesCarryFramesOfAnySize(t *testing.T) {
	harness, plugin := sharedLanes(t)
	ended := make(chan error)
	go func() {
		var in, out Bulk
		var err error
		for err == nil {
			if err = plugin.Receive(&in, new(protocol.HostFrame)); err == nil {
				out.Reset()
				out.Steps = append(out.Steps, in.Steps...)
				copy(out.Extend(len(in.Numbers())), in.Numbers())
				err = plugin.Send(&out, nil)
			}
		}
		ended <- err
	}()
	var in, out Bulk
	const fits = (mailboxBytes - 64 - headerBytes - stepBytes) / 8
	for _, size := range []int{3, 1000, fits, fits + 1, 5, 3 * fits, fits, 0, 7} {
		out.Reset()
		out.Steps = append(out.Steps, Step{Count: uint32(size), Dim: 1})
		for i, numbers := 0, out.Extend(size); i < size; i++ {
			numbers[i] = float64(size + i)
		}
		if err := errors.Join(harness.Send(&out, nil), harness.Receive(&in, new(protocol.PluginFrame))); err != nil || len(in.Numbers()) != size {
			t.Fatalf("%d of %d numbers came back: %v", len(in.Numbers()), size, err)
		}
		for i, v := range in.Numbers() {
			if v != float64(size+i) {
				t.Fatalf("number %d of %d is %v", i, size, v)
			}
		}
	}
	if harness.Close(); !errors.Is(<-ended, io.EOF) {
		t.Error("closing did not end the other side")
	}
}
