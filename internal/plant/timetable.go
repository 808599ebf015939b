package plant

import "fmt"

// Timetable is a plan: where and when each operation runs. Once it has been offered or stored, nothing changes it.
type Timetable struct {
	Lanes [][]int // each machine's operations, in order

	// By operation.
	Machine       []int
	Start, Finish []int64
	Setup         []int64 // working time
	// When the setup is done. The two are equal where there is no setup, and in the plans of releases that did not say.
	SetupStart, SetupFinish []int64
}

// NewTimetable is an empty timetable of the shop.
func (s *Shop) NewTimetable() *Timetable {
	n := len(s.Operations)
	times := func() []int64 { return make([]int64, n) }
	return &Timetable{
		Lanes: make([][]int, len(s.Machines)), Machine: make([]int, n),
		Start: times(), Finish: times(), Setup: times(), SetupStart: times(), SetupFinish: times(),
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
