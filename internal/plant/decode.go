package plant

import (
	"errors"
	"slices"
)

// Decoded is a timetable in which everything starts as early as the machines' orders allow.
type Decoded struct {
	*Timetable
	Order    []int   // every operation, each later than all that it waits for
	Finished []int64 // by job: when its last wait is over
}

// ErrDeadlock is the fault of a plan whose machines would wait for each other for ever.
var ErrDeadlock = errors.New("the machines' orders contradict the jobs' routes")

// Decode times a plan of a [Sequenced] shop: machine is by operation, and each machine takes its own in the order given. O(n).
// The error is a [*Breach] or [ErrDeadlock].
func (s *Shop) Decode(order, machine []int) (*Decoded, error) {
	n := len(s.Operations)
	t := &Decoded{Timetable: s.NewTimetable(), Finished: make([]int64, len(s.Jobs))}
	copy(t.Machine, machine)
	previous, followers, waiting := make([]int, n), make([][]int, n), make([]int, n)
	precede := func(first, then int) {
		followers[first] = append(followers[first], then)
		waiting[then]++
	}
	for _, operation := range order {
		if s.Operations[operation].On(machine[operation]) == nil {
			return nil, &Breach{operation, "is on a machine that cannot run it"}
		}
		lane := &t.Lanes[machine[operation]]
		if previous[operation] = -1; len(*lane) > 0 {
			previous[operation] = (*lane)[len(*lane)-1]
			precede(previous[operation], operation)
		}
		*lane = append(*lane, operation)
	}
	for m, lane := range t.Lanes {
		if frozen := s.Machines[m].Frozen; len(lane) < len(frozen) || !slices.Equal(lane[:len(frozen)], frozen) {
			return nil, &Breach{frozen[0], "and the frozen work behind it do not go first, in their order"}
		}
	}
	for _, job := range s.Jobs {
		for _, other := range job.After {
			precede(s.Jobs[other].Last, job.First)
		}
		for operation := job.First; operation < job.Last; operation++ {
			precede(operation, operation+1)
		}
	}

	queue := make([]int, 0, n)
	for operation, count := range waiting {
		if count == 0 {
			queue = append(queue, operation)
		}
	}
	for i := 0; i < len(queue); i++ {
		if reason := s.place(t, queue[i], previous[queue[i]], machine[queue[i]]); reason != "" {
			return nil, &Breach{queue[i], reason}
		}
		for _, next := range followers[queue[i]] {
			if waiting[next]--; waiting[next] == 0 {
				queue = append(queue, next)
			}
		}
	}
	if len(queue) < n {
		return nil, ErrDeadlock
	}
	t.Order = queue
	return t, nil
}

// place times an operation whose predecessors are timed, and says which rule that breaks, if any.
// Until a job's last operation, t.Finished holds when it is ready for the next.
func (s *Shop) place(t *Decoded, operation, previous, machine int) (reason string) {
	m, mode, number := &s.Machines[machine], s.Operations[operation].On(machine), s.Operations[operation].Job
	job, ready := &s.Jobs[number], t.Finished[number]
	if operation == job.First {
		ready = job.Release
		for _, other := range job.After {
			ready = max(ready, t.Finished[other])
		}
	}
	free, family := m.Start, m.Family
	if previous >= 0 {
		free, family = t.Finish[previous], s.Operations[previous].On(machine).Family
	}
	t.Setup[operation] = m.Setup(family, mode)
	t.Start[operation], t.Finish[operation] = m.Place(free, t.Setup[operation], ready, mode)
	t.SetupStart[operation], t.SetupFinish[operation] = m.SetupBefore(t.Start[operation], t.Setup[operation])
	t.Finished[number] = t.Finish[operation] + mode.Wait
	switch {
	case t.Finish[operation] == Never:
		return "does not fit in its machine's working time"
	case mode.Pinned != Never && t.Start[operation] != mode.Pinned:
		return "cannot start when it is pinned"
	case operation == job.Last && t.Finished[number] > job.Deadline:
		return "misses its job's deadline"
	}
	return ""
}
