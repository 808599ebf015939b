package bound

import (
	"slices"

	"takt/internal/decimal"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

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
	table, machine := &orderTable{routes: r, start: r.origin}, &r.Machines[0]
	open := newTimeline(machine.Calendar, r.origin)
	var modes []*plant.Mode // one of each class
	for j := range r.Jobs {
		mode := &r.Operations[j].Modes[0]
		like := func(other *plant.Mode) bool { return other.Family == mode.Family && other.Setup == mode.Setup }
		class := slices.IndexFunc(modes, like)
		if class < 0 {
			class, modes = len(modes), append(modes, mode)
		}
		ready := max(r.Jobs[j].Release, r.origin)
		if r.heldBy[j] >= 0 {
			ready = max(ready, r.finished[r.heldBy[j]])
		}
		table.class = append(table.class, class)
		table.releases = append(table.releases, open.worked(ready))
	}
	if len(modes) > mostClasses {
		return nil
	}
	varied := false
	for _, to := range modes {
		row := search.Column(modes, func(from *plant.Mode) int64 { return machine.Setup(from.Family, to) })
		firsts := search.Column(r.Machines, func(m plant.Machine) int64 { return m.Setup(m.Family, to) })
		row = append(row, slices.Min(firsts))
		table.setups = append(table.setups, row)
		varied = varied || slices.Min(row) < slices.Max(row)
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
	for _, operation := range r.Operations {
		first := &operation.Modes[0]
		differs := func(m plant.Mode) bool {
			return m.Work != first.Work || m.Wait != first.Wait || m.Setup != first.Setup || m.Family != first.Family
		}
		if len(operation.Modes) < len(r.Machines) || slices.ContainsFunc(operation.Modes, differs) {
			return false
		}
	}
	return true
}

// measure finds the table's unit and its span. In the span, each setup lies halfway from its least to its mean.
func (table *orderTable) measure() {
	for _, row := range table.setups {
		for _, setup := range row {
			table.unit = decimal.GCD(table.unit, setup)
		}
	}
	var end, load, longest float64
	for _, j := range slices.Backward(search.Rising(table.releases)) {
		row, work := table.setups[table.class[j]], table.Operations[j].Modes[0].Work
		table.unit = decimal.GCD(decimal.GCD(table.unit, work), table.releases[j])
		least := slices.Min(row)
		load += float64(work + least)
		for _, setup := range row {
			load += float64(setup-least) / float64(2*len(row))
		}
		longest = max(longest, float64(work))
		end = max(end, float64(table.releases[j])+load/float64(len(table.Machines)))
	}
	table.span = int64(min(end+longest, 0x1p61))
}
