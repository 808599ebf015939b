package byhand

import (
	"context"
	"fmt"
	"slices"

	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/solvers"
)

// Score makes a schedule of a planner's table. Rows with starts keep them; otherwise each operation starts as early
// as its machine's order allows. A plan that breaks rules is refused with each of them, as [Breaches].
func Score(in *model.Instance, rows []plantable.Row) (*model.Given, error) {
	t, err := readTable(in, rows)
	if err != nil {
		return nil, err
	}
	schedule := t.schedule()
	if schedule == nil {
		return nil, Breaches(t.faults)
	}
	return &model.Given{Schedule: schedule, Notes: t.notes()}, nil
}

// Mend is [Score] for a table that may break rules. It keeps the table's machines, orders and starts as far as it can,
// and its notes say what was wrong.
func Mend(ctx context.Context, in *model.Instance, rows []plantable.Row) (*model.Given, error) {
	t, err := readTable(in, rows)
	if err != nil {
		return nil, err
	}
	schedule := t.schedule()
	if schedule == nil && t.whole {
		schedule = t.shifted()
	}
	if schedule == nil {
		schedule, err = solvers.Load(in).Mend(ctx, t.hint())
	}
	if err != nil {
		return nil, err
	}
	if schedule == nil {
		return nil, append(Breaches(t.faults), model.Fault{Reason: "a short search found no plan that keeps every rule",
			Hint: "takt solve says whether there is one"})
	}
	return &model.Given{Schedule: schedule, Notes: t.notes()}, nil
}

// Breaches is the error for a plan that breaks rules. Unlike [model.Faults], it lists them all.
type Breaches []model.Fault

func (b Breaches) Error() string {
	var text []byte
	for _, fault := range b {
		text = fmt.Appendln(text, fault.Error())
	}
	return string(text[:len(text)-1])
}

// hint is the table as a plan to follow.
func (t *table) hint() model.Plan {
	plan := t.plan.Clone()
	if t.in.Spec.Park == model.OneMachine {
		plan.Machine = nil
	}
	return plan
}

// schedule is the table as it stands; or nil, with the faults that say why.
func (t *table) schedule() *model.Schedule {
	if !t.whole {
		return nil
	}
	plan := t.hint()
	if t.in.Shop != nil {
		plan.Times = t.times()
	}
	if t.faults != nil {
		return nil
	}
	schedule, _, err := solvers.Load(t.in).Evaluate(plan)
	if err != nil {
		t.fail(0, "", err.Error(), "")
	}
	return schedule
}

// shifted keeps the table's orders, and starts each operation as soon after its written start as it can. If that breaks
// a rule, the starts are dropped. It is nil if that does too.
func (t *table) shifted() *model.Schedule {
	if t.in.Shop == nil {
		return nil
	}
	for _, withStarts := range []bool{true, false} {
		plan := t.hint()
		plan.Times = t.timer(withStarts).run().Timetable
		schedule, _, err := solvers.Load(t.in).Evaluate(plan)
		if err == nil {
			return schedule
		}
	}
	return nil
}

// notes say where the schedule departs from the table.
func (t *table) notes() (notes []string) {
	const most = 20
	for _, fault := range t.faults[:min(len(t.faults), most)] {
		fault.Hint = ""
		notes = append(notes, "mended: "+fault.Error())
	}
	if len(t.faults) > most {
		notes = append(notes, fmt.Sprintf("mended: %d more; takt score without --mend lists them", len(t.faults)-most))
	}
	switch {
	case t.starts != nil && t.in.Shop == nil:
		notes = append(
			notes,
			"the plan's starts gave only its order, as the times of "+t.in.Spec.Name+" follow from that",
		)
	case t.rounded > 0:
		notes = append(
			notes,
			fmt.Sprintf("%d of the plan's starts were rounded up to a multiple of %s, like every time of the instance",
				t.rounded, t.in.Span(1)),
		)
	}
	return slices.Clip(notes)
}
