//go:build !linux

package wire

import (
	"errors"
	"net"
	"os"
)

// CanShare says whether a lane can use shared memory on this system.
const CanShare = false

// NewMemory fails: lanes share memory on Linux only.
func NewMemory() (*os.File, error) { return nil, errors.ErrUnsupported }

// OfferMemory fails likewise.
func (*Lane) OfferMemory(*net.UnixConn, *os.File) error { return errors.ErrUnsupported }

// AcceptMemory fails likewise.
func (*Lane) AcceptMemory(*net.UnixConn) error { return errors.ErrUnsupported }

func (*mailbox) wake()      {}
func (*mailbox) await(bool) {}
