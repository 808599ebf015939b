// Package pack searches shops in which time is all alike and there is nothing to choose but an order: projects, machines
// that share a crew, and jobs that may not wait. It minimises the makespan or the maximum lateness.
//
// Such a shop is the same problem backward in time. So a plan can be packed to the right, in the order of its finishes,
// and then to the left again, which mostly shortens it (justification; Valls, Ballestín and Quintanilla 2005).
// A pass takes microseconds, and a population of orders is bred with it.
package pack

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

// Method is the search's name in a solve's history.
const Method = "justification"

// Handles is the features that a shop may have. [New] has further conditions.
const Handles = plant.Maxima | plant.Routes | plant.Resources | plant.Unlimited | plant.StepReleases | plant.MaxWaits

// The directions of time.
const (
	forward  = 0
	backward = 1
)

// packer turns orders of items, which are operations or whole jobs, into plans.
type packer interface {
	// pass places each item as early as it can, in one direction of time. It returns the objective and the work that
	// took, and fills next with the order for a pass the other way.
	pass(direction int, order, next []int32) (cost int64, work int)
	// starts is when each operation starts, in the plan of the last pass.
	starts() []int64
	// before is, by item, those that must be earlier in an order.
	before(direction int) [][]int32
}

// State is the search's part of a checkpoint. Only Random needs setting.
type State struct {
	Random  search.Random
	Size    int // of the population; it doubles each time that one has stalled
	Members []Member
	Stalled int // children since a member was improved
}

// Member is a plan.
type Member struct {
	Orders [2][]int32 // by direction
	Cost   int64
}

// Search breeds plans of one shop.
type Search struct {
	*State
	best   *incumbent.Incumbent
	packer packer
	items  int
	most   int // members

	child Member
	place []int32 // by item; scratch
	work  int
}

const (
	firstSize      = 32
	patience       = 60 // children for each member, with none of them better
	mostOperations = 3000
	mostPlaces     = 500_000 // in all members' orders, one way
)

// New prepares a search, or returns nil if the shop is not of a kind that it serves.
func New(best *incumbent.Incumbent, state *State) *Search {
	p := packerOf(best.Shop)
	if p == nil {
		return nil
	}
	n := len(p.before(forward))
	s := &Search{State: state, best: best, packer: p, items: n, most: max(mostPlaces/n, 2), place: make([]int32, n)}
	s.child.Orders = [2][]int32{make([]int32, n), make([]int32, n)}
	return s
}

func packerOf(shop *plant.Shop) packer {
	features := shop.Features()
	if !features.Within(Handles) || len(shop.Operations) > mostOperations {
		return nil
	}
	for _, operation := range shop.Operations {
		if mode := operation.Modes[0]; mode.Work == 0 && !shop.Machines[mode.Machine].Unlimited {
			return nil // it holds nothing, and yet may not lie within other work
		}
	}
	if features.Has(plant.MaxWaits) {
		return newRigid(shop)
	}
	return newProfile(shop)
}

// Turn searches until the meter says stop.
func (s *Search) Turn(meter *search.Meter) (more bool) {
	for s.work = 0; !meter.Spend(s.work); {
		s.work = 0
		switch {
		case s.Size == 0 || s.Stalled > patience*s.Size:
			s.Size, s.Members, s.Stalled = min(max(2*s.Size, firstSize), s.most), nil, 0
		case len(s.Members) < s.Size:
			s.found()
		default:
			s.breed()
		}
	}
	return true
}

// justify packs the child to and fro, from its order for one direction, while that shortens it.
func (s *Search) justify(direction int) {
	child := &s.child
	child.Cost = search.NoObjective
	for {
		cost, work := s.packer.pass(direction, child.Orders[direction], s.place)
		s.work += work
		if cost > child.Cost {
			return
		}
		if cost < s.best.Objective() {
			s.offer(direction, cost)
		}
		direction ^= 1
		child.Orders[direction], s.place = s.place, child.Orders[direction]
		if cost == child.Cost {
			return
		}
		child.Cost = cost
	}
}

// offer reports the plan of the last pass. One that was packed to the right is packed to the left, if that is no worse.
func (s *Search) offer(direction int, cost int64) {
	starts := s.packer.starts()
	if direction == backward {
		again, _ := s.packer.pass(forward, s.place, make([]int32, s.items))
		if again <= cost {
			starts = s.packer.starts()
		}
	}
	shop := s.best.Shop
	t := shop.NewTimetable()
	for _, operation := range search.Rising(starts) {
		mode := &shop.Operations[operation].Modes[0]
		t.Machine[operation], t.Lanes[mode.Machine] = int(mode.Machine), append(t.Lanes[mode.Machine], operation)
		t.Start[operation], t.Finish[operation] = starts[operation], starts[operation]+mode.Work
		for _, number := range heldNeeds(shop, mode) {
			need := &shop.Needs[number]
			use := plant.Use{Need: number, Resource: need.Choices[0], Amount: need.Amount}
			t.Uses[operation] = append(t.Uses[operation], use)
		}
	}
	s.best.OfferTimes(Method, t)
	s.work += 500 * len(starts)
}

// heldNeeds is the needs of a mode that has no setup.
func heldNeeds(shop *plant.Shop, mode *plant.Mode) []int32 {
	return slices.DeleteFunc(slices.Clone(mode.Terms().Needs), func(need int32) bool {
		_, inRun := shop.Needs[need].Held(0, mode.Work)
		return !inRun
	})
}
