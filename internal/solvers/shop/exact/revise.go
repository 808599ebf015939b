package exact

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/exact/floor"
)

// A neighbourhood gets so many conflicts, and one more for each few that have failed.
const (
	firstRevision      = 100
	failuresToConflict = 5
)

// Reviser is the [Improver] of a shop with rules of the floor. It states the whole shop once, and narrows that to each
// neighbourhood in turn. It also moves to plans that cost the same.
type Reviser struct {
	*Neighbourhoods
	run    Run
	shop   *plant.Shop
	memory int64

	model  *floor.Model
	plan   model.Plan // that it revises
	cost   int64
	engine *engine // of the neighbourhood in hand
	shape  shape
}

// NewReviser prepares a reviser that holds no more than so many bytes, or returns nil if the shop is too large.
func NewReviser(run Run, shop *plant.Shop, state *Neighbourhoods, memory int64) *Reviser {
	if !floor.Measure(shop, everyJob(shop)).Fits(memory) {
		return nil
	}
	return &Reviser{Neighbourhoods: state, run: run, shop: shop, memory: memory, cost: search.NoObjective}
}

// Turn searches until the meter says stop. It does nothing until there is an incumbent.
func (r *Reviser) Turn(meter *search.Meter) (more bool) {
	for work := 1000; !meter.Spend(work) && r.run.Objective() != search.NoObjective; {
		if r.engine == nil || r.cost > r.run.Objective() {
			r.begin()
		} else {
			r.advance()
		}
		work, r.model.Work = r.model.Work, 0
	}
	return true
}

func (r *Reviser) advance() {
	e := r.engine
	switch answer := e.advance(); {
	case answer == solved:
		r.plan = e.Plan()
		e.beat(r.plan)
		r.cost = e.beaten
		if r.run.Offer(ImproverMethod, r.cost, r.plan) {
			r.Failed = 0
		}
	case answer == refuted:
		r.end(1.05)
	case answer == exhausted || e.conflicts > firstRevision+r.Failed/failuresToConflict:
		r.end(0.9)
	}
}

func (r *Reviser) end(growth float64) {
	r.resize(r.shape, growth, len(r.shop.Operations))
	r.engine = nil
}

func (r *Reviser) begin() {
	if r.model == nil {
		r.model = floor.New(r.shop, everyJob(r.shop))
	}
	m := r.model
	m.Widen()
	if r.run.Objective() < r.cost {
		r.plan = r.run.Best()
		r.cost = m.Follow(r.plan)
	}
	r.shape = r.nextShape()
	order := r.plan.Times.ByStart()
	rank := search.Inverse(order)
	free, from, to := r.choose(r.shape, r.shop, order, rank, r.plan.Times.Lanes)
	side := make([]int8, len(order))
	for operation, place := range rank {
		if place < from {
			side[operation] = -1
		} else if place >= to {
			side[operation] = 1
		}
	}
	r.freeLinked(free, side)
	m.Work += guideWork * len(order)
	r.engine = drive(m, m.Solver, m.Objective, !m.Keep(free, side, r.cost), r.memory)
}

// freeLinked frees the steps that a longest wait ties to a free one, which could hardly move without them.
func (r *Reviser) freeLinked(free []bool, side []int8) {
	for first := 0; first < len(free); {
		last := first
		for r.shop.Mode(r.plan.Times, last).Terms().MaxWait != plant.Never {
			last++
		}
		if slices.Contains(free[first:last+1], true) {
			for operation := first; operation <= last; operation++ {
				free[operation], side[operation] = true, 0
			}
		}
		first = last + 1
	}
}
