// Package tardiness minimises total tardiness on one machine: 1||ΣT.
//
// Three methods share the search. One prices machine time, more finely in each round. Local search improves the
// schedules that the prices suggest. Lawler's decomposition, which the prices prune, gives the proof.
package tardiness

import (
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// Problem is total-tardiness.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "total-tardiness",
		Summary: "one machine; make the total time by which jobs are late as small as it can be",
		Goals:   []model.Goal{{Name: "total-tardiness", Title: "total tardiness", Timed: true, Sums: true}},
		Tables: model.Tables{
			model.Top:  {model.StartField},
			model.Jobs: {model.DurationField, model.DueField},
		},
		Park: model.OneMachine,
	},
	Published: "greedy",
	Version:   2,
	Load: func(in *model.Instance) search.Solver {
		return &solver{in: in, start: in.Top.Ticks("start")[0], duration: in.Jobs.Ticks("duration"), due: in.Jobs.Ticks("due")}
	},
}

type solver struct {
	in            *model.Instance
	start         int64
	duration, due []int64
}

func (s *solver) Scale() decimal.Scale { return s.in.Tick }

func (s *solver) Evaluate(plan model.Plan) (total int64, _ *model.Schedule, _ error) {
	schedule, finish := search.Timetable(s.in, plan, s.duration)
	for job, due := range s.due {
		total += max(finish[job]-due, 0)
	}
	return total, schedule, nil
}

func (s *solver) Repair(hint model.Plan) (model.Plan, bool) { return hint, true }

func (s *solver) Solve(run *search.Run) { Solve(run, s.start, s.duration, s.due, nil) }

// Solve minimises the total tardiness of jobs on a machine that is free from start. Its plans carry machine,
// so that a wider problem can hand over an instance that is really this one.
func Solve(run *search.Run, start int64, duration, due []int64, machine []int) {
	b := &book{run: run, start: start, machine: machine, jobs: make([]price.Job, len(due))}
	tie := duration
	if run.Algorithm != search.Auto {
		tie = due // the published method leaves equal due dates in the order listed
	}
	b.original = search.Rising(due, tie)
	for i, job := range b.original {
		b.jobs[i] = price.Job{Duration: duration[job], Due: due[job], Weight: 1, Release: start}
	}
	b.byDuration = search.Rising(search.Pick(duration, b.original))
	run.Prove("pairing", b.pairingBound())
	if run.Algorithm == search.Auto {
		b.auto()
		return
	}
	progress := &fixing{}
	run.Keep(progress, nil)
	b.greedy(progress)
}

// book is the jobs, numbered by due date and then duration, and the run to report to.
type book struct {
	run        *search.Run
	start      int64
	jobs       []price.Job
	byDuration []int
	original   []int
	machine    []int
}
