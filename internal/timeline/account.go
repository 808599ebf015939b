package timeline

import "sort"

// Part is what a job does, or waits for, at some moment from its release to its finish.
type Part int

// The parts. Each moment is in exactly one.
const (
	Working     Part = iota // a machine works on it
	Setup                   // its machine is being set up for it
	Queued                  // its machine is open, and has other work on it
	Closed                  // its machine is closed or down
	Waiting                 // in the wait after an operation, or before an operation's own release
	After                   // a job that it comes after is not finished
	ForResource             // its machine is open, but one of its people or tools is off duty or has other work
	ForMaterial             // there is too little in stock
	Idle                    // its machine is open and empty
)

// PartNames is by [Part].
var PartNames = [...]string{"working", "setup", "queued", "closed", "waiting", "after", "resource", "material", "idle"}

// Reason says more about a part.
type Reason string

// The reasons.
const (
	Down       Reason = "downtime"     // Closed: by Delay.Stop
	Unreleased Reason = "release"      // Waiting: for the operation's own release
	OffDuty    Reason = "off-duty"     // ForResource
	Taken      Reason = "other-work"   // ForResource
	Kept       Reason = "kept"         // Idle: for Delay.Other, or others that come first on the machine
	Pin        Reason = "pinned"       // Idle: until the pin of Delay.Other, which is itself or in its load
	Filling    Reason = "load"         // Idle: until Delay.Other can join the load
	Unbroken   Reason = "no-pause"     // Idle: a break comes too soon for work that may not pause
	TooBrief   Reason = "brief"        // Idle: Delay.Resource is not free for long enough
	MaxWait    Reason = "max-wait"     // Idle: it would else wait too long for its next step
	Early      Reason = "earliness"    // Idle: the job would else be finished early, at a cost
	Planned    Reason = "starts-later" // Idle: none of these; the plan starts it later
)

// Cause is what holds an operation up. Fields that say nothing about it are empty.
type Cause struct {
	Part      Part
	Reason    Reason
	Operation *Operation // the job's own
	Other     *Operation
	Resource  *Resource
	Taken     *Movement
	Stop      *Stop
}

// Delay is the time that is lost to a cause.
type Delay struct {
	Cause
	Time int64
}

// Account divides the time from a job's release to its finish.
type Account struct {
	Parts  [len(PartNames)]int64
	Delays []Delay // along the route: all that has a cause to name

	at     int64         // how far the time is accounted for
	places map[Cause]int // in Delays
}

// Account says where a job's time went. It takes O(log n) for each operation. One that has people or tools takes that
// for each gap on its machine, and each change in their work and duty, while it is there.
func (t *Timeline) Account(job *Job) *Account {
	a := &Account{at: job.Release, places: make(map[Cause]int)}
	a.bookUntil(job.Route[0].Ready, Cause{Part: After})
	for _, o := range job.Route {
		a.bookUntil(o.Ready, Cause{Part: Waiting})
		a.bookUntil(o.released(), Cause{Part: Waiting, Reason: Unreleased, Operation: o})
		a.bookMaterials(o)
		a.bookQueue(o)
		if o.Lead().Setup > 0 {
			a.bookGap(o, InSetup)
			a.bookPhase(o, InSetup)
		}
		a.bookGap(o, InRun)
		a.bookPhase(o, InRun)
	}
	a.bookUntil(job.Finished, Cause{Part: Waiting})
	return a
}

func (a *Account) book(time int64, cause Cause) {
	if time <= 0 {
		return
	}
	a.Parts[cause.Part] += time
	if cause.Operation == nil {
		return
	}
	place, known := a.places[cause]
	if !known {
		place = len(a.Delays)
		a.places[cause] = place
		a.Delays = append(a.Delays, Delay{Cause: cause})
	}
	a.Delays[place].Time += time
}

// bookUntil books all the time up to a moment.
func (a *Account) bookUntil(until int64, cause Cause) {
	a.book(until-a.at, cause)
	a.at = max(a.at, until)
}

