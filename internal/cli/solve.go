package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"takt/config"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

func solveCommand() *cobra.Command {
	var (
		r    request
		out  output
		noDB bool
	)
	command := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve an instance, and print the best schedule",
		Long: `Submits an instance, shows its progress, and prints the best schedule. Ctrl-C stops the solve and prints the best so far.
FILE is JSON, CSV, TSV, .xlsx or a benchmark file; - is standard input. If no daemon is running, the solve runs here.`,
		Example: `  takt solve examples/orders.csv
  takt solve examples/plant.xlsx --verify -o plan.html -o plan.xlsx
  takt solve orders.xlsx --start "2027-03-26 06:00" --unit hour --machines 2 -o plan.xlsx
  takt solve export.csv --column duration=Hours --column due="Ship by" --gap 1%
  takt solve instance.json --no-db --json --time-limit 10s`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := loadConfig(command)
			if err = cmp.Or(err, out.check(command, append(r.input.Files(), args[0], r.startFrom)...)); err != nil {
				return err
			}
			if noDB && r.needsDatabase() {
				return usagef("--key, --plan, --start-from and --daemons need stored solves, so they do not go with --no-db")
			}
			began := time.Now()
			tasks, err := r.read(command, args[0])
			r.reading = time.Since(began)
			if err != nil {
				return err
			} else if len(tasks) > 1 {
				return usagef("%s holds %d instances; choose one with --instance, or queue them all with takt submit", args[0], len(tasks))
			}
			return r.solve(command, settings, tasks[0], &out, noDB)
		},
	}
	command.Flags().Bool("json", false, "print JSON")
	out.addFlags(command)
	command.Flags().BoolVar(&noDB, "no-db", false, "solve without a database, and keep no history")
	r.addFlags(command)
	return command
}

// solve sees a task through: in the database, unless that is not wanted, or is not needed and cannot be had.
func (r *request) solve(command *cobra.Command, settings *config.Config, task *solvers.Task, out *output, noDB bool) error {
	if _, err := out.cutoff(task.Instance); err != nil { // before any time is spent
		return err
	}
	if !noDB {
		db, err := open(command, settings)
		if err == nil {
			return errors.Join(db.solve(command, r, task, out), db.close())
		}
		if !is[noServer](err) || r.needsDatabase() || command.Context().Err() != nil {
			return err
		}
		say(command, "warning: solving without a database, so no history is kept. To keep one, set TAKT_DATABASE_URL, or see to this:")
		fmt.Fprintln(command.ErrOrStderr(), result.PrintableLines(err.Error()))
	}
	task, request, err := r.prepare(command, nil, task)
	if err != nil {
		return err
	}
	a, err := solveHere(command, task, request, settings.MemoryLimit)
	if err != nil {
		return err
	}
	return out.finish(command, a)
}

// solve submits a task, and sees it through.
func (db *database) solve(command *cobra.Command, r *request, task *solvers.Task, out *output) error {
	if err := db.findStart(command, r); err != nil {
		return err
	}
	task, request, err := r.prepare(command, db, task)
	if err != nil {
		return err
	}
	ids, err := db.Submit(command.Context(), request)
	if err != nil {
		return err
	}
	if r.Plan != "" { // the database may have added the plan in force, as the table former
		task, err = db.task(context.WithoutCancel(command.Context()), ids[0])
		if err != nil {
			return err
		}
	}
	db.hintIfFewer(command, r.Daemons)
	return db.seeThrough(command, task, ids[0], out)
}

// seeThrough stays with a solve until it stops, and writes its answer.
func (db *database) seeThrough(command *cobra.Command, task *solvers.Task, id int64, out *output) error {
	show, erase := liveLine(command)
	err := db.follow(command, id, following{work: true, cancel: true, show: show})
	if erase(); err != nil {
		return err
	}
	a, err := db.answer(context.WithoutCancel(command.Context()), task, id, store.When{})
	if err == nil {
		err = out.audit(context.WithoutCancel(command.Context()), db, a)
	}
	if err != nil {
		return err
	}
	defer sayIfPublished(command, a)
	return out.finish(command, a)
}

// solveHere keeps in memory what the database would.
func solveHere(command *cobra.Command, task *solvers.Task, request store.Request, memory int64) (*answer, error) {
	start := solvers.Start{Settings: request.Settings, Memory: memory, Given: request.Given, Prepared: request.Prepared}
	if request.TimeLimit > 0 { // as takt_private.charge has it
		start.Prepared = min(start.Prepared, request.TimeLimit/2)
	}
	session, err := task.Start(command.Context(), start)
	if err != nil {
		return nil, err
	}
	new(solvers.Host).Admit(session)
	in := task.Instance
	a := &answer{Result: &result.Result{Instance: in,
		Status: model.Status{Name: &request.Name, Problem: in.Spec.Name, State: model.Running, Algorithm: request.Algorithm}}}
	show, erase := liveLine(command)
	defer erase()
	for running := true; running; show(a.Status) {
		select {
		case <-session.Done():
			running = false
		case <-time.After(200 * time.Millisecond):
		}
		for _, update := range session.Updates() {
			a.add(update)
		}
		a.Seconds = session.Spent().Round(time.Microsecond).Seconds()
	}
	reason, message := session.Outcome()
	if a.StopReason = cmp.Or(reason, model.StopCancelled); message != "" {
		a.Error = &message
	}
	a.State, a.Facts, a.Notes = a.StopReason.State(), task.Explain(a.Schedule), result.Notes(a.history, a.Algorithm)
	return a, nil
}

func (a *answer) add(update model.Update) {
	switch update.Kind {
	case model.EventSchedule:
		a.Schedule = update.Schedule
		a.SetScore(update.Value, a.Bound)
	case model.EventBound:
		a.SetScore(a.Objective, update.Value)
	default:
	}
	detail, _ := json.Marshal(update.Detail) // it holds numbers and text
	a.history = append(a.history, model.Event{Kind: update.Kind, Seconds: update.Spent.Seconds(), Objective: a.Objective, Bound: a.Bound, Algorithm: &update.Method, Detail: detail})
}
