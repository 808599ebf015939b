// Package network bounds and solves P|r|Σf(C), for any costs f that do not fall with a job's finish, by shortest paths
// through time.
//
// A path is one machine's work. That each job runs exactly once is relaxed, with a multiplier for each job, so a path
// may repeat some jobs and leave out others. The bound is the multipliers' sum, plus each machine's shortest path.
// [Search.Solve] tightens that in stages, and after each deletes what no schedule under the incumbent's cost can use:
//
//  1. Any job may follow any other: the time-indexed bound.
//  2. No job follows one that it should be swapped with: the arc-time bound (Pessoa, Uchoa, Poggi de Aragão and
//     Rodrigues, 2010).
//  3. Job after job, the paths are made to remember whether they have run it: successive sublimation (Ibaraki and
//     Nakamura, 1994; Tanaka, Fujikuma and Araki, 2009). On one machine the shortest path ends up a schedule.
//  4. A dynamic program over sets of jobs follows the paths, as an ever wider beam. It finds schedules on one machine,
//     and on several it takes the place of sublimation.
//
// The multipliers and paths are whole numbers, so nothing is lost to rounding but what [Search.scale] rounds down.
package network

import (
	"math"
	"slices"
)

// node is a choice: run job, to end at finish, and go on at take; or else go on at skip. A chain of skips lists what
// may come next, and lists share their tails, as in a zero-suppressed decision diagram (Minato, 1993). So a network
// holds little more than a node for each job and time, not one for each pair of jobs.
type node struct {
	cost        int64
	take, skip  int32 // both are lower than the node's own index, and take is never dead
	job, finish int32 // job may be the number of jobs: no job, at no cost
}

// The first two nodes of every network.
const (
	dead = iota // no way on
	end         // the machine's work may end here
)

const (
	infinite = math.MaxInt64 / 2
	stride   = 1 << 14 // nodes between two reports of work
)

// network holds the paths of some optimal schedule, if any schedule costs less than the limit it was pruned with.
type network struct {
	nodes []node
	roots []int32 // by machine
}

func newNetwork(room int) *network { return &network{nodes: make([]node, 2, room+2)} }

func (n *network) clone() *network { return &network{slices.Clone(n.nodes), slices.Clone(n.roots)} }

func (n *network) empty() bool { return slices.Contains(n.roots, dead) }

// add appends a choice, or returns its skip if it leads nowhere.
func (n *network) add(choice node) int32 {
	if choice.take == dead {
		return choice.skip
	}
	n.nodes = append(n.nodes, choice)
	return int32(len(n.nodes) - 1)
}

// resize gives scratch space a length, and leaves its contents undefined.
func resize[T any](scratch *[]T, length int) []T {
	if cap(*scratch) < length {
		*scratch = make([]T, length+length/4)
	}
	*scratch = (*scratch)[:length]
	return *scratch
}

// relax finds the shortest path from every node, and returns the scaled bound. O(nodes).
func (s *Search) relax(n *network) (bound int64) {
	if n.empty() {
		return infinite
	}
	nodes, multipliers, onward := n.nodes, s.multipliers, resize(&s.onward, len(n.nodes))
	onward[dead], onward[end] = infinite, 0
	for from := 2; from < len(nodes); from += stride {
		chunk := nodes[from:min(from+stride, len(nodes))]
		values := onward[from:][:len(chunk)]
		for i := range chunk {
			v := &chunk[i]
			values[i] = min(onward[v.skip], v.cost-multipliers[v.job]+onward[v.take])
		}
		s.Spend(len(chunk))
	}
	for _, multiplier := range multipliers {
		bound += multiplier
	}
	for _, root := range n.roots {
		bound += onward[root]
	}
	return bound
}

// follow appends the jobs of the shortest path from a node, as the last call of relax found it.
func (s *Search) follow(path []node, n *network, at int32) []node {
	for at > end {
		v := &n.nodes[at]
		if s.onward[at] == s.onward[v.skip] {
			at = v.skip
			continue
		}
		at = v.take
		if int(v.job) < len(s.Duration) {
			path = append(path, *v)
		}
	}
	return path
}

