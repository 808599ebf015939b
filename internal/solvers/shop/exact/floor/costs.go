package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// addCosts bounds the objective by the sum of all costs. Those of setups are there already.
func (m *Model) addCosts() {
	if !m.whole() {
		return
	}
	for number, job := range m.shop.Jobs {
		if job.EarlyRate > 0 {
			m.charge(m.finished[number].negated(), -job.EarlyBefore, job.EarlyRate)
			m.early = true
		}
	}
	m.addMoves()
	if m.shop.Objective.Sums() {
		m.addSum()
	} else {
		m.addMaximum()
	}
	if m.cost.Terms == nil && !m.shop.Objective.Sums() {
		return
	}
	propagate := m.cost.Propagate
	if m.early {
		propagate = m.limitTiming
	}
	m.listen(m.schedule(propagate, cheap), append(viewsOf(m.cost), m.Objective^1)...)
}

// charge adds a cost for each unit by which a point lies above a threshold.
func (m *Model) charge(p point, threshold, rate int64) {
	if rate > 0 {
		m.cost.Terms = append(m.cost.Terms, p.plus(-threshold).times(rate))
	}
}

// chargeLine is charge where a point below the threshold earns as much.
func (m *Model) chargeLine(p point, threshold, rate int64) {
	least := min(m.lower(p), threshold)
	m.cost.Base += rate * (least - threshold)
	m.charge(p, least, rate)
}

func (m *Model) addSum() {
	rate := m.shop.MainRate()
	for number, finished := range m.finished {
		switch curve := m.shop.Curve(number); {
		case curve.Due == plant.Never:
		case curve.Straight:
			m.chargeLine(finished, curve.Due, rate*curve.Slope)
		case curve.Jump > 0:
			m.charge(count(m.reaches(finished.atLeast(curve.Due+1))), 0, rate*curve.Jump)
		default:
			m.charge(finished, curve.Due, rate*curve.Slope)
		}
	}
}

func (m *Model) addMaximum() {
	var lateness []point
	least := -plant.Never
	for number, finished := range m.finished {
		if due := m.shop.Curve(number).Due; due != plant.Never {
			lateness = append(lateness, finished.plus(-due))
			least = max(least, m.lower(finished)-due)
		}
	}
	greatest := point{view: m.Objective}
	if m.cost.Terms != nil || m.cost.Base != 0 || m.shop.MainRate() > 1 {
		greatest = m.integer(least, lcg.Horizon, meaning{})
		m.chargeLine(greatest, 0, m.shop.MainRate())
	}
	for _, late := range lateness {
		m.link(late, greatest, lcg.True)
	}
}

// chargeSetup adds the cost of a load's setup, which is the longest of some parts. One of those holds if the load is there.
func (m *Model) chargeSetup(leads lcg.View, parts pace) {
	var longest int64
	for _, p := range parts {
		longest = max(longest, p.work)
	}
	if longest == 0 || m.shop.Rates.Setup == 0 || !m.whole() {
		return
	}
	work := m.integer(0, longest, meaning{})
	m.charge(work, 0, m.shop.Rates.Setup)
	for i, p := range parts {
		m.clause(not(leads).Literal(), not(p.when).Literal(), work.atLeast(p.work))
		if slices.ContainsFunc(parts[:i], func(earlier part) bool { return earlier.work == p.work }) {
			continue
		}
		unlessShorter := []lcg.Literal{not(leads).Literal(), work.atLeast(p.work)}
		for _, other := range parts {
			if other.work < p.work {
				unlessShorter = append(unlessShorter, other.when.Literal())
			}
		}
		m.clause(unlessShorter...)
	}
}

// addMoves charges each step that is not kept. Those kept on a machine are in their former order.
func (m *Model) addMoves() {
	former := m.shop.Former
	if former == nil {
		return
	}
	gone := former.Count
	for number := range m.lanes {
		l := &m.lanes[number]
		seated := slices.DeleteFunc(slices.Clone(l.tasks), func(t *task) bool {
			return int(former.Seats[t.step.number].Machine) != number
		})
		slices.SortFunc(seated, func(a, b *task) int {
			return int(former.Seats[a.step.number].Place - former.Seats[b.step.number].Place)
		})
		gone -= len(seated)
		kept := make([]lcg.View, len(seated))
		for i, b := range seated {
			kept[i] = m.boolean(meaning{})
			m.require(not(kept[i]), b.on)
			m.charge(count(not(kept[i])), 0, m.shop.Rates.Move)
			for k := 0; k < i && !l.Unlimited; k++ {
				swapped := l.before.of(b, seated[k])
				if l.seniority(b) < l.seniority(seated[k]) {
					swapped = lcg.True // in a load too
				}
				m.require(not(kept[k]), not(kept[i]), not(swapped))
			}
		}
	}
	m.cost.Base += m.shop.Rates.Move * int64(gone)
}
