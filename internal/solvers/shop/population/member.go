package population

import (
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Member is a valid plan, in the order of its starts.
type Member struct {
	Objective      int64
	Order, Machine []int32
}

// memberOf is nil if the plan breaks a rule.
func memberOf(shop *plant.Shop, plan model.Plan) *Member {
	times, err := shop.Decode(plan.Order, plan.Machine)
	if err != nil {
		return nil
	}
	order := search.Pick(times.Order, search.Rising(search.Pick(times.Start, times.Order)))
	narrow := func(i int) int32 { return int32(i) }
	return &Member{shop.Total(times.Finished), search.Column(order, narrow), search.Column(plan.Machine, narrow)}
}

// blend is a plan on the way from one member to another. Each operation's rank is a weighted mean of its two, so
// every order that they share, the routes' among them, is kept.
func blend(a, b *Member, random *search.Random) model.Plan {
	weight, rank := int64(300+random.Below(400)), make([]int64, len(a.Order))
	machine := make([]int, len(a.Order))
	for k := range a.Order {
		rank[a.Order[k]] += weight * int64(k)
		rank[b.Order[k]] += (1000 - weight) * int64(k)
		if machine[k] = int(b.Machine[k]); int64(random.Below(1000)) < weight {
			machine[k] = int(a.Machine[k])
		}
	}
	return model.Plan{Order: search.Rising(rank), Machine: machine}
}

// splice follows one member up to a place, then the other, then the first again, each time with the operations that
// are left. Unlike a blend it keeps neighbours together, and so their setups. No operation overtakes one it waits for.
func splice(a, b *Member, random *search.Random) model.Plan {
	n := len(a.Order)
	plan, placed := model.Plan{Order: make([]int, 0, n), Machine: make([]int, n)}, make([]bool, n)
	follow := func(m *Member, until int) {
		for _, i := range m.Order {
			if !placed[i] && len(plan.Order) < until {
				plan.Order, plan.Machine[i], placed[i] = append(plan.Order, int(i)), int(m.Machine[i]), true
			}
		}
	}
	cut, other := random.Below(n), random.Below(n)
	follow(a, min(cut, other))
	follow(b, max(cut, other))
	follow(a, n)
	return plan
}

// places is each operation's place on its machine.
func (m *Member) places(machines int) []int32 {
	places, counts := make([]int32, len(m.Order)), make([]int32, machines)
	for _, i := range m.Order {
		places[i] = counts[m.Machine[i]]
		counts[m.Machine[i]]++
	}
	return places
}

// otherMachine is how many places a change of machine counts for.
const otherMachine = 4

// distances is, for each of the others, how many places the operations are from those that they have in m.
func (m *Member) distances(others []*Member, machines int) []float64 {
	own := m.places(machines)
	return search.Column(others, func(other *Member) float64 {
		distance := 0
		for i, place := range other.places(machines) {
			if other.Machine[i] != m.Machine[i] {
				distance += otherMachine
			} else {
				distance += int(max(place-own[i], own[i]-place))
			}
		}
		return float64(distance)
	})
}
