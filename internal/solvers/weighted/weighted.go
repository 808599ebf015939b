// Package weighted minimises total weighted tardiness on identical machines, with releases: P|r|ΣwT.
//
// [Solve] takes any cost that does not fall with a job's finish. Annealing and dynasearch improve the schedule. Bounds
// come from a price on machine time, from shortest paths through time (package network), from a dynamic program over
// sets, and from all of those on each busy period alone.
package weighted

import (
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/commondue"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tardiness"
	"takt/internal/solvers/tools/price"
)

// Problem is weighted-tardiness.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "weighted-tardiness",
		Summary: "identical machines, priorities and releases; make the weighted time by which jobs are late as small as it can be",
		Goals:   []model.Goal{{Name: "weighted-tardiness", Title: "weighted tardiness", Timed: true, Sums: true}},
		Tables: model.Tables{
			model.Top: {model.StartField},
			model.Jobs: {model.DurationField, model.DueField, model.ReleaseField,
				{Name: "weight", Kind: model.Weight, Sign: model.NotNegative, Help: "what each unit of time late costs (1)"}},
			model.Machines: {model.MachineStartField},
		},
		Park: model.MachinesOptional,
	},
	Version: 2 + tardiness.Problem.Version + commondue.Problem.Version,
	Load: func(in *model.Instance) search.Solver {
		column := in.Jobs.Ticks
		return &solver{in, column("duration"), column("due"), column("weight"), column("release"), in.Machines.Ticks("start")}
	},
}

type solver struct {
	in                                     *model.Instance
	duration, due, weight, release, starts []int64
}

func (s *solver) Scale() decimal.Scale { return s.in.Tick.Times(s.in.WeightTick) }

func (s *solver) Evaluate(plan model.Plan) (total int64, _ *model.Schedule, _ error) {
	schedule, finish := search.Timetable(s.in, plan, s.duration)
	for job, due := range s.due {
		total += s.weight[job] * max(finish[job]-due, 0)
	}
	return total, schedule, nil
}

func (s *solver) Repair(hint model.Plan) (model.Plan, bool) {
	return search.AssignRest(hint, s.starts, s.duration), true
}

func (s *solver) Solve(run *search.Run) {
	// No machine can work before the first release, so a release that all jobs share is only a later start.
	opening := slices.Min(s.release)
	starts := search.Column(s.starts, func(start int64) int64 { return max(start, opening) })
	unreleased := slices.Max(s.release) > slices.Min(starts)
	plain := !unreleased && slices.Min(s.weight) == 1 && slices.Max(s.weight) == 1 // equal weights are each one tick
	switch {
	case plain && len(starts) == 1:
		handOver(run, tardiness.Problem, "one machine")
		tardiness.Solve(run, starts[0], s.duration, s.due, make([]int, len(s.due)))
	case plain && slices.Min(s.due) == slices.Max(s.due):
		handOver(run, commondue.Problem, "one due date")
		commondue.Solve(run, s.in.Tick, s.due[0], starts, s.duration)
	default:
		jobs := make([]price.Job, len(s.due))
		for job := range jobs {
			jobs[job] = price.Job{Duration: s.duration[job], Due: s.due[job], Weight: s.weight[job], Release: s.release[job]}
		}
		Solve(run, Instance{Jobs: jobs, Starts: starts})
	}
}

func handOver(run *search.Run, to *search.Problem, because string) {
	if run.Work() == 0 {
		run.Note(search.Auto, map[string]any{"solver": to.Spec.Name,
			"message": "with " + because + ", equal weights and no releases, the " + to.Spec.Name + " solver takes this instance"})
	}
}
