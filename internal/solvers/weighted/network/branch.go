package network

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// climb branches under ever higher limits, each of which is a bound once no schedule is found below it.
func (s *Search) climb(n *network) {
	multipliers, bound := slices.Clone(s.multipliers), s.unscale(s.relax(n))
	var ladder search.Ladder
	for s.stage = "branching"; bound < min(s.found, s.Objective()); {
		copy(s.multipliers, multipliers)
		s.limit = ladder.Next(bound, min(s.found, s.Objective()))
		if !s.branch(n.clone(), s.Room-len(n.nodes)) {
			return
		}
		bound = s.limit
		s.Prove(s.stage, bound)
	}
}

// branch offers the best schedule in the network, if that is under the limit. It splits a job's finishes at their
// mean, and searches both halves, depth first. It returns false if it ran out of room.
func (s *Search) branch(n *network, room int) (complete bool) {
	s.depth++
	s.visits++
	defer func() { s.depth-- }()
	if s.ascend(n, 25, 0.1); n.empty() {
		return true
	}
	s.suggest()
	job, middle, found := s.widest(n)
	if !found {
		return true
	}
	if room -= len(n.nodes) + len(s.Duration); room < 0 {
		return false
	}
	multipliers := slices.Clone(s.multipliers)
	for _, early := range []bool{true, false} {
		half := n.clone()
		s.keep(half, func(i int) bool { v := &half.nodes[:i+1][i]; return v.job != job || v.finish <= middle == early })
		if copy(s.multipliers, multipliers); !s.branch(half, room) {
			return false
		}
	}
	return true
}

// widest picks the job whose finish the paths agree on least, and a time that divides its finishes. If no job has two,
// there is at most one schedule left: it offers that.
func (s *Search) widest(n *network) (job, middle int32, found bool) {
	first, last := slices.Repeat([]int32{math.MaxInt32}, len(s.usage)+1), make([]int32, len(s.usage)+1)
	for _, v := range n.nodes[2:] {
		first[v.job], last[v.job] = min(first[v.job], v.finish), max(last[v.job], v.finish)
	}
	s.Spend(len(n.nodes))
	best, starts := -1.0, make([]int64, len(s.usage))
	for j, u := range s.usage {
		if last[j] == 0 {
			return 0, 0, false
		}
		if starts[j] = int64(int(first[j]) - s.Duration[j]); first[j] == last[j] {
			continue
		}
		runs := u.runs + 1e-12
		mean, cost := u.finish/runs, u.cost/runs
		spread := math.Sqrt(max(u.finishSquared/runs-mean*mean, 0))
		score := math.Sqrt(max(u.costSquared/runs-cost*cost, 0))/float64(s.scale(1)+1)*1 + 0.1*spread
		if score *= math.Pow(float64(s.Duration[j]), 0); score > best {
			best, job, middle, found = score, int32(j), min(max(int32(mean), first[j]), last[j]-1), true
		}
	}
	if !found {
		s.offer(search.Rising(starts))
	}
	return job, middle, found
}
