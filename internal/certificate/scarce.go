package certificate

import (
	"cmp"
	"slices"

	"takt/internal/model"
)

// Scarcity is something that the prices show to be dear. It has machines, or resources, or a material.
type Scarcity struct {
	Machines, Resources []string
	Material            string
	// Worth is the most that the bound could fall, in ticks of the objective, with one more such machine or resource
	// on the same hours, or with all deliveries of the material at the start. It is a hint, and no promise: it is what
	// the first small part is worth, scaled up. For makespan and maximum lateness, only the order means anything.
	Worth float64
	// From and To, in ticks, hold the middle four fifths of the worth. For a material, they are when it runs short.
	From, To int64
}

// Scarcities lists what has a price, dearest first.
func (c *Certificate) Scarcities(in *model.Instance) ([]Scarcity, error) {
	m, err := c.resolve(in)
	if err != nil {
		return nil, err
	}
	var all []Scarcity
	add := func(s Scarcity, from, to []int64, worths []float64) {
		s.spread(from, to, worths)
		s.Worth /= float64(c.Denominator)
		if s.Worth > 0 {
			all = append(all, s)
		}
	}
	addSteps := func(s Scarcity, steps *Steps, worked func(int64) int64) {
		worths := make([]float64, len(steps.Prices))
		for k, price := range steps.Prices {
			worths[k] = float64(price) * float64(worked(steps.Times[k+1])-worked(steps.Times[k]))
		}
		add(s, steps.Times, steps.Times[1:], worths)
	}
	for i := range c.Curves {
		steps := &c.Curves[i].Steps
		if machine := slices.Index(m.curves, steps); machine >= 0 {
			addSteps(Scarcity{Machines: c.Curves[i].Machines}, steps, m.Machines[machine].Calendar.Worked)
		}
	}
	for i := range c.Crews {
		steps := &c.Crews[i].Steps
		resource := slices.IndexFunc(m.crews, func(crews []*Steps) bool { return slices.Contains(crews, steps) })
		if resource >= 0 {
			addSteps(Scarcity{Resources: c.Crews[i].Resources}, steps, m.Resources[resource].Calendar.Worked)
		}
	}
	for material, stock := range m.stock {
		add(Scarcity{Material: stock.Material}, stock.Times, stock.Times, m.worthOfDeliveries(material))
	}
	slices.SortStableFunc(all, func(a, b Scarcity) int { return cmp.Compare(b.Worth, a.Worth) })
	return all, nil
}

// worthOfDeliveries is, for each of a material's priced times, the price of all that comes only then or later.
func (m *pricedShop) worthOfDeliveries(material int) []float64 {
	stock := &m.stock[material]
	worths := make([]float64, len(stock.Times))
	for _, receipt := range m.Materials[material].Receipts {
		for k := 0; k < len(worths) && stock.Times[k] <= receipt.At; k++ {
			worths[k] += float64(stock.Prices[k]) * float64(receipt.Amount)
		}
	}
	return worths
}

// spread adds up the worths of some stretches of time, and finds where most of that lies.
func (s *Scarcity) spread(from, to []int64, worths []float64) {
	for _, worth := range worths {
		s.Worth += worth
	}
	var before float64
	for k, worth := range worths {
		if before <= 0.1*s.Worth {
			s.From = from[k]
		}
		if before < 0.9*s.Worth {
			s.To = to[k]
		}
		before += worth
	}
}
