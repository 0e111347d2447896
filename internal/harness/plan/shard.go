package plan

import (
	"cmp"
	"container/heap"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/store"
)

// MaxShards is the most parts that an experiment is split into.
const MaxShards = 1_000_000

// A Shard is one part of an experiment, counted from 1. The zero Shard is all of it.
type Shard struct{ Index, Count int }

// OrWhole spells the zero Shard out.
func (s Shard) OrWhole() Shard { return cmp.Or(s, Shard{1, 1}) }

// ParseShard reads "3/8".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, err1 := strconv.Atoi(strings.TrimSpace(index))
	n, err2 := strconv.Atoi(strings.TrimSpace(count))
	if err1 != nil || err2 != nil || i < 1 || i > n || n > MaxShards {
		return Shard{}, usage.Errorf("%q is not a shard: write i/n, such as 3/8, with i from 1 to n and n up to %d", text, MaxShards)
	}
	return Shard{i, n}, nil
}

// Deal yields every trial with the index of its shard. Going from the costliest
// down, each goes to the shard with the least cost so far. The split depends on
// the experiment alone, never on what has been run.
func (p *Plan) Deal(shards int) iter.Seq2[store.Key, int] {
	type problem struct {
		function, dim int
		cost          float64
	}
	var problems []problem
	for _, block := range p.Blocks {
		for _, function := range block.Functions {
			for _, dim := range block.Dims {
				problems = append(problems, problem{function, dim, p.Rules.Cost(function, dim)})
			}
		}
	}
	slices.SortFunc(problems, func(a, b problem) int { return cmp.Or(cmp.Compare(b.cost, a.cost), a.function-b.function, a.dim-b.dim) })
	return func(yield func(store.Key, int) bool) {
		loads := make(loadHeap, shards)
		for i := range loads {
			loads[i].shard = i + 1
		}
		for _, problem := range problems {
			for _, a := range p.Algorithms {
				for i := range len(p.Instances) * p.Runs {
					shard := loads[0].shard
					loads[0].cost += problem.cost
					heap.Fix(&loads, 0)
					key := store.Key{Suite: p.Rules.Suite.Name, Function: problem.function, Dim: problem.dim, Instance: p.Instances[i/p.Runs], Run: i%p.Runs + 1}
					if a == nil {
						continue
					}
					if key.Algorithm = a.Label; !yield(key, shard) {
						return
					}
				}
			}
		}
	}
}

type load struct {
	cost  float64
	shard int
}

// A loadHeap keeps the least loaded shard first. Its size never changes.
type loadHeap []load

func (h loadHeap) Len() int      { return len(h) }
func (h loadHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h loadHeap) Push(any)      {}
func (h loadHeap) Pop() any      { return nil }
func (h loadHeap) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].cost, h[j].cost), h[i].shard-h[j].shard) < 0
}
