package resolve

import (
	"fmt"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
)

// Weekly shifts repeat for ever, but are laid out only so far. To a solver, nothing can be done on them after that.
// This file sees to it that the end is too far off to decide anything, or else that the user is told.

// spareFactor is how many times over the shifts must hold each machine's and each crew's work, after the slowest job
// has gone through.
const spareFactor = 4

// Shortened reports whether more shifts would have been laid out with a coarser tick.
func (r *Resolver) Shortened() bool { return r.shortened }

// checkHorizon runs before any mode is dropped for want of room.
func (r *Resolver) checkHorizon() {
	shop := r.in.Shop
	if shop.ShiftsEnd == 0 {
		return
	}
	reach := r.slowestFinish()
	r.cramped = reach >= shop.ShiftsEnd || !r.machinesHaveRoom(reach) || !r.crewsHaveRoom(reach)
	switch {
	case !r.cramped || r.in.Rules < model.FloorRules:
	case r.shortened:
		r.FailTooLarge()
	default:
		r.checkLateStarts()
		r.Caution("only plans that end%s are considered, and this work comes near that", r.within())
	}
}

// cutOff reports whether a calendar stops only because no more shifts were laid out. At the limit, one whose last
// two weeks are all downtime is taken to be closed for good.
func (r *Resolver) cutOff(open *calendar.Calendar) bool {
	ends := left(open, calendar.Never-1) == 0
	return ends && (r.shortened || left(open, r.lastFortnight()) > 0)
}

// lastFortnight is when the last two weeks of shifts begin.
func (r *Resolver) lastFortnight() int64 {
	end := r.in.Shop.ShiftsEnd
	return end - end/r.daysAhead*14
}

// endless reports whether a mode takes more than all the shifts up to the limit, as where 99999 stands for "cannot".
func (r *Resolver) endless(mode *plant.Mode) bool {
	machine := &r.in.Shop.Machines[mode.Machine]
	return !r.shortened && mode.Work > left(machine.Calendar, machine.Start)
}

// lastHoldUp is the last moment for which some work may have to wait, or may want to.
func (r *Resolver) lastHoldUp() (last int64) {
	shop := r.in.Shop
	for _, machine := range shop.Machines {
		last = max(last, machine.Start)
	}
	for _, job := range shop.Jobs {
		last = max(last, job.Release, job.EarlyBefore)
	}
	for _, material := range shop.Materials {
		for _, receipt := range material.Receipts {
			last = max(last, receipt.At)
		}
	}
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			last = max(last, notBefore(&operation.Modes[i]))
		}
	}
	return last
}

// notBefore is a mode's own release or its pin, whichever is later.
func notBefore(mode *plant.Mode) int64 {
	if mode.Pinned == plant.Never {
		return mode.Terms().Release
	}
	return max(mode.Pinned, mode.Terms().Release)
}

// slowestFinish is when all jobs are finished, if each is alone, begins after the last hold-up and takes its
// slowest machines.
func (r *Resolver) slowestFinish() (slowest int64) {
	shop, begin := r.in.Shop, r.lastHoldUp()
	finished := make([]int64, len(shop.Jobs))
	for _, j := range shop.JobOrder() {
		job, ready := &shop.Jobs[j], begin
		for _, other := range job.After {
			ready = max(ready, finished[other])
		}
		for _, operation := range shop.Operations[job.First : job.Last+1] {
			next := ready
			for i := range operation.Modes {
				mode := &operation.Modes[i]
				open := shop.Machines[mode.Machine].Calendar
				finish := open.Advance(ready, mode.Setup+mode.Work)
				if finish != calendar.Never || r.cutOff(open) && !r.endless(mode) {
					next = max(next, min(finish+mode.Wait, calendar.Never))
				}
			}
			ready = next
		}
		finished[j], slowest = ready, max(slowest, ready)
	}
	return slowest
}

// machinesHaveRoom reports whether each machine has shifts to spare, from some time on, for an even share of its work.
func (r *Resolver) machinesHaveRoom(from int64) bool {
	shop := r.in.Shop
	loads := make([]float64, len(shop.Machines))
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			mode := &operation.Modes[i]
			if !shop.Machines[mode.Machine].Unlimited && !r.endless(mode) {
				loads[mode.Machine] += float64(mode.Setup+mode.Work) / float64(len(operation.Modes))
			}
		}
	}
	for m, machine := range shop.Machines {
		// One that never closes can still hold up the others until their shifts have ended.
		room := machine.Calendar.Worked(shop.ShiftsEnd) - machine.Calendar.Worked(from)
		closedForGood := left(machine.Calendar, shop.ShiftsEnd) == 0 && !r.cutOff(machine.Calendar)
		if !closedForGood && spareFactor*loads[m] > float64(room) {
			return false
		}
	}
	return true
}

