// Package threestage minimises the end of a line with one first machine, a middle machine of its own for each job,
// and perhaps one last machine.
//
// Job i takes γ on the first machine, β on its middle machine and η on the last. The best order for a given assignment
// of middle machines is known, so the search is for the assignment alone.
package threestage

import (
	"fmt"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

const firstLane, lastLane = "first", "last"

// Problem is three-stage.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "three-stage",
		Summary: "one first machine, a middle machine for each job, and perhaps one last machine; finish as early as possible",
		Goals:   []model.Goal{{Name: "makespan", Title: "makespan", Timed: true}},
		Tables: model.Tables{
			model.Top: {model.OriginField},
			model.Jobs: {
				{Name: "first", Kind: model.Duration, Sign: model.NotNegative, Required: true, Help: "the job's time on the first machine"},
				{Name: "middle", Kind: model.Durations, Sign: model.NotNegative, Required: true, Help: "its time on each middle machine, or one time for all"},
				{Name: "last", Kind: model.Duration, Sign: model.NotNegative, Either: true, Help: "its time on the last machine"},
			},
			model.Machines: {
				{Name: "last", Kind: model.Duration, Sign: model.NotNegative, Either: true, Help: "the time on the last machine of the job that comes from here"},
			},
		},
		Park:     model.MachinePerJob,
		Reserved: []string{firstLane, lastLane},
	},
	Published: "local-optima",
	Version:   2,
	Load: func(in *model.Instance) search.Solver {
		l := &line{in: in, first: in.Jobs.Ticks("first"), alike: in.Jobs.Ticks("middle"), lastByJob: in.Jobs.Ticks("last"),
			lastByMachine: in.Machines.Ticks("last"), middles: make([][]int64, in.Jobs.Len), machines: in.Machines.Len}
		for job := range l.middles {
			l.middles[job] = in.Jobs.List("middle", job)
		}
		return l
	},
}

type line struct {
	in                       *model.Instance
	machines                 int
	first, alike             []int64
	middles                  [][]int64 // nil for a job that takes alike on every machine
	lastByJob, lastByMachine []int64   // one of them is all zero
}

// middle is the job's time on the machine, or [model.Barred].
func (l *line) middle(job, machine int) int64 {
	if l.middles[job] == nil {
		return l.alike[job]
	}
	return l.middles[job][machine]
}

func (l *line) last(job, machine int) int64 { return l.lastByJob[job] + l.lastByMachine[machine] }

func (l *line) Scale() decimal.Scale { return l.in.Tick }

func (l *line) Evaluate(plan model.Plan) (int64, *model.Schedule, error) {
	lanes := make([]model.Lane, l.machines+2)
	first, middles, last := &lanes[0], lanes[1:l.machines+1], &lanes[l.machines+1]
	*first, *last = model.Lane{Machine: firstLane, Stage: 1}, model.Lane{Machine: lastLane, Stage: 3}
	for machine := range middles {
		middles[machine] = model.Lane{Machine: l.in.Machines.ID(machine), Stage: 2}
	}
	var firstFree, lastFree int64
	for _, job := range plan.Order {
		machine := plan.Machine[job]
		if l.middle(job, machine) == model.Barred || middles[machine].Operations != nil {
			return 0, nil, fmt.Errorf("job %s cannot have machine %s", model.Quote(l.in.Jobs.ID(job)), model.Quote(middles[machine].Machine))
		}
		one := model.Operation{Job: job, Start: firstFree, Finish: firstFree + l.first[job]}
		two := model.Operation{Job: job, Start: one.Finish, Finish: one.Finish + l.middle(job, machine)}
		three := model.Operation{Job: job, Start: max(two.Finish, lastFree), Finish: max(two.Finish, lastFree) + l.last(job, machine)}
		first.Operations, middles[machine].Operations, last.Operations = append(first.Operations, one), []model.Operation{two}, append(last.Operations, three)
		firstFree, lastFree = one.Finish, three.Finish
	}
	if !l.in.Jobs.Given("last", 0) && !l.in.Machines.Given("last", 0) {
		lanes = lanes[:l.machines+1]
	}
	return lastFree, &model.Schedule{Tick: l.in.Tick, Lanes: lanes}, nil
}

func (l *line) Repair(hint model.Plan) (model.Plan, bool) {
	if l.complete(hint.Machine) != nil {
		return hint, false
	}
	order, _ := bestOrder(l.passes(nil, hint.Machine))
	return model.Plan{Order: order, Machine: hint.Machine}, true
}

func (l *line) Solve(run *search.Run) {
	machineOf := l.greedy()
	if err := l.complete(machineOf); err != nil {
		run.Infeasible(err.Error())
		return
	}
	if run.Algorithm == search.Auto {
		l.auto(run, machineOf)
		return
	}
	progress := &growth{}
	run.Keep(progress, nil)
	run.Prove("stages", l.stageBound())
	if len(l.first) > search.QuickJobs/4 {
		l.offer(run, "greedy", machineOf)
	}
	if !l.localOptima(run, progress) {
		l.offer(run, "greedy", machineOf)
	}
}
