package floor

import (
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// cycles finds lags that push each other round and round. Left alone they would creep to the horizon, perhaps a tick
// at a time.
type cycles struct {
	trails []trail // by view
	round  int32   // of propagation
	walks  int32
	cycle  []*lag
}

// trail is how a view was last raised.
type trail struct {
	by     int32 // lag
	round  int32
	raises int32 // in that round
	walk   int32 // that last came by
}

// watchCycles notes that a lag has raised its far end. If that happens again and again, it looks for a cycle behind it.
func (m *Model) watchCycles(l *lag) bool {
	t := &m.trails[l.to]
	if t.round != m.round {
		t.round, t.raises = m.round, 0
	}
	t.by = l.number
	t.raises++
	if t.raises%2 == 1 {
		return true
	}
	m.walks++
	m.cycle = m.cycle[:0]
	view := l.to
	for t.walk != m.walks {
		by := &m.lags[t.by]
		if t.round != m.round || t.raises == 0 || !m.Holds(by.when) {
			return true
		}
		m.Work += 3
		t.walk, m.cycle = m.walks, append(m.cycle, by)
		view, t = by.from, &m.trails[by.from]
	}
	first := slices.IndexFunc(m.cycle, func(l *lag) bool { return l.to == view })
	slices.Reverse(m.cycle[first:])
	return m.cut(m.cycle[first:])
}

// cut goes round a cycle once. If that gains time, it does so from each later start too, until a break comes into play.
func (m *Model) cut(cycle []*lag) bool {
	view, now := cycle[0].from, m.Moment()
	start := m.Lower[view]
	at, leeway := start, int64(lcg.Horizon)
	var gain int64
	everywhere := true // the gain holds wherever the cycle lies
	m.because = m.because[:0]
	for _, l := range cycle {
		shortest, exists := m.shortest(l)
		gain, everywhere = gain+shortest, everywhere && exists
		leeway = min(leeway, m.leeway(l, at))
		at = m.reach(l, at, now)
		if at < -lcg.Horizon || at > lcg.Horizon {
			return true // the lags themselves will tell
		}
		m.because = append(m.explainPace(m.because, l.timed, now), l.when.Literal())
	}
	switch {
	case everywhere && gain > 0:
		return m.Fail(m.because)
	case at <= start:
		return true
	}
	m.because = append(m.because, lcg.Literal{View: view, Bound: start})
	return m.Imply(lcg.Literal{View: view, Bound: min(start+leeway, lcg.Horizon) + 1}, m.Because(m.because))
}
