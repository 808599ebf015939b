package compact

import (
	"takt/internal/calendar"
	"takt/internal/plant"
)

// What a load's jobs and materials say of its start.

// ready is a time before which a load cannot start, whoever works on it.
func (c *compactor) ready(l *load) int64 {
	ready := l.machine.Start
	for i, operation := range l.operations {
		number := c.shop.Operations[operation].Job
		job := &c.shop.Jobs[number]
		ready = max(ready, l.modes[i].Terms().Release)
		if operation == job.First {
			ready = max(ready, c.shop.Ready(number))
		}
		for before := range c.shop.Predecessors(operation) {
			c.meter.Spend(5)
			switch {
			case c.loadOf[before] == l: // they take no time, and move together
			case operation == job.First:
				ready = max(ready, c.loadOf[before].finish+c.mode(before).Wait)
			default:
				firstLot, _, _ := c.arrival(before, l.modes[i])
				ready = max(ready, firstLot)
			}
		}
	}
	return c.stocked(l, ready)
}

func (c *compactor) mode(operation int) *plant.Mode {
	return c.shop.Operations[operation].On(int(c.loadOf[operation].modes[0].Machine))
}

// arrival is when the first and the last of an operation's pieces reach the next step, and how much work must then be
// left of that.
func (c *compactor) arrival(operation int, next *plant.Mode) (first, last, left int64) {
	l, mode := c.loadOf[operation], c.mode(operation)
	last = l.finish + mode.Wait
	firstLot, lastLot, overlap := c.shop.Lots(mode, next)
	if !overlap {
		return last, last, 0
	}
	return min(l.hours.Advance(l.start, firstLot)+mode.Wait, last), last, lastLot
}

// readyIn is the first start, in some working time, from which a load neither runs out of pieces nor leaves its next
// steps to wait too long.
func (c *compactor) readyIn(l *load, hours *calendar.Calendar, ready int64) int64 {
	lasting := func(until int64) int64 { return hours.Latest(until-1, l.work, l.pause) + 1 }
	for i, operation := range l.operations {
		job := &c.shop.Jobs[c.shop.Operations[operation].Job]
		if operation > job.First {
			first, last, left := c.arrival(operation-1, l.modes[i])
			if first < last {
				ready = max(ready, min(lasting(hours.Advance(last, left)), last))
			}
		}
		longest := l.modes[i].Terms().MaxWait
		if operation < job.Last && longest != plant.Never && c.loadOf[operation+1] != l {
			ready = max(ready, lasting(c.loadOf[operation+1].start-longest))
		}
	}
	return ready
}

// feeds reports whether a load's first lot is in time for the next step. Other people may be slower to make it.
func (c *compactor) feeds(l *load, s *seat) bool {
	operation, mode := l.operations[0], l.modes[0]
	if mode.Terms().Overlap == nil || operation == c.shop.Jobs[c.shop.Operations[operation].Job].Last {
		return true
	}
	firstLot, _, overlap := c.shop.Lots(mode, c.mode(operation+1))
	return !overlap || min(s.hours.Advance(s.start, firstLot), s.finish)+mode.Wait <= c.loadOf[operation+1].start
}

// stocked is the first time, from ready on, at which a load can take its materials and leave no other short.
func (c *compactor) stocked(l *load, ready int64) int64 {
	if len(c.lacking) == 0 || ready >= l.start {
		return ready
	}
	amounts := make(map[int32]int64)
	for _, operation := range l.operations {
		for _, taken := range c.shop.Operations[operation].Takes {
			amounts[taken.Material] += taken.Amount
		}
	}
	for material, amount := range amounts {
		ready = c.lacking[material].ClearFrom(ready, l.start, -amount)
	}
	return ready
}

// moveStock has a load take and make its materials at its own times, and not at those of a later seat.
func (c *compactor) moveStock(l *load, later *seat) {
	for i, operation := range l.operations {
		own := &c.shop.Operations[operation]
		for _, taken := range own.Takes {
			c.lacking[taken.Material].Add(l.start, later.start, taken.Amount)
		}
		job, wait := &c.shop.Jobs[own.Job], l.modes[i].Wait
		if job.Makes != nil && operation == job.Last {
			c.lacking[job.Makes.Material].Add(l.finish+wait, later.finish+wait, -job.Makes.Amount)
		}
	}
}
