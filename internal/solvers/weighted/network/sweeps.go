package network

import (
	"cmp"
	"math"
	"slices"
)

const (
	firstWidth = 64
	beamBytes  = 800 // for each unit of width, beside its steps
)

// sweeps runs ever wider beams, up to a width, until one drops nothing under the limit. A beam wastes its width where
// many partial schedules tie, as among jobs that are on time, so it tries from both ends, and favours the better.
func (s *Search) sweeps(whole *network, widest int) {
	jobs, machines := len(s.Duration), len(s.Starts)
	if jobs > mostJobs || machines > mostMachines {
		return
	}
	widest = min(widest, s.Room*NodeBytes/3/(beamBytes+12*jobs))
	directions := []*direction{{sweep: s.sweepForward, width: firstWidth}}
	if s.reversible() {
		directions = append(directions, &direction{sweep: s.sweepBackward, width: firstWidth})
	}
	ceiling, spend := s.limit, s.Spend
	defer func() { s.limit, s.Spend = min(ceiling, s.found), spend }()
	for s.stage = "beam"; ; {
		directions = slices.DeleteFunc(directions, func(d *direction) bool { return d.width > widest })
		if len(directions) == 0 {
			return
		}
		next := slices.MinFunc(directions, func(a, b *direction) int { return cmp.Compare(a.charge(b), b.charge(a)) })
		s.limit, s.Spend = min(ceiling, s.found), func(work int) { next.work += work; spend(work) }
		if s.report(s.prune(whole, math.MaxInt)); whole.empty() {
			return
		}
		n := whole.clone()
		bound := s.prune(n, s.Room*NodeBytes/3/(4*jobs))
		if !n.empty() {
			bound = next.sweep(n, bound, next.width)
		}
		s.report(bound)
		next.bound, next.width = min(s.unscale(bound), s.limit), 3*next.width
		if next.bound >= min(ceiling, s.found, s.Objective()) {
			clear(whole.roots)
			return
		}
	}
}

// direction is the beams that run one way in time.
type direction struct {
	sweep       func(n *network, bound int64, width int) int64
	width, work int
	bound       int64
}

// charge is its work so far, which counts for more if the other direction has the better bound.
func (d *direction) charge(other *direction) int {
	if d.bound < other.bound {
		return 4 * d.work
	}
	return d.work
}

func (s *Search) sweepForward(n *network, bound int64, width int) int64 {
	b := &beam{Search: s, network: n, machines: len(s.Starts), width: width}
	s.relax(n)
	b.detours = s.detours(n, s.cutoff()-bound)
	return b.sweep(func(yield func(free, nodes []int32)) {
		var free []int32
		for _, start := range s.Starts {
			free = append(free, int32(start))
		}
		yield(free, n.roots)
	})
}

// reversible reports whether a beam can run back from the machines' ends: they never wait, and the ways for them to
// end are not too many.
func (s *Search) reversible() bool {
	ways := 1.0
	for k := 2; k <= len(s.Starts); k++ {
		ways *= float64(s.outline.longest) / float64(k)
	}
	return s.outline.released && s.Starts[0] == slices.Max(s.Starts) && len(s.Starts) > 1 && ways < 1e6
}

// trueStart is when a job starts, given its finish in the network, whichever way time runs there.
func (s *Search) trueStart(job, finish int) int {
	if s.mirrored {
		return s.horizon - finish
	}
	return finish - s.Duration[job]
}

// sweepBackward builds the network again with time running back from the horizon, and a root for each time at which a
// machine may end. It begins from every way for the machines to end that adds up to the work.
func (s *Search) sweepBackward(n *network, bound int64, width int) int64 {
	forward, table := s.Problem, s.newTimetable()
	for _, v := range n.nodes[2:] {
		if int(v.job) < len(s.Duration) {
			table.add(int(v.job), s.horizon-int(v.finish), s.horizon-int(v.finish)+s.Duration[v.job])
		}
	}
	mirror := *s
	mirror.mirrored, mirror.Release, mirror.Starts = true, make([]int, len(s.Duration)), nil
	mirror.Cost = func(job, finish int) int64 { return forward.Cost(job, mirror.trueStart(job, finish)+s.Duration[job]) }
	mirror.mayEnd = func(time int) bool { return time == s.horizon-s.Starts[0] }
	for time := s.horizon; time >= s.Starts[0] && s.mayEnd(time); time-- {
		mirror.Starts = append(mirror.Starts, s.horizon-time)
	}
	back := mirror.build(table, true, min(8*len(n.nodes)+len(mirror.Starts), s.Room*NodeBytes/2/(4*len(s.Duration))))
	if back == nil {
		return bound
	}
	roots, times := back.roots, mirror.Starts
	back.roots, mirror.Problem = nil, forward
	credit := mirror.relax(back)
	b := &beam{Search: &mirror, network: back, machines: len(s.Starts), width: width}
	b.detours = mirror.detours(back, s.cutoff()-bound)
	defer func() { s.found, s.limit = mirror.found, mirror.limit }()
	return b.sweep(func(yield func(free, nodes []int32)) {
		var free, nodes []int32
		var choose func(from, left int, bound int64) // left is the sum of the other machines' times
		choose = func(from, left int, bound int64) {
			others := b.machines - len(free) - 1
			if others == 0 {
				from = max(from, left-times[0])
			}
			for i := from; i < len(times) && times[i]*(others+1) <= left; i++ {
				// The machine that ends last begins its last job by the time that the first ends.
				if s.Spend(5); len(free) > 0 && times[i]-int(free[0]) > s.outline.longest {
					return
				}
				if roots[i] == dead {
					continue
				}
				free, nodes = append(free, int32(times[i])), append(nodes, roots[i])
				if others > 0 {
					choose(i, left-times[i], bound+mirror.onward[roots[i]])
				} else if bound+mirror.onward[roots[i]] <= b.cutoff {
					yield(free, nodes)
				}
				free, nodes = free[:len(free)-1], nodes[:len(nodes)-1]
			}
		}
		choose(0, b.machines*s.horizon-s.outline.starts-s.outline.work, credit)
	})
}
