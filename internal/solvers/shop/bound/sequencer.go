package bound

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Multipliers is where the search for the jobs' multipliers stands.
type Multipliers struct {
	ByJob []float64
	Level int // each has finer slots than the last
	Done  bool
}

// sequencer bounds a [book] by relaxing "each order exactly once". Every order pays its multiplier, and each machine
// earns them back along the cheapest of [paths].
//
// Only a look at all nodes proves anything, and that is slow. So between looks a [bundle] climbs on the few nodes that
// were near the cheapest path. If the next look shows that it went astray, it goes back, with that look's nodes added.
type sequencer struct {
	*Bounds
	*Multipliers
	table  *orderTable
	paths  *paths
	bundle bundle

	best      []float64 // the multipliers of the best look, by order
	bestValue float64
	history   []float64 // bestValue, after each look at this level
	nearness  []float32 // by slot and order: the least slack in recent looks, with older ones counting as further
	reach     float64   // the slack beyond which nodes are passed over
	trust     float64   // how much the bundle may gain before the next look
	steps     int       // that it may still take; 0 during a look
}

func newSequencer(b *Bounds, table *orderTable) *sequencer {
	s := &sequencer{Bounds: b, Multipliers: &b.state.Multipliers, table: table}
	if s.ByJob == nil {
		s.ByJob = make([]float64, len(b.shop.Jobs))
		copy(s.ByJob, b.state.Prices.RouteCosts)
	}
	s.open()
	return s
}

// slot is the length of a level's slots: the shortest that keeps a look within its share of work, and of memory.
func (s *sequencer) slot(level int) int64 {
	table, jobs := s.table, float64(len(s.table.Jobs))
	slots := min(1e8*math.Pow(4, float64(level))/jobs/float64(40+len(table.setups)), float64(s.memory)/jobs/80)
	return int64(math.Ceil(float64(table.span)/slots/float64(table.unit))) * table.unit
}

// open begins a level.
func (s *sequencer) open() {
	slot := s.slot(s.Level)
	b := s.table.book(slot)
	if b == nil || 2*len(b.orders) < len(s.ByJob) || s.Level > 0 && slot == s.slot(s.Level-1) {
		s.Done = true
		return
	}
	s.paths, s.bestValue, s.history = newPaths(b), math.Inf(-1), nil
	s.nearness = slices.Repeat([]float32{math.MaxFloat32}, (b.slots+1)*len(b.orders))
	s.best = search.Column(b.orders, func(o order) float64 { return s.ByJob[o.job] })
	typical := 0.0 // what a job's worth of delay costs
	for _, o := range b.orders {
		typical += (o.fine + o.weight*float64(o.work)*float64(slot)) / float64(len(b.orders))
	}
	s.bundle = bundle{centre: s.best, shape: s.shape(), stride: typical * 0.1}
	s.reach, s.trust = typical*2, typical*float64(len(b.orders))*0.1
	s.look(s.best)
}

// shape moves multipliers as a change in the price of time would: by the orders' lengths, and together for all that
// the prices finish by some moment. A smaller part moves each alone.
func (s *sequencer) shape() func([]float64) []float64 {
	orders, finishes := s.paths.orders, s.finishes
	byTime := search.Rising(search.Column(orders, func(o order) int64 {
		if finishes == nil {
			return s.shop.Jobs[o.job].Due
		}
		return finishes[o.job]
	}))
	n, mean := float64(len(orders)), float64(s.paths.slots)*s.paths.machines/float64(len(orders))
	lengths := search.Column(orders, func(o order) float64 { return float64(o.work)/mean + 0.2 })
	return func(slope []float64) []float64 {
		direction, sum := make([]float64, len(slope)), 0.0
		for _, o := range byTime {
			sum += slope[o] * lengths[o]
			direction[o] = sum
		}
		sum = 0
		for _, o := range slices.Backward(byTime) {
			sum += direction[o]
			direction[o] = lengths[o]*sum/n*20 + slope[o]*lengths[o]
		}
		return direction
	}
}

func (s *sequencer) look(multipliers []float64) {
	s.paths.allow(nil)
	s.paths.begin(multipliers)
	s.steps = 0
}

func (s *sequencer) turn(meter *search.Meter) (more bool) {
	for !s.Done && !meter.Spend(1) {
		switch p := s.paths; {
		case s.steps > 0:
			meter.Spend(s.step())
		case p.slot <= p.slots:
			meter.Spend(p.advance())
		default:
			meter.Spend(s.conclude())
		}
	}
	return !s.Done
}

