package floor

import (
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// With a cost for earliness, the least times that the lags allow are not the best. The best are the solution of a
// linear program, whose dual is a flow: a unit that runs from an early job along lags to a late one shows that one of
// them must pay for the path's length. So nothing is searched for tick by tick.

// channel is an arc of the flow. Channels come in pairs; the second takes back what the first has carried.
type channel struct {
	from, to     int32 // variables, or one of the two ends
	length, room int64
	lag          *lag        // that it stands for, or else
	bound        lcg.Literal // that it rests on
}

// timing is the scratch space of that flow.
type timing struct {
	channels     []channel
	distance     []int64 // by variable
	via          []int32
	source, sink int32
	tightenings  int // of the costs, since the last decision
}

// mostTightenings is how often the costs may narrow the times in a row. An early job and a late one that hang together
// would otherwise push each other along, a tick at a time.
const mostTightenings = 8

// limitTiming propagates the sum of the costs.
func (m *Model) limitTiming() bool {
	m.tightenings++
	if m.tightenings <= mostTightenings {
		return m.cost.Propagate()
	}
	return true
}

// timeBest finds the cheapest times that the decisions allow, and leaves them in the plan in hand.
// A lag over breaks counts only in part, so it may have to decide first which stretch of time one lies in.
func (m *Model) timeBest() lcg.Outcome {
	m.layChannels()
	total := m.cost.Base
	for {
		m.findLongest(false)
		gain := m.distance[m.sink]
		if gain <= 0 {
			break
		}
		term := lcg.Term{Weight: m.augment()}
		total = min(total, lcg.Horizon) + term.Cost(gain)
	}
	if total > m.Upper(m.Objective) {
		m.Fail(m.explainFlow(total))
		return lcg.Conflict
	}
	m.findLongest(true)
	m.values = m.values[:0]
	for variable, at := range m.distance[:m.source] {
		m.values = append(m.values, max(m.Lower[2*variable], at))
	}
	for i := 0; i < len(m.lags); i += 2 {
		l := &m.lags[i]
		if l.timed == nil || !m.Holds(l.when) || m.reach(l, m.values[l.from/2], m.Moment()) <= m.values[l.to/2] {
			continue
		}
		near := m.Lower[l.from]
		standsUntil := m.origin(l, m.reach(l, near, m.Moment())+1, m.Moment()).Bound - 1
		m.Decide(point{view: l.from}.atMost(max(near+m.leeway(l, near), standsUntil)))
		return lcg.Unfinished
	}
	return lcg.Settled
}

func (m *Model) addChannel(c channel) {
	m.channels = append(m.channels, c, channel{from: c.to, to: c.from, length: -c.length})
}

func (m *Model) layChannels() {
	m.channels, m.source = m.channels[:0], int32(len(m.meanings))
	m.sink = m.source + 1
	bounded := make(map[lcg.View]bool)
	bound := func(view lcg.View) {
		if view &^= 1; bounded[view] {
			return
		}
		bounded[view] = true
		low, high := lcg.Literal{View: view, Bound: m.Lower[view]}, lcg.Literal{View: view ^ 1, Bound: m.Lower[view^1]}
		m.addChannel(channel{from: m.source, to: int32(view / 2), length: low.Bound, room: plant.Never, bound: low})
		if high.Bound > -lcg.Horizon/2 {
			m.addChannel(channel{from: int32(view / 2), to: m.sink, length: high.Bound, room: plant.Never, bound: high})
		}
	}
	for _, t := range m.cost.Terms {
		bound(t.View)
		c := channel{from: int32(t.View / 2), to: m.sink, length: -t.Threshold, room: t.Weight}
		if t.View&1 == 1 {
			c.from, c.to = m.source, c.from
		}
		m.addChannel(c)
	}
	for i := 0; i < len(m.lags); i += 2 {
		l := &m.lags[i]
		if !m.Holds(l.when) {
			continue
		}
		bound(l.from)
		bound(l.to)
		length, exists := m.shortest(l)
		if m.even(l) {
			length, exists = m.reach(l, m.Lower[l.from], m.Moment())-m.Lower[l.from], true
		}
		if exists {
			m.addChannel(channel{from: int32(l.from / 2), to: int32(l.to / 2), length: length, room: plant.Never, lag: l})
		}
	}
	m.Work += 2*len(m.lags) + 30*len(m.channels)
}

// even reports whether a lag over working time has one length, wherever its near end may still lie.
func (m *Model) even(l *lag) bool {
	if l.timed == nil {
		return false
	}
	w, known := m.workOf(l.timed, m.Moment())
	return known && w.calendar != nil && m.Lower[l.from]+m.leeway(l, m.Lower[l.from]) >= m.Upper(l.from)
}

// findLongest finds the longest paths over channels that have room (Bellman and Ford): from the source, or from both
// ends. Those from both are the least of the best times, once the flow is complete.
func (m *Model) findLongest(both bool) {
	m.distance, m.via = m.distance[:0], append(m.via[:0], make([]int32, m.sink+1)...)
	for range m.sink + 1 {
		m.distance = append(m.distance, -plant.Never)
	}
	m.distance[m.source] = 0
	if both {
		m.distance[m.sink] = 0
	}
	for changed := true; changed; {
		changed = false
		m.Work += 2 * len(m.channels)
		for i := range m.channels {
			c := &m.channels[i]
			if c.room > 0 && m.distance[c.from] > -plant.Never && m.distance[c.from]+c.length > m.distance[c.to] {
				m.distance[c.to], m.via[c.to], changed = m.distance[c.from]+c.length, int32(i), true
			}
		}
	}
}

// augment sends all that it can along the longest path.
func (m *Model) augment() (amount int64) {
	amount = plant.Never
	for at := m.sink; at != m.source; at = m.channels[m.via[at]].from {
		amount = min(amount, m.channels[m.via[at]].room)
	}
	for at := m.sink; at != m.source; at = m.channels[m.via[at]].from {
		m.channels[m.via[at]].room -= amount
		m.channels[m.via[at]^1].room += amount
	}
	return amount
}

// explainFlow names what the flow runs through.
func (m *Model) explainFlow(total int64) []lcg.Literal {
	m.because = append(m.because[:0], point{view: m.Objective}.atMost(min(total-1, lcg.Horizon)))
	for i := 0; i < len(m.channels); i += 2 {
		switch c := &m.channels[i]; {
		case m.channels[i+1].room == 0:
		case c.lag == nil:
			m.because = append(m.because, c.bound)
		default:
			m.because = append(m.explainPace(m.because, c.lag.timed, m.Moment()), c.lag.when.Literal())
			if near := (point{view: c.lag.from}); m.even(c.lag) {
				m.because = append(m.because, near.atLeast(m.lower(near)), near.atMost(m.upper(near)))
			}
		}
	}
	return m.because
}
