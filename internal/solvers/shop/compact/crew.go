package compact

import (
	"iter"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// member is a resource that one of a load's operations holds.
type member struct {
	plant.Use
	operation int
}

func (c *compactor) during(m member) plant.During { return c.shop.Needs[m.Need].During }

// workingTime is when a machine and a crew can set up, and when they can run.
func (c *compactor) workingTime(machine *plant.Machine, crew []member) (setup, run *calendar.Calendar) {
	setup, run = machine.Calendar, machine.Calendar
	for _, m := range crew {
		duty := c.shop.Resources[m.Resource].Calendar
		if c.during(m) != plant.DuringRun {
			setup = c.joint.Of(setup, duty)
		}
		if c.during(m) != plant.DuringSetup {
			run = c.joint.Of(run, duty)
		}
	}
	return setup, run
}

// setupHolds reports whether a setup takes any of a crew.
func (c *compactor) setupHolds(crew []member, setup int64) bool {
	return setup > 0 && slices.ContainsFunc(crew, func(m member) bool { return c.during(m) != plant.DuringRun })
}

// crews yields the crews to try for a load with a setup: its own, and then each that differs from it by one resource.
// Those who are held for the run may have to be kept.
func (c *compactor) crews(l *load, setup int64, keepRun bool) iter.Seq[[]member] {
	return func(yield func([]member) bool) {
		own, complete := c.ownCrew(l, setup)
		if !complete || !yield(own) {
			return
		}
		for i, m := range own {
			if keepRun && c.during(m) != plant.DuringSetup {
				continue
			}
			for _, choice := range c.shop.Needs[m.Need].Choices {
				taken := func(other member) bool { return other.Need == m.Need && other.Resource == choice }
				if c.shop.Resources[choice].Capacity < m.Amount || slices.ContainsFunc(own, taken) {
					continue
				}
				crew := slices.Clone(own)
				crew[i].Resource = choice
				if !yield(crew) {
					return
				}
			}
		}
	}
}

// ownCrew is a load's crew, less those that a setup of this length leaves idle, and with the first that will do for
// each need that it brings.
func (c *compactor) ownCrew(l *load, setup int64) (crew []member, complete bool) {
	if (setup > 0) == (l.setup > 0) {
		return l.crew, true
	}
	held := func(need int32) bool {
		inSetup, inRun := c.shop.Needs[need].Held(setup, l.work)
		return inSetup || inRun
	}
	crew = slices.DeleteFunc(slices.Clone(l.crew), func(m member) bool { return !held(m.Need) })
	for i, operation := range l.operations {
		for _, number := range l.modes[i].Terms().Needs {
			need := &c.shop.Needs[number]
			met := func(m member) bool { return m.Need == number && (need.Shared || m.operation == operation) }
			if !held(number) || slices.ContainsFunc(crew, met) {
				continue
			}
			lacking := need.Amount
			for _, choice := range need.Choices {
				amount := c.share(need, lacking, c.shop.Resources[choice].Capacity)
				if amount > 0 {
					crew = append(crew, member{plant.Use{Need: number, Resource: choice, Amount: amount}, operation})
					lacking -= amount
				}
			}
			if lacking > 0 {
				return nil, false
			}
		}
	}
	// What is mounted for a run of no length would come or go with the setup, and so bind the load behind it.
	return crew, slices.Equal(c.mounted(crew), c.mounted(l.crew))
}

// share is how much of what a need still lacks a resource can give. Only whole amounts are split.
func (c *compactor) share(need *plant.Need, lacking, capacity int64) int64 {
	switch {
	case capacity >= lacking:
		return lacking
	case need.Amount%c.shop.Whole == 0:
		return capacity - capacity%c.shop.Whole
	}
	return 0
}

// mounted is the tools of a crew that are on the machine when the run ends.
func (c *compactor) mounted(crew []member) (tools []plant.Use) {
	for _, m := range crew {
		if c.shop.Resources[m.Resource].Mounted && c.during(m) != plant.DuringSetup && !slices.Contains(tools, m.Use) {
			tools = append(tools, m.Use)
		}
	}
	return tools
}

// staying is the tools of prev that the next load needs too, and has no setup to change; and whether its crew has them.
func (c *compactor) staying(prev *load, crew []member, setup int64) (tools []plant.Use, kept bool) {
	if setup > 0 {
		return nil, true
	}
	own := c.mounted(crew)
	for _, tool := range c.mounted(prev.crew) {
		if !slices.ContainsFunc(own, func(use plant.Use) bool { return use.Need == tool.Need }) {
			continue
		}
		if !slices.Contains(own, tool) {
			return nil, false
		}
		tools = append(tools, tool)
	}
	return tools, true
}
