package floor

import (
	"cmp"
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// wide is the model as it was made, to come back to after each neighbourhood.
type wide struct {
	mark *lcg.Mark
	lagIndex
	spare lagIndex // the narrow one, for its memory
}

// Widen undoes [Model.Keep], and forgets all that was learned. Call it once before any search too.
func (m *Model) Widen() {
	if m.wide == nil {
		m.settle()
		m.index()
		m.wide = &wide{mark: m.Mark(), lagIndex: m.lagIndex}
		return
	}
	m.Rewind(m.wide.mark)
	m.lagIndex = m.wide.lagIndex
}

// Keep narrows a widened model to the plans that are like the one it follows, and cost no more than a limit.
//
// Operations that are not free keep their machines, their resources and their order among themselves, but not their
// times. A free one goes anywhere, except past one that is on another side of it: sides are -1, 0 and 1.
// Until a plan is found, decisions on the free ones do not follow the old, so that the search drifts among equals.
// It reports false if it sees at once that there is no such plan.
func (m *Model) Keep(free []bool, side []int8, limit int64) bool {
	m.loose = free
	holds := m.Fix(point{view: m.Objective}.atMost(limit))
	for _, variable := range m.choices {
		means := &m.meanings[variable]
		kept := !free[means.a] && !free[means.b]
		if kept || side[means.a] != side[means.b] {
			p := point{view: lcg.View(2 * variable)}
			holds = holds && m.Fix(p.atLeast(m.guided(p))) && m.Fix(p.atMost(m.guided(p)))
		}
	}
	m.Work += 8 * len(m.choices)
	for _, p := range m.pools {
		holds = holds && (p.members == nil || m.chain(p, free))
	}
	if !holds || !m.settle() {
		return false
	}
	m.lagIndex = m.wide.spare
	m.index()
	m.wide.spare = m.lagIndex
	return true
}

// supply is an amount of a pool that a hold hands on when it ends. Without a hold, it has not been used yet.
type supply struct {
	*hold
	amount int64
}

// chain has each hold that is not free take its amount from some that end before it, and follow those. Then these
// holds never overload the pool among themselves, however they slide (Policella and others 2004).
func (m *Model) chain(p *pool, free []bool) bool {
	var holds []*hold
	for i := range p.holds {
		if h := &p.holds[i]; !free[h.step.number] && m.guided(h.units) > 0 {
			holds = append(holds, h)
		}
	}
	slices.SortStableFunc(holds, func(a, b *hold) int { return cmp.Compare(m.guided(a.from), m.guided(b.from)) })
	supplies := []supply{{nil, p.capacity}}
	for _, h := range holds {
		for lacking := h.unit * m.guided(h.units); lacking > 0; {
			i := m.bestSupply(p, supplies, h)
			if i < 0 {
				break // the plan did not say who holds what a load needs once
			}
			from := &supplies[i]
			if from.hold != nil && !m.apart(from.hold, h) && !m.Fix(p.precedes[from.place][h.place].Literal()) {
				return false
			}
			taken := min(lacking, from.amount)
			lacking, from.amount = lacking-taken, from.amount-taken
			if from.amount == 0 {
				supplies = slices.Delete(supplies, i, i+1)
			}
		}
		supplies = append(supplies, supply{h, h.unit * m.guided(h.units)})
	}
	return true
}

// bestSupply is the one that ties a hold least: one that it follows anyway, or else the one that ends first.
func (m *Model) bestSupply(p *pool, supplies []supply, h *hold) (best int) {
	best = -1
	var bestEnd int64
	m.Work += 30 + 10*len(supplies)
	for i, s := range supplies {
		end := -int64(lcg.Horizon)
		if s.hold != nil {
			end = m.guided(s.to)
		}
		if end > m.guided(h.from) {
			continue
		}
		if s.hold != nil && (m.Holds(p.precedes[s.place][h.place]) || m.apart(s.hold, h)) {
			return i
		}
		if best < 0 || end < bestEnd {
			best, bestEnd = i, end
		}
	}
	return best
}
