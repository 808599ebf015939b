package compact

import "takt/internal/plant"

// shift moves a load to the first place that suits it, and reports whether there was one.
func (c *compactor) shift(l *load) (moved bool) {
	lane := &c.lanes[l.modes[0].Machine]
	ready := l.start
	if !l.pinned {
		ready = c.ready(l)
	}
	if ready < l.start && !l.fixed && c.jump(lane, l, ready) {
		return true
	}
	moved = ready < l.start && c.move(l, l.prev, l.next, ready)
	if !l.fixed && !l.machine.Unlimited {
		lane.pass(l)
	}
	return moved
}

// jump moves a load ahead of others on its machine, if it can.
func (c *compactor) jump(lane *lane, l *load, ready int64) bool {
	saved := l.setup // by taking it out
	if l.next != nil {
		closing := c.setup(l.prev, l.next)
		if l.machine.Calendar.Advance(l.prev.finish, closing) > l.next.start {
			return false
		}
		saved += l.next.setup - closing
	}
	for at, next := range c.gaps(lane, ready, l.work) {
		c.meter.Spend(10)
		into, onward := c.setup(next.prev, l), c.setup(l, next)
		if into == plant.Forbidden || into+onward-next.setup > saved || !c.move(l, next.prev, next, ready) {
			continue
		}
		l.prev.next = l.next
		if l.next != nil {
			l.next.prev = l.prev
		}
		l.prev, l.next = next.prev, next
		l.prev.next, next.prev = l, l
		lane.insert(at, l)
		return true
	}
	return false
}

// setup is the working time of a load's setup behind another, or [plant.Forbidden].
func (c *compactor) setup(prev, l *load) (setup int64) {
	for i, operation := range l.operations {
		setup = max(setup, c.shop.Setup(operation, prev.family, l.modes[i]))
	}
	return setup
}

// move gives a load an earlier start between two others, if it can, and leaves the links to the caller. The loads that
// then follow another keep their starts, and are set up anew.
func (c *compactor) move(l, prev, next *load, ready int64) bool {
	latest, fits := c.latestStart(l, prev, next, ready)
	if !fits {
		return false
	}
	was, closing := l.seat, l.next
	var closingWas seat
	c.book(l, -1)
	closed := true
	if closing == next {
		closing = nil
	} else if closing != nil {
		closingWas = closing.seat
		c.book(closing, -1)
		closed = c.setUpAgain(closing, l.prev)
		c.book(closing, 1)
	}
	if closed && c.fitBetween(l, prev, next, ready, latest) {
		c.moveStock(l, &was)
		return true
	}
	if closing != nil {
		c.rebook(closing, closingWas)
	}
	l.seat = was
	c.book(l, 1)
	return false
}

// latestStart is the last start that would gain anything between two loads, and whether the machine alone allows it.
func (c *compactor) latestStart(l, prev, next *load, ready int64) (latest int64, fits bool) {
	open := l.machine.Calendar
	var setup int64
	if !l.machine.Unlimited {
		setup = c.setup(prev, l)
	}
	start, finish := open.Place(max(ready, open.Advance(prev.finish, setup)), l.work, l.pause)
	latest = l.start - 1
	if next == nil || start > latest {
		return latest, start <= latest
	}
	onward := c.setup(l, next)
	if open.Advance(finish, onward) > next.start {
		return 0, false
	}
	latest = min(latest, open.Latest(open.Latest(next.start, onward, true), l.work, l.pause))
	if next != l.next {
		// If neither takes any time it stays behind next, which it may have to follow.
		latest = min(latest, next.finish-1)
	}
	return latest, start <= latest
}

// fitBetween seats and books a load that is not booked, and sets next up behind it. If it cannot, next is as it was.
func (c *compactor) fitBetween(l, prev, next *load, ready, latest int64) bool {
	if next == nil {
		fits := c.seatSoonest(l, prev, ready, latest)
		if fits {
			c.book(l, 1)
		}
		return fits
	}
	was, nextWas := l.seat, next.seat
	// It keeps clear of next's setup as that stands; failing that, the setup must find another time.
	standing := nextWas
	standing.staying = nil
	runOnly := standing
	runOnly.setupStart, runOnly.setupFinish = 0, 0
	for _, around := range [...]seat{standing, runOnly} {
		c.rebook(next, around)
		for from := ready; c.seatSoonest(l, prev, from, latest); {
			c.book(l, 1)
			c.book(next, -1)
			if c.setUpAgain(next, l) {
				c.book(next, 1)
				return true
			}
			c.book(l, -1)
			from = c.toolsBack(l, next)
			c.book(next, 1)
			l.seat = was
		}
		if nextWas.setupStart == nextWas.setupFinish {
			break
		}
	}
	c.rebook(next, nextWas)
	return false
}
