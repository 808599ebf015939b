package compact

import (
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// seatSoonest gives a load that is not booked its first start within a span, behind prev. It finishes no later than it
// did. If there is no such start, the load is as it was.
func (c *compactor) seatSoonest(l, prev *load, ready, latest int64) (found bool) {
	var setup int64
	if !l.machine.Unlimited {
		setup = c.setup(prev, l)
	}
	best := l.seat
	running := c.shop.Operations[l.operations[0]].Running
	for crew := range c.crews(l, setup, running) {
		s, fits := c.fit(l, prev, crew, setup, ready, latest, true)
		if fits && s.finish <= l.finish && c.feeds(l, &s) {
			best, found, latest = s, true, s.start-1
		}
		if latest < ready {
			break
		}
	}
	l.seat = best
	return found
}

// setUpAgain fits the setup that a load needs behind prev, and keeps its run as it is. The load is not booked.
func (c *compactor) setUpAgain(l, prev *load) bool {
	setup := c.setup(prev, l)
	for crew := range c.crews(l, setup, true) {
		s, fits := c.fit(l, prev, crew, setup, l.start, l.start, false)
		if fits && s.finish == l.finish {
			l.seat = s
			return true
		}
	}
	return false
}

// fit is the first seat within a span for a load behind prev, with a crew. If it moves, its jobs have a say.
func (c *compactor) fit(l, prev *load, crew []member, setup, ready, latest int64, moves bool) (s seat, fits bool) {
	setupHours, hours := c.workingTime(l.machine, crew)
	s = seat{setup: setup, crew: crew, hours: hours, free: prev.finish}
	s.staying, fits = c.staying(prev, crew, setup)
	if !fits {
		return s, false
	}
	if moves {
		ready = c.readyIn(l, hours, ready)
	}
	holds := c.setupHolds(crew, setup)
	// A clash rules out every time before its end, so both times only rise.
	for setupFrom := prev.finish; ; {
		c.meter.Spend(20 + 20*len(crew))
		setupStart, setupFinish := setupHours.Place(setupFrom, setup, true)
		s.start, s.finish = hours.Place(max(ready, setupFinish), l.work, l.pause)
		if s.start > latest || s.finish >= plant.Never {
			return s, false
		}
		ready = c.clearFrom(crew, s.start, s.finish, plant.DuringRun)
		if ready > s.start {
			continue
		}
		if !holds {
			return s, c.clearToStay(s.staying, s.free, s.start) == s.free
		}
		s.setupStart, s.setupFinish = setupStart, setupFinish
		setupFrom = c.clearToSetUp(&s)
		if setupFrom > setupStart {
			continue
		}
		// Just in time is better, as it ties nobody up until the run.
		late := s
		late.setupStart, late.setupFinish = setupHours.Place(setupHours.Latest(s.start, setup, true), setup, true)
		if c.clearToSetUp(&late) == late.setupStart {
			return late, true
		}
		return s, true
	}
}

// clearToSetUp is the start of a seat's setup if its crew is free for it, and otherwise the next time worth trying.
func (c *compactor) clearToSetUp(s *seat) int64 {
	waiting := c.clearFrom(s.crew, s.setupFinish, s.start, plant.DuringBoth)
	if waiting > s.setupFinish {
		return waiting
	}
	return c.clearFrom(s.crew, s.setupStart, s.setupFinish, plant.DuringSetup)
}

// clearFrom is the end of the last clash between two times, of those in a crew who are held for a part, or for both;
// or from, if there is none.
func (c *compactor) clearFrom(crew []member, from, to int64, part plant.During) int64 {
	held := func(m member) bool { return c.during(m) == part || c.during(m) == plant.DuringBoth }
	for _, m := range crew {
		if !held(m) {
			continue
		}
		spare := c.shop.Resources[m.Resource].Capacity
		for _, other := range crew {
			if other.Resource == m.Resource && held(other) {
				spare -= other.Amount
			}
		}
		from = c.held[m.Resource].ClearFrom(from, to, spare)
		if spare < 0 && from < plant.Never {
			return plant.Never
		}
	}
	return from
}

// clearToStay is likewise for tools that stay on a machine between two times.
func (c *compactor) clearToStay(tools []plant.Use, from, to int64) int64 {
	for _, tool := range tools {
		spare := c.shop.Resources[tool.Resource].Capacity
		for _, other := range tools {
			if other.Resource == tool.Resource {
				spare -= other.Amount
			}
		}
		from = c.held[tool.Resource].ClearFrom(from, to, spare)
	}
	return from
}

// toolsBack is when the tools that would stay from a load to the next are last back from other work in between, or
// Never if they have none. Neither is booked.
func (c *compactor) toolsBack(l, next *load) int64 {
	tools, _ := c.staying(l, next.crew, c.setup(l, next))
	back := c.clearToStay(tools, l.finish, next.start)
	if back == l.finish {
		return plant.Never
	}
	return back
}

// book adds what a load holds to the resources' levels, or with a sign of -1 takes it away.
func (c *compactor) book(l *load, sign int64) {
	for _, m := range l.crew {
		from, to := l.start, l.finish
		if l.setupStart != l.setupFinish && c.during(m) != plant.DuringRun {
			from = l.setupStart
		}
		if c.during(m) == plant.DuringSetup {
			from, to = l.setupStart, l.setupFinish
		}
		c.held[m.Resource].Add(from, to, sign*m.Amount)
	}
	for _, tool := range l.staying {
		c.held[tool.Resource].Add(l.free, l.start, sign*tool.Amount)
	}
	c.meter.Spend(30 * len(l.crew))
}

func (c *compactor) rebook(l *load, s seat) {
	c.book(l, -1)
	l.seat = s
	c.book(l, 1)
}

// bookAll sets the levels of the resources and the materials.
func (c *compactor) bookAll() {
	for range c.shop.Resources {
		c.held = append(c.held, serial.NewProfile())
	}
	for _, material := range c.shop.Materials {
		lacking := serial.NewProfile()
		for _, receipt := range material.Receipts {
			lacking.Add(receipt.At, plant.Never, -receipt.Amount)
		}
		c.lacking = append(c.lacking, lacking)
	}
	for _, l := range c.loads {
		c.book(l, 1)
		c.moveStock(l, &seat{start: plant.Never, finish: plant.Never})
	}
}
