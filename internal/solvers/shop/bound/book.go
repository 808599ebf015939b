package bound

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// book is a shop of single operations on machines that are alike, relaxed to whole slots of working time. Work, setups
// and releases are rounded down, all machines start with the first, and After, pins and unbroken stretches leave only
// releases behind. Its costs are whole numbers that a float64 holds exactly.
type book struct {
	orders   []order // by class, and then by due date
	classes  int
	setups   [][]int // in slots: to a class, from a class, or last from a machine's first state
	clock    []float64
	slots    int // paths end by then
	machines float64
	outside  float64 // what the jobs that are shorter than a slot cost at least
	released bool    // some order cannot start at once
}

// order is a job in a book. Those of one class have the same setups, to them and from them.
type order struct {
	job, class            int
	work, release, latest int     // in slots
	due, weight, fine     float64 // it costs fine + weight × the time late
	escape                float64 // the least that it costs if it ends after the last slot
}

func (b *book) cost(o *order, slot int) float64 {
	if late := b.clock[slot] - o.due; late > 0 {
		return o.fine + o.weight*late
	}
	return 0
}

// swappable reports whether two neighbours of one class, the second ending at slot, would do better the other way
// round. Ties go by their places in the book, so some optimal plan has no such pair.
func (b *book) swappable(first, second int32, slot int) bool {
	x, y := &b.orders[first], &b.orders[second]
	between := b.setups[x.class][x.class]
	start := slot - y.work - between - x.work
	if start < y.release || slot > x.latest {
		return false
	}
	gain := b.cost(x, start+x.work) + b.cost(y, slot) - b.cost(y, start+y.work) - b.cost(x, slot)
	return gain > 0 || gain == 0 && second < first
}

// book rounds the shop to slots of so many ticks. It is nil if its costs could not be exact.
func (table *orderTable) book(slot int64) *book {
	slots := func(ticks int64) int { return int(min(ticks, table.span+slot) / slot) }
	ends := table.slotEnds(slot)
	b := &book{classes: len(table.setups), machines: float64(len(table.Machines)), slots: len(ends) - 2}
	if b.slots < 1 {
		return nil
	}
	b.clock = search.Column(ends[:b.slots+1], func(end int64) float64 { return float64(end - table.start) })
	for _, row := range table.setups {
		b.setups = append(b.setups, search.Column(row, slots))
	}
	classes := search.Column(table.class, func(class int) int64 { return int64(class) })
	dues := search.Column(table.Jobs, func(job plant.Job) int64 { return job.Due })
	for _, j := range search.Rising(classes, dues) {
		o := table.order(j, ends)
		o.work, o.release = slots(table.Operations[j].Modes[0].Work), slots(table.releases[j])
		if o.work == 0 {
			b.outside += table.costs[j].at(table.finished[j])
			b.shortcut(o.class)
			continue
		}
		if (o.weight+1)*(b.clock[b.slots]+max(-o.due, 0))+o.fine > 0x1p50 {
			return nil
		}
		b.orders = append(b.orders, o)
		b.released = b.released || o.release > 0
	}
	return b
}

// slotEnds is when each slot ends on the clock, from slot 0, which ends at the start, to one past the last.
func (table *orderTable) slotEnds(slot int64) (ends []int64) {
	for t := range table.span/slot + 2 {
		ends = append(ends, table.Machines[0].Calendar.Advance(table.start, t*slot))
		if ends[t] == plant.Never {
			break
		}
	}
	return ends
}

// order is a job's costs and its deadline, among slots that end at those times.
func (table *orderTable) order(j int, ends []int64) order {
	cost, wait := &table.costs[j], table.Operations[j].Modes[0].Wait
	o := order{job: j, class: table.class[j], weight: cost.slope, fine: cost.jump, escape: math.Inf(1)}
	o.due = float64(cost.due - wait - table.start)
	tooLate, _ := slices.BinarySearch(ends, table.Jobs[j].Deadline-wait+1)
	o.latest = tooLate - 1
	if tooLate == len(ends) {
		o.escape = cost.at(max(ends[len(ends)-1]+wait, table.finished[j]))
	}
	return o
}

// shortcut lets every setup go by way of a class, as it could through a job that the book leaves out.
func (b *book) shortcut(through int) {
	for _, row := range b.setups {
		for from := range row {
			row[from] = min(row[from], b.setups[through][from]+row[through])
		}
	}
}
