package plant

import "slices"

// Check returns the first rule that a timetable breaks, as a [*Breach], or nil. O(n log n).
func (s *Shop) Check(t *Timetable) error {
	if breaches := s.Breaches(t); len(breaches) > 0 {
		return breaches[0]
	}
	return nil
}

// Breaches lists the rules that a timetable breaks. It takes the times as they are, and tests them by inequalities
// alone: it places nothing, and so shares no code with [Shop.Decode] or any search.
func (s *Shop) Breaches(t *Timetable) []*Breach {
	c := &checker{shop: s, Timetable: t}
	if c.checkWhole(); c.breaches != nil {
		return c.breaches // the other rules would mean nothing
	}
	for machine := range s.Machines {
		c.checkLane(machine)
	}
	finished := s.Finished(t)
	for job := range s.Jobs {
		c.checkRoute(job, finished)
	}
	return c.breaches
}

type checker struct {
	*Timetable
	shop     *Shop
	breaches []*Breach
}

// require notes a breach unless a rule holds.
func (c *checker) require(holds bool, operation int, reason string) {
	if !holds {
		c.breaches = append(c.breaches, &Breach{operation, reason})
	}
}

func (c *checker) mode(operation int) *Mode { return c.shop.Mode(c.Timetable, operation) }

// checkWhole tests that each operation is there once, on a machine that can run it, at times that can be counted with.
func (c *checker) checkWhole() {
	seen := make([]int, len(c.shop.Operations))
	for machine, lane := range c.Lanes {
		for _, operation := range lane {
			seen[operation]++
			c.require(c.Machine[operation] == machine && c.mode(operation) != nil, operation, "is on a machine that cannot run it")
		}
	}
	for operation, count := range seen {
		c.require(count == 1, operation, "is not in the plan exactly once")
		c.require(-Never < c.Start[operation] && c.Start[operation] <= c.Finish[operation] && c.Finish[operation] < Never,
			operation, "does not fit in its machine's working time")
	}
}

func (c *checker) checkLane(number int) {
	machine, lane := &c.shop.Machines[number], c.Lanes[number]
	if frozen := machine.Frozen; len(frozen) > 0 {
		first := lane[:min(len(frozen), len(lane))]
		c.require(slices.Equal(first, frozen), frozen[0], "and the frozen work behind it do not go first, in their order")
	}
	free, family := machine.Start, machine.Family
	for _, operation := range lane {
		mode, start, finish := c.mode(operation), c.Start[operation], c.Finish[operation]
		c.require(start >= free, operation, "starts before its machine is free")
		c.checkSetup(operation, machine, free, machine.Setup(family, mode))
		c.require(machine.Calendar.Spans(start, finish, mode.Work), operation, "has the wrong working time, or starts or ends in a break")
		c.require(mode.Pause || finish-start == mode.Work, operation, "pauses, and may not")
		c.require(mode.Pinned == Never || start == mode.Pinned, operation, "does not start when it is pinned")
		free, family = finish, mode.Family
	}
}

// checkSetup tests that a setup of so much working time lies between the machine's last work and the operation.
func (c *checker) checkSetup(operation int, machine *Machine, free, setup int64) {
	from, to, start := c.SetupStart[operation], c.SetupFinish[operation], c.Start[operation]
	c.require(c.Setup[operation] == setup, operation, "has the wrong setup")
	if from == to {
		c.require(machine.Calendar.Worked(start)-machine.Calendar.Worked(free) >= setup, operation, "has no time for its setup")
		return
	}
	c.require(free <= from && to <= start && machine.Calendar.Spans(from, to, setup), operation, "has its setup at the wrong time")
}

func (c *checker) checkRoute(number int, finished []int64) {
	job := &c.shop.Jobs[number]
	c.require(c.Start[job.First] >= job.Release, job.First, "starts before its job's release")
	for _, other := range job.After {
		c.require(c.Start[job.First] >= finished[other], job.First, "starts before a job that it comes after is finished")
	}
	for operation := job.First; operation < job.Last; operation++ {
		arrives := c.Finish[operation] + c.mode(operation).Wait
		c.require(c.Start[operation+1] >= arrives, operation+1, "starts before its job is ready")
	}
	c.require(finished[number] <= job.Deadline, job.Last, "misses its job's deadline")
}
