package shop

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
	"takt/internal/solvers/weighted"
)

// handOver solves a shop that is really one table of orders on like machines, with the weighted-tardiness solver. In
// working time such a shop has no breaks, and only its costs know of the clock. It returns false, with the run
// untouched, if the shop is anything more.
func handOver(run *search.Run, s *plant.Shop) bool {
	if !isOrderTable(s) {
		return false
	}
	in, fits := inWorkingTime(s)
	if !fits {
		return false
	}
	if run.Work() == 0 {
		run.Note(search.Auto, map[string]any{"solver": weighted.Problem.Spec.Name,
			"message": "with one operation a job, like machines and no changeovers, the " + weighted.Problem.Spec.Name + " solver takes this instance"})
	}
	weighted.Solve(run, in)
	return true
}

// isOrderTable reports whether each job is one operation, which takes the same on every machine whatever ran before it,
// and waits for no other. The table of methods has ruled out routes and hard limits.
func isOrderTable(s *plant.Shop) bool {
	if len(s.Jobs) == 0 {
		return false
	}
	shifts, changeovers := s.Machines[0].Calendar, false
	for _, machine := range s.Machines {
		if changeovers = changeovers || len(machine.Changeovers) > 0; machine.Calendar != shifts {
			return false
		}
	}
	for number, job := range s.Jobs {
		modes := s.Operations[number].Modes
		if len(job.After) > 0 || len(modes) != len(s.Machines) {
			return false
		}
		for _, mode := range modes {
			switch {
			case mode.Work != modes[0].Work || mode.Setup != modes[0].Setup || mode.Wait != modes[0].Wait:
				return false
			case mode.Family != plant.NoFamily && (changeovers || mode.Setup > 0):
				return false
			case shifts != nil && (!mode.Pause || mode.Work == 0): // working time does not say when these finish
				return false
			}
		}
	}
	return true
}

// workingClock counts working time from the first machine's start, in units of which all work is a multiple.
type workingClock struct {
	shifts        *calendar.Calendar
	opening, unit int64
	table         []int64 // at, for the first times
}

const longestClockTable = 1 << 16

// worked is the working time up to a moment, in ticks.
func (c *workingClock) worked(moment int64) int64 {
	return c.shifts.Worked(moment) - c.shifts.Worked(c.opening)
}

// at is the first moment by which so many units have been worked.
func (c *workingClock) at(time int64) int64 {
	if uint64(time) < uint64(len(c.table)) {
		return c.table[time]
	}
	return c.shifts.Advance(c.opening, max(time, 0)*c.unit)
}

// inWorkingTime restates an order table. A setup may be done before its job arrives, so it joins the job's duration,
// and the release moves up by as much. It returns false if the calendar may end, or a cost overflow, before the work is done.
func inWorkingTime(s *plant.Shop) (in weighted.Instance, fits bool) {
	c := &workingClock{shifts: s.Machines[0].Calendar, opening: s.Machines[0].Start}
	for _, machine := range s.Machines {
		c.opening = min(c.opening, machine.Start)
	}
	in.Starts = search.Column(s.Machines, func(machine plant.Machine) int64 { return c.worked(machine.Start) })
	in.Jobs = make([]price.Job, len(s.Jobs))
	ready, work, weights := slices.Max(in.Starts), int64(0), 0.0
	for number, job := range s.Jobs {
		mode := &s.Operations[number].Modes[0]
		in.Jobs[number] = price.Job{Duration: mode.Setup + mode.Work, Release: max(c.worked(job.Release)-mode.Setup, 0), Weight: job.Weight}
		ready, work, weights = max(ready, in.Jobs[number].Release), work+in.Jobs[number].Duration, weights+float64(job.Weight)
	}
	end := c.shifts.Advance(c.opening, ready+work)
	dues := make([]int64, len(s.Jobs)) // on the clock, for the operation: a job costs nothing until then
	for number, job := range s.Jobs {
		dues[number] = min(s.Objective.Curve(&job).Due-s.Operations[number].Modes[0].Wait, end)
	}
	if end == calendar.Never || weights*float64(end-min(slices.Min(dues), c.opening)) >= 1<<62 {
		return in, false
	}

	in.Clock, c.unit = c.onClock, 1
	if c.shifts == nil && s.Objective != plant.LateJobs { // plain weighted tardiness
		for number := range in.Jobs {
			in.Jobs[number].Due = dues[number] - c.opening
		}
		return in, true
	}
	c.unit = in.Grain()
	for machine := range in.Starts {
		in.Starts[machine] /= c.unit
	}
	for number := range in.Jobs {
		job := &in.Jobs[number]
		job.Duration, job.Release, job.Due = job.Duration/c.unit, job.Release/c.unit, c.worked(dues[number])/c.unit
	}
	horizon := (ready + work) / c.unit
	for time := range min(horizon+1, longestClockTable) {
		c.table = append(c.table, c.at(time))
	}
	in.Cost = func(job int, finish int64) int64 { return in.Jobs[job].Weight * max(c.at(finish)-dues[job], 0) }
	in.Under = c.underestimates(in.Jobs, dues, horizon)
	if s.Objective == plant.LateJobs {
		in.Cost = func(job int, finish int64) int64 { return in.Jobs[job].Weight * min(max(c.at(finish)-dues[job], 0), 1) }
		in.Under = search.Column(in.Jobs, func(job price.Job) price.Job { job.Weight = 0; return job })
	}
	return in, true
}

// underestimates gives each job a weighted tardiness in working time that is never above its own on the clock. It
// rests on a straight line under the clock, which rises at the clock's mean pace.
func (c *workingClock) underestimates(jobs []price.Job, dues []int64, horizon int64) []price.Job {
	end := c.at(horizon)
	pace, base := max((end-c.opening)/max(horizon, 1), c.unit), c.opening
	for _, stretch := range c.shifts.Between(c.opening, end) { // the line gains on the clock until a stretch ends
		base = min(base, stretch.To-pace*((c.worked(stretch.To)+c.unit-1)/c.unit))
	}
	under := slices.Clone(jobs)
	for number := range under {
		ahead := dues[number] - base
		under[number].Weight, under[number].Due = under[number].Weight*pace, ahead/pace
		if ahead%pace > 0 {
			under[number].Due++
		}
	}
	return under
}

// onClock turns prices on units of working time into prices on the clock's ticks.
func (c *workingClock) onClock(prices model.Prices) model.Prices {
	for i := range prices.Curves {
		curve := &prices.Curves[i]
		curve.Times = search.Column(curve.Times, c.at)
		curve.Prices = search.Column(curve.Prices, func(price float64) float64 { return price / float64(c.unit) })
	}
	return prices
}
