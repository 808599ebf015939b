package plant

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
)

// Timetable is a plan: where and when each operation runs. Once it has been offered or stored, nothing changes it.
type Timetable struct {
	Lanes [][]int // each machine's operations, in order

	// By operation.
	Machine       []int
	Start, Finish []int64
	Setup         []int64 // working time
	// When the setup is done. The two are equal where there is no setup, and in the plans of releases that did not say.
	SetupStart, SetupFinish []int64

	// Load numbers the loads from 1, and is 0 on other machines. A load's operations follow each other in their lane,
	// and the first has the setup. It is nil where no machine works in loads.
	Load []int32
	// Uses is what each operation holds. What a load needs once stands on one of its operations. It is nil where
	// the shop has no resources.
	Uses [][]Use
}

// NewTimetable is an empty timetable of the shop.
func (s *Shop) NewTimetable() *Timetable {
	n := len(s.Operations)
	times := func() []int64 { return make([]int64, n) }
	t := &Timetable{
		Lanes: make([][]int, len(s.Machines)), Machine: make([]int, n),
		Start: times(), Finish: times(), Setup: times(), SetupStart: times(), SetupFinish: times(),
	}
	for i := range s.Machines {
		if s.Machines[i].LoadLimit > 0 && t.Load == nil {
			t.Load = make([]int32, n)
		}
	}
	if len(s.Resources) > 0 {
		t.Uses = make([][]Use, n)
	}
	return t
}

// LoadOf is the number of an operation's load, or 0.
func (t *Timetable) LoadOf(operation int) int32 {
	if t.Load == nil {
		return 0
	}
	return t.Load[operation]
}

// UsesOf is what an operation holds.
func (t *Timetable) UsesOf(operation int) []Use {
	if t.Uses == nil {
		return nil
	}
	return t.Uses[operation]
}

// Loads yields a machine's work, a load at a time. An operation that is in no load comes alone.
func (t *Timetable) Loads(machine int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for lane := t.Lanes[machine]; len(lane) > 0; {
			size, number := 1, t.LoadOf(lane[0])
			for number != 0 && size < len(lane) && t.Load[lane[size]] == number {
				size++
			}
			if !yield(lane[:size:size]) {
				return
			}
			lane = lane[size:]
		}
	}
}

// Mode is how an operation runs in a timetable; nil if its machine cannot run it.
func (s *Shop) Mode(t *Timetable, operation int) *Mode {
	return s.Operations[operation].On(t.Machine[operation])
}

// Finished is when each job's last wait is over.
func (s *Shop) Finished(t *Timetable) []int64 {
	finished := make([]int64, len(s.Jobs))
	for number, job := range s.Jobs {
		finished[number] = t.Finish[job.Last] + s.Mode(t, job.Last).Wait
	}
	return finished
}

// Breach is a rule that a plan breaks at one operation.
type Breach struct {
	Operation int
	Reason    string // it reads on from the operation's name
}

func (b *Breach) Error() string { return fmt.Sprintf("operation %d %s", b.Operation+1, b.Reason) }

// Complete fills in what follows from a timetable's lanes and times: the order on unlimited machines, the times of the
// setups that have none, and the loads' numbers, given which operations begin one.
func (s *Shop) Complete(t *Timetable, begins func(operation int) bool) {
	var loads int32
	for m, lane := range t.Lanes {
		machine := &s.Machines[m]
		if machine.Unlimited {
			slices.SortStableFunc(lane, func(a, b int) int { return cmp.Compare(t.Start[a], t.Start[b]) })
		}
		for _, operation := range lane {
			if t.SetupStart[operation] == t.SetupFinish[operation] {
				t.SetupStart[operation], t.SetupFinish[operation] = machine.SetupBefore(t.Start[operation], t.Setup[operation])
			}
			if machine.LoadLimit > 0 && begins(operation) {
				loads++
			}
			if machine.LoadLimit > 0 {
				t.Load[operation] = loads
			}
			slices.SortFunc(t.UsesOf(operation), func(a, b Use) int { return cmp.Or(int(a.Need-b.Need), int(a.Resource-b.Resource)) })
		}
	}
}

// ByStart lists the operations by start. Those that start together on one machine keep their order.
func (t *Timetable) ByStart() []int {
	order := slices.Concat(t.Lanes...)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.Start[a], t.Start[b]) })
	return order
}
