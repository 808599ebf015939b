package floor

import "slices"

// mostCrews limits what crews add to the work of propagation.
const mostCrews = 24

// crews is pools that count several others together: all who have one skill, or one of several. They say nothing new,
// but they see that too many are needed before anyone is chosen.
func (m *Model) crews() (crews []*pool) {
	var sets [][]*pool
	add := func(set []*pool) {
		if len(set) > 1 && len(sets) < mostCrews && !slices.ContainsFunc(sets, func(s []*pool) bool { return slices.Equal(s, set) }) {
			sets = append(sets, set)
		}
	}
	var all []*pool
	for _, s := range m.steps {
		for _, d := range s.demands {
			add(d.pools)
			if len(d.pools) > 1 {
				all = union(all, d.pools)
			}
		}
	}
	add(all)
	for i := 0; i < len(sets); i++ {
		for _, other := range sets[:i] {
			if both := union(sets[i], other); len(both) < len(sets[i])+len(other) {
				add(both)
			}
		}
	}
	for _, set := range sets {
		crews = append(crews, m.crewOf(set))
	}
	return crews
}

func union(a, b []*pool) []*pool {
	both := slices.Concat(a, b)
	slices.SortFunc(both, func(p, q *pool) int { return int(p.number - q.number) })
	return slices.Compact(both)
}

// crewOf holds the needs that can be met from nothing but some pools.
func (m *Model) crewOf(set []*pool) *pool {
	crew := &pool{}
	for _, p := range set {
		crew.capacity += p.capacity
	}
	for _, s := range m.steps {
		var uses []*use
		for _, d := range s.demands {
			if len(union(set, d.pools)) == len(set) {
				uses = append(uses, &d.use)
			}
		}
		m.addHolds(crew, s, uses)
	}
	return crew
}
