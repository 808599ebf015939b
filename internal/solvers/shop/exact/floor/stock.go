package floor

import (
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// taker is a step that takes an amount of the material in hand.
type taker struct {
	*step
	amount int64
	demand []lcg.Term // what is taken before it, and the supply that has not come by then
}

// addStock lets a step start only once what has come covers its own amount, and all that is taken before it.
// Of steps that start together the later in the list counts the others, so the last of them counts all.
func (m *Model) addStock() {
	takers := make([][]*taker, len(m.shop.Materials))
	for _, s := range m.steps {
		for _, taken := range s.Takes {
			takers[taken.Material] = append(takers[taken.Material], &taker{step: s, amount: taken.Amount})
		}
	}
	for material := range takers {
		if takers[material] != nil {
			m.addMaterial(int32(material), takers[material])
		}
	}
}

func (m *Model) addMaterial(material int32, takers []*taker) {
	there, receipts, makers := m.supplies(material)
	var demand int64
	for _, t := range takers {
		demand += t.amount
	}
	if demand <= there {
		return
	}
	for i, b := range takers {
		for _, a := range takers[:i] {
			first := m.boolean(between(order, a.step, b.step))
			m.link(a.start, b.start, first)
			m.link(b.start.plus(1), a.start, not(first))
			b.demand = append(b.demand, count(first).times(a.amount))
			a.demand = append(a.demand, count(not(first)).times(b.amount))
		}
	}
	for _, t := range takers {
		supply := there
		expect := func(come lcg.View, amount int64) {
			t.demand, supply = append(t.demand, count(not(come)).times(amount)), supply+amount
		}
		for _, receipt := range receipts {
			expect(m.reaches(t.start.atLeast(receipt.At)), receipt.Amount)
		}
		for _, job := range makers {
			made := m.boolean(between(exclusion, m.stepOf[m.shop.Jobs[job].Last], t.step))
			m.link(m.finished[job], t.start, made)
			expect(made, m.shop.Jobs[job].Makes.Amount)
		}
		m.atMost(supply-t.amount, t.demand)
	}
}

// supplies is what there is of a material from the start, what comes later, and the jobs that make it.
// What a job makes that is not modelled counts as there.
func (m *Model) supplies(material int32) (there int64, receipts []plant.Receipt, makers []int) {
	for _, receipt := range m.shop.Materials[material].Receipts {
		if receipt.At <= m.earliest {
			there += receipt.Amount
		} else {
			receipts = append(receipts, receipt)
		}
	}
	for number := range m.shop.Jobs {
		switch job := &m.shop.Jobs[number]; {
		case job.Makes == nil || job.Makes.Material != material:
		case m.stepOf[job.Last] == nil:
			there += job.Makes.Amount
		default:
			makers = append(makers, number)
		}
	}
	return there, receipts, makers
}
