package floor

import "slices"

// mostCrews limits what crews add to the work of propagation.
const mostCrews = 24

// crews is pools that count several others together: all who have one skill, or one of several. They say nothing new,
// but they see that too many are needed before anyone is chosen.
func (m *Model) crews() (crews []*pool) {
	var sets [][]*pool
	add := func(set []*pool) {
		known := slices.ContainsFunc(sets, func(other []*pool) bool { return slices.Equal(other, set) })
		if len(set) > 1 && len(sets) < mostCrews && !known {
			sets = append(sets, set)
		}
	}
	var all []*pool
	for _, s := range m.steps {
		for _, d := range s.demands {
			add(d.pools)
			if len(d.pools) > 1 {
				all = append(all, d.pools...)
			}
		}
	}
	add(union(all, nil))
	for i := 1; i < len(sets); i++ { // the list grows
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
	crew, member := &pool{}, make(map[*pool]bool)
	for _, p := range set {
		crew.capacity, member[p] = crew.capacity+p.capacity, true
	}
	for _, s := range m.steps {
		var uses []*use
		for _, d := range s.demands {
			if !slices.ContainsFunc(d.pools, func(p *pool) bool { return !member[p] }) {
				uses = append(uses, &d.use)
			}
		}
		m.addHolds(crew, s, uses)
	}
	return crew
}
