package exact

import (
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// The kinds of reason.
const (
	byArc     = iota // A pushed the bound
	byClash          // A cannot hold, so the last of its conditions is false
	byClashes        // nor can B, which has the two tasks the other way round, so one of them is elsewhere
)

// Raised implements [lcg.Theory].
func (n *network) Raised(view lcg.View) bool {
	if view >= n.booleans {
		if c := n.choices[(view-n.booleans)/2]; c.other < 0 {
			n.touch(n.tasks[c.task].step)
		} else if machine := n.tasks[c.task].Machine; n.resources[machine].changeovers.Detours {
			n.touchResource(machine)
		}
		return n.wake(view)
	}
	if index := int(view/2 - 1); index >= len(n.steps) {
		n.sumStale = n.sumStale || view&1 == forward || view == n.objective^1
	} else if index >= 0 {
		n.touch(int32(index))
	}
	return n.push(view)
}

func (n *network) touch(index int32) {
	for i := n.steps[index].tasks; i < n.steps[index].end; i++ {
		if t := &n.tasks[i]; t.place >= 0 && (!n.Holds(t.on^1) || n.resources[t.Machine].changeovers.Detours) { // a task that is gone offers no detour
			n.touchResource(t.Machine)
		}
	}
}

func (n *network) touchResource(machine int32) {
	if r := &n.resources[machine]; !r.stale {
		r.stale, n.stale = true, append(n.stale, machine)
	}
}

// Settle implements [lcg.Theory].
func (n *network) Settle() bool {
	before := n.Moment()
	if n.sumStale && !n.limitSum() {
		return false
	}
	for len(n.stale) > 0 && n.Moment() == before {
		r := &n.resources[n.stale[0]]
		r.stale, n.stale = false, slices.Delete(n.stale, 0, 1)
		if r.changeovers.Detours && !n.chargeDirectSetups(r) || n.Moment() == before && !n.finder.Find(&r.lane) {
			return false
		}
	}
	if n.Moment() == before {
		n.pushes = 0
	}
	return true
}

// Explain implements [lcg.Theory].
func (n *network) Explain(into []lcg.Literal, literal lcg.Literal, reason lcg.Reason, moment int32) []lcg.Literal {
	a := &n.arcs[reason.A]
	if reason.Kind == byArc {
		return append(a.conditions(into, lcg.True), n.origin(a, literal.Bound))
	}
	into = n.explainClash(into, a, moment)
	if reason.Kind == byClash {
		return a.conditions(into, literal.View^1)
	}
	return appendHolding(n.explainClash(into, &n.arcs[reason.B], moment), a.fromOn^a.toOn^literal.View^1)
}

// appendHolding adds a Boolean to an explanation, unless it always holds.
func appendHolding(into []lcg.Literal, view lcg.View) []lcg.Literal {
	if view == lcg.True {
		return into
	}
	return append(into, view.Literal())
}
