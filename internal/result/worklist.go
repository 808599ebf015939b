package result

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"takt/internal/plant"
	"takt/internal/timeline"
)

// The work of one machine, person or tool, in order, for the floor.

// machineWork is the operations that a machine's list shows, by their starts.
func (r *Result) machineWork(machine *timeline.Machine) (work []operation) {
	cutoff := r.cutoff()
	for i := range machine.Operations {
		o := &machine.Operations[i]
		if o.Lead().SetupStart < cutoff {
			work = append(work, o)
		}
	}
	slices.SortStableFunc(work, func(a, b operation) int { return cmp.Compare(a.Start, b.Start) })
	return work
}

func (r *Result) resourceWork(resource *timeline.Resource) []*timeline.Hold {
	cutoff := r.cutoff()
	return slices.DeleteFunc(slices.Clone(resource.Holds), func(h *timeline.Hold) bool { return h.From >= cutoff })
}

// machineList is a machine's operations in order. The rows of a load share a number.
func (r *Result) machineList(machine *timeline.Machine) listing {
	tick, work := r.tick(), r.machineWork(machine)
	turns, turn := make(map[operation]int, len(work)), 0
	for _, o := range work {
		if leads(o) {
			turn++
		}
		turns[o] = turn
	}
	needsSetup := func(o operation) bool { return o.Setup > 0 }
	setUpAhead := func(o operation) bool { return machine.Worked(o.SetupFinish, o.Start) > 0 }
	crew := func(name string, phase timeline.Phase) column[operation] {
		return cells(name, text, func(o operation) string { return r.Crew(o, phase) })
	}
	columns := slices.Concat(
		[]column[operation]{cells("#", number, func(o operation) string { return strconv.Itoa(turns[o]) })},
		optional(work, cells("full", text, r.Fullness).where(leads)),
		r.whatColumns(work),
		optional(work,
			ticks("set up from", instant, tick, func(o operation) int64 { return o.SetupStart }).where(needsSetup),
			ticks("until", instant, tick, func(o operation) int64 { return o.SetupFinish }).where(setUpAhead),
			ticks("setup", hours, tick, func(o operation) int64 { return o.Setup }).where(needsSetup),
			crew("set up with", timeline.InSetup)),
		[]column[operation]{
			ticks("start", instant, tick, func(o operation) int64 { return o.Start }),
			ticks("finish", instant, tick, func(o operation) int64 { return o.Finish }),
		},
		optional(work,
			crew("run with", timeline.InRun),
			cells("takes", text, r.Takes),
			ticks("then wait", length, tick, func(o operation) int64 { return o.Wait }).
				where(func(o operation) bool { return o.Wait > 0 }),
			cells("comes from", text, neighbour(-1)),
			cells("goes to", text, neighbour(1))),
		r.closingColumns(work))
	l := list(r, slices.Values(work), len(work), columns, operationJob)
	l.late = lateRows(work, func(o operation) job { return o.Job })
	return l
}

// resourceList is what a person or tool is held for, in order.
func (r *Result) resourceList(resource *timeline.Resource) listing {
	type hold = *timeline.Hold
	tick, holds := r.tick(), r.resourceWork(resource)
	work, places := make([]operation, len(holds)), make(map[hold]int, len(holds))
	for i, h := range holds {
		work[i], places[h] = h.Operation, i+1
	}
	of := func(columns []column[operation]) []column[hold] {
		return through(columns, func(h hold) operation { return h.Operation })
	}
	amount := cells("amount", number, func(h hold) string { return string(r.Instance.AmountTick.Of(h.Amount)) })
	columns := slices.Concat(
		[]column[hold]{
			cells("#", number, func(h hold) string { return strconv.Itoa(places[h]) }),
			cells("machine", text, func(h hold) string { return h.Operation.Machine.Name }),
			cells("for", text, HeldFor),
		},
		of(r.whatColumns(work)),
		[]column[hold]{
			ticks("from", instant, tick, func(h hold) int64 { return h.From }),
			ticks("to", instant, tick, func(h hold) int64 { return h.To }),
		},
		optional(holds, amount.where(func(h hold) bool { return h.Amount != r.Instance.Shop.Whole })),
		of(r.closingColumns(work)))
	l := list(r, slices.Values(holds), len(holds), columns, func(h hold) int { return h.Operation.Job.Index })
	l.late = lateRows(work, func(o operation) job { return o.Job })
	return l
}

// whatColumns say what an operation is.
func (r *Result) whatColumns(work []operation) []column[operation] {
	return slices.Concat(
		[]column[operation]{cells("job", text, func(o operation) string { return r.Instance.Jobs.ID(o.Job.Index) })},
		optional(work, cells("step", text, func(o operation) string { return o.Step })),
		itemColumns(r.Instance, operationJob),
		optional(work, cells("family", text, r.Family)))
}

// closingColumns are the due date, what to mind, and the operations' own columns.
func (r *Result) closingColumns(work []operation) []column[operation] {
	due := ticks("job due", dueDate, r.tick(), func(o operation) int64 { return o.Job.Due })
	note := cells("note", text, func(o operation) string {
		return joined(either(o.Running, "running", ""), either(o.Pinned, "pinned", ""),
			either(o.Pauses(), "pauses", ""), either(o.Job.Late(), "job is late", ""))
	})
	columns := append([]column[operation]{due.where(func(o operation) bool { return o.Job.Due != plant.Never }), note},
		operationExtras(r, func(o operation) int { return o.Row })...)
	return optional(work, columns...)
}

func leads(o operation) bool { return o == o.Lead() }

func neighbour(steps int) func(operation) string {
	return func(o operation) string {
		other := o.Next(steps)
		if other == nil {
			return ""
		}
		return other.Machine.Name
	}
}

// HeldFor says for which part of an operation something is held.
func HeldFor(hold *timeline.Hold) string {
	switch {
	case hold.InSetup && hold.InRun:
		return "setup and run"
	case hold.InSetup:
		return "setup"
	}
	return "run"
}

// Crew names the people and tools of a phase, with their amounts where those are not 1.
func (r *Result) Crew(o *timeline.Operation, phase timeline.Phase) string {
	var names []string
	for _, hold := range o.Holds {
		if hold.Operation == o && hold.In(phase) {
			names = append(names, r.holdName(hold))
		}
	}
	return strings.Join(names, ", ")
}

func (r *Result) holdName(hold *timeline.Hold) string {
	name := Isolated(Clip(hold.Resource.ID))
	if hold.Amount == r.Instance.Shop.Whole {
		return name
	}
	return fmt.Sprintf("%s × %s", name, r.Instance.AmountTick.Of(hold.Amount))
}

// Family is an operation's family; empty if it has none.
func (r *Result) Family(o *timeline.Operation) string {
	if o.Mode == nil || o.Mode.Family == plant.NoFamily {
		return ""
	}
	return r.Instance.Shop.Families[o.Mode.Family]
}

// Fullness says how full an operation's load is; empty if it is in none. The share is rounded down.
func (r *Result) Fullness(o *timeline.Operation) string {
	if o.Load == nil {
		return ""
	}
	size, limit := r.Instance.SizeTick.Of(o.Load.Size), r.Instance.SizeTick.Of(o.Machine.LoadLimit)
	return fmt.Sprintf("%d%% (%s of %s)", int(100*size.Float()/limit.Float()+1e-9), size, limit)
}
