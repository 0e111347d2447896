package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// collectSooner bounds the garbage beside a large set of trials. Left alone, Go
// lets it grow to the size of the trials themselves, which doubles the memory.
// Collecting costs time, so nothing changes while the heap stays below a ceiling.
func collectSooner() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const ceiling, leastPercent = 850e6, 12
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(100, max(leastPercent, 100*(ceiling/float64(live[0].Value.Uint64()+1)-1)))))
	// The next collection frees this, and so calls us again.
	runtime.AddCleanup(new([32]byte), func(struct{}) { collectSooner() }, struct{}{})
}
