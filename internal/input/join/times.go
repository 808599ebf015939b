package join

import (
	"slices"

	"takt/internal/input/table"
	"takt/internal/model"
)

// takeMachineTimes gives the work the rates and setups that stand on the machines, if it has none of its own. A row
// whose machines differ in them becomes several alternatives.
func takeMachineTimes(b *table.Book) error {
	times := usableTimes(b)
	if len(times) == 0 {
		return nil
	}
	p := newPark(b)
	work := b.Work()
	var rows, machines []int
	var cells []string
	for row, text := range machineColumn(work).Cells {
		named := p.named(text)
		sets := alike(named, times)
		if named == nil {
			sets = [][]int{{0}} // the model refuses its name
		} else if sets == nil {
			return work.Fault(work.Numbers[row], nil, "none of its machines has a time in "+p.Place(0, times[0]),
				"give one there")
		}
		for _, set := range sets {
			rows = append(rows, row)
			machines = append(machines, set[0])
			if named != nil && len(set) < len(named) {
				cells = append(cells, p.list(set))
			} else {
				cells = append(cells, text)
			}
		}
		if len(rows) > model.MaxJobs {
			return work.Fault(0, nil, "the alternatives are over the limit of a million operations", "")
		}
	}
	if len(rows) > work.Len() {
		work.NumberSteps()
		work.Routed = true
		work.Keep(rows)
	}
	machineColumn(work).Cells = cells
	for _, c := range times {
		copied := work.Add(c.Holds, c, func(row int) string { return c.Values[machines[row]] })
		copied.Heading = c.Heading
		copied.From = p.Table
		copied.Origins = table.Pick(p.Numbers, machines)
	}
	return nil
}

// usableTimes makes notes of the machines' times that the work has no use for, and returns the others.
func usableTimes(b *table.Book) (times []*table.Column) {
	machines := b.Table(model.Machines)
	work := b.Work()
	counted := work.Column("quantity") != nil || b.Table(model.Jobs).Column("quantity") != nil
	other := !b.MayBeShop()
	for _, c := range slices.Concat(machines.Holding("rate"), machines.Holding("each"), machines.Holding("setup")) {
		switch {
		case c.Holds == "setup" && (other || work.Stages != nil || work.Column("setup") != nil):
			c.Demote("setup", "the work has its own")
		case c.Holds == "setup":
			c.Confirm(machines, "a setup before each operation on that machine, unless the family stays the same")
			times = append(times, c)
		case other || !counted || work.Column(table.WorkFields...) != nil || len(times) > 0:
			c.Demote("efficiency", "the work has its own times")
		case c.Holds == "rate" && c.Unit == "":
			c.Confirm(machines, "the pieces that each machine makes in one unit of time")
			times = append(times, c)
		default:
			c.Note("each operation takes its quantity at the rate in %s", machines.Place(0, c))
			times = append(times, c)
		}
	}
	return times
}

// alike divides some machines into sets that have the same times. One without a rate cannot do the work.
func alike(machines []int, times []*table.Column) (sets [][]int) {
	places := map[[2]string]int{}
	for _, machine := range machines {
		var key [2]string
		for i, c := range times {
			key[i] = c.Values[machine]
		}
		if times[0].Holds != "setup" && key[0] == "" && len(times[0].Faults) == 0 {
			continue
		}
		place, seen := places[key]
		if !seen {
			place = len(sets)
			places[key] = place
			sets = append(sets, nil)
		}
		sets[place] = append(sets[place], machine)
	}
	return sets
}
