package weighted

import (
	"slices"
	"sync/atomic"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// Instance is jobs on identical machines.
type Instance struct {
	Jobs   []price.Job
	Starts []int64

	// Cost, unless it is nil, takes the place of the jobs' weighted tardiness. It is never negative, and does not fall as
	// finish rises. A job's Due and Weight then only guide the search, but Under must be set too.
	Cost func(job int, finish int64) int64
	// Under is the same jobs, with due dates and weights under which none ever costs more than it does by Cost.
	Under []price.Job
	// Clock, unless it is nil, turns a price on the instance's time into one on the caller's, for a certificate.
	Clock func(model.Prices) model.Prices
}

// Grain is the greatest unit of which every start and finish is a multiple, counting from the first machine's start.
func (in *Instance) Grain() (grain int64) {
	opening := slices.Min(in.Starts)
	for _, job := range in.Jobs {
		grain = decimal.GCD(grain, job.Duration)
		grain = decimal.GCD(grain, max(job.Release-opening, 0))
	}
	for _, start := range in.Starts {
		grain = decimal.GCD(grain, start-opening)
	}
	return max(grain, 1)
}

// problem is an instance, or a part of one, with the run that holds its schedule and bound.
type problem struct {
	Instance
	run           *search.Run
	key           search.Key // it tells a part's entries in the memo from the others'
	work, opening int64
	horizon       int64 // no schedule that waits only for releases ends later
	unreleased    bool  // some job is not ready when a machine is
	priced        atomic.Pointer[pricing]
	draft         atomic.Pointer[lanes] // a schedule made from a relaxation, for local search to finish
	networked     atomic.Bool           // a network on the instance's own times has taken over from the prices
}

func newProblem(run *search.Run, in Instance) *problem {
	p := &problem{Instance: in, run: run, opening: slices.Min(in.Starts), horizon: slices.Max(in.Starts)}
	if p.Cost == nil {
		p.Under = p.Jobs
	}
	for _, job := range p.Jobs {
		p.work, p.unreleased = p.work+job.Duration, p.unreleased || job.Release > p.opening
		p.horizon = max(p.horizon, job.Release)
	}
	p.horizon += p.work
	return p
}

func (p *problem) cost(job int, finish int64) int64 {
	if p.Cost != nil {
		return p.Cost(job, finish)
	}
	return p.Jobs[job].Cost(finish)
}

// sequenceOnly reports whether a schedule is one order, without waiting.
func (p *problem) sequenceOnly() bool { return len(p.Starts) == 1 && !p.unreleased }

// meanDuration is at least 1.
func (p *problem) meanDuration() int64 { return p.work/int64(len(p.Jobs)) + 1 }

// alone is what a job would cost if it had the first machine to itself.
func (p *problem) alone(job int) int64 {
	return p.cost(job, max(p.opening, p.Jobs[job].Release)+p.Jobs[job].Duration)
}

// slope is about what each tick costs a job that finishes somewhat later than it does.
func (p *problem) slope(job int, finish int64) float64 {
	later := min(finish+p.meanDuration()*8, p.horizon)
	earlier := max(min(finish-p.meanDuration()*8, later-1), p.opening)
	return float64(p.cost(job, later)-p.cost(job, earlier)) / float64(max(later-earlier, 1))
}

// lanes is each machine's jobs, in order.
type lanes [][]int

func (p *problem) best() lanes {
	plan, machines := p.run.Best(), make(lanes, len(p.Starts))
	for _, job := range plan.Order {
		machines[plan.Machine[job]] = append(machines[plan.Machine[job]], job)
	}
	return machines
}

// total is the cost of a schedule. Each job's finish goes in finish, unless that is nil.
func (p *problem) total(machines lanes, finish []int64) (total int64) {
	for machine, jobs := range machines {
		clock := p.Starts[machine]
		for _, job := range jobs {
			clock = max(clock, p.Jobs[job].Release) + p.Jobs[job].Duration
			total += p.cost(job, clock)
			if finish != nil {
				finish[job] = clock
			}
		}
	}
	return total
}

// finishes is each job's in a schedule.
func (p *problem) finishes(machines lanes) []int64 {
	finish := make([]int64, len(p.Jobs))
	p.total(machines, finish)
	return finish
}

// starts is each job's in a schedule.
func (p *problem) starts(machines lanes) []int64 {
	times := p.finishes(machines)
	for job := range times {
		times[job] -= p.Jobs[job].Duration
	}
	return times
}

func (p *problem) offer(method string, machines lanes) {
	if total := p.total(machines, nil); total < p.run.Objective() {
		plan := model.Plan{Order: slices.Concat(machines...), Machine: make([]int, len(p.Jobs))}
		for machine, jobs := range machines {
			for _, job := range jobs {
				plan.Machine[job] = machine
			}
		}
		p.run.Offer(method, total, plan)
	}
}
