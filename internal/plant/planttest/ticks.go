package planttest

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Oracle is the least objective of a small shop with any rules, or [Infeasible]. It is not known if that takes more
// than some tens of milliseconds to find.
func Oracle(shop *plant.Shop) (optimum int64, known bool) {
	return Beats(shop, Infeasible, 100_000)
}

// Beats is the optimum if that is below a limit, and else the limit. It uses whichever oracle suits the shop.
func Beats(shop *plant.Shop, limit int64, steps int) (cost int64, sure bool) {
	if shop.Features().Within(plant.Sequenced) {
		cost, _, _ = Optimum(shop)
		return min(cost, limit), true
	}
	cost, _, sure = Cheapest(shop, limit, steps)
	return cost, sure
}

// Cheapest is the best plan that costs less than a limit, and its cost; or nil and the limit. It tries every load on
// every machine, with every choice of resources, at every tick, and every tick for its setup. [plant.Shop.Check] judges
// the plans, so what is tested here only saves time. It gives up after so many steps, and is then not sure.
func Cheapest(shop *plant.Shop, limit int64, steps int) (cost int64, plan *plant.Timetable, sure bool) {
	e := &ticks{shop: shop, Timetable: shop.NewTimetable(), best: limit, steps: steps, calm: calmFrom(shop)}
	e.placed, e.held = make([]bool, len(shop.Operations)), make([][]holding, len(shop.Resources))
	earliest := plant.Never
	for _, machine := range shop.Machines {
		earliest = min(earliest, machine.Start)
	}
	e.extend(earliest, 0)
	return e.best, e.bestPlan, e.steps > 0
}

// ticks builds plans in the order of their starts, and at one moment in the order of the machines.
type ticks struct {
	*plant.Timetable
	shop   *plant.Shop
	placed []bool
	held   [][]holding // by resource
	joint  calendar.Joint
	calm   int64
	steps  int

	best     int64
	bestPlan *plant.Timetable
}

// calmFrom is a time after which every moment is like the next: nothing opens, closes or arrives, and nothing is early.
func calmFrom(shop *plant.Shop) (calm int64) {
	note := func(times ...int64) {
		for _, at := range times {
			if at < plant.Never {
				calm = max(calm, at)
			}
		}
	}
	changes := func(open *calendar.Calendar) {
		for _, stretch := range open.Between(-plant.Never, plant.Never) {
			note(stretch.From, stretch.To)
		}
	}
	for _, machine := range shop.Machines {
		note(machine.Start)
		changes(machine.Calendar)
	}
	for _, resource := range shop.Resources {
		changes(resource.Calendar)
	}
	for _, job := range shop.Jobs {
		note(job.Release, job.EarlyBefore)
	}
	for _, operation := range shop.Operations {
		for _, mode := range operation.Modes {
			note(mode.Pinned, mode.Terms().Release)
		}
	}
	for _, material := range shop.Materials {
		for _, receipt := range material.Receipts {
			note(receipt.At)
		}
	}
	return calm
}

// extend tries each next load, from a moment and a machine on.
func (e *ticks) extend(now int64, firstMachine int) {
	if !slices.Contains(e.placed, false) {
		e.judge()
		return
	}
	for last := e.lastStart(); now <= last && e.steps > 0 && e.hopeful(now); now++ {
		e.steps--
		for machine := firstMachine; machine < len(e.shop.Machines); machine++ {
			e.fill(machine, nil, now)
		}
		if !e.inStock(now) {
			return
		}
		firstMachine = 0
	}
}

func (e *ticks) judge() {
	cost := e.shop.Costs(e.Timetable).Sum()
	if cost >= e.best || e.shop.Check(e.Timetable) != nil {
		return
	}
	plan := e.shop.NewTimetable()
	for machine, lane := range e.Lanes {
		plan.Lanes[machine] = slices.Clone(lane)
	}
	for operation, uses := range e.Uses {
		plan.Uses[operation] = slices.Clone(uses)
	}
	plan.Machine, plan.Load = slices.Clone(e.Machine), slices.Clone(e.Load)
	plan.Start, plan.Finish, plan.Setup = slices.Clone(e.Start), slices.Clone(e.Finish), slices.Clone(e.Setup)
	plan.SetupStart, plan.SetupFinish = slices.Clone(e.SetupStart), slices.Clone(e.SetupFinish)
	e.best, e.bestPlan = cost, plan
}