// crewsHaveRoom is the same for each set of resources that a need chooses from.
func (r *Resolver) crewsHaveRoom(from int64) bool {
	shop := r.in.Shop
	loads := make(map[*int32]float64) // by the first of the set
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			mode := &operation.Modes[i]
			for _, number := range mode.Terms().Needs {
				need, ticks := &shop.Needs[number], mode.Setup
				if len(need.Choices) == 0 {
					continue // it can never be met, which is said later
				}
				if need.During != plant.DuringSetup && !r.endless(mode) {
					ticks += mode.Work
				}
				loads[&need.Choices[0]] += float64(need.Amount) * float64(ticks) / float64(len(operation.Modes))
			}
		}
	}
	for _, need := range shop.Needs {
		if len(need.Choices) == 0 || loads[&need.Choices[0]] == 0 {
			continue
		}
		room, cut := 0.0, false
		for _, choice := range need.Choices {
			duty := shop.Resources[choice].Calendar
			room += float64(shop.Resources[choice].Capacity) * float64(duty.Worked(shop.ShiftsEnd)-duty.Worked(from))
			cut = cut || r.cutOff(duty)
		}
		if (cut || room > 0) && spareFactor*loads[&need.Choices[0]] > room {
			return false
		}
		delete(loads, &need.Choices[0])
	}
	return true
}

// checkLateStarts refuses work that is pinned or released too late to be done within the limit on one of its machines.
func (r *Resolver) checkLateStarts() {
	shop := r.in.Shop
	for number, operation := range shop.Operations {
		for i := range operation.Modes {
			mode := &operation.Modes[i]
			from := max(shop.Ready(operation.Job), notBefore(mode))
			if r.runsOut(mode, from) {
				r.failLateStart(number, mode, from)
				break
			}
		}
		if r.Full() {
			return
		}
	}
}

// runsOut reports whether the shifts of a mode's machine, or of someone whom it needs, end before it can be done.
func (r *Resolver) runsOut(mode *plant.Mode, from int64) bool {
	shop := r.in.Shop
	machine := &shop.Machines[mode.Machine]
	tooLate := func(open *calendar.Calendar) bool {
		// With a fortnight left, work that may not pause has seen every weekly shift.
		wantsMore := mode.Work > left(open, from) || from > r.lastFortnight()
		return wantsMore && r.cutOff(open) && fits(open, machine.Start, mode) && !fits(open, from, mode)
	}
	if tooLate(machine.Calendar) {
		return true
	}
	for _, number := range mode.Terms().Needs {
		for _, choice := range shop.Needs[number].Choices {
			if tooLate(shop.Resources[choice].Calendar) {
				return true
			}
		}
	}
	return false
}

func (r *Resolver) failLateStart(operation int, mode *plant.Mode, from int64) {
	job := r.in.Shop.Operations[operation].Job
	section, row, field := model.Operations, int(mode.Row), "release"
	if from == mode.Pinned {
		field = "pinned"
	}
	if mode.Row < 0 || from != notBefore(mode) {
		section, row = model.Jobs, job
	}
	machine := model.Quote(r.in.Machines.ID(int(mode.Machine)))
	reason := fmt.Sprintf("is too late for job %s to be done on %s%s", model.Quote(r.in.Jobs.ID(job)), machine, r.within())
	r.FailCell(section, row, field, reason, "check the year, or leave the job out until it is nearer")
}

// cautionEndless tells of a mode that is dropped as it would outlast the shifts.
func (r *Resolver) cautionEndless(mode *plant.Mode) {
	open := r.in.Shop.Machines[mode.Machine].Calendar
	if r.in.Rules >= model.FloorRules && r.in.Shop.ShiftsEnd != 0 && r.endless(mode) && r.cutOff(open) {
		machine := model.Quote(r.in.Machines.ID(int(mode.Machine)))
		r.Caution("%s is not used for work that it could not finish%s", machine, r.within())
	}
}
