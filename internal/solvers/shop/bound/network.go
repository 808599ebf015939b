package bound

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// network is the shop as the prices see it.
type network struct {
	*routes
	pools        []pool // first those of machines
	machinePools int
	tariffs      []tariff
	options      [][]option // by operation
	ledgers      []ledger   // by material
	stockCells   int

	rest       []int64 // by operation: the least time from its start until its job is finished
	typicalJob float64 // the mean of that for whole jobs
	trees      [][]int // jobs that are routed together; the last is the root, and the others come before it
	linked     [][]int // by job: those in its After that are in its tree
}

// largestTree caps the operations that links may join. The work of routing them grows faster than their number.
const largestTree = 200

// newNetwork pools the machines that have the same calendar and the same likeness. O(modes).
func newNetwork(r *routes, likeness []search.Key) *network {
	n := &network{routes: r}
	poolOf := n.poolMachines(likeness)
	n.listOptions(poolOf, n.poolResources())
	n.measureRoutes()
	n.link()
	if r.features.Has(plant.Materials) {
		n.openLedgers(n.horizon())
	}
	return n
}

func (n *network) measureRoutes() {
	n.rest = make([]int64, len(n.Operations))
	for _, job := range n.Jobs {
		var rest int64
		for o := job.Last; o >= job.First; o-- {
			shortest := plant.Never
			for i := range n.Operations[o].Modes {
				mode := &n.Operations[o].Modes[i]
				shortest = min(shortest, n.firstLot(o, mode)+mode.Wait)
			}
			rest += shortest
			n.rest[o] = rest
		}
		n.typicalJob += float64(rest) / float64(len(n.Jobs))
	}
	n.typicalJob = max(n.typicalJob, 1)
}

// link keeps, for each job, one of those that come after it: the one due first. That leaves trees, which dynamic
// programming can route whole. Of the other followers, only the earliest starts and the deadlines are left.
func (n *network) link() {
	followers, size, root := n.Followers(), make([]int, len(n.Jobs)), search.Identity(len(n.Jobs))
	n.linked = make([][]int, len(n.Jobs))
	for _, j := range slices.Backward(n.order) {
		own, next := n.Jobs[j].Last+1-n.Jobs[j].First, -1
		for _, follower := range followers[j] {
			if size[root[follower]]+own <= largestTree && (next < 0 || n.Jobs[follower].Due < n.Jobs[next].Due) {
				next = follower
			}
		}
		if next >= 0 {
			root[j] = root[next]
			n.linked[next] = append(n.linked[next], j)
		}
		size[root[j]] += own
	}
	members := make([][]int, len(n.Jobs))
	for _, j := range n.order {
		members[root[j]] = append(members[root[j]], j)
		if root[j] == j {
			n.trees = append(n.trees, members[j])
		}
	}
}

// deadlines is when each job must be finished, for its own sake and its followers', if none is to cost more than target.
func (n *network) deadlines(target int64) []int64 {
	deadlines := slices.Repeat([]int64{plant.Never}, len(n.Jobs))
	for _, j := range slices.Backward(n.order) {
		deadlines[j] = min(deadlines[j], n.deadline(j, target))
		if deadlines[j] == plant.Never {
			continue
		}
		for _, other := range n.Jobs[j].After {
			deadlines[other] = min(deadlines[other], deadlines[j]-n.rest[n.Jobs[j].First])
		}
	}
	return deadlines
}

// busySpans is, by pool, the working time in which it would get through its share of the work, and a little more.
func (n *network) busySpans() []float64 {
	spans := make([]float64, len(n.pools))
	loads := make([]float64, len(n.pools))
	for _, options := range n.options {
		machines := 0.0
		for _, o := range options {
			machines += n.tariffs[o.run].machines
		}
		for _, o := range options {
			t := &n.tariffs[o.run]
			for _, c := range t.charges {
				pool := &n.pools[c.pool]
				loads[c.pool] += t.machines / machines * c.amount * float64(o.setup+o.work) / pool.heads
				spans[c.pool] = max(spans[c.pool], float64(pool.worked(o.earliest)+o.work))
			}
		}
	}
	for p := range spans {
		spans[p] = min(max(spans[p], 1.2*loads[p]), float64(n.pools[p].worked(plant.Never))*0.99)
	}
	return spans
}

// horizon is about when all work could be done.
func (n *network) horizon() int64 {
	horizon := slices.Max(n.finished)
	for p, span := range n.busySpans() {
		if end := n.pools[p].clock(int64(span)); end != plant.Never {
			horizon = max(horizon, end)
		}
	}
	return horizon
}
