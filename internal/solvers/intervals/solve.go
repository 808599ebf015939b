package intervals

import (
	"fmt"
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// state is what a checkpoint holds, beside the memo. Costs are in the objective's units, less Base.
type state struct {
	Order               []int
	Base                int64
	Settled             float64 // the cost of the groups that are proved
	Open                []*task
	NextProof, NextDive int // of Open
	Portfolio           search.Portfolio
}

// task is the work on one group.
type task struct {
	Offset, Size int
	Lower        float64 // on its cost
	Turn         int64   // the work of its last turn at a proof
	Bounds       gainBounds
	Ladder       search.Ladder
	sequence     *sequence
	dived        bool // since the bounds last changed
}

type groupSearch struct {
	*solver
	state
	run           *search.Run
	blocks        *blocks
	memo          *search.Memo
	midpointPlace []int
	improved      bool // Order, since it was last offered
}

// solveGroups works on the groups in turn until each is proved. It is the published method; auto adds quick dives for
// good orders to its dynamic program.
func (s *solver) solveGroups(run *search.Run, midpoint []int) {
	g := &groupSearch{solver: s, run: run, blocks: s.findBlocks(), memo: search.NewMemo(run.Memory*5/8, false), midpointPlace: search.Inverse(midpoint)}
	if g.improved = run.Keep(&g.state, g.memo); !g.improved {
		g.begin()
	}
	g.report()
	shortest := int64(100 * len(midpoint)) // about what a report takes
	methods := []search.Method{
		{Turn: g.inRotation(&g.NextProof, g.prove), Aim: search.Bounds, Shortest: shortest},
		{Turn: g.inRotation(&g.NextDive, g.dive), Aim: search.Schedules, Share: 0.2, Shortest: shortest},
	}
	if run.Algorithm != search.Auto {
		methods = methods[:1]
	}
	run.Alternate(&g.Portfolio, methods...)
}

func (g *groupSearch) begin() {
	g.Order = slices.Clone(g.run.Best().Order)
	offset := 0
	for _, jobs := range g.blocks.groups(g.Order) {
		if len(jobs) > 1 {
			group := g.blocks.newGroup(jobs, offset, g.worth)
			g.Base += group.base
			g.Open = append(g.Open, &task{Offset: offset, Size: len(jobs), Lower: -float64(group.mostGain)})
		}
		offset += len(jobs)
	}
}

// inRotation is a method that takes a step on each open group in turn, once round at most. A step that reports a
// proof closes its group.
func (g *groupSearch) inRotation(next *int, step func(*task, *search.Explorer[move]) (proved bool)) func(*search.Meter) bool {
	return func(meter *search.Meter) bool {
		for left := len(g.Open); left > 0 && !meter.Stopped(); left-- {
			at := *next % len(g.Open)
			t, proved := g.Open[at], false
			if *next = at + 1; t.sequence == nil {
				t.sequence = newSequence(g.blocks.newGroup(g.orderOf(t), t.Offset, g.worth), t.Offset, &t.Bounds)
				meter.Spend(100 * t.Size)
			}
			meter.Finish(func() { proved = step(t, &search.Explorer[move]{Space: t.sequence, Memo: g.memo, Meter: meter}) })
			if last := len(g.Open) - 1; proved {
				g.Settled += g.cost(t, g.orderOf(t))
				g.Open[at], g.Open[last] = g.Open[last], nil
				g.Open, *next = g.Open[:last], at
			}
		}
		g.report()
		return len(g.Open) > 0
	}
}

func (g *groupSearch) orderOf(t *task) []int { return g.Order[t.Offset:][:t.Size] }

// report offers the order, and proves what the groups add up to. Rounding alone never makes the two meet.
func (g *groupSearch) report() {
	if g.improved {
		g.offer(g.run, "blocks", g.Order)
		g.improved = false
	}
	lower, size := g.Settled, math.Abs(g.Settled)
	for _, t := range g.Open {
		lower, size = lower+t.Lower, size+math.Abs(t.Lower)
	}
	bound := g.run.Objective()
	if len(g.Open) > 0 {
		bound = min(g.Base*millionths+int64(math.Floor((lower-size*1e-9)*millionths))-1, bound-1)
	}
	g.run.Prove("blocks", bound)
}

// prove gives a group twice as long as last time, to tighten its bounds and then to find its best order.
func (g *groupSearch) prove(t *task, explorer *search.Explorer[move]) (proved bool) {
	meter, s := explorer.Meter, t.sequence
	t.Turn, t.dived = min(max(2*t.Turn, 1_000_000), 200_000_000), false
	if meter.Turn(4*t.Turn, func() { s.relax(&t.Bounds, meter) }); !t.Bounds.Usable {
		return false
	}
	t.Lower = max(t.Lower, -float64(t.Bounds.Gains[0])/s.unit)
	if t.Bounds.Missing == 0 && g.run.FitsDepth(len(s.items)) {
		meter.Turn(t.Turn, func() {
			if s.tighten(explorer); t.Bounds.Relaxed == 0 {
				s.relax(&t.Bounds, meter)
				proved = g.close(t, explorer)
			}
		})
	}
	return proved
}

// close looks for an order of the group that is better than the one it has by more than rounding.
func (g *groupSearch) close(t *task, explorer *search.Explorer[move]) (proved bool) {
	unit, cost := t.sequence.unit, g.cost(t, g.orderOf(t))
	tolerance := 1e-12*(1+math.Abs(cost)) + float64(len(t.sequence.items))/unit // each move's cost is rounded to a unit
	gap := &groupGap{bound: int64(t.Lower * unit), objective: int64((cost - tolerance) * unit)}
	explorer.Climb(gap, "blocks", &t.Ladder, func(moves []move) {
		gap.objective = gap.bound
		if actual, least := g.adopt(t, moves), float64(gap.bound)/unit; math.Abs(actual-least) > tolerance*float64(1000+t.Size) {
			g.run.Fail(fmt.Sprintf("the dynamic program costed an order at %g, not %g", least, actual))
		}
	})
	t.Lower = float64(gap.bound) / unit
	return gap.bound >= gap.objective
}

// groupGap is one group's [search.Gap], in its own unit.
type groupGap struct{ bound, objective int64 }

func (g *groupGap) Bound() int64                { return g.bound }
func (g *groupGap) Objective() int64            { return g.objective }
func (g *groupGap) Prove(_ string, bound int64) { g.bound = bound }

// dive follows the bounds: once as they are, and then with gains blurred a little.
func (g *groupSearch) dive(t *task, explorer *search.Explorer[move]) (proved bool) {
	random, meter := g.run.Rand, explorer.Meter
	for began := meter.Used(); t.Bounds.Usable && meter.Used()-began < t.Turn/8; t.dived = true {
		blur := 0.0
		if t.dived {
			blur = 0.3 * random.Float64()
		}
		moves, ok := explorer.Dive(func(cost int64) int64 { return int64(float64(cost) * (1 - blur*random.Float64())) })
		if !ok {
			break
		}
		g.adopt(t, moves)
		meter.Spend(50 * t.Size)
	}
	return false
}

// cost is that of an order of the group, from the definition.
func (g *groupSearch) cost(t *task, order []int) float64 {
	segments, err := g.segments(order)
	if err != nil {
		g.run.Fail(err.Error())
		return math.Inf(1)
	}
	whole, gains := -t.sequence.base, 0.0
	for place, job := range order {
		if worth := t.sequence.worth(place); g.low[job] < g.high[job] {
			whole, gains = whole+worth, gains+g.share(job, segments[place])*float64(worth)
		}
	}
	return float64(whole) - gains
}

// adopt keeps the order that the moves make, if it is better, and returns its cost.
func (g *groupSearch) adopt(t *task, moves []move) float64 {
	fresh := t.sequence.replay(moves, g.midpointPlace)
	cost := g.cost(t, fresh)
	if cost < g.cost(t, g.orderOf(t)) {
		copy(g.orderOf(t), fresh)
		g.improved = true
	}
	return cost
}
