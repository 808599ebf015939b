// Package planttest supports the tests of a shop's searches and bounds: seeded random shops, and oracles that find
// their optima by exhaustion, with timing code of their own.
package planttest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Objectives lists all five.
var Objectives = []plant.Objective{plant.WeightedTardiness, plant.Makespan, plant.LateJobs, plant.MaxLateness, plant.FlowTime}

// Feature is a set of things that a random shop may have.
type Feature uint

// The features.
const (
	Alternatives Feature = 1 << iota // a choice of machines, often with another work, wait, family or pin on each
	Calendars                        // breaks, work that may not pause, and now and then working time that ends
	Setups                           // families, and changeovers that ignore the triangle inequality
	Waits
	Releases // of jobs and machines, some negative
	After
	Zeros // of work and weight
	Deadlines
	Pins
	Ties // few different numbers, so that jobs and machines are alike

	Resources // people, pools and tools; whole, split and fractional needs, during the setup, the run or both
	Duties    // resources that are sometimes away, and a crew's posts
	Mounted
	Unlimited
	Running
	Frozen
	StepReleases
	Materials // received and made
	Loads
	Overlaps
	MaxWaits
	Forbidden
	Wildcards
	Earliness
	SetupCost
	MoveCost

	Brief // short work and calendars, for the sake of [Cheapest]

	Limits     = Deadlines | Pins // without these, Calendars and Floor, every shop is feasible
	Everything = Ties<<1 - 1      // that [Optimum] can solve
	Floor      = (Brief - 1) &^ Everything
)

// Size is how large a random shop is. Each job has at least one of the operations.
type Size struct{ Jobs, Operations, Machines int }

// Small is a shop of up to 8 operations on up to 3 machines, which [Optimum] solves in about a millisecond.
// The seed decides its size too. Some are infeasible.
func Small(seed uint64) *plant.Shop {
	r := rand.New(rand.NewPCG(seed, 1))
	size := Size{Machines: 1 + r.IntN(3), Jobs: 1 + r.IntN(6)}
	size.Operations = size.Jobs + r.IntN(9-size.Jobs)
	return Random(seed, size)
}

// Random is a shop of that size. The seed decides its objective and its features.
func Random(seed uint64, size Size) *plant.Shop {
	r := rand.New(rand.NewPCG(seed, 2))
	features := Feature(r.Uint32()) & Everything
	if r.IntN(3) == 0 {
		features |= Feature(r.Uint32()) & Everything
	}
	return With(seed, size, Objectives[seed%uint64(len(Objectives))], features)
}

// With is a random shop of that size and objective, with those features.
func With(seed uint64, size Size, objective plant.Objective, features Feature) *plant.Shop {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 3)), features: features, longest: 9,
		shop: &plant.Shop{Objective: objective}}
	if g.has(Brief) {
		g.longest = 4
	}
	if g.has(Ties) {
		g.longest = 2
	}
	g.span = (g.longest + 2) * int64(size.Operations/size.Machines+size.Operations/size.Jobs) / 2
	if g.has(Calendars) {
		g.span += g.span / 2
	}
	if g.has(Setups) {
		g.span += g.span / 3
		for family := range 2 + g.IntN(3) {
			g.shop.Families = append(g.shop.Families, fmt.Sprint("F", family))
		}
	}
	g.machines(size)
	g.jobs(size)
	g.floor()
	return g.shop
}

type generator struct {
	*rand.Rand
	features Feature
	shop     *plant.Shop
	longest  int64 // work
	span     int64 // about how long a good plan takes
}

func (g *generator) has(feature Feature) bool { return g.features&feature != 0 }

// sometimes is true one time in so many, if the shop has the feature.
func (g *generator) sometimes(feature Feature, oneIn int) bool {
	return g.has(feature) && g.IntN(oneIn) == 0
}

func (g *generator) family() int32 { return int32(g.IntN(len(g.shop.Families)+1)) - 1 }

func (g *generator) machines(size Size) {
	general := g.changeovers()
	for m := range size.Machines {
		machine := plant.Machine{Family: g.family(), Changeovers: append(g.changeovers(), general...)}
		if g.sometimes(Releases, 2) {
			machine.Start = g.Int64N(10) - 4
		}
		if g.has(Calendars) && g.IntN(4) > 0 {
			machine.Calendar = g.calendar(size.Operations)
		}
		if m > 0 && g.sometimes(Ties, 2) {
			machine = g.shop.Machines[m-1]
		}
		g.shop.Machines = append(g.shop.Machines, machine)
	}
}

