package byhand

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers"
)

// Move is where a planner wants one operation. At most one of Before, First and Last is set. With none, the operation
// goes to where its present start falls in the machine's order.
type Move struct {
	Job     string
	Step    string // may be left out where only one fits
	Machine string // by default its own
	Before  string // a job on that machine
	First   bool   // behind any work that is running or frozen
	Last    bool
}

// Apply makes the move in a schedule. All else keeps its machine and its order, except where that is forced: other
// steps of the same order go along if machines would else wait for each other for ever, and work goes ahead if it would
// else miss a pin or a deadline. Everything is then timed again.
func (m Move) Apply(old model.Scheduled) (*model.Given, error) {
	in := old.Instance
	b := &board{in: in, Plan: old.Schedule.Plan(in, in)}
	if b.Machine == nil {
		b.Machine = make([]int, len(b.Order))
	}
	if in.Shop != nil {
		retimer := NewRetimer(old)
		b.Plan, b.past = retimer.plan, retimer.past
	}
	operation, machine, err := m.subject(b)
	if err != nil {
		return nil, err
	}
	place, err := m.place(b, operation, machine)
	if err != nil {
		return nil, err
	}
	b.free(operation)
	err = b.put(operation, machine, place)
	if err != nil {
		return nil, err
	}
	schedule, err := b.schedule(operation)
	note := fmt.Sprintf("%s was moved by hand, to %s", in.Describe(operation), m.where(in, machine))
	return &model.Given{Schedule: schedule, Notes: []string{note}}, err
}

func (m Move) where(in *model.Instance, machine int) string {
	name := "the machine " + model.Quote(in.Machines.ID(machine))
	switch {
	case m.Before != "":
		return name + ", before job " + model.Quote(m.Before)
	case m.First:
		return "the front of " + name
	case m.Last:
		return "the end of " + name
	}
	return name
}

// subject is the operation to move, and the machine that it is to be on.
func (m Move) subject(b *board) (operation, machine int, err error) {
	in := b.in
	job, known := in.Jobs.Index()[m.Job]
	if !known {
		return 0, 0, refuse("the solve has no open job "+model.Quote(m.Job), "")
	}
	machine, known = in.Machines.Index()[m.Machine]
	if !known && m.Machine != "" {
		return 0, 0, refuse("the solve has no machine "+model.Quote(m.Machine), "")
	}
	operation, err = m.operation(in, job, machine)
	if err != nil {
		return 0, 0, err
	}
	if m.Machine == "" {
		machine = b.Machine[operation]
	}
	if b.fixed(operation) {
		return 0, 0, refuse(
			in.Describe(operation)+" is running or frozen",
			"to free frozen work, solve again with a shorter --freeze",
		)
	}
	if choices := machinesOf(in, operation); !slices.Contains(choices, machine) {
		return 0, 0, refuse(
			model.Quote(m.Machine)+" cannot run "+in.Describe(operation),
			"it can run on "+nameMachines(in, choices),
		)
	}
	return operation, machine, nil
}

func (m Move) operation(in *model.Instance, job, machine int) (int, error) {
	if m.Step != "" {
		operation, err := findStep(in, job, m.Step)
		if err != nil {
			return 0, refuse(err.Error(), "")
		}
		return operation, nil
	}
	first, count := in.Route(job)
	var fitting []int
	var steps []string
	for operation := first; operation < first+count; operation++ {
		if count == 1 || m.Machine == "" || slices.Contains(machinesOf(in, operation), machine) {
			fitting = append(fitting, operation)
		}
		steps = append(steps, cmp.Or(in.StepOf(operation), fmt.Sprint(operation-first+1)))
	}
	if len(fitting) != 1 {
		return 0, refuse(
			"it is not clear which step of job "+model.Quote(m.Job)+" is to move",
			"give the step: "+listed(steps, "or"),
		)
	}
	return fitting[0], nil
}

// place is how many of the machine's other operations are to go before the one that moves.
func (m Move) place(b *board, operation, machine int) (int, error) {
	lane := b.lane(machine, operation)
	fixed := 0
	for fixed < len(lane) && b.fixed(lane[fixed]) {
		fixed++
	}
	switch {
	case m.First && m.Last || m.Before != "" && (m.First || m.Last):
		return 0, refuse("an operation has only one place", "give one of before, first and last")
	case m.First:
		return fixed, nil
	case m.Last:
		return len(lane), nil
	case m.Before != "":
		return m.placeBefore(b, lane, machine, fixed)
	case machine == b.Machine[operation]:
		return 0, refuse(
			b.in.Describe(operation)+" is on that machine already",
			"give another machine, or one of before, first and last",
		)
	}
	earlier := 0
	for _, other := range b.Order[:slices.Index(b.Order, operation)] {
		if b.Machine[other] == machine {
			earlier++
		}
	}
	return max(earlier, fixed), nil
}

func (m Move) placeBefore(b *board, lane []int, machine, fixed int) (int, error) {
	job, known := b.in.Jobs.Index()[m.Before]
	if !known {
		return 0, refuse("the solve has no open job "+model.Quote(m.Before), "")
	}
	first, count := b.in.Route(job)
	its := func(operation int) bool { return first <= operation && operation < first+count }
	name := model.Quote(b.in.Machines.ID(machine))
	if place := slices.IndexFunc(lane[fixed:], its); place >= 0 {
		return fixed + place, nil
	}
	if slices.ContainsFunc(lane, its) {
		return 0, refuse(
			fmt.Sprintf("job %s is running or frozen on %s", model.Quote(m.Before), name),
			"first puts an operation next behind such work",
		)
	}
	machines := slices.Compact(slices.Clone(b.Machine[first : first+count]))
	return 0, refuse(
		fmt.Sprintf("job %s has no other work on %s", model.Quote(m.Before), name),
		"it is on "+nameMachines(b.in, machines),
	)
}

// schedule times the board's plan after a move.
func (b *board) schedule(moved int) (*model.Schedule, error) {
	in, plan := b.in, b.Plan
	if in.Spec.Park == model.OneMachine {
		plan.Machine = nil
	}
	if in.Shop != nil {
		times := b.yield(moved)
		plan = model.Plan{Order: b.Order, Machine: b.Machine, Times: times}
		var breaches Breaches
		for _, breach := range in.Shop.Breaches(plan.Times) {
			breaches = append(
				breaches,
				model.Fault{Place: "after that move", Reason: in.Describe(breach.Operation) + " " + breach.Reason},
			)
		}
		if breaches != nil {
			return nil, breaches
		}
	}
	schedule, _, err := solvers.Load(in).Evaluate(plan)
	if err != nil {
		return nil, Breaches{{Place: "after that move", Reason: err.Error()}}
	}
	return schedule, nil
}
