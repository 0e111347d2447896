package host

import (
	"os"
	"runtime"
	"testing"
)

// The watchdog takes the first look ten times a second, and the second seldom.
func BenchmarkALookAtMemory(b *testing.B) {
	table := make([]byte, 256<<20)
	for i := range table {
		table[i] = 1
	}
	pid := os.Getpid()
	b.Run("resident", func(b *testing.B) {
		var g gauge
		for b.Loop() {
			g.read(new(group).family(pid), 0)
		}
	})
	b.Run("shared", func(b *testing.B) {
		for b.Loop() {
			proportionalBytes(pid)
		}
	})
	runtime.KeepAlive(table)
}
