// Package anneal improves a plan of any shop by simulated annealing.
//
// A move relocates a few operations: one, a block, a batch of one family, or a whole job. Only what it changes is
// timed again, and most bad moves are given up after a few operations, so a move costs what it touches and not the
// whole plan. Each kind of move gets effort by what it has gained. Plans may break pins and deadlines at a price;
// only valid ones are offered.
package anneal

import (
	"math"
	"math/bits"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/population"
)

const method = "annealing"

const (
	mostCompletionWeight = 0.03 // for a tick until any job is finished, against a tick late
	flowsLast            = 50   // the work, for each operation, after which the flows are measured again
)

// State is what a checkpoint holds of an annealer.
type State struct {
	Random       search.Random
	Plan         model.Plan // where the round stood at the end of a turn
	Round        int
	Polishing    bool    // the round is for the second aim
	Polished     int64   // the objective at which the last such was
	Length, Used int64   // of the round, in work
	Began, Ends  float64 // the solve's progress when the round began, and by which it is to end; 0: whenever
	Hot, Cold    float64 // its first and last temperature, in mean operations

	Breeding bool       // rounds begin where the population says
	Heat     int        // of such a round, in doublings; -1 if it began afresh
	Paid     [7]float64 // by heat, the rounds of late that gained
}

// Annealer is one annealing search.
type Annealer struct {
	*graph
	*State
	best   *incumbent.Incumbent
	pool   *population.Population
	start  model.Plan // to begin from while there is no incumbent
	random search.Random
	loaded bool
	looked look

	routed bool    // some operation waits for another
	reach  int     // in doublings, how many places a move may go
	stride float64 // clock time for each tick of work, roughly

	sequencer    *sequencer // nil unless each job is one operation
	changeovers  bool       // setups depend on the order
	batches      bool       // some family has several operations
	flows        flows
	stale        int // work since the flows were measured
	arms         []arm
	block, other []int32
	pulls        int

	strain   int // for how long deadlines have been missed, less how long they have held
	pins     []pin
	standing standing
	savings  int // work that may go to offering plans, so that many small gains cost little
}

// arm is a kind of move, around critical operations or around any.
type arm struct {
	gain, work float64
	debt       int // work that it is owed, or has overdrawn
}

// New prepares an annealer. Start has no deadlock, but need not be valid.
func New(best *incumbent.Incumbent, pool *population.Population, state *State, start model.Plan) *Annealer {
	return &Annealer{State: state, best: best, pool: pool, start: start}
}

// prepare is left to the first turn, as a second annealer may never have one.
func (a *Annealer) prepare() {
	shop, features := a.best.Shop, a.best.Shop.Features()
	a.graph, a.random, a.arms = newGraph(shop), a.Random, make([]arm, 2*len(moves))
	a.goal = goal{scale: shop.MeanWork(), lossFactor: 0.5, gainFactor: 1} // stale flows overstate a loss
	for i := range a.n {
		a.routed = a.routed || !a.nodes[i].first || a.nodes[i].joined
	}
	if features.Has(plant.Calendars) {
		a.goal.gainFactor = 2
	}
	a.reach = min(max(bits.Len(uint(len(shop.Operations)/len(shop.Machines))), 2), 7)
	a.settleIn()
	if a.goal.home == nil {
		a.arms = a.arms[:len(a.arms)-2]
	}
	a.listPins()
	a.changeovers = len(shop.Families) > 0
	a.batches = len(shop.Families) > 0 && 2*len(shop.Families) <= len(shop.Operations)
	if !a.routed && a.goal.home == nil && !features.Has(plant.Pins) {
		a.sequencer = &sequencer{matrices: matrices{byMachine: map[int32]matrix{}}, ceiling: [2]float64{a.goal.scale, a.goal.scale}}
	}
	a.begin()
}