// bookClosed books the time up to a moment in which the operation's machine is closed. It returns the rest, which
// the caller must book.
func (a *Account) bookClosed(o *Operation, until int64) (open int64) {
	if until <= a.at {
		return 0
	}
	open = o.Machine.Worked(a.at, until)
	closed := until - a.at - open
	for _, stop := range o.Machine.Stops(a.at, until) {
		end := min(stop.To, until)
		down := max(end-max(stop.From, a.at), 0)
		a.book(down, Cause{Part: Closed, Reason: Down, Operation: o, Stop: stop})
		a.at = max(a.at, end)
		closed -= down
	}
	a.book(closed, Cause{Part: Closed})
	a.at = until
	return open
}

// bookMaterials books the whole wait to the material that comes last.
func (a *Account) bookMaterials(o *Operation) {
	able := o.Able()
	for _, taken := range o.Takes {
		if taken.Enough == able {
			a.bookUntil(able, Cause{Part: ForMaterial, Operation: o, Taken: taken})
		}
	}
}

// bookQueue books the time until the machine has finished the work ahead. The machine may be empty in between, and
// is then kept for that work, unless the operation could not have had its own people or tools anyway.
func (a *Account) bookQueue(o *Operation) {
	m, ahead := o.Machine, o.Ahead()
	empty := func(until int64) int64 { return m.Worked(a.at, until) - m.Busy(a.at, until) }
	queue := func(until int64) { a.book(a.bookClosed(o, until), Cause{Part: Queued, Operation: o}) }
	kept := Delay{Cause: Cause{Part: Idle, Reason: Kept, Operation: o}}
	for len(ahead) > 0 && empty(o.machineFree()) > 0 {
		next := sort.Search(len(ahead), func(i int) bool { return empty(ahead[i].Start) > 0 })
		if next == len(ahead) { // the work ahead overlaps, as only that of a damaged plan can
			break
		}
		other, before := &ahead[next], kept.Time
		if len(o.Holds) == 0 && before > 0 { // there is nothing more to name
			kept.Time, kept.Other = before+empty(o.machineFree()), nil
			queued := m.Busy(a.at, o.machineFree())
			a.bookClosed(o, o.machineFree())
			a.book(queued, Cause{Part: Queued, Operation: o})
			break
		}
		queue(other.machineFree())
		kept.Time += a.bookLacks(o, other.SetupStart)
		queue(other.SetupFinish)
		kept.Time += a.bookLacks(o, other.Start)
		if kept.Time > before {
			kept.Other = nil
			if before == 0 {
				kept.Other = other
			}
		}
		ahead = ahead[next+1:]
	}
	queue(o.machineFree())
	a.book(kept.Time, kept.Cause)
}

// bookLacks books the time up to a moment in which an operation could not begin for want of its people or tools, or
// as its machine is closed. It returns the rest, which the caller must book.
func (a *Account) bookLacks(o *Operation, until int64) (rest int64) {
	for a.at < until {
		cause, changes := o.lacksToBegin(InSetup, a.at)
		open := a.bookClosed(o, min(until, changes))
		if cause.Resource == nil {
			rest += open
		} else {
			a.book(open, cause)
		}
	}
	return rest
}

// bookGap books the time until a phase begins, in which the machine has nothing else to do.
func (a *Account) bookGap(o *Operation, phase Phase) {
	begins, _ := o.Span(phase)
	for a.at < begins {
		cause, until := o.lacksToBegin(phase, a.at)
		if cause.Resource == nil {
			var changes int64
			cause, changes = o.idles(phase, a.at)
			until = min(until, changes)
		}
		a.book(a.bookClosed(o, min(until, begins)), cause)
	}
}

// bookPhase books the setup or the run, with its pauses.
func (a *Account) bookPhase(o *Operation, phase Phase) {
	doing := Cause{Part: Working}
	if phase == InSetup {
		doing.Part = Setup
	}
	_, ends := o.Span(phase)
	for a.at < ends {
		elsewhere, until := o.Job.workedOnAfter(o, a.at)
		until = min(until, ends)
		if elsewhere {
			a.bookUntil(until, Cause{Part: Working})
			continue
		}
		cause, changes := o.lacks(phase, a.at)
		if cause.Resource == nil {
			cause = doing
		}
		a.book(a.bookClosed(o, min(until, changes)), cause)
	}
}

// Downtime is how much of the closed time is in stops.
func (a *Account) Downtime() (down int64) {
	for _, delay := range a.Delays {
		if delay.Reason == Down {
			down += delay.Time
		}
	}
	return down
}
