package intervals

import (
	"fmt"
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// state is what a checkpoint holds, beside the memo. Tallies are in the objective's units, less Base.
type state struct {
	Order   []int
	Base    int64
	Settled float64 // the cost of the groups that are proved
	Open    []*task
	Next    int // of Open
	Share   int64
}

// task is the work on one group.
type task struct {
	Offset, Size int
	Lower        float64 // on its cost
	Proved       bool
	Outlook      outlook
	Ladder       search.Ladder
	sequence     *sequence
}

type groupSearch struct {
	*solver
	state
	run           *search.Run
	atlas         *atlas
	memo          *search.Memo
	midpointPlace []int
}

// solveGroups gives the groups ever longer turns until each is proved. It is the published method; auto adds
// quick dives for good orders to its dynamic program.
func (s *solver) solveGroups(run *search.Run, midpoint []int) {
	g := &groupSearch{solver: s, run: run, atlas: s.newAtlas(), memo: search.NewMemo(run.Memory*5/8, false), midpointPlace: search.Inverse(midpoint)}
	if !run.Keep(&g.state, g.memo) {
		g.begin()
	}
	for g.report(); len(g.Open) > 0 && !run.Stopped(); g.report() {
		if g.Next == len(g.Open) {
			g.Open, g.Next = slices.DeleteFunc(g.Open, func(t *task) bool { return t.Proved }), 0
			g.Share = min(2*g.Share, 200_000_000)
		}
		for began := run.Used(); g.Next < len(g.Open) && run.Used()-began < g.Share+int64(100*len(g.Order)) && !run.Stopped(); g.Next++ {
			g.work(g.Open[g.Next])
		}
	}
}

func (g *groupSearch) begin() {
	g.Order, g.Share = slices.Clone(g.run.Best().Order), 1_000_000
	offset := 0
	for _, jobs := range g.atlas.groups(g.Order) {
		if len(jobs) > 1 {
			group := g.atlas.newGroup(jobs, offset, g.worth)
			g.Base += group.base
			g.Open = append(g.Open, &task{Offset: offset, Size: len(jobs), Lower: -float64(group.mostGain)})
		}
		offset += len(jobs)
	}
}

// report offers the order, and proves what the groups add up to. Rounding alone never makes the two meet.
func (g *groupSearch) report() {
	g.offer(g.run, "blocks", g.Order)
	lower, size, open := g.Settled, math.Abs(g.Settled), false
	for _, t := range g.Open {
		if !t.Proved {
			lower, size, open = lower+t.Lower, size+math.Abs(t.Lower), true
		}
	}
	bound := g.run.Objective()
	if open {
		bound = min(g.Base*millionths+int64(math.Floor((lower-size*1e-9)*millionths))-1, bound-1)
	}
	g.run.Prove("blocks", bound)
}

func (g *groupSearch) work(t *task) {
	run, order := g.run, g.Order[t.Offset:][:t.Size]
	if t.sequence == nil {
		t.sequence = newSequence(g.atlas.newGroup(order, t.Offset, g.worth), &t.Outlook)
		run.Spend(100 * t.Size)
	}
	if run.Turn(4*g.Share, func() { t.sequence.tabulate(&t.Outlook, run.Meter) }); t.Outlook.Missing > 0 || t.Outlook.Gains == nil {
		return
	}
	t.Lower = max(t.Lower, -float64(t.Outlook.Gains[0])/t.sequence.unit)
	explorer := &search.Explorer[move]{Space: t.sequence, Memo: g.memo, Meter: run.Meter}
	if run.FitsDepth(len(t.sequence.items)) {
		run.Turn(g.Share, func() {
			if t.sequence.sharpen(explorer); t.Outlook.Relaxed == 0 {
				t.sequence.tabulate(&t.Outlook, run.Meter)
				g.prove(t, explorer)
			}
		})
	}
	if t.Proved {
		g.Settled += g.cost(t, order)
		*t = task{Proved: true}
	} else if run.Algorithm == search.Auto {
		g.dive(t, explorer)
	}
}

// cost is that of an order of the group.
func (g *groupSearch) cost(t *task, order []int) float64 {
	segments, err := g.segments(order)
	if err != nil {
		g.run.Fail(err.Error())
		return math.Inf(1)
	}
	whole, gains := -t.sequence.base, 0.0
	for place, job := range order {
		if g.low[job] < g.high[job] {
			whole, gains = whole+g.worth(t.Offset+place), gains+g.share(job, segments[place])*float64(g.worth(t.Offset+place))
		}
	}
	return float64(whole) - gains
}

// adopt keeps the order that the moves spell, if it is better, and returns its cost.
func (g *groupSearch) adopt(t *task, moves []move) float64 {
	order, fresh := g.Order[t.Offset:][:t.Size], t.sequence.spell(moves, g.midpointPlace)
	cost := g.cost(t, fresh)
	if cost < g.cost(t, order) {
		copy(order, fresh)
	}
	return cost
}

func (g *groupSearch) prove(t *task, explorer *search.Explorer[move]) {
	unit := t.sequence.unit
	cost := g.cost(t, g.Order[t.Offset:][:t.Size])
	tolerance := 1e-12*(1+math.Abs(cost)) + float64(len(t.sequence.items))/unit // each move's cost is rounded to a unit
	goal := int64((cost - tolerance) * unit)
	for lower := int64(t.Lower * unit); lower < goal; {
		best := explorer.Solve(t.Ladder.Next(lower, goal))
		if g.run.Stopped() {
			return
		}
		if lower, t.Lower = best.Value, float64(best.Value)/unit; best.Tag == search.TagBound || lower >= goal {
			continue
		}
		moves, ok := explorer.Follow(best.Value)
		if !ok {
			t.Ladder = search.Ladder{} // ask again next time
			return
		}
		if actual := g.adopt(t, moves); math.Abs(actual-t.Lower) > tolerance*float64(1000+t.Size) {
			g.run.Fail(fmt.Sprintf("the dynamic program costed an order at %g, not %g", t.Lower, actual))
		}
		break
	}
	t.Proved = true
}

// dive follows the outlook for about a turn: once as it is, and then with gains blurred a little.
func (g *groupSearch) dive(t *task, explorer *search.Explorer[move]) {
	run := g.run
	for began, blur := run.Used(), 0.0; run.Used()-began < g.Share/4; blur = 0.3 * run.Rand.Float64() {
		moves, ok := explorer.Dive(func(cost int64) int64 { return int64(float64(cost) * (1 - blur*run.Rand.Float64())) })
		if !ok {
			return
		}
		g.adopt(t, moves)
		run.Spend(50 * t.Size)
	}
}
