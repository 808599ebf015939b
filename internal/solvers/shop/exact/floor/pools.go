package floor

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// pool is a resource, or several that nothing tells apart. The search then only counts them, and they get their names
// when the plan is read.
type pool struct {
	number   int32
	members  []int32 // nil for a crew
	capacity int64
	slot     int64 // what several members are all held in multiples of
	calendar *calendar.Calendar
	mounted  bool

	holds    []hold
	precedes relation // among the holds
	profile
}

// partOf is the amount of which a need takes a whole number from each resource.
func (m *Model) partOf(need *plant.Need) int64 {
	if need.Amount%m.shop.Whole != 0 {
		return need.Amount
	}
	return m.shop.Whole
}

// addPools returns the pools that each need of the model chooses from. Resources make one if they have the same duty,
// and serve the same needs in parts of one size. Mounted tools, and those that running work might share, keep their names.
func (m *Model) addPools() (choices map[int32][]*pool) {
	needs, running := make([][]int32, len(m.shop.Resources)), make([]int, len(m.shop.Resources))
	choices = make(map[int32][]*pool)
	for _, s := range m.steps {
		for _, number := range needsOf(s) {
			_, seen := choices[number]
			choices[number] = nil
			for _, resource := range m.shop.Needs[number].Choices {
				if !seen {
					needs[resource] = append(needs[resource], number)
				}
				if s.Running {
					running[resource]++
				}
			}
		}
	}
	byLikeness := make(map[string]*pool)
	for number, resource := range m.shop.Resources {
		if needs[number] == nil {
			continue
		}
		slot := m.partOf(&m.shop.Needs[needs[number][0]])
		mixed := slices.ContainsFunc(needs[number], func(need int32) bool { return m.partOf(&m.shop.Needs[need]) != slot })
		likeness, capacity := fmt.Sprintf("%p %v", resource.Calendar, needs[number]), resource.Capacity
		if mixed || resource.Mounted || running[number] > 1 {
			likeness = fmt.Sprint(number)
		} else {
			capacity -= capacity % slot
		}
		p := byLikeness[likeness]
		if p == nil {
			p = &pool{number: int32(len(m.pools)), slot: slot, calendar: resource.Calendar, mounted: resource.Mounted}
			m.pools, byLikeness[likeness] = append(m.pools, p), p
			for _, need := range needs[number] {
				choices[need] = append(choices[need], p)
			}
		}
		p.members, p.capacity = append(p.members, int32(number)), p.capacity+capacity
	}
	return choices
}

// booking is an amount of a pool that the plan in hand holds.
type booking struct {
	operation        int
	need             int32
	from, to, amount int64
}

// name gives each booking of a pool members of its own. In the order of time, some are always free.
func (m *Model) name(p *pool, bookings []booking, t *plant.Timetable) {
	slices.SortStableFunc(bookings, func(a, b booking) int { return cmp.Compare(a.from, b.from) })
	named := make([][]booking, len(p.members))
	for _, b := range bookings {
		lacking := b.amount
		for i, member := range p.members {
			named[i] = slices.DeleteFunc(named[i], func(earlier booking) bool { return earlier.to <= b.from })
			free := m.shop.Resources[member].Capacity
			for _, earlier := range named[i] {
				free -= earlier.amount
			}
			b.amount = lacking
			if len(p.members) > 1 {
				b.amount = min(lacking, free-free%p.slot)
			}
			if b.amount > 0 {
				use := plant.Use{Need: b.need, Resource: member, Amount: b.amount}
				t.Uses[b.operation] = append(t.Uses[b.operation], use)
				named[i], lacking = append(named[i], b), lacking-b.amount
			}
		}
	}
}
