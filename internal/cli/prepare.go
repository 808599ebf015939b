package cli

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/input"
	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/questions"
	"takt/internal/replan"
	"takt/internal/replan/byhand"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/stoppable"
	"takt/internal/store"
)

// prepare is the task with what it takes from the plan that it starts from, and the request for it.
// The database may be nil if the request needs none. Ctrl-C ends it at once, and its time counts toward the limit.
func (r *request) prepare(
	command *cobra.Command,
	db *database,
	task *solvers.Task,
) (*solvers.Task, store.Request, error) {
	type prepared struct {
		task    *solvers.Task
		request store.Request
	}
	began := time.Now()
	p, err := stoppable.Do(command.Context(), func() (p prepared, err error) {
		p.task, p.request, err = r.withStart(command, db, task)
		return p, err
	})
	p.request.Prepared = r.reading + time.Since(began)
	return p.task, p.request, err
}

func (r *request) withStart(
	command *cobra.Command,
	db *database,
	task *solvers.Task,
) (*solvers.Task, store.Request, error) {
	in, err := r.costs.Set(task.Instance)
	if err != nil {
		return nil, store.Request{}, err
	}
	old, notes, err := r.startingPlan(command, db, in)
	if err == nil {
		in, err = r.steadied(command, old, in)
	}
	if err != nil {
		return nil, store.Request{}, err
	}
	if in != task.Instance {
		in.Name = task.Instance.Name
		task = solvers.Load(in)
	}
	request := r.of(task)
	if !r.startsFromTable() {
		return task, request, nil
	}
	schedule := old.Schedule
	if in != old.Instance {
		schedule, err = task.Mend(command.Context(), schedule.Plan(old.Instance, in))
	}
	if schedule != nil {
		request.Given = &model.Given{Schedule: schedule, Notes: notes}
	}
	return task, request, err
}

// startingPlan is the plan to start from, if it is needed here: a table, mended, or a stored one that shapes the
// instance.
func (r *request) startingPlan(
	command *cobra.Command,
	db *database,
	in *model.Instance,
) (old model.Scheduled, notes []string, err error) {
	if !r.startsFromTable() {
		if r.From.Solve != 0 && (r.freeze != "" || replan.LacksFormer(in) || r.costs.Move != "") {
			old, _, err = questions.Planned(command.Context(), db.Store, r.From)
		}
		return old, nil, err
	}
	given, err := r.readPlan(command, r.startFrom, in, true)
	if err != nil {
		return old, nil, err
	}
	return model.Scheduled{Instance: in, Schedule: given.Schedule}, given.Notes, nil
}

// readPlan makes a schedule of the planner's table in a file.
func (r *request) readPlan(
	command *cobra.Command,
	path string,
	in *model.Instance,
	mend bool,
) (given *model.Given, _ error) {
	rows, err := plantable.ReadFile(path, command.InOrStdin(), r.input, in.Clock.Origin)
	if err != nil {
		return nil, err
	}
	if mend {
		given, err = byhand.Mend(command.Context(), in, rows)
	} else {
		given, err = byhand.Score(in, rows)
	}
	if err == nil {
		return given, nil
	}
	refusal := input.Error{File: path, Err: err}
	if !mend && is[byhand.Breaches](err) {
		return nil, fmt.Errorf("%w\nwith --mend, takt keeps as much of the plan as the rules allow", refusal)
	}
	return nil, refusal
}

// steadied is the instance with the old plan, if there is one, to count moves against, and with its beginning frozen.
func (r *request) steadied(
	command *cobra.Command,
	old model.Scheduled,
	in *model.Instance,
) (_ *model.Instance, err error) {
	if old.Schedule == nil {
		if r.costs.Move != "" && r.Plan == "" && replan.LacksFormer(in) {
			return nil, usagef(
				"--move-cost needs --start-from or --plan, for the schedule that moves are counted against",
			)
		}
		return in, nil
	}
	if r.costs.Move != "" || replan.LacksFormer(in) {
		in, err = replan.WithFormer(old, in)
	}
	if err != nil || r.freeze == "" {
		return in, err
	}
	return r.frozen(command, old, in)
}

func (r *request) frozen(command *cobra.Command, old model.Scheduled, in *model.Instance) (*model.Instance, error) {
	limit := r.TimeLimit
	if r.WorkLimit > 0 { // the clock must have no part in the result
		limit = 0
	}
	in, err := replan.Freeze(command.Context(), old, in, r.freeze, limit)
	if err != nil {
		return nil, err
	}
	from := r.From.Label()
	if r.startsFromTable() {
		from = r.startFrom
	}
	say(command, "note: froze %s of %s", result.Count(in.Table(model.Frozen).Len, "operation"), from)
	if r.input.Strict && len(in.Cautions) > 0 {
		return nil, usagef("%s; with --strict, every caution must be settled", in.Cautions[0])
	}
	return in, nil
}
