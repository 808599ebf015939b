package floor

import "takt/internal/solvers/tools/lcg"

// meaning is what a variable decides, and for which steps.
type meaning struct {
	kind kind
	a, b int32 // operations
	lag  int32 // of a precedence
}

type kind int32

const (
	derived    kind = iota // it follows from the others
	ownChoice              // of a's machine or resources
	order                  // a goes before b, or else they are the other way round or on different machines
	sharing                // of a load
	exclusion              // a goes before b, which some rule may call for
	precedence             // the same, but decided only where a pool is crowded
	moment                 // when a hold begins; it is split at the bound that a conflict last turned on
)

func own(s *step) meaning { return between(ownChoice, s, s) }

func between(k kind, a, b *step) meaning {
	return meaning{kind: k, a: int32(a.number), b: int32(b.number)}
}

// priority says what is branched on first, until conflicts tell better.
func (k kind) priority() float64 {
	return [...]float64{derived: 0, ownChoice: 1, order: 0.6, sharing: 0.7, exclusion: 0.2}[k]
}

// Next takes the next decision, once nothing more follows from the last. It says Settled when the plan can be read.
func (m *Model) Next() lcg.Outcome {
	m.tightenings = 0
	m.decisions++
	m.Work += 10
	for view, found := m.MostActive(); found; view, found = m.MostActive() {
		decision := m.lean(view)
		if !m.Entails(decision) && !m.Entails(decision.Not()) {
			m.Decide(decision)
			return lcg.Unfinished
		}
		m.Park()
	}
	if m.early {
		if outcome := m.timeBest(); outcome != lcg.Settled {
			return outcome
		}
	}
	return m.relieve()
}

// lean is the decision to try first: that of the plan to follow, or else the order that the earliest starts suggest.
func (m *Model) lean(view lcg.View) lcg.Literal {
	variable, means := point{view: view}, m.meanings[view/2]
	if means.kind == moment {
		later := m.Contested(view)
		if m.follow(means) && m.guide[view/2] >= later.Bound {
			return later
		}
		return later.Not()
	}
	wanted := m.Upper(view)
	if m.follow(means) {
		wanted = min(wanted, m.guide[view/2])
	} else if means.kind == order || means.kind >= exclusion {
		if m.lower(m.stepOf[means.a].start) > m.lower(m.stepOf[means.b].start) {
			wanted = 0
		}
	}
	if wanted > m.Lower[view] {
		return variable.atLeast(wanted)
	}
	return variable.atMost(m.Lower[view])
}

// follow reports whether a decision leans on the plan to follow.
func (m *Model) follow(means meaning) bool {
	return m.guide != nil && (m.loose == nil || means.kind == derived || !m.loose[means.a] && !m.loose[means.b])
}

// value is a time in the plan in hand, once all Booleans are decided.
func (m *Model) value(p point) int64 {
	if m.early {
		return valueOf(m.values, p)
	}
	return m.lower(p)
}

// guided is a point in the plan to follow.
func (m *Model) guided(p point) int64 { return valueOf(m.guide, p) }

func valueOf(values []int64, p point) int64 {
	if p.view&1 == 1 {
		return p.offset - values[p.view/2]
	}
	return p.offset + values[p.view/2]
}
