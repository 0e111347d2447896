//go:build !linux

package host

// A pairing keeps a worker and its plugin on one processor, on Linux only.
type pairing struct{}

func (*pairing) afterFrame(int) {}
func (*pairing) end()           {}
