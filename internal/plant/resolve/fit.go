package resolve

import (
	"fmt"
	"slices"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
)

// room is how many ticks of shifts can be added to the horizon before the objective might overflow. Beyond the last
// shift, downtime, pin and release, some operation or setup is always running, or some job waiting, until all is done.
// The horizon is thus the sum of those, each at its longest, plus twice the furthest instant.
func (r *Resolver) room() int64 {
	var furthest, changeover int64
	for section, fields := range r.in.Spec.Tables {
		for _, field := range fields {
			for _, ticks := range r.in.Table(section).Ticks(field.Name) {
				if field.Kind.Instant() {
					furthest = max(furthest, ticks, -ticks)
				} else if section == model.Setups {
					changeover = max(changeover, ticks)
				}
			}
		}
	}
	var weight int64 = 1
	if r.in.Goal.Sums {
		for _, job := range r.in.Shop.Jobs {
			weight += job.Weight
		}
	}
	room := (model.MaxTicks-1)/weight - 2*furthest
	if clock := r.in.Clock; clock.Dated { // timestamps have a limit too
		room = int64(min(float64(room), model.MaxSeconds/float64(clock.Unit.Seconds())/r.in.Tick.Of(1).Float()))
	}
	for _, operation := range r.in.Shop.Operations {
		var longest int64
		for _, mode := range operation.Modes {
			longest = max(longest, mode.Work+max(mode.Setup, changeover)+mode.Wait)
		}
		if room -= longest; room < 0 {
			r.FailTooLarge()
			break
		}
	}
	return room
}

// checkFit drops the modes for which a machine's calendar has no room, and refuses an operation that has none left.
// It also refuses more work than the shifts that were laid out can hold.
func (r *Resolver) checkFit() {
	shop := r.in.Shop
	left := func(m *plant.Machine, from int64) int64 {
		return m.Calendar.Worked(calendar.Never) - m.Calendar.Worked(from)
	}
	load := make([]int64, len(shop.Machines)) // of the operations that have no choice
	var spare float64
	for m := range shop.Machines {
		spare += float64(left(&shop.Machines[m], shop.Machines[m].Start))
	}
	reported := make(map[int32]bool) // rows of a route, which many jobs may share
	for i := range shop.Operations {
		operation := &shop.Operations[i]
		first, least := operation.Modes[0], calendar.Never
		operation.Modes = slices.DeleteFunc(operation.Modes, func(mode plant.Mode) bool {
			m := &shop.Machines[mode.Machine]
			from := max(m.Start, shop.Jobs[operation.Job].Release)
			if mode.Work > left(m, from) || !mode.Pause && mode.Work > m.Calendar.Longest(from) {
				return true
			}
			least = min(least, mode.Work)
			return false
		})
		switch spare -= float64(least); len(operation.Modes) {
		case 0:
			if first.Row < 0 || !reported[first.Row] {
				reported[first.Row] = true
				r.failFit(operation.Job, first)
			}
		case 1:
			load[operation.Modes[0].Machine] += least
		}
	}
	for m := 0; m < len(load) && !r.Failed(); m++ {
		if load[m] > left(&shop.Machines[m], shop.Machines[m].Start) {
			r.Fail(model.Fault{Section: model.Machines, Row: m, Reason: "has more work than it can do" + r.within(), Hint: "check the unit of time, or add shifts"})
		}
	}
	if spare < 0 && !r.Failed() {
		r.Fail(model.Fault{Reason: "there is more work than the machines can do" + r.within(), Hint: "check the unit of time, or add shifts"})
	}
}

func (r *Resolver) failFit(job int, mode plant.Mode) {
	fault := model.Fault{Section: model.Operations, Row: int(mode.Row), Field: "duration"}
	if mode.Row < 0 {
		fault.Section, fault.Row = model.Jobs, job
	}
	if !r.in.Table(fault.Section).Given("duration", fault.Row) {
		fault.Field = "each"
	}
	m := &r.in.Shop.Machines[mode.Machine]
	takes := fmt.Sprintf("job %s takes %s here", model.Quote(r.in.Jobs.ID(job)), r.in.Span(mode.Work))
	if longest := m.Calendar.Longest(max(m.Start, r.in.Shop.Jobs[job].Release)); !mode.Pause && longest > 0 {
		fault.Reason = fmt.Sprintf("%s and may not pause, but the longest unbroken stretch on %s is %s",
			takes, model.Quote(r.in.Machines.ID(int(mode.Machine))), r.in.Span(longest))
		fault.Hint = `set "pause" to true, split the job, or add a longer shift`
	} else {
		fault.Reason, fault.Hint = takes+", which does not fit after its release"+r.within(), "check the unit of time and the release, or add shifts"
	}
	r.Fail(fault)
}
