package anneal

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// A penalty is for a tick past a pin or a deadline, against a tick late. It rises while the rule is broken and falls
// while it holds, so that the search keeps near the edge of what is valid.

const (
	strainPerDoubling = 256
	mostDoublings     = 20

	doublingsPerRound = 100 // of the penalty of a pin that stays broken
	mildDoublings     = 3   // the most, until a share of the round:
	mildUntil         = 0.6
	pinsHoldFrom      = 0.8 // the share of the round after which no pin's penalty falls
)

// pin is an operation that is pinned in some mode. Each has a penalty of its own: one that is high enough for the
// tightest of many pins would make walls of all the others.
type pin struct {
	operation int32
	doublings float64 // of its penalty
}

func (a *Annealer) listPins() {
	for i, operation := range a.shop.Operations {
		if slices.ContainsFunc(operation.Modes, func(mode plant.Mode) bool { return mode.Pinned != plant.Never }) {
			a.pins = append(a.pins, pin{operation: int32(i)})
		}
	}
	if a.pins != nil {
		a.goal.pinPenalty = slices.Repeat([]float64{1}, int(a.n))
	}
}

func (a *Annealer) adaptPenalties() {
	brokenPins := a.adaptPins()
	if a.standing.breaches > brokenPins && a.standing.record != search.NoObjective {
		a.strain = min(a.strain+1, mostDoublings*strainPerDoubling)
	} else {
		a.strain = max(a.strain-8, 0)
	}
	penalty := a.penalty()
	if penalty != a.goal.penalty {
		a.goal.penalty = penalty
		a.price()
	}
}

// penalty is that of the deadlines.
func (a *Annealer) penalty() float64 {
	if a.standing.record == search.NoObjective {
		return 1
	}
	return math.Exp2(float64(a.strain*4/strainPerDoubling) / 4)
}

// adaptPins moves each pin's penalty a step, and returns how many are broken. A penalty settles where its pin is broken
// for a share of the time, and that share falls to nothing as the round cools.
func (a *Annealer) adaptPins() (broken int) {
	if a.pins == nil {
		return 0
	}
	cooled, length := a.cooled(), float64(a.Length)
	if cooled > 0.01 {
		length = float64(a.Used+1) / cooled // the solve's limit may set the pace
	}
	rise := min(doublingsPerRound*flowsLast*float64(a.n)/length, 1)
	fall := rise / 2 * max(1-cooled/pinsHoldFrom, 0)
	// A high penalty would have the search wreck the plan to mend a pin. That is for the end, or for a first plan.
	most := float64(mostDoublings)
	if a.standing.record != search.NoObjective && !a.Polishing {
		most = mildDoublings + (most-mildDoublings)*max(cooled-mildUntil, 0)/(1-mildUntil)
	}
	for k := range a.pins {
		p := &a.pins[k]
		v := &a.nodes[p.operation]
		if v.pinned && v.start != v.mode.Pinned {
			broken++
			p.doublings += rise
		} else {
			p.doublings -= fall
		}
		p.doublings = min(max(p.doublings, 0), most)
		a.goal.pinPenalty[p.operation] = math.Exp2(p.doublings)
		v.cost = a.goal.cost(p.operation, v)
	}
	a.work += 10 * len(a.pins)
	return broken
}
