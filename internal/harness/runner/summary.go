package runner

import (
	"fmt"

	"github.com/ertbench/ertbench/internal/harness/plan"
	"github.com/ertbench/ertbench/store"
)

// A Summary counts the trials of an experiment, or of its shard. The public
// harness.Summary documents each field.
type Summary struct {
	Planned, Stored, Failed, New int
	Evaluations                  int64
	Unusable                     []string
}

// summarise counts the trials before any is run, and warns of unusable plugins.
func summarise(p *plan.Plan, work plan.Work, o Options) Summary {
	s := Summary{Planned: work.Planned, Stored: work.Stored, Failed: work.Failed}
	for _, u := range p.Unusable {
		s.Unusable = append(s.Unusable, u.Spec)
		o.warn(fmt.Sprintf("%s is left out: %v", u.Spec, u.Err))
	}
	return s
}

func (s *Summary) count(r *store.Record) {
	s.Stored++
	if r.Status == store.StatusFailed {
		s.Failed++
	}
}
