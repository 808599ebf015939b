package timeline

import (
	"slices"

	"takt/internal/calendar"
)

// What stands in the way of an operation at one moment.

// workedOnAfter reports whether a later step, which overlaps an operation, is at work at a moment, and until when
// that stays so at least.
func (j *Job) workedOnAfter(o *Operation, at int64) (working bool, until int64) {
	until = calendar.Never
	for _, later := range j.Route[o.Stage:] {
		if later.Start > at {
			return false, min(until, later.Start)
		}
		for open := range Open(at, later.Finish, later.Calendars(InRun)...) {
			if open.From == at {
				return true, open.To
			}
			until = min(until, open.From)
			break
		}
	}
	return false, until
}

// lacks names one of a phase's people and tools that cannot be had at a moment, if there is one. It says until when
// that stays so at least.
func (o *Operation) lacks(phase Phase, at int64) (cause Cause, until int64) {
	until = calendar.Never
	for _, hold := range o.Holds {
		if !hold.In(phase) {
			continue
		}
		cause = Cause{Part: ForResource, Reason: OffDuty, Operation: o, Resource: hold.Resource}
		duty := hold.Resource.Calendar.Around(at)
		if duty.From > at {
			return cause, duty.From
		}
		taken, changes := hold.taken(at)
		if taken {
			cause.Reason = Taken
			return cause, min(duty.To, changes)
		}
		until = min(until, duty.To, changes)
	}
	return Cause{}, until
}

// lacksToBegin is [Operation.lacks] for a phase and all that follows, as a setup is put off until the run can follow.
func (o *Operation) lacksToBegin(phase Phase, at int64) (cause Cause, until int64) {
	cause, until = o.lacks(phase, at)
	if cause.Resource != nil || phase == InRun {
		return cause, until
	}
	cause, changes := o.lacks(InRun, at)
	return cause, min(until, changes)
}

// idles says why an operation does not begin a phase at a moment, though its machine and all its resources are free,
// and until when that is the reason.
func (o *Operation) idles(phase Phase, at int64) (cause Cause, until int64) {
	cause = Cause{Part: Idle, Operation: o}
	load := o.Together()
	until = at
	for i := range load {
		mate := &load[i]
		if mate.Pinned {
			return Cause{Part: Idle, Reason: Pin, Operation: o, Other: mate}, calendar.Never
		}
		if mate.Able() > until {
			cause.Reason, cause.Other, until = Filling, mate, mate.Able()
		}
	}
	if cause.Other == nil {
		cause.Reason, cause.Resource = o.whyNotAt(phase, at)
		until = calendar.Never
	}
	return cause, until
}

// whyNotAt tries the operation at a moment, and says what would go wrong.
func (o *Operation) whyNotAt(phase Phase, at int64) (Reason, *Resource) {
	if o.Mode == nil {
		return Planned, nil
	}
	setUp := at
	if phase == InSetup {
		setUp = o.advance(InSetup, at, o.Lead().Setup)
	}
	start := o.advance(InRun, setUp, 1) - 1
	finish := o.advance(InRun, start, o.Work)
	unbroken := slices.ContainsFunc(o.Together(), func(mate Operation) bool { return !mate.Mode.Pause })
	if unbroken && finish-start > o.Work {
		return Unbroken, nil
	}
	for _, hold := range o.Holds {
		hitsSetup := phase == InSetup && hold.InSetup && hold.takenWithin(at, setUp)
		if hitsSetup || hold.InRun && hold.takenWithin(start, finish) {
			return TooBrief, hold.Resource
		}
	}
	for _, mate := range o.Together() {
		next := mate.Next(1)
		if next != nil && next.Start-finish > mate.Mode.Terms().MaxWait {
			return MaxWait, nil
		}
	}
	if o.Job.earlyBefore > o.Job.Finished-(o.Finish-finish) {
		return Early, nil
	}
	return Planned, nil
}

// advance is when so much of a phase's work would be done, if it began at a moment before its planned start.
func (o *Operation) advance(phase Phase, at, work int64) int64 {
	_, ends := o.Span(phase)
	calendars := o.Calendars(phase)
	if len(calendars) == 1 {
		return min(calendars[0].Advance(at, work), ends)
	}
	for open := range Open(at, ends, calendars...) {
		if open.From+work <= open.To {
			return open.From + work
		}
		work -= open.To - open.From
	}
	return ends
}
