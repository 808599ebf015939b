package plant

import "takt/internal/calendar"

// Resource is a person, a pool, a tool, or one post of a crew that has head counts.
type Resource struct {
	ID       string
	Row      int                // of the instance's resources
	Post     int                // from 1; 0 unless it is a post
	Capacity int64              // in units of which [Shop.Whole] make 1
	Calendar *calendar.Calendar // when it is on duty; those with the same duty share one
	Mounted  bool               // it stays on its machine between operations that have no setup between them
}

// During is the part of an operation for which something is held.
type During uint8

// The parts.
const (
	DuringBoth During = iota // from the setup's start to the operation's finish
	DuringSetup
	DuringRun
)

func (d During) String() string { return [...]string{"both", "setup", "run"}[d] }

// Need is a demand for resources. A whole amount may be made up, in whole numbers, from any of the choices.
// Any other comes from one of them.
type Need struct {
	Choices []int32 // of [Shop.Resources], rising; needs that name the same resources share them
	Amount  int64
	During  During
	Shared  bool // it names no job or item, so a load needs it once
}

// Held says whether the need is held for a setup and for a run of so much working time. What takes no time needs nothing.
func (n *Need) Held(setup, work int64) (inSetup, inRun bool) {
	return setup > 0 && n.During != DuringRun, work > 0 && n.During != DuringSetup
}

// Use is a resource that an operation holds, for all or part of a need.
type Use struct {
	Need, Resource int32
	Amount         int64
}

// Holds is when an operation holds what meets a need, given the times of its load.
func (n *Need) Holds(t *Timetable, first int) (from, to int64) {
	from, to = t.Start[first], t.Finish[first]
	if t.Setup[first] > 0 && n.During != DuringRun {
		from = t.SetupStart[first]
	}
	if n.During == DuringSetup {
		to = t.SetupFinish[first]
	}
	return from, to
}

// WorkingTime is when the setup and the run of a load go on: while its machine is open, and all that is held for that
// part is on duty. The load is one operation, unless the machine works in loads.
func (s *Shop) WorkingTime(t *Timetable, load []int, joint *calendar.Joint) (setup, run *calendar.Calendar) {
	setup = s.Machines[t.Machine[load[0]]].Calendar
	run = setup
	for _, operation := range load {
		for _, use := range t.UsesOf(operation) {
			during, duty := s.Needs[use.Need].During, s.Resources[use.Resource].Calendar
			if during != DuringRun {
				setup = joint.Of(setup, duty)
			}
			if during != DuringSetup {
				run = joint.Of(run, duty)
			}
		}
	}
	return setup, run
}
