package plant

import (
	"slices"

	"takt/internal/calendar"
)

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
	c := &checker{shop: s, Timetable: t, runTime: make([]*calendar.Calendar, len(s.Operations))}
	if c.checkWhole(); c.breaches != nil {
		return c.breaches // the other rules would mean nothing
	}
	c.held = make([][]change, len(s.Resources))
	for machine := range s.Machines {
		c.checkLane(machine)
	}
	finished := s.Finished(t)
	for job := range s.Jobs {
		c.checkRoute(job, finished)
	}
	c.checkCapacities()
	c.checkStock(finished)
	c.checkRunning()
	return c.breaches
}

type checker struct {
	*Timetable
	shop     *Shop
	breaches []*Breach

	joint   calendar.Joint
	runTime []*calendar.Calendar // by operation: when its run goes on
	held    [][]change           // by resource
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
		for _, use := range c.UsesOf(operation) {
			known := use.Need >= 0 && int(use.Need) < len(c.shop.Needs) && use.Resource >= 0 && int(use.Resource) < len(c.shop.Resources)
			c.require(known, operation, "holds a resource, or meets a need, that the shop does not have")
		}
	}
}

func (c *checker) checkLane(number int) {
	machine := &c.shop.Machines[number]
	if !machine.Unlimited {
		c.checkFirstWork(machine, c.Lanes[number])
	}
	free, family := machine.Start, machine.Family
	var before []int
	for load := range c.Loads(number) {
		first := load[0]
		start, finish := c.Start[first], c.Finish[first]
		c.require(start >= free, first, "starts before its machine is free")
		setup, work := c.checkLoad(machine, load, family)
		c.checkUses(load, setup, work)
		setupTime, runTime := c.shop.WorkingTime(c.Timetable, load, &c.joint)
		c.checkSetup(load, setupTime, free, setup)
		c.require(runTime.Spans(start, finish, work), first, "has the wrong working time, or starts or ends in a break")
		for _, operation := range load {
			mode := c.mode(operation)
			c.require(mode.Pause || finish-start == work, operation, "pauses, and may not")
			c.require(mode.Pinned == Never || start == mode.Pinned, operation, "does not start when it is pinned")
			c.require(start >= mode.Terms().Release, operation, "starts before its release")
			c.runTime[operation] = runTime
		}
		if machine.Unlimited {
			continue
		}
		if before != nil && setup == 0 {
			c.checkMounted(before, load)
		}
		free, family, before = finish, c.mode(first).Family, load
	}
}

// checkFirstWork tests that a lane begins with what is running, and goes on with what is frozen.
func (c *checker) checkFirstWork(machine *Machine, lane []int) {
	for len(lane) > 0 && c.shop.Operations[lane[0]].Running {
		lane = lane[1:]
	}
	for _, operation := range lane {
		c.require(!c.shop.Operations[operation].Running, operation, "is running, but does not go first")
	}
	if frozen := machine.Frozen; len(frozen) > 0 {
		first := lane[:min(len(frozen), len(lane))]
		c.require(slices.Equal(first, frozen), frozen[0], "and the frozen work behind it do not go first, in their order")
	}
}

// checkLoad tests that operations may run together, and returns the working time of their setup and of their run.
func (c *checker) checkLoad(machine *Machine, load []int, family int32) (setup, work int64) {
	first, size := load[0], int64(0)
	c.require((machine.LoadLimit > 0) == (c.LoadOf(first) > 0), first, "has a load's number, or lacks one, wrongly")
	for _, operation := range load {
		mode := c.mode(operation)
		together := c.Start[operation] == c.Start[first] && c.Finish[operation] == c.Finish[first]
		c.require(together, operation, "does not start and finish with its load")
		c.require(mode.Family == c.mode(first).Family, operation, "is in a load of another family")
		running := c.shop.Operations[operation].Running
		c.require(running == c.shop.Operations[first].Running, operation, "is in a load that is only partly running")
		c.require(operation == first || c.Setup[operation] == 0, operation, "has a setup beside that of its load")
		setup = max(setup, c.shop.Setup(operation, family, mode))
		work = max(work, mode.Work)
		size += mode.Terms().Size
	}
	c.require(machine.LoadLimit == 0 || size <= machine.LoadLimit, first, "is in too large a load")
	return setup, work
}

// checkSetup tests that a setup of so much working time lies between the machine's last work and the load.
func (c *checker) checkSetup(load []int, open *calendar.Calendar, free, setup int64) {
	first := load[0]
	if setup == Forbidden {
		c.require(false, first, "follows a family that it may not")
		return
	}
	from, to, start := c.SetupStart[first], c.SetupFinish[first], c.Start[first]
	c.require(c.Setup[first] == setup, first, "has the wrong setup")
	if from == to {
		c.require(open.Worked(start)-open.Worked(free) >= setup, first, "has no time for its setup")
		return
	}
	c.require(free <= from && to <= start && open.Spans(from, to, setup), first, "has its setup at the wrong time")
}

func (c *checker) checkRoute(number int, finished []int64) {
	job := &c.shop.Jobs[number]
	c.require(c.Start[job.First] >= c.shop.Ready(number), job.First, "starts before its job's release")
	for _, other := range job.After {
		c.require(c.Start[job.First] >= finished[other], job.First, "starts before a job that it comes after is finished")
	}
	for operation := job.First; operation < job.Last; operation++ {
		c.checkHandOn(operation, operation+1)
	}
	c.require(finished[number] <= job.Deadline, job.Last, "misses its job's deadline")
}

// checkHandOn tests that a step starts neither too soon nor too long after the one before it.
func (c *checker) checkHandOn(this, next int) {
	mode := c.mode(this)
	c.require(c.Start[next]-c.Finish[this] <= mode.Terms().MaxWait, next, "waits too long after the step before it")
	arrived := c.Finish[this] + mode.Wait
	if c.Start[next] >= arrived {
		return
	}
	firstLot, lastLot, overlap := c.shop.Lots(mode, c.mode(next))
	if !overlap {
		c.require(false, next, "starts before its job is ready")
		return
	}
	sent := c.Start[next] - mode.Wait
	made := c.runTime[this].Worked(sent) - c.runTime[this].Worked(c.Start[this])
	c.require(sent >= c.Start[this] && made >= firstLot, next, "starts before its first pieces come")
	left := c.runTime[next].Worked(c.Finish[next]) - c.runTime[next].Worked(arrived)
	c.require(c.Finish[next] >= arrived && left >= lastLot, next, "runs out of pieces")
}
