package model

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"takt/internal/decimal"
)

// Unassigned marks an operation's machine as still to be chosen, in a plan from [Schedule.Plan].
const Unassigned = -1

// Operations is how many operations a [Plan] orders.
func (in *Instance) Operations() int {
	if in.Shop == nil {
		return in.Jobs.Len
	}
	return len(in.Shop.Operations)
}

// Route is the first of a job's operations in a [Plan], and how many it has.
func (in *Instance) Route(job int) (first, count int) {
	if in.Shop == nil {
		return job, 1
	}
	j := &in.Shop.Jobs[job]
	return j.First, j.Last - j.First + 1
}

// OperationOf is the number that a scheduled operation has in a [Plan].
func (in *Instance) OperationOf(operation Operation) int {
	first, _ := in.Route(operation.Job)
	return first + max(operation.Stage, 1) - 1
}

// Ends reports whether an operation is the last of its job's route. Where jobs have no routes, each is.
func (in *Instance) Ends(operation Operation) bool {
	_, count := in.Route(operation.Job)
	return operation.Stage == 0 || operation.Stage == count
}

// Step is an operation's step as it was written; empty where it has none.
func (in *Instance) Step(operation Operation) string {
	if operation.Row < 0 {
		return in.Jobs.Text("step", operation.Job)
	} else if table := in.Table(Operations); operation.Row < table.Len {
		return table.Text("step", operation.Row)
	}
	return ""
}

// StepOf is the step of an operation of a [Plan].
func (in *Instance) StepOf(operation int) string {
	if in.Shop == nil {
		return ""
	}
	o := &in.Shop.Operations[operation]
	return in.Step(Operation{Job: o.Job, Row: int(o.Modes[0].Row)})
}

// Describe names an operation of a [Plan] in a message: its job, and its step or stage if the job has several.
func (in *Instance) Describe(operation int) string {
	if in.Shop == nil {
		return "job " + Quote(in.Jobs.ID(operation))
	}
	job := in.Shop.Operations[operation].Job
	name := "job " + Quote(in.Jobs.ID(job))
	if step := in.StepOf(operation); step != "" {
		return "step " + Quote(step) + " of " + name
	} else if _, count := in.Route(job); count > 1 {
		return "stage " + strconv.Itoa(in.Shop.Stage(operation)) + " of " + name
	}
	return name
}

// StepKey is the same for two spellings of one step, such as 0010 and 10.
func StepKey(step string) string {
	if number, _, err := decimal.Parse(step); err == nil {
		return string(number.Decimal())
	}
	return step
}

// Match gives, for each operation of a [Plan] for `from`, the same operation in `to`, or -1. Jobs match by id, and their
// operations by step. Where there are no steps, a route that has become shorter is taken to have lost its beginning,
// as finished work does. O(n).
func Match(from, to *Instance) []int {
	match := make([]int, from.Operations())
	for operation := range match {
		match[operation] = operation
	}
	if from == to {
		return match
	}
	index := to.Jobs.Index()
	for job := range from.Jobs.Len {
		first, count := from.Route(job)
		own := match[first : first+count]
		for i := range own {
			own[i] = -1
		}
		if other, ok := index[from.Jobs.ID(job)]; ok {
			matchRoute(own, from.steps(job), to.steps(other))
			there, _ := to.Route(other)
			for i := range own {
				if own[i] >= 0 {
					own[i] += there
				}
			}
		}
	}
	return match
}

// steps lists the keys of a job's steps.
func (in *Instance) steps(job int) []string {
	first, count := in.Route(job)
	steps := make([]string, count)
	for i := range steps {
		steps[i] = StepKey(in.StepOf(first + i))
	}
	return steps
}

func matchRoute(match []int, from, to []string) {
	if slices.Contains(from, "") || slices.Contains(to, "") {
		done := max(len(from)-len(to), 0)
		for i := done; i < len(from); i++ {
			match[i] = i - done
		}
		return
	}
	places := make(map[string]int, len(to))
	for i, step := range to {
		places[step] = i + 1
	}
	for i, step := range from {
		match[i] = places[step] - 1
	}
}

// Plan recovers the decisions of a schedule of `from` as a plan for `to`: see [Match]. Machines match by id.
// Operations that are new in `to` come last, and are [Unassigned], as is one whose machine is gone or cannot run it now.
// The others of a shop come in the order of their starts. A shop's plan for its own instance keeps its times.
func (s *Schedule) Plan(from, to *Instance) Plan {
	match, machines, n := Match(from, to), to.Machines.Index(), to.Operations()
	plan := Plan{Order: make([]int, 0, n), Machine: slices.Repeat([]int{Unassigned}, n)}
	placed := make([]bool, n)
	var starts []int64
	if to.Shop != nil {
		starts = make([]int64, n)
	}
	for _, lane := range s.Lanes {
		machine, known := machines[lane.Machine]
		latest := int64(math.MinInt64)
		for _, scheduled := range lane.Operations {
			if !from.holds(scheduled) {
				continue
			}
			operation := match[from.OperationOf(scheduled)]
			if operation < 0 {
				continue
			}
			if known && (to.Shop == nil || to.Shop.Operations[operation].On(machine) != nil) {
				plan.Machine[operation] = machine
			}
			if !placed[operation] {
				plan.Order, placed[operation] = append(plan.Order, operation), true
			}
			if latest = max(latest, scheduled.Start); starts != nil {
				starts[operation] = latest
			}
		}
	}
	if starts != nil {
		slices.SortStableFunc(plan.Order, func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	}
	for operation := range placed {
		if !placed[operation] {
			plan.Order = append(plan.Order, operation)
		}
	}
	if to.Shop != nil && (from == to || from.Body == to.Body && from.Rules == to.Rules) {
		plan.Times = to.Timetable(s)
	}
	if to.Shop != nil {
		plan.Crews, plan.Loads = s.crewsAndLoads(from, to, match)
	}
	if to.Spec.Park == OneMachine {
		plan.Machine = nil
	}
	return plan
}

// crewsAndLoads is the resources that each operation of `to` held in a schedule of `from`, and its load there.
func (s *Schedule) crewsAndLoads(from, to *Instance, match []int) (crews [][]int32, loads []int) {
	uses, place := to.usesByPlace(s), -1
	for _, lane := range s.Lanes {
		for _, scheduled := range lane.Operations {
			place++
			if !from.holds(scheduled) || match[from.OperationOf(scheduled)] < 0 {
				continue
			}
			operation := match[from.OperationOf(scheduled)]
			if scheduled.Load > 0 && loads == nil {
				loads = make([]int, to.Operations())
			}
			if scheduled.Load > 0 {
				loads[operation] = scheduled.Load
			}
			for _, use := range uses[place] {
				if crews == nil {
					crews = make([][]int32, to.Operations())
				}
				if use.Resource >= 0 {
					crews[operation] = append(crews[operation], use.Resource)
				}
			}
		}
	}
	return crews, loads
}
