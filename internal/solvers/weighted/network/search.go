package network

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
)

// These keep every sum within 62 bits: the machines' paths have at most MaxTime nodes in all.
const (
	MaxTime       = 1 << 21 // horizon × machines
	costBits      = 35
	maxMultiplier = 1 << 39
)

// NodeBytes is about the memory that a search takes for each node of its room.
const NodeBytes = 160

// Search is a problem, and the ways in which its search reports. Any of them may pause it, or end it by a panic.
type Search struct {
	Problem
	Room        int                             // nodes in a network
	GiveUpBelow int64                           // it gives up if the first stage's bound is below this
	Objective   func() int64                    // the incumbent's cost
	Offer       func(order []int)               // an order in which to give the jobs to the machine that is free first
	Prove       func(stage string, bound int64) // no schedule costs less
	Spend       func(work int)

	outline  outline
	horizon  int
	mayEnd   func(time int) bool
	mirrored bool  // time runs back from the horizon
	limit    int64 // it looks only for schedules that cost less
	shift    int   // costs are multiplied by 2^shift
	found    int64 // the cost of the best schedule that it has met
	stage    string

	multipliers []int64   // by job, and a last one that stays 0
	weights     []float64 // by job: how far its multiplier moves in a step
	usage       []usage

	onward, excess []int64 // scratch, by node
	moved          []int32
	flags          []uint8
	path           []node
	spare          *network
	steps          int
}

// scale rounds down, if at all.
func (s *Search) scale(cost int64) int64 { return cost << max(s.shift, 0) >> max(-s.shift, 0) }

// unscale is the least cost that a schedule can have if its scaled cost is at least bound.
func (s *Search) unscale(bound int64) int64 {
	bound = min(max(bound, 0), 1<<costBits)
	if s.shift < 0 {
		return min(bound, math.MaxInt64>>-s.shift) << -s.shift
	}
	return (bound + 1<<s.shift - 1) >> s.shift
}

// cutoff is the greatest scaled cost of a schedule under the limit.
func (s *Search) cutoff() int64 {
	s.limit = min(s.limit, s.Objective())
	return s.scale(s.limit - 1)
}

// report proves a scaled bound of the network, which says nothing of schedules at or over the limit.
func (s *Search) report(bound int64) {
	s.Prove(s.stage, min(s.unscale(bound), s.limit))
}

// Solve searches until it has proved the optimum, or has used all its room. Worth is the running integral of a price
// on machine time: any will do, and a good one saves most of the first stage.
func (s *Search) Solve(worth func(time int) float64) {
	switch n := s.tighten(worth); {
	case n == nil || n.empty():
	case len(s.Starts) > 1:
		s.report(s.ascend(n, precise))
		s.sweeps(n, math.MaxInt)
	default:
		if s.sweeps(n, 3*firstWidth); !n.empty() {
			s.close(n)
		}
	}
}

// tighten runs the first two stages. It returns nil if not even the first network fits, or its bound is too low.
func (s *Search) tighten(worth func(time int) float64) *network {
	jobs := len(s.Duration)
	s.outline, s.horizon, s.limit = s.Problem.outline(), s.Horizon(), s.Objective()
	s.mayEnd = func(time int) bool { return s.Problem.mayEnd(s.outline, time) }
	s.found, s.shift = s.limit, costBits-bits.Len64(uint64(s.limit))
	s.multipliers, s.usage, s.spare = make([]int64, jobs+1), make([]usage, jobs), &network{}
	s.weights = search.Column(s.Duration, func(duration int) float64 { return float64(duration) })
	table := s.screen(worth, s.Room)
	if table == nil {
		return nil
	}
	s.stage = "time-indexed"
	n := s.build(table, false, math.MaxInt)
	bound := s.ascend(n, rough)
	if s.report(bound); n.empty() {
		return n
	} else if s.unscale(bound) < s.GiveUpBelow {
		return nil
	}
	if tighter := s.build(s.timetable(n), true, s.Room); tighter != nil {
		s.stage, n = "arc-time", tighter
		s.report(s.ascend(n, steady))
	}
	s.suggest()
	return n
}

// close sublimates copies of one machine's network, each time with more room, until the limit need not be lowered.
func (s *Search) close(n *network) {
	ceiling, multipliers := s.limit, slices.Clone(s.multipliers)
	for room := min(max(2*len(n.nodes), 50_000), s.Room); ; room = min(4*room, s.Room) {
		copy(s.multipliers, multipliers)
		s.limit, s.stage = ceiling, "sublimation"
		s.report(s.prune(n, math.MaxInt))
		if n.empty() {
			return
		}
		s.sublimateAll(n.clone(), room)
		ceiling = min(ceiling, s.found, s.Objective())
		if s.limit >= ceiling || room == s.Room {
			return
		}
	}
}

// sublimateAll makes the paths remember one job after another, until no path is left or the shortest is a
// schedule. It lowers the limit to stay within room.
func (s *Search) sublimateAll(n *network, room int) {
	for !n.empty() {
		bound := s.ascend(n, brief)
		if s.report(bound); n.empty() {
			break
		}
		jobs := s.misfits(n)
		if len(jobs) == 0 {
			break
		}
		for _, job := range jobs[:min(len(jobs), 4)] {
			s.sublimate(n, int32(job), s.spare)
			n, s.spare = s.spare, n
			bound = s.prune(n, room)
			if s.report(bound); n.empty() {
				break
			}
		}
	}
}

// misfits lists the jobs that the paths misplace, those first that promise most for the nodes that they would add.
func (s *Search) misfits(n *network) (jobs []int) {
	size, score := make([]float64, len(s.usage)+1), make([]float64, len(s.usage))
	for _, v := range n.nodes[2:] {
		size[v.job]++
	}
	s.Spend(len(n.nodes))
	for job, u := range s.usage {
		if u.misfit > 1e-3 {
			jobs, score[job] = append(jobs, job), u.misfit*s.weights[job]/(size[job]+1)
		}
	}
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(score[b], score[a]) })
	return jobs
}

// suggest offers the jobs in the order in which the paths start them.
func (s *Search) suggest() {
	starts := make([]int64, len(s.usage))
	for job, u := range s.usage {
		starts[job] = math.MaxInt32
		if u.runs > 0 {
			starts[job] = int64(16 * (u.finish/u.runs - float64(s.Duration[job])))
		}
	}
	s.offer(search.Rising(starts))
}

// offer lowers the limit to the order's cost in this problem, which may be a relaxation of the caller's.
func (s *Search) offer(order []int) {
	free, cost := search.NewHeap(search.Column(s.Starts, func(start int) int64 { return int64(start) })), int64(0)
	for _, job := range order {
		finish := max(int(free[0].Rank), s.Release[job]) + s.Duration[job]
		cost += s.Cost(job, finish)
		free.Rerank(int64(finish))
	}
	s.found, s.limit = min(s.found, cost), min(s.limit, cost)
	s.Spend(30 * len(order))
	s.Offer(order)
}
