package engine

import (
	"slices"

	"github.com/ertbench/ertbench/internal/harness/host"
	"github.com/ertbench/ertbench/store"
)

// maxMetrics is the number of names that a record keeps.
const maxMetrics = 64

// passedCheckpoint reports whether a checkpoint lies in [since, now).
func (t *trial) passedCheckpoint(since int64) bool {
	i, _ := slices.BinarySearch(t.checkpoints, since)
	return i < len(t.checkpoints) && t.checkpoints[i] < t.evaluations
}

// metric keeps a quantity's first report, and its last up to each checkpoint.
func (t *trial) metric(name string, value float64) {
	name = host.OneLine(name)
	series, known := t.record.Metrics[name]
	if !t.rules.Metrics || !isFinite(value) || !known && len(t.record.Metrics) == maxMetrics {
		return
	}
	n := len(series.Values)
	if n > 0 {
		if last := series.Evaluations[n-1]; last == t.evaluations || n > 1 && !t.passedCheckpoint(last) {
			n--
		}
	}
	if t.record.Metrics == nil {
		t.record.Metrics = map[string]store.Series{}
	}
	t.record.Metrics[name] = store.Series{Evaluations: append(series.Evaluations[:n], t.evaluations), Values: append(series.Values[:n], value)}
}
