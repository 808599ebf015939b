// Package search is the contract between a problem and the rest of takt, and the tools that all searches share:
// the [Run] they report to, the [Meter] that stops them, the [Memo], and checkpoints.
//
// A solver gives a first schedule and bound in about O(n log n), then improves both until they meet. It divides
// its effort by work counted, never by the clock, so that one thread, a seed and a work limit fix the result.
package search

import (
	"errors"
	"fmt"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Auto is the algorithm that every problem has: the anytime search for better schedules and bounds.
const Auto = "auto"

// QuickJobs is the size up to which a published method ends at once, and so shows only its own answer.
// On more jobs it first shows a plain schedule, so that there is one to read while it runs.
const QuickJobs = 60

// Problem is a kind of instance, and the way to solve it.
type Problem struct {
	Spec      model.Spec
	Published string // the algorithm name of the problem's published method, if it has one
	Version   int    // of its checkpoints: raise it when saved state, memo keys included, changes its meaning
	Load      func(*model.Instance) Solver
}

// Solver is a problem with an instance loaded. It holds no search state, so its methods may run at the same time.
type Solver interface {
	// Scale is the worth of one unit of the objective.
	Scale() decimal.Scale
	// Evaluate times and checks a plan with plain code that shares nothing with the search. The plan has passed [CheckPlan].
	Evaluate(plan model.Plan) (objective int64, schedule *model.Schedule, err error)
	// Repair makes a feasible plan, if it can, from one that was made for another instance. See [model.Schedule.Plan].
	Repair(hint model.Plan) (plan model.Plan, ok bool)
	// Solve runs run.Algorithm until its end, or until run.Spend says to stop.
	Solve(run *Run)
}

// Explainer is a [Solver] with more to say about a schedule than its objective.
type Explainer interface {
	Explain(plan model.Plan) []model.Fact
}

// CheckPlan checks that the plan holds each operation once, on a machine that exists.
func CheckPlan(in *model.Instance, plan model.Plan) error {
	seen := make([]bool, in.Operations())
	if len(plan.Order) != len(seen) {
		return fmt.Errorf("the plan holds %d of %d operations", len(plan.Order), len(seen))
	}
	for _, operation := range plan.Order {
		if operation < 0 || operation >= len(seen) || seen[operation] {
			return fmt.Errorf("the plan holds operation number %d, which is unknown or repeated", operation+1)
		}
		seen[operation] = true
	}
	if in.Spec.Park != model.OneMachine && len(plan.Machine) != len(seen) {
		return errors.New("the plan does not give each operation a machine")
	}
	for operation, machine := range plan.Machine {
		if machine < 0 || machine >= in.Machines.Len {
			return fmt.Errorf("%s is on no known machine", in.Describe(operation))
		}
	}
	return nil
}

// Timetable starts each job as soon as its machine is free and it is released. It returns the finish of each job too.
// It serves every problem whose jobs have one operation.
func Timetable(in *model.Instance, plan model.Plan, duration []int64) (schedule *model.Schedule, finish []int64) {
	schedule = &model.Schedule{Tick: in.Tick, Lanes: make([]model.Lane, in.Machines.Len)}
	free := in.Top.Ticks("start")
	if in.Spec.Park != model.OneMachine {
		free = in.Machines.Ticks("start")
	}
	free = append([]int64(nil), free...)
	for machine := range schedule.Lanes {
		schedule.Lanes[machine] = model.Lane{Machine: in.Machines.ID(machine), Stage: 1,
			Operations: make([]model.Operation, 0, in.Jobs.Len/in.Machines.Len)}
	}
	release := in.Jobs.Ticks("release")
	finish = make([]int64, in.Jobs.Len)
	for _, job := range plan.Order {
		machine := 0
		if plan.Machine != nil {
			machine = plan.Machine[job]
		}
		start := free[machine]
		if release != nil {
			start = max(start, release[job])
		}
		finish[job] = start + duration[job]
		free[machine] = finish[job]
		lane := &schedule.Lanes[machine]
		lane.Operations = append(lane.Operations, model.Operation{Job: job, Start: start, Finish: finish[job]})
	}
	return schedule, finish
}

// Algorithms lists the names that a user may ask for.
func (p *Problem) Algorithms() []string {
	if p.Published == "" {
		return []string{Auto}
	}
	return []string{Auto, p.Published}
}

// AssignRest gives each [model.Unassigned] job of hint to the identical machine that has the least to do.
func AssignRest(hint model.Plan, starts, duration []int64) model.Plan {
	ends := append([]int64(nil), starts...)
	for job, machine := range hint.Machine {
		if machine != model.Unassigned {
			ends[machine] += duration[job]
		}
	}
	free := NewHeap(ends)
	for _, job := range hint.Order {
		if hint.Machine[job] == model.Unassigned {
			hint.Machine[job] = free[0].Index
			free.Rerank(free[0].Rank + duration[job])
		}
	}
	return hint
}