// excesses finds how much the bound rises if some machine must take each node, up to gap. It closes each skip that
// would raise it by more. It follows a call of relax. O(nodes).
func (s *Search) excesses(n *network, gap int64) []int64 {
	onward, excess := s.onward, resize(&s.excess, len(n.nodes))
	for i := range excess {
		excess[i] = infinite // until its turn: the shortest way to the node, less its machine's shortest path
	}
	for _, root := range n.roots {
		excess[root] = -onward[root]
	}
	for i := len(excess) - 1; i > end; i-- {
		if i%stride == 0 {
			s.Spend(2 * stride)
		}
		v, before := &n.nodes[i], excess[i]
		if before == infinite {
			continue
		}
		if onward[v.skip] > gap-before {
			v.skip = dead
		}
		excess[v.skip] = min(excess[v.skip], before)
		after := before + v.cost - s.multipliers[v.job]
		excess[i] = after + onward[v.take]
		if excess[i] <= gap {
			excess[v.take] = min(excess[v.take], after)
		}
	}
	return excess
}

// prune deletes every node that would raise the bound to the limit, and returns the scaled bound. If more than room
// would be left, it first lowers the limit. O(nodes).
func (s *Search) prune(n *network, room int) (bound int64) {
	bound = s.relax(n)
	if bound > s.cutoff() {
		clear(n.roots)
		return bound
	}
	gap := s.cutoff() - bound
	excess := s.excesses(n, gap)
	if len(n.nodes) > room {
		if fitting := quantile(excess[2:], room); fitting < gap {
			s.limit = min(s.limit, s.unscale(bound+fitting))
			return s.prune(n, math.MaxInt)
		}
	}
	s.keep(n, func(i int) bool { return excess[i] <= gap })
	return bound
}

// quantile is about the rank-th lowest of values, going by a sample.
func quantile(values []int64, rank int) int64 {
	var sample []int64
	step := len(values)/4096 | 1
	for i := 0; i < len(values); i += step {
		sample = append(sample, values[i])
	}
	slices.Sort(sample)
	return sample[min(rank/step, len(sample)-1)]
}

// keep deletes the nodes that are not wanted, and those that then lead nowhere. O(nodes).
func (s *Search) keep(n *network, wanted func(i int) bool) {
	old, moved := n.nodes, resize(&s.moved, len(n.nodes))
	n.nodes, moved[dead], moved[end] = old[:2], dead, end
	for i := 2; i < len(old); i++ {
		if i%stride == 0 {
			s.Spend(2 * stride)
		}
		v := old[i]
		v.take, v.skip = moved[v.take], moved[v.skip]
		if !wanted(i) {
			v.take = dead
		}
		moved[i] = n.add(v)
	}
	s.Spend(4 * (len(old) % stride))
	for machine, root := range n.roots {
		n.roots[machine] = moved[root]
	}
}

// sublimate returns the network of the paths that run job just once. Only the nodes between its first and last
// chance are doubled. O(nodes).
func (s *Search) sublimate(n *network, job int32, into *network) {
	const toDo, done = 1, 2
	flags := resize(&s.flags, len(n.nodes))
	clear(flags)
	for _, root := range n.roots {
		flags[root] = toDo
	}
	for i := len(flags) - 1; i > end; i-- {
		v := &n.nodes[i]
		flags[v.skip] |= flags[i]
		if v.job != job {
			flags[v.take] |= flags[i]
		} else if flags[i]&toDo != 0 {
			flags[v.take] |= done
		}
	}
	s.Spend(len(flags))
	copies := resize(&s.moved, 2*len(n.nodes))
	with, without := copies[:len(n.nodes)], copies[len(n.nodes):] // each node's copy with the job still to do, and done
	with[dead], with[end], without[dead], without[end] = dead, dead, dead, end
	resize(&into.nodes, len(n.nodes)+len(n.nodes)/4)
	into.nodes, into.roots = into.nodes[:2], into.roots[:0]
	for i := 2; i < len(flags); i++ {
		if i%stride == 0 {
			s.Spend(3 * stride)
		}
		v := n.nodes[i]
		first, second := v, v
		first.take, first.skip, second.take, second.skip = with[v.take], with[v.skip], without[v.take], without[v.skip]
		if v.job == job {
			first.take, second.take = second.take, dead
		}
		if flags[i]&done != 0 {
			without[i] = into.add(second)
		}
		if flags[i]&done != 0 && first == second {
			with[i] = without[i]
		} else if flags[i]&toDo != 0 {
			with[i] = into.add(first)
		}
	}
	s.Spend(3 * (len(flags) % stride))
	for _, root := range n.roots {
		into.roots = append(into.roots, with[root])
	}
}
