package model

import (
	"errors"
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/plant"
)

// Plan is the decisions in a schedule. Its operations are those of
// [Instance.Shop]. Where jobs have no routes, each job is one.
type Plan struct {
	Order   []int // every operation once; each machine takes its own in this order
	Machine []int // by operation; nil where the problem has one machine
	// Times is a shop's whole plan, which is checked as it is. If it is nil, the problem works the times out from the rest.
	Times *plant.Timetable

	// What else a plan for a shop keeps of an earlier schedule, by operation. Each is nil where it would say nothing.
	Crews [][]int32 // the resources that it held
	Loads []int     // the number of its load
}

// Clone is a copy that may be changed, in its order and its machines.
func (p Plan) Clone() Plan {
	p.Order, p.Machine = slices.Clone(p.Order), slices.Clone(p.Machine)
	return p
}

// Schedule is a plan with its times.
type Schedule struct {
	Tick    decimal.Scale // of Start and Finish
	Lanes   []Lane        // by stage, then machine
	Columns []Column      // what the problem has to say about each job, beyond its times and due date

	// In a shop only.
	Uses    []Use // in the order of the lanes' operations
	JobRows []int // each job's row in the instance as written; nil unless finished jobs are left out
}

// Use is a resource that an operation holds.
type Use struct {
	Operation int // its place among all the lanes' operations, from 0
	Need      int // the row of the instance's needs, from 0
	Resource  string
	Amount    decimal.Decimal
	During    string // both, setup or run
	From, To  int64  // when it is held
}

// Scheduled is an instance, and a schedule of it.
type Scheduled struct {
	Instance *Instance
	Schedule *Schedule
}

// Lane is the work of one machine, in order. It may be empty.
type Lane struct {
	Machine    string
	Stage      int // from 1; 0 in a shop, where each operation has its own
	Operations []Operation
}

// Operation is one job's stay on one machine.
type Operation struct {
	Job           int
	Start, Finish int64

	// In a shop only.
	Stage int   // its place in the job's route, from 1
	Row   int   // of the instance's operations; -1 where the job's own row stands for it
	Setup int64 // working time before Start
	Wait  int64 // clock time after Finish, before the job goes on or is finished
	// When the setup is done. Both are 0 where there is none, and in schedules of releases that did not store them.
	SetupStart, SetupFinish int64
	Load                    int // the number that its load's operations share, from 1; 0 unless its machine works in loads
}

// StageOf is the stage of one of the lane's operations, in any problem.
func (l *Lane) StageOf(operation Operation) int { return max(l.Stage, operation.Stage) }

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
	if !slices.Equal(s.Uses, want.Uses) || !slices.Equal(s.JobRows, want.JobRows) {
		return errors.New("its jobs, or the resources that they hold, are not the instance's")
	}
	if !slices.EqualFunc(s.Columns, want.Columns, func(a, b Column) bool { return a.Name == b.Name && slices.Equal(a.Values, b.Values) }) {
		return errors.New("its figures for each job do not follow from the order")
	}
	return nil
}
