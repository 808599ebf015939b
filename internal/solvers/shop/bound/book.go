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

// orderTable is what the books of one shop have in common.
type orderTable struct {
	*routes
	start    int64     // of the first machine
	class    []int     // by job
	setups   [][]int64 // as in a book, in ticks
	releases []int64   // by job, in working time
	span     int64     // the working time that a good plan takes, or a little more
	unit     int64     // every duration is a multiple of it
}

// The largest shops that get an orderTable.
const mostOrders, mostClasses = 1000, 200

// bookFeatures is what a book holds, and the rules that only forbid plans, which it leaves out.
const bookFeatures = plant.Sums | plant.Alternatives | plant.Calendars | plant.Setups | plant.Deadlines | plant.Pins |
	plant.Frozen | plant.Resources | plant.Mounted | plant.StepReleases | plant.Materials | plant.MaxWaits

// newOrderTable is nil unless the shop has setups that depend on the sequence, and is of the kind that a book holds.
func newOrderTable(r *routes) *orderTable {
	if !r.features.Within(bookFeatures) || r.MainRate() > 1 || len(r.Operations) > mostOrders || !r.alike() {
		return nil
	}
	table, machine := &orderTable{routes: r, start: plant.Never}, &r.Machines[0]
	for _, m := range r.Machines {
		table.start = min(table.start, m.Start)
	}
	var modes []*plant.Mode // one of each class
	for j := range r.Jobs {
		mode := &r.Operations[j].Modes[0]
		class := slices.IndexFunc(modes, func(other *plant.Mode) bool { return other.Family == mode.Family && other.Setup == mode.Setup })
		if class < 0 {
			class, modes = len(modes), append(modes, mode)
		}
		ready := max(r.Jobs[j].Release, table.start)
		if r.heldBy[j] >= 0 {
			ready = max(ready, r.finished[r.heldBy[j]])
		}
		table.class, table.releases = append(table.class, class), append(table.releases, machine.Calendar.Worked(ready)-machine.Calendar.Worked(table.start))
	}
	if len(modes) > mostClasses {
		return nil
	}
	varied := false
	for _, to := range modes {
		row := append(search.Column(modes, func(from *plant.Mode) int64 { return machine.Setup(from.Family, to) }),
			slices.Min(search.Column(r.Machines, func(m plant.Machine) int64 { return m.Setup(m.Family, to) })))
		table.setups, varied = append(table.setups, row), varied || slices.Min(row) < slices.Max(row)
	}
	if !varied {
		return nil
	}
	table.measure()
	return table
}

// alike reports whether every machine can do every operation, in the same way.
func (r *routes) alike() bool {
	for _, m := range r.Machines {
		if m.Calendar != r.Machines[0].Calendar || !slices.Equal(m.Changeovers, r.Machines[0].Changeovers) {
			return false
		}
	}
	return !slices.ContainsFunc(r.Operations, func(o plant.Operation) bool {
		return len(o.Modes) < len(r.Machines) || slices.ContainsFunc(o.Modes, func(m plant.Mode) bool {
			return m.Work != o.Modes[0].Work || m.Wait != o.Modes[0].Wait || m.Setup != o.Modes[0].Setup || m.Family != o.Modes[0].Family
		})
	})
}

func (table *orderTable) measure() {
	divide := func(ticks int64) {
		for ticks != 0 {
			table.unit, ticks = ticks, table.unit%ticks
		}
	}
	for _, row := range table.setups {
		for _, setup := range row {
			divide(setup)
		}
	}
	var end, load, longest float64
	for _, j := range slices.Backward(search.Rising(table.releases)) {
		row, work := table.setups[table.class[j]], table.Operations[j].Modes[0].Work
		divide(work)
		divide(table.releases[j])
		setup := float64(slices.Min(row))
		for _, other := range row {
			setup += float64(other-slices.Min(row)) / float64(2*len(row))
		}
		load, longest = load+float64(work)+setup, max(longest, float64(work))
		end = max(end, float64(table.releases[j])+load/float64(len(table.Machines)))
	}
	table.span = int64(min(end+longest, 0x1p61))
}

// book rounds the shop to slots of so many ticks. It is nil if its costs could not be exact.
func (table *orderTable) book(slot int64) *book {
	calendar, slots := table.Machines[0].Calendar, func(ticks int64) int { return int(min(ticks, table.span+slot) / slot) }
	b := &book{classes: len(table.setups), machines: float64(len(table.Machines))}
	var ends []int64
	for t := range table.span/slot + 2 {
		if ends = append(ends, calendar.Advance(table.start, t*slot)); ends[t] == plant.Never {
			break
		}
		b.clock = append(b.clock, float64(ends[t]-table.start))
	}
	b.slots = len(ends) - 2
	for _, row := range table.setups {
		b.setups = append(b.setups, search.Column(row, slots))
	}
	dues := search.Column(table.Jobs, func(job plant.Job) int64 { return job.Due })
	for _, j := range search.Rising(search.Column(table.class, func(class int) int64 { return int64(class) }), dues) {
		job, mode := &table.Jobs[j], &table.Operations[j].Modes[0]
		o := order{job: j, class: table.class[j], work: slots(mode.Work), release: slots(table.releases[j]), weight: float64(job.Weight)}
		if o.work == 0 {
			b.outside += table.costs[j].at(table.finished[j])
			b.shortcut(o.class)
			continue
		}
		curve := table.Curve(j)
		due := curve.Due
		if curve.Jump > 0 {
			o.weight, o.fine = 0, o.weight
		}
		o.latest, _ = slices.BinarySearch(ends, job.Deadline-mode.Wait+1)
		o.latest, o.due, o.escape = o.latest-1, float64(due-mode.Wait-table.start), math.Inf(1)
		if o.latest > b.slots {
			o.escape = table.costs[j].at(max(ends[b.slots+1]+mode.Wait, table.finished[j]))
		}
		if b.slots < 1 || (o.weight+1)*(b.clock[b.slots]+max(-o.due, 0))+o.fine > 0x1p50 {
			return nil
		}
		b.orders, b.released = append(b.orders, o), b.released || o.release > 0
	}
	return b
}

// shortcut lets every setup go by way of a class, as it could through a job that the book leaves out.
func (b *book) shortcut(through int) {
	for _, row := range b.setups {
		for from := range row {
			row[from] = min(row[from], b.setups[through][from]+row[through])
		}
	}
}
