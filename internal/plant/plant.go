// Package plant is a shop with its tables resolved: every name is an index, every time a count of ticks, and every
// default filled in. It holds the rules in plain code: which of them a shop uses ([Features]), what a plan costs
// ([Curve]), and whether a timed plan keeps them ([Shop.Check]).
package plant

import (
	"cmp"
	"iter"
	"slices"

	"takt/internal/calendar"
)

// Never is the due date or deadline of a job that has none, and the pin of an operation that has none.
const Never = calendar.Never

// NoFamily is the family of an operation or a machine that has none. It is never the same as another.
const NoFamily = -1

// Shop is a whole instance. Nothing in it changes once it is made.
type Shop struct {
	Objective  Objective
	Jobs       []Job
	Operations []Operation // job after job, each job's in the order of its route
	Machines   []Machine
	Families   []string

	Resources []Resource
	Needs     []Need // by row of the instance's needs; one for a material has no choices
	Whole     int64  // how many units of an amount or a capacity make 1
	Materials []Material

	Rates  Rates
	Former *Former // nil unless moves have a cost

	// ShiftsEnd is how far weekly shifts are laid out: the calendars do not know what comes later. It is 0 if there are none.
	ShiftsEnd int64
	// LostModes says that an operation may lack a mode only because of that.
	LostModes bool
}

// Job is an order. Its operations are First to Last, inclusive.
type Job struct {
	First, Last            int
	Release, Due, Deadline int64
	Weight                 int64
	After                  []int // jobs that are finished before this one starts; there is no cycle

	Running     bool     // a step of it is on a machine now, so its release no longer holds
	Makes       *Portion // what it adds to stock when it is finished, if that is of use to any
	EarlyBefore int64    // each tick by which it is finished before this costs EarlyRate
	EarlyRate   int64
}

// Operation is one step of a job's route.
type Operation struct {
	Job   int
	Modes []Mode // at least one, by rising machine

	Takes   []Portion // from stock, as it starts; one for each material
	Running bool      // it is on its machine now, and has that mode alone
}

// Mode is how an operation runs on one of the machines that can take it.
type Mode struct {
	Machine int32
	Family  int32
	Work    int64 // working time
	Setup   int64 // working time before it, unless the machine has a changeover for it or the family is the same
	Wait    int64 // clock time after it, with the machine free
	Pinned  int64 // when it must start, or Never
	Row     int32 // of the instance's operations; -1 where the job's own row stands for it
	Pause   bool  // it may stop over a break

	Extra *Terms // nil where it has none; read it with [Mode.Terms]
}

// Machine does one operation at a time, unless it is unlimited or works in loads.
type Machine struct {
	Start       int64
	Family      int32              // what it is set up for at first
	Calendar    *calendar.Calendar // machines that work alike share one; it may be open before Start
	Changeovers []*Changeovers     // those that cover it, the most specific first; machines share them
	Frozen      []int              // operations that it takes first, after what is running, in this order; each has this machine alone

	Unlimited bool  // it takes any number of operations at once, and has no setups
	LoadLimit int64 // what the sizes in one load may add up to; 0 unless it works in loads
}

// Stage is an operation's place in its job's route, from 1.
func (s *Shop) Stage(operation int) int {
	return operation - s.Jobs[s.Operations[operation].Job].First + 1
}

// On is the operation's mode on a machine, or nil if it cannot run there.
func (o *Operation) On(machine int) *Mode {
	for low, high := 0, len(o.Modes); low < high; {
		switch middle := (low + high) / 2; {
		case int(o.Modes[middle].Machine) == machine:
			return &o.Modes[middle]
		case int(o.Modes[middle].Machine) < machine:
			low = middle + 1
		default:
			high = middle
		}
	}
	return nil
}

// Ready is the earliest start of a job's first operation, by its release. That of a running job no longer holds.
func (s *Shop) Ready(job int) int64 {
	if s.Jobs[job].Running {
		return -Never
	}
	return s.Jobs[job].Release
}

// Setup is [Machine.Setup] for an operation in one of its modes. What is running needs none.
func (s *Shop) Setup(operation int, family int32, mode *Mode) int64 {
	if s.Operations[operation].Running {
		return 0
	}
	return s.Machines[mode.Machine].Setup(family, mode)
}

// Setup is the working time that the machine needs before mode, when it was last set up for family; or [Forbidden].
// Setups need not obey the triangle inequality.
func (m *Machine) Setup(family int32, mode *Mode) int64 {
	if family == NoFamily || mode.Family == NoFamily {
		return mode.Setup
	}
	for _, table := range m.Changeovers {
		if duration, listed := table.Get(family, mode.Family); listed {
			return duration
		}
	}
	if family == mode.Family {
		return 0
	}
	return mode.Setup
}

// Place is the earliest start and finish of mode, when the machine is free, needs a setup, and the job is ready.
// The start is not before the mode's pin, but may be after it.
func (m *Machine) Place(free, setup, ready int64, mode *Mode) (start, finish int64) {
	earliest := max(ready, m.Calendar.Advance(free, setup))
	if mode.Pinned != Never {
		earliest = max(earliest, mode.Pinned)
	}
	return m.Calendar.Place(earliest, mode.Work, mode.Pause)
}

// SetupBefore is the latest times for a setup that needs nothing but the machine, and must be done by start.
// Both are 0 if there is no setup.
func (m *Machine) SetupBefore(start, setup int64) (from, to int64) {
	if setup == 0 {
		return 0, 0
	}
	return m.Calendar.Place(m.Calendar.Latest(start, setup, true), setup, true)
}

// Predecessors yields what an operation follows, whatever the plan: the step before it, or the last of each job
// that its own comes after.
func (s *Shop) Predecessors(operation int) iter.Seq[int] {
	return func(yield func(int) bool) {
		job := &s.Jobs[s.Operations[operation].Job]
		if operation > job.First {
			yield(operation - 1)
			return
		}
		for _, other := range job.After {
			if !yield(s.Jobs[other].Last) {
				return
			}
		}
	}
}

// MeanWork is the mean working time of an operation on its quickest machine; at least a tick. Searches take their
// scale from it.
func (s *Shop) MeanWork() float64 {
	total := 0.0
	for _, operation := range s.Operations {
		total += float64(operation.Quickest().Work)
	}
	return max(total/float64(len(s.Operations)), 1)
}

// Quickest is the mode with the least work.
func (o *Operation) Quickest() Mode {
	return slices.MinFunc(o.Modes, func(a, b Mode) int { return cmp.Compare(a.Work, b.Work) })
}

// JobOrder lists the jobs so that each comes later than those in its After. Jobs in or behind a cycle are left out.
func (s *Shop) JobOrder() []int {
	followers, waiting, order := s.Followers(), make([]int, len(s.Jobs)), make([]int, 0, len(s.Jobs))
	for job := range s.Jobs {
		if waiting[job] = len(s.Jobs[job].After); waiting[job] == 0 {
			order = append(order, job)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, next := range followers[order[i]] {
			if waiting[next]--; waiting[next] == 0 {
				order = append(order, next)
			}
		}
	}
	return order
}

// Followers is, for each job, those that have it in their After.
func (s *Shop) Followers() [][]int {
	followers := make([][]int, len(s.Jobs))
	for job := range s.Jobs {
		for _, before := range s.Jobs[job].After {
			followers[before] = append(followers[before], job)
		}
	}
	return followers
}
