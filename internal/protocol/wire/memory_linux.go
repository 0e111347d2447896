package wire

import (
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// CanShare says whether a lane can use shared memory on this system.
const CanShare = true

// NewMemory returns the file behind a lane's shared memory. Its size is sealed,
// so that the plugin cannot make the harness fault.
func NewMemory() (*os.File, error) {
	fd, err := unix.MemfdCreate("ertbench-lane", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, err
	}
	file := os.NewFile(uintptr(fd), "shared memory")
	if err = file.Truncate(2 * mailboxBytes); err == nil {
		_, err = unix.FcntlInt(file.Fd(), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_GROW|unix.F_SEAL_SEAL)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// OfferMemory sends the memory to the plugin, and uses it from then on.
func (l *Lane) OfferMemory(conn *net.UnixConn, file *os.File) error {
	if _, _, err := conn.WriteMsgUnix([]byte{0}, unix.UnixRights(int(file.Fd())), nil); err != nil {
		return err
	}
	return l.share(int(file.Fd()), 0)
}

// AcceptMemory is the plugin's side of OfferMemory.
func (l *Lane) AcceptMemory(conn *net.UnixConn) error {
	control := make([]byte, unix.CmsgSpace(4))
	_, n, _, _, err := conn.ReadMsgUnix(make([]byte, 1), control)
	if err != nil {
		return err
	}
	var fds []int
	if messages, _ := unix.ParseSocketControlMessage(control[:n]); len(messages) == 1 {
		fds, _ = unix.ParseUnixRights(&messages[0])
	}
	if len(fds) != 1 {
		return errors.New("the shared memory did not arrive")
	}
	return errors.Join(l.share(fds[0], 1), unix.Close(fds[0]))
}

// share maps the memory, of whose two mailboxes this side writes the one given.
func (l *Lane) share(fd, side int) error {
	memory, err := unix.Mmap(fd, 0, 2*mailboxBytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return fmt.Errorf("mapping shared memory: %w", err)
	}
	boxes := (*[2]mailbox)(unsafe.Pointer(&memory[0]))
	l.shared = &shared{out: &boxes[side], in: &boxes[1-side]}
	if side == 0 {
		l.shared.harness.Store(true)
		harnessEnds.Add(1)
	}
	runtime.AddCleanup(l.shared, func(memory []byte) { _ = unix.Munmap(memory) }, memory)
	return nil
}

// The operations of the futex system call.
const futexWait, futexWake = 0, 1

func (m *mailbox) wake() {
	_, _, _ = unix.RawSyscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&m.state)), futexWake, 1, 0, 0, 0)
}

// await returns when the mailbox is not empty.
//
// At first it waits without telling the Go runtime: an answer comes within
// microseconds, and handing the thread over and back would cost more than the
// exchange. The runtime's signals interrupt that, and a long wait goes on politely.
// If slow is set, it is polite from the start.
func (m *mailbox) await(slow bool) {
	timeout := unix.NsecToTimespec(int64(briefWait))
	for try := 0; m.state.Load() == empty; try++ {
		if slow || try > 1 {
			_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&m.state)), futexWait, empty, 0, 0, 0)
			continue
		}
		_, _, errno := unix.RawSyscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&m.state)), futexWait, empty, uintptr(unsafe.Pointer(&timeout)), 0, 0)
		if errno == unix.EINTR {
			runtime.Gosched()
		}
	}
}
