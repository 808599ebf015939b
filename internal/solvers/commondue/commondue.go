// Package commondue minimises total tardiness on identical machines that start at different times, where all jobs
// have one due date.
//
// Every machine runs its jobs shortest first, so a schedule is only an assignment. Inside, jobs are numbered by
// duration, and times count from the due date.
package commondue

import (
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Problem is common-due-date.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "common-due-date",
		Summary: "identical machines, one due date for all jobs; make the total time by which they are late as small as it can be",
		Goals:   []model.Goal{{Name: "total-tardiness", Title: "total tardiness", Timed: true, Sums: true}},
		Tables: model.Tables{
			model.Top:      {{Name: "due", Kind: model.Deadline, Required: true, Help: "when all jobs should be finished (--due)"}, model.StartField},
			model.Jobs:     {model.DurationField},
			model.Machines: {model.MachineStartField},
		},
		Park: model.MachinesRequired,
	},
	Published: "pdc",
	Version:   1,
	Load: func(in *model.Instance) search.Solver {
		return &solver{in, in.Top.Ticks("due")[0], in.Jobs.Ticks("duration"), in.Machines.Ticks("start")}
	},
}

type solver struct {
	in               *model.Instance
	due              int64
	duration, starts []int64
}

func (s *solver) Scale() decimal.Scale { return s.in.Tick }

func (s *solver) Evaluate(plan model.Plan) (total int64, _ *model.Schedule, _ error) {
	schedule, finishes := search.Timetable(s.in, plan, s.duration)
	for _, finish := range finishes {
		total += max(finish-s.due, 0)
	}
	return total, schedule, nil
}

func (s *solver) Repair(hint model.Plan) (model.Plan, bool) {
	return search.AssignRest(hint, s.starts, s.duration), true
}

func (s *solver) Solve(run *search.Run) { Solve(run, s.in.Tick, s.due, s.starts, s.duration) }

// Solve minimises total tardiness. A wider problem may call it for an instance that is really this one.
func Solve(run *search.Run, tick decimal.Scale, due int64, starts, duration []int64) {
	s := &shop{run: run, tick: tick, original: search.Rising(duration), starts: slices.Clone(starts)}
	s.duration = search.Pick(duration, s.original)
	for machine := range starts {
		s.starts[machine] -= due
	}
	if s.pdc(); run.Algorithm == search.Auto && !run.Stopped() {
		s.auto()
	}
}

type shop struct {
	run      *search.Run
	tick     decimal.Scale
	duration []int64 // rising
	starts   []int64 // negative: before the due date
	original []int
}

// loading is each machine's jobs, in rising order.
type loading [][]int

func (s *shop) load(machineOf []int) loading {
	machines := make(loading, len(s.starts))
	for job, machine := range machineOf {
		machines[machine] = append(machines[machine], job)
	}
	return machines
}

func (s *shop) best() loading { return s.load(search.Pick(s.run.Best().Machine, s.original)) }

// cost is one machine's total tardiness.
func (s *shop) cost(machine int, jobs []int) (total int64) {
	clock := s.starts[machine]
	for _, job := range jobs {
		clock += s.duration[job]
		total += max(clock, 0)
	}
	return total
}

func (s *shop) total(machines loading) (total int64) {
	for machine, jobs := range machines {
		total += s.cost(machine, jobs)
	}
	return total
}

func (s *shop) offer(method string, machines loading) {
	if total := s.total(machines); total < s.run.Objective() {
		plan := model.Plan{Order: s.original, Machine: make([]int, len(s.original))}
		for machine, jobs := range machines {
			for _, job := range jobs {
				plan.Machine[s.original[job]] = machine
			}
		}
		s.run.Offer(method, total, plan)
	}
}

// listSchedule gives the jobs, shortest first, each to the machine that is free first. O(n log m).
func (s *shop) listSchedule() loading {
	machines, free := make(loading, len(s.starts)), search.NewHeap(s.starts)
	for job, duration := range s.duration {
		machines[free[0].Index] = append(machines[free[0].Index], job)
		free.Rerank(free[0].Rank + duration)
	}
	return machines
}
