package model

import (
	"errors"
	"fmt"
	"slices"

	"takt/internal/decimal"
)

// Plan is the decisions in a schedule, from which a problem works out the times.
type Plan struct {
	Order   []int // every job once; each machine takes its jobs in this order
	Machine []int // by job; nil where there is one machine
}

// Clone is a deep copy.
func (p Plan) Clone() Plan {
	return Plan{Order: slices.Clone(p.Order), Machine: slices.Clone(p.Machine)}
}

// Schedule is a plan with its times.
type Schedule struct {
	Tick    decimal.Scale // of Start and Finish
	Lanes   []Lane        // by stage, then machine
	Columns []Column      // what the problem has to say about each job, beyond its times and due date
}

// Lane is the work of one machine, in order. It may be empty.
type Lane struct {
	Machine    string
	Stage      int // from 1
	Operations []Operation
}

// Operation is one job's stay on one machine.
type Operation struct {
	Job           int
	Start, Finish int64
}

// Column is a number for each job. [decimal.None] leaves a job's cell empty.
type Column struct {
	Name   string            `json:"name"`
	Timed  bool              `json:"timed"`  // the numbers are durations
	Values []decimal.Decimal `json:"values"` // by job
}

// Fact is a figure about a whole schedule, shown beside it.
type Fact struct {
	Name  string          `json:"name"`  // in snake case
	Title string          `json:"title"` // in a planner's words
	Value decimal.Decimal `json:"value"`
	Share bool            `json:"-"` // a fraction, shown to people as a percentage
}

// Len is the number of operations.
func (s *Schedule) Len() (operations int) {
	for _, lane := range s.Lanes {
		operations += len(lane.Operations)
	}
	return operations
}

// Unassigned marks a job's machine as still to be chosen, in a plan from [Schedule.Plan].
const Unassigned = -1

// Plan recovers the decisions of a schedule of `from` as a plan for `to`, matching jobs and machines by id.
// Jobs that are new in `to` come last, and are [Unassigned], as is a job whose machine is gone.
func (s *Schedule) Plan(from, to *Instance) Plan {
	jobFor := func(job int) (int, bool) { return job, true }
	if from != to {
		index := to.Jobs.Index()
		jobFor = func(job int) (int, bool) { match, ok := index[from.Jobs.ID(job)]; return match, ok }
	}
	machines := to.Machines.Index()
	plan := Plan{Order: make([]int, 0, to.Jobs.Len), Machine: slices.Repeat([]int{Unassigned}, to.Jobs.Len)}
	placed := make([]bool, to.Jobs.Len)
	for _, lane := range s.Lanes {
		machine, known := machines[lane.Machine]
		for _, operation := range lane.Operations {
			job, ok := jobFor(operation.Job)
			if ok && known {
				plan.Machine[job] = machine
			}
			if ok && !placed[job] {
				plan.Order, placed[job] = append(plan.Order, job), true
			}
		}
	}
	for job := range placed {
		if !placed[job] {
			plan.Order = append(plan.Order, job)
		}
	}
	if to.Spec.Park == OneMachine {
		plan.Machine = nil
	}
	return plan
}

// Differs says how the schedule differs from the one it should be, or is nil if it does not.
func (s *Schedule) Differs(want *Schedule) error {
	if s.Tick != want.Tick || len(s.Lanes) != len(want.Lanes) {
		return errors.New("its machines or its unit of time are not the instance's")
	}
	for i, lane := range want.Lanes {
		if got := s.Lanes[i]; got.Machine != lane.Machine || got.Stage != lane.Stage || !slices.Equal(got.Operations, lane.Operations) {
			return fmt.Errorf("the times on machine %s do not follow from the order of its jobs", Quote(lane.Machine))
		}
	}
	if !slices.EqualFunc(s.Columns, want.Columns, func(a, b Column) bool { return a.Name == b.Name && slices.Equal(a.Values, b.Values) }) {
		return errors.New("its figures for each job do not follow from the order")
	}
	return nil
}