// lastStart is as late as the next start need be. Once time is calm, a tick with no work, wait or setup can be cut out.
func (e *ticks) lastStart() int64 {
	quiet, setups := e.calm, int64(0)
	for number, operation := range e.shop.Operations {
		if e.placed[number] {
			quiet = max(quiet, e.Finish[number]+e.mode(number).Wait)
			continue
		}
		var longest int64
		for _, mode := range operation.Modes {
			for family := int32(plant.NoFamily); int(family) < len(e.shop.Families); family++ {
				if setup := e.shop.Setup(number, family, &mode); setup != plant.Forbidden {
					longest = max(longest, setup)
				}
			}
		}
		setups += longest
	}
	return quiet + setups
}

func (e *ticks) mode(operation int) *plant.Mode { return e.shop.Mode(e.Timetable, operation) }

// hopeful reports whether the best plan might be beaten, if nothing more starts before a moment.
func (e *ticks) hopeful(now int64) bool {
	var added int64
	finished := make([]int64, len(e.shop.Jobs))
	for number, job := range e.shop.Jobs {
		finished[number] = e.soonest(&job, now)
		if finished[number] > job.Deadline {
			return false
		}
		if e.placed[job.Last] {
			added += job.Earliness(finished[number])
		}
	}
	for operation, placed := range e.placed {
		if placed {
			added += e.shop.Rates.Setup * e.Setup[operation]
		} else if e.missed(operation, now) {
			return false
		}
	}
	if former := e.shop.Former; former != nil {
		moves := former.Count
		for machine, lane := range e.Lanes {
			moves -= e.shop.Kept(machine, lane)
		}
		for operation, seat := range former.Seats {
			if !e.placed[operation] && seat.Machine >= 0 {
				moves--
			}
		}
		added += e.shop.Rates.Move * int64(moves)
	}
	return e.shop.MainRate()*e.shop.Total(finished)+added < e.best
}

// soonest is a time before which a job cannot be finished.
func (e *ticks) soonest(job *plant.Job, now int64) (finished int64) {
	ready := e.shop.Ready(e.shop.Operations[job.First].Job)
	for operation := job.First; operation <= job.Last; operation++ {
		modes, start := e.shop.Operations[operation].Modes, max(ready, now)
		if e.placed[operation] {
			modes, start = []plant.Mode{*e.mode(operation)}, e.Start[operation]
		}
		finished, ready = plant.Never, plant.Never
		for _, mode := range modes {
			end := start + mode.Work + mode.Wait
			if e.placed[operation] {
				end = e.Finish[operation] + mode.Wait
			}
			finished, ready = min(finished, end), min(ready, end)
			if mode.Terms().Overlap != nil {
				ready = min(ready, start)
			}
		}
	}
	return finished
}

// missed reports whether it is too late to start an operation.
func (e *ticks) missed(operation int, now int64) bool {
	job := &e.shop.Jobs[e.shop.Operations[operation].Job]
	if before := operation - 1; before >= job.First && e.placed[before] {
		if now-e.Finish[before] > e.mode(before).Terms().MaxWait {
			return true
		}
	}
	for other, placed := range e.placed {
		if placed && e.Start[other] < now && slices.Contains(slices.Collect(e.shop.Predecessors(other)), operation) {
			return true
		}
	}
	return !slices.ContainsFunc(e.shop.Operations[operation].Modes, func(mode plant.Mode) bool { return mode.Pinned >= now })
}

// inStock reports whether all that has been taken by a moment was there, once nothing more starts then.
func (e *ticks) inStock(now int64) bool {
	for number, material := range e.shop.Materials {
		var level int64
		for _, receipt := range material.Receipts {
			if receipt.At <= now {
				level += receipt.Amount
			}
		}
		for _, job := range e.shop.Jobs {
			makes := job.Makes != nil && int(job.Makes.Material) == number
			if makes && e.placed[job.Last] && e.Finish[job.Last]+e.mode(job.Last).Wait <= now {
				level += job.Makes.Amount
			}
		}
		for operation, placed := range e.placed {
			for _, taken := range e.shop.Operations[operation].Takes {
				if placed && int(taken.Material) == number {
					level -= taken.Amount
				}
			}
		}
		if level < 0 {
			return false
		}
	}
	return true
}
