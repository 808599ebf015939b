package solvers

import (
	"context"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Evaluate checks a plan, and gives its schedule and its objective.
func (t *Task) Evaluate(plan model.Plan) (*model.Schedule, decimal.Decimal, error) {
	objective, schedule, err := t.evaluate(plan)
	if err != nil {
		return nil, decimal.None, err
	}
	return schedule, t.solver.Scale().Of(objective), nil
}

// Mend makes a schedule that follows a hint as far as the rules allow. Where pins or deadlines stand in the way, it is
// the first that a short, repeatable search finds. It is nil if there is none.
func (t *Task) Mend(ctx context.Context, hint model.Plan) (*model.Schedule, error) {
	plan, repaired := t.solver.Repair(hint.Clone())
	if repaired {
		_, schedule, err := t.evaluate(plan)
		if err == nil {
			return schedule, nil
		}
	}
	const anyGap = 2
	work := 30_000_000 + 2000*int64(t.Instance.Operations())
	settings := model.Settings{Algorithm: search.Auto, Seed: 1, Gap: anyGap, WorkLimit: work}
	session, err := t.Start(ctx, Start{Settings: settings, Memory: 64 << 20, Hint: &hint})
	if err != nil {
		return nil, err
	}
	<-session.Done()
	for _, update := range session.Updates() {
		if update.Schedule != nil {
			return update.Schedule, nil
		}
	}
	return nil, ctx.Err()
}

// offerGiven offers the schedule that came with the solve, which is the hint, as it stands. If it is not valid, the run fails.
func (t *Task) offerGiven(run *search.Run, start Start) {
	if start.Given == nil || start.Schedule != nil {
		return
	}
	for _, note := range start.Given.Notes {
		run.Note(start.Algorithm, map[string]any{"message": note})
	}
	objective, _, err := t.evaluate(*start.Hint)
	if err != nil {
		run.Fail("the plan that was given is not valid: " + err.Error())
		return
	}
	run.Offer(model.GivenAlgorithm, objective, *start.Hint)
}
