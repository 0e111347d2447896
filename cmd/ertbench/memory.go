package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// collectSooner bounds the garbage beside a large set of trials. Left alone, Go
// lets it grow to the size of the trials themselves, which doubles the memory.
// Collecting costs time, so nothing changes below a ceiling, and above it the
// limit follows the memory in use.
func collectSooner() {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	const ceiling, headroom = 900e6, 1.25
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetMemoryLimit(int64(max(ceiling, headroom*float64(live[0].Value.Uint64()))))
	// The next collection frees this, and so calls us again.
	runtime.AddCleanup(new([32]byte), func(struct{}) { collectSooner() }, struct{}{})
}