// Turn anneals until the meter says stop.
func (a *Annealer) Turn(meter *search.Meter) (more bool) {
	if a.graph == nil {
		a.prepare()
	}
	if !a.loaded && a.Plan.Order != nil {
		a.restart(a.Plan)
	}
	for !meter.Spend(a.take()) {
		if !a.loaded || a.cooled() >= 1 {
			a.nextRound()
		}
		if len(a.best.Partners()) > 0 {
			a.followWinner()
		}
		a.sweep(a.temperature())
	}
	a.offer()
	if a.Random = a.random; a.n <= 100_000 {
		a.Plan = a.plan()
	}
	return true
}

// take moves the work done to the round's account, and returns it.
func (a *Annealer) take() (work int) {
	work, a.work = a.work, 0
	a.Used += int64(work)
	a.stale += work
	a.savings = min(a.savings+work, 20*offerCost*int(a.n))
	return work
}

// sweep tries each kind of move for its share of a little work.
func (a *Annealer) sweep(temperature float64) {
	if (a.Polishing || !a.shop.Objective.Sums() || a.standing.record == search.NoObjective) && a.standing.record != a.best.Objective() {
		a.aim()
	}
	// While it is hot, every job is hurried a little: what finishes early leaves room for the late to use.
	weight := mostCompletionWeight * min(temperature/a.goal.scale, 1)
	if a.routed && !a.Polishing && math.Abs(weight-a.goal.completionWeight) > weight/8+1e-5 {
		a.goal.completionWeight = weight
		a.price()
	}
	if a.sequencer != nil {
		for until := a.work + 100000; a.work < until; {
			a.resequence(temperature)
		}
	}
	best := 0.0
	for k := range a.arms {
		best = max(best, a.arms[k].rate())
	}
	for k := range a.arms {
		arm, began := &a.arms[k], a.work
		share := 0.1
		if best > 0 {
			share += arm.rate() / best
		}
		arm.gain, arm.work = arm.gain*0.998, arm.work*0.998
		for arm.debt += int(3000 * share); a.work-began < arm.debt; {
			arm.gain += a.try(moves[k/2], k%2 == 0, temperature)
		}
		arm.work += float64(a.work - began)
		arm.debt -= a.work - began
		if a.stale+a.work > flowsLast*int(a.n) {
			a.adaptPenalties()
			a.measureFlows(&a.flows)
			a.stale = -a.work
		}
	}
}

func (m *arm) rate() float64 { return m.gain / (m.work + 1000) }

// try makes one move, keeps it or takes it back, and returns what it gained.
func (a *Annealer) try(move move, critical bool, temperature float64) (gain float64) {
	i := int32(a.random.Below(int(a.n)))
	if critical && len(a.flows.critical) > 0 {
		i = a.flows.critical[a.random.Below(len(a.flows.critical))]
	}
	a.work += 25
	a.pulls = 0
	if move(a, i); len(a.relocations) == 0 {
		return 0
	}
	return a.settle(a.tolerance(temperature))
}

// exponentials are evenly spaced quantiles of the exponential distribution.
var exponentials = func() (table [4096]float32) {
	for i := range table {
		table[i] = float32(-math.Log((float64(i) + 0.5) / float64(len(table))))
	}
	return table
}()

// tolerance is how much worse a move may be. To draw it first lets a move be given up early (Metropolis' rule).
func (a *Annealer) tolerance(temperature float64) float64 {
	return temperature * float64(exponentials[a.random.Uint64()%uint64(len(exponentials))])
}

// settle keeps the trial if it adds no more than limit to the cost, and returns what it gained.
func (a *Annealer) settle(limit float64) (gain float64) {
	change, ok := a.retime(limit)
	if !ok {
		a.undo()
		return 0
	}
	for k := range a.saved {
		was := &a.saved[k]
		if v := &a.nodes[was.operation]; v.last || v.pinned || was.mode.Pinned != plant.Never {
			a.count(v, was.mode, was.start, was.finish+was.mode.Wait, -1)
			a.count(v, v.mode, v.start, v.done(), 1)
		}
	}
	if a.begin(); a.savings >= offerCost*int(a.n) {
		a.offer()
	}
	return max(-change, 0)
}
