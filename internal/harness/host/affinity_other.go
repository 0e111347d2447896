//go:build !linux

package host

// A pairing keeps a worker and its plugin on one processor, on Linux only.
type pairing struct{}

func (*pairing) offer(_, _, _ int) {}
func (*pairing) afterFrame()       {}
func (*pairing) end()              {}
