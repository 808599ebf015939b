// Package solvers lists the problems, and runs a solver on an instance. It checks every schedule with the problem's
// plain evaluator before anyone else sees it. The contract that a problem fulfils is in package search.
package solvers

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/solvers/commondue"
	"takt/internal/solvers/intervals"
	"takt/internal/solvers/lateness"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop"
	"takt/internal/solvers/tardiness"
	"takt/internal/solvers/threestage"
	"takt/internal/solvers/weighted"
)

// Problems is every problem that takt solves. A table that names no problem is of the first whose fields it fits.
var Problems = []*search.Problem{
	tardiness.Problem,
	weighted.Problem,
	lateness.Problem,
	commondue.Problem,
	threestage.Problem,
	intervals.Problem,
	shop.Problem,
}

// Specs is the fields of each of [Problems].
func Specs() []*model.Spec {
	specs := make([]*model.Spec, len(Problems))
	for i, problem := range Problems {
		specs[i] = &problem.Spec
	}
	return specs
}

// Parse reads an instance of any problem from JSON.
func Parse(body []byte) (*model.Instance, error) { return parse.Instance(body, Specs()) }

// Task is an instance, with the solver for it.
type Task struct {
	Instance *model.Instance
	problem  *search.Problem
	solver   search.Solver
}

// Load finds the solver for an instance from [Parse].
func Load(in *model.Instance) *Task {
	named := func(problem *search.Problem) bool { return problem.Spec.Name == in.Spec.Name }
	problem := Problems[slices.IndexFunc(Problems, named)]
	return &Task{Instance: in, problem: problem, solver: problem.Load(in)}
}

// CheckAlgorithm refuses an algorithm that the task's problem does not have.
func (t *Task) CheckAlgorithm(name string) error {
	if algorithms := t.problem.Algorithms(); !slices.Contains(algorithms, name) {
		return model.Faults{{Place: "algorithm", Value: name, Reason: "is not one for " + t.problem.Spec.Name,
			Hint: "use " + strings.Join(algorithms, " or ")}}
	}
	return nil
}

func (t *Task) evaluate(plan model.Plan) (int64, *model.Schedule, error) {
	if err := search.CheckPlan(t.Instance, plan); err != nil {
		return 0, nil, err
	}
	return t.solver.Evaluate(plan)
}

// Verify checks every time in a stored schedule, and its objective. A shop's times are tested as they are against its
// rules; those of the other problems must follow from the order.
func (t *Task) Verify(stored *model.Schedule, objective decimal.Decimal) error {
	value, schedule, err := t.evaluate(stored.Plan(t.Instance, t.Instance))
	if err != nil {
		return err
	}
	if actual := t.solver.Scale().Of(value); actual.Cmp(objective) != 0 {
		return fmt.Errorf("the schedule costs %s, not %s", actual, objective)
	}
	return stored.Differs(schedule)
}

// Explain is what the problem has to say about a schedule, beyond its objective.
func (t *Task) Explain(schedule *model.Schedule) []model.Fact {
	explainer, ok := t.solver.(search.Explainer)
	if !ok || schedule == nil {
		return nil
	}
	plan := schedule.Plan(t.Instance, t.Instance)
	if search.CheckPlan(t.Instance, plan) != nil {
		return nil
	}
	return explainer.Explain(plan)
}
