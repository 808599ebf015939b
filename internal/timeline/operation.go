package timeline

import (
	"iter"
	"sort"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
)

// Operation is one job's stay on one machine. Its Stage counts from 1 in every problem. Where it has no setup,
// SetupStart and SetupFinish are its Start.
type Operation struct {
	model.Operation
	Job     *Job
	Machine *Machine
	Mode    *plant.Mode // nil unless it is a shop's
	Place   int         // on its machine, from 0
	Step    string
	Ready   int64 // when the whole job has arrived, or its Start if it begins with the first pieces
	Work    int64 // working time; in a load, that of the load

	Pinned, Running bool

	Load  *Load       // nil unless its machine works in loads
	Holds []*Hold     // the people and tools; in a load, those of the load
	Takes []*Movement // from stock
}

// Load is operations that go through a machine together.
type Load struct {
	Number     int
	Operations []Operation // the first has the setup
	Size       int64
}

// Together is the operations of its load, or else itself alone.
func (o *Operation) Together() []Operation {
	if o.Load != nil {
		return o.Load.Operations
	}
	return o.Machine.Operations[o.Place : o.Place+1]
}

// Lead is the first operation of its load, or else itself.
func (o *Operation) Lead() *Operation { return &o.Together()[0] }

// Next is the operation so many steps on in the job's route, or nil.
func (o *Operation) Next(steps int) *Operation {
	index := o.Stage - 1 + steps
	if index < 0 || index >= len(o.Job.Route) {
		return nil
	}
	return o.Job.Route[index]
}

// Pauses reports whether its run stops on the way.
func (o *Operation) Pauses() bool { return o.Work < o.Finish-o.Start }

// released is when it has arrived, and its own release has come.
func (o *Operation) released() int64 {
	if o.Mode == nil {
		return o.Ready
	}
	return max(o.Ready, min(o.Mode.Terms().Release, o.Start))
}

// Able is when it has arrived, is released and has its materials. From then on it waits for its machine or its people.
func (o *Operation) Able() int64 {
	able := o.released()
	for _, taken := range o.Takes {
		able = max(able, taken.Enough)
	}
	return able
}

// machineFree is when its machine has finished the work ahead of it.
func (o *Operation) machineFree() int64 {
	place := o.Lead().Place
	if place == 0 || o.Machine.Unlimited {
		return o.Machine.Start
	}
	return o.Machine.Operations[place-1].Finish
}

// Ahead is the operations that the machine finished while this one was able to start. O(log n).
func (o *Operation) Ahead() []Operation {
	if o.Machine.Unlimited {
		return nil
	}
	able := o.Able()
	before := o.Machine.Operations[:o.Lead().Place]
	return before[sort.Search(len(before), func(i int) bool { return before[i].Finish > able }):]
}

// Queued is for how much of its machine's working time it stood behind other work. O(log n).
func (o *Operation) Queued() int64 { return o.Machine.Busy(o.Able(), o.machineFree()) }

// Phase is the setup or the run.
type Phase bool

// The phases.
const (
	InSetup Phase = true
	InRun   Phase = false
)

// Span is when a phase of its load begins and ends.
func (o *Operation) Span(phase Phase) (from, to int64) {
	if phase == InSetup {
		return o.Lead().SetupStart, o.Lead().SetupFinish
	}
	return o.Start, o.Finish
}

// Calendars are those that must all be open for a phase to go on: the machine's, and those of its people and tools.
func (o *Operation) Calendars(phase Phase) []*calendar.Calendar {
	calendars := []*calendar.Calendar{o.Machine.Calendar}
	for _, hold := range o.Holds {
		if hold.In(phase) && hold.Resource.Calendar != nil {
			calendars = append(calendars, hold.Resource.Calendar)
		}
	}
	return calendars
}

// Open yields the time from one moment to another in which all the calendars are open. Each stretch of theirs takes
// O(1).
func Open(from, to int64, calendars ...*calendar.Calendar) iter.Seq[calendar.Stretch] {
	return func(yield func(calendar.Stretch) bool) {
		for at := from; at < to; {
			shared := calendar.Stretch{From: at, To: to}
			for _, c := range calendars {
				next := c.Around(at)
				shared.From = max(shared.From, next.From)
				shared.To = min(shared.To, next.To)
			}
			if shared.From >= shared.To {
				at = shared.From
				continue
			}
			if !yield(shared) {
				return
			}
			at = shared.To
		}
	}
}

// openTime is the length of what [Open] yields. It is O(1) for one calendar.
func openTime(from, to int64, calendars ...*calendar.Calendar) (total int64) {
	if len(calendars) == 1 {
		return max(calendars[0].Worked(to)-calendars[0].Worked(from), 0)
	}
	for s := range Open(from, to, calendars...) {
		total += s.To - s.From
	}
	return total
}
