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
// The horizon is thus the sum of those, each at its longest, plus the span of the instants and the shifts.
func (r *Resolver) room() int64 {
	var earliest, latest, changeover int64
	for section, fields := range r.in.Spec.Tables {
		for _, field := range fields {
			for _, ticks := range r.in.Table(section).Ticks(field.Name) {
				if field.Kind.Instant() {
					earliest, latest = min(earliest, ticks), max(latest, ticks)
				} else if section == model.Setups {
					changeover = max(changeover, ticks)
				}
			}
		}
	}
	room := (model.MaxTicks-1)/r.costPerTick() + earliest
	if r.in.Rules < model.FloorRules { // they counted twice the furthest instant, beside the shifts
		room, latest = room-earliest-2*max(latest, -earliest), 0
	}
	spare := room - latest
	if clock := r.in.Clock; clock.Dated { // timestamps have a limit too
		room = int64(min(float64(room), model.MaxSeconds/float64(clock.Unit.Seconds())/r.in.Tick.Of(1).Float()))
	}
	for _, operation := range r.in.Shop.Operations {
		var longest int64
		for _, mode := range operation.Modes {
			longest = max(longest, mode.Work+max(mode.Setup, changeover)+mode.Wait)
		}
		room, spare = room-longest, spare-longest
		if room < 0 || spare < 0 {
			r.FailTooLarge()
			break
		}
	}
	return room
}

// costPerTick is the most that the objective can grow with each tick of the horizon. Moves count as if made in one tick.
func (r *Resolver) costPerTick() int64 {
	shop := r.in.Shop
	var weight int64 = 1
	added := float64(shop.Rates.Setup)
	if shop.Former != nil {
		added += float64(shop.Rates.Move) * float64(shop.Former.Count)
	}
	for _, job := range shop.Jobs {
		added += float64(job.EarlyRate)
		if r.in.Goal.Sums {
			weight += job.Weight
		}
	}
	if shop.Rates == (plant.Rates{}) {
		return weight
	}
	return int64(min(float64(weight)*float64(shop.Rates.Main)+added+1, model.MaxTicks))
}

// left is the working time from a moment on.
func left(open *calendar.Calendar, from int64) int64 {
	return open.Worked(calendar.Never) - open.Worked(from)
}

// fits reports whether a calendar has room for a mode's work, from a moment on.
func fits(open *calendar.Calendar, from int64, mode *plant.Mode) bool {
	return mode.Work <= left(open, from) && (mode.Pause || mode.Work <= open.Longest(from))
}

// checkFit drops the modes that have no room in their machine's calendar, or a need that can never be met, and refuses
// an operation that has none left.
// It also refuses more work than the shifts that were laid out can hold.
func (r *Resolver) checkFit() {
	shop := r.in.Shop
	load := make([]int64, len(shop.Machines)) // of the operations that have no choice
	var spare float64
	for m := range shop.Machines {
		spare += float64(left(shop.Machines[m].Calendar, shop.Machines[m].Start))
	}
	reported := make(map[model.Fault]bool) // rows of a route or of the needs, which many jobs may share
	for i := range shop.Operations {
		operation := &shop.Operations[i]
		kept, least, unmet := 0, calendar.Never, int32(-1)
		for _, mode := range operation.Modes {
			machine := &shop.Machines[mode.Machine]
			from := max(machine.Start, shop.Ready(operation.Job), mode.Terms().Release)
			if !fits(machine.Calendar, from, &mode) {
				r.cautionEndless(&mode)
				continue
			}
			if need := r.unmetNeed(operation, &mode, from); need >= 0 {
				unmet = need
				continue
			}
			least = min(least, mode.Work)
			if machine.Unlimited || machine.LoadLimit > 0 {
				least = 0 // it need not have its machine to itself
			}
			operation.Modes[kept] = mode
			kept++
		}
		if kept == 0 {
			r.failFitOnce(reported, i, unmet)
			continue
		}
		shop.LostModes = shop.LostModes || r.cramped && kept < len(operation.Modes)
		operation.Modes = operation.Modes[:kept]
		spare -= float64(least)
		if kept == 1 {
			load[operation.Modes[0].Machine] += least
		}
	}
	for m := 0; m < len(load) && !r.Failed(); m++ {
		if load[m] > left(shop.Machines[m].Calendar, shop.Machines[m].Start) {
			r.Fail(model.Fault{Section: model.Machines, Row: m, Reason: "has more work than it can do" + r.within(), Hint: "check the unit of time, or add shifts"})
		}
	}
	if spare < 0 && !r.Failed() {
		r.Fail(model.Fault{Reason: "there is more work than the machines can do" + r.within(), Hint: "check the unit of time, or add shifts"})
	}
}

// failFitOnce refuses an operation that can run nowhere, unless the row that is to blame has been named.
func (r *Resolver) failFitOnce(reported map[model.Fault]bool, number int, unmet int32) {
	operation := &r.in.Shop.Operations[number]
	mode := operation.Modes[0]
	blamed := model.Fault{Section: model.Operations, Row: int(mode.Row)}
	if unmet >= 0 {
		blamed = model.Fault{Section: model.Needs, Row: int(unmet)}
	}
	if blamed.Row >= 0 && reported[blamed] {
		return
	}
	reported[blamed] = true
	if unmet < 0 {
		r.failFit(operation.Job, mode)
		return
	}
	needing := slices.IndexFunc(operation.Modes, func(mode plant.Mode) bool { return slices.Contains(mode.Terms().Needs, unmet) })
	r.failNeed(number, operation.Modes[needing], unmet)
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