// cut gives the bundle the path in hand, and returns its bound. An order that could end after the last slot pays no
// more than that would cost.
func (s *sequencer) cut() (value float64, work int) {
	p := s.paths
	value, slope := p.outside+p.machines*p.value(), make([]float64, len(p.orders))
	for i, o := range p.orders {
		value += min(p.earned[i], o.escape)
		if p.earned[i] < o.escape {
			slope[i] = 1
		}
	}
	p.follow(func(order int32) { slope[order] -= p.machines })
	return value, s.bundle.add(p.earned, value, slope) + 10*len(slope)
}

// margin covers the rounding in a bound. A path has no more orders than the shortest could fill it with, and each adds
// an error of 2^-53 of a sum that is no more than that many times the largest term.
func (s *sequencer) margin() float64 {
	p, largest, shortest := s.paths, 0.0, math.MaxInt
	for i := range p.orders {
		largest, shortest = max(largest, math.Abs(p.earned[i])+p.cost(&p.orders[i], p.slots)), min(shortest, p.orders[i].work)
	}
	terms := float64(p.slots/shortest + len(s.ByJob))
	return 0x1p-50 * terms * (p.machines*terms*largest + p.outside)
}

// step tries one point on the near nodes.
func (s *sequencer) step() int {
	p, b := s.paths, &s.bundle
	point, promised, work := b.next()
	for p.begin(point); p.slot <= p.slots; {
		work += p.advance()
	}
	value, more := s.cut()
	switch gain := value - b.value; {
	case gain > promised/2:
		b.stride *= 1.2
		fallthrough
	case gain > 0:
		b.centre, b.value = point, value
	case gain < -promised:
		b.stride *= 0.97
	}
	s.steps--
	if s.steps == 0 || b.value > s.bestValue+s.trust {
		s.look(b.centre)
	}
	return work + more
}

// conclude reports what a look has proved, and sends the bundle on from the best.
func (s *sequencer) conclude() (work int) {
	const patience = 20
	p, b := s.paths, &s.bundle
	value, work := s.cut()
	gain, predicted := value-s.bestValue, b.value-s.bestValue
	if len(s.history) > 0 && gain > predicted*0.3 {
		s.trust = max(s.trust, 2*predicted)
	} else if gain < 0 {
		s.trust = max(predicted, s.trust/4) * 0.7
		b.stride *= 0.5
	}
	if value > s.bestValue {
		s.best, s.bestValue = p.earned, value
		for i, o := range p.orders {
			s.ByJob[o.job] = s.best[i]
		}
		if bound := math.Ceil(min(value-s.margin(), float64(plant.Never))); bound > 0 && !s.prove("paths", int64(bound)) {
			s.Done = true
			return work
		}
	}
	s.history = append(s.history, s.bestValue)
	if n := len(s.history); n > patience && !(s.bestValue-s.history[n-1-patience] > 1e-4*math.Abs(s.bestValue)) {
		s.Level++
		s.open()
		return work
	}
	b.centre, b.value, s.steps = s.best, s.bestValue, 50
	return work + s.narrow()
}

// narrow allows only the nodes that have lately been nearest to the cheapest path.
func (s *sequencer) narrow() (work int) {
	p := s.paths
	slack, work := p.near(s.reach)
	for i := range s.nearness {
		s.nearness[i] += float32(s.reach * 0.03)
	}
	for i, l := range p.labels {
		at := int(l.slot)*len(p.orders) + int(l.order)
		s.nearness[at] = min(s.nearness[at], slack[i])
	}
	var near []float32
	for _, x := range s.nearness {
		if float64(x) <= s.reach {
			near = append(near, x)
		}
	}
	limit := float32(s.reach)
	if wanted := len(slack)/40 + 20*len(p.orders); len(near) > wanted {
		slices.Sort(near)
		limit = near[wanted]
	}
	s.reach = max(1.3*float64(limit), s.reach/4)
	nodes := make([][]int32, p.slots+1)
	for at, x := range s.nearness {
		if x <= limit {
			nodes[at/len(p.orders)] = append(nodes[at/len(p.orders)], int32(at%len(p.orders)))
		}
	}
	p.allow(nodes)
	return work + 2*len(s.nearness) + 30*len(near)
}