// changeovers is one table or none. Its setups are either next to nothing or long, so a detour often pays.
func (g *generator) changeovers() []*plant.Changeovers {
	if !g.sometimes(Setups, 2) {
		return nil
	}
	var rows []plant.Changeover
	families := len(g.shop.Families)
	for pair := range families * families {
		if g.IntN(4) > 0 {
			duration := g.Int64N([]int64{2, 2 * g.longest}[g.IntN(2)])
			rows = append(rows, plant.Changeover{From: int32(pair / families), To: int32(pair % families), Duration: duration})
		}
	}
	return []*plant.Changeovers{plant.NewChangeovers(families, rows)}
}

func (g *generator) calendar(operations int) *calendar.Calendar {
	var open []calendar.Stretch
	until := 3 * g.span
	if g.has(Brief) {
		until = g.span * 2 / 3
	}
	for at := g.Int64N(8) - 6; at < until || len(open) <= operations/4; {
		to := at + 1 + g.Int64N(2*g.longest)
		open = append(open, calendar.Stretch{From: at, To: to})
		at = to + 1 + g.Int64N(g.longest)
	}
	if g.IntN(8) > 0 || g.has(Brief) && g.IntN(4) > 0 {
		open[len(open)-1].To = calendar.Never
	}
	return calendar.New(open)
}

func (g *generator) jobs(size Size) {
	lengths := slices.Repeat([]int{1}, size.Jobs)
	for range size.Operations - size.Jobs {
		lengths[g.IntN(size.Jobs)]++
	}
	rank := g.Perm(size.Jobs) // a job comes only after those of lower rank
	for number, length := range lengths {
		first := len(g.shop.Operations)
		job := plant.Job{First: first, Last: first + length - 1, Due: g.Int64N(g.span+3) - 2, Deadline: plant.Never, Weight: 1 + g.Int64N(g.longest/2+1)}
		if g.sometimes(Releases, 2) {
			job.Release = g.Int64N(g.span/2+4) - 4
		}
		if number > 0 && g.IntN(8) == 0 {
			job.Due = plant.Never
		}
		if g.sometimes(Zeros, 6) {
			job.Weight = 0
		}
		if g.sometimes(Deadlines, 3) {
			job.Deadline = g.span/2 + g.Int64N(g.span+1)
		}
		for other := range size.Jobs {
			if rank[other] < rank[number] && g.sometimes(After, size.Jobs) {
				job.After = append(job.After, other)
			}
		}
		g.shop.Jobs = append(g.shop.Jobs, job)
		for stage := range int64(length) {
			g.shop.Operations = append(g.shop.Operations, plant.Operation{Job: number, Modes: g.modes(size, (stage+1)*g.span/int64(length))})
		}
	}
}

// modes are those of one operation, which may be pinned at about that time.
func (g *generator) modes(size Size, about int64) (modes []plant.Mode) {
	sure, alike, pinned := g.IntN(size.Machines), g.IntN(2) == 0, g.sometimes(Pins, max(4, size.Operations/2))
	mode := g.mode(pinned, about)
	for machine := range size.Machines {
		if machine == sure || g.sometimes(Alternatives, max(2, size.Machines/2)) {
			if !alike {
				mode = g.mode(pinned && g.IntN(3) > 0, about)
			}
			mode.Machine = int32(machine)
			modes = append(modes, mode)
		}
	}
	return modes
}

func (g *generator) mode(pinned bool, about int64) plant.Mode {
	mode := plant.Mode{Family: g.family(), Work: 1 + g.Int64N(g.longest), Pinned: plant.Never, Row: -1, Pause: !g.sometimes(Calendars, 3)}
	if g.sometimes(Zeros, 3) {
		mode.Work = 0
	}
	if g.has(Setups) {
		mode.Setup = g.Int64N(g.longest/2 + 2)
	}
	if g.sometimes(Waits, 2) {
		mode.Wait = g.Int64N(g.longest)
	}
	if pinned {
		mode.Pinned = about/2 + g.Int64N(about+1)
	}
	return mode
}
