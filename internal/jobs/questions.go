package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/tidwall/gjson"

	"takt/internal/diff"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

// answerer works out one kind of question from SQL. Its answer becomes JSON.
type answerer func(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error)

var answerers = map[string]answerer{"diff": answerDiff, "why": answerWhy, "replan": answerReplan, "promise": answerPromise}

// answerQuestions answers one question at a time, beside the solves, until ctx ends.
func (r *Runner) answerQuestions(ctx context.Context) {
	for ctx.Err() == nil {
		attempt, cancel := context.WithTimeout(ctx, queryLimit)
		question, _ := r.Store.TakeQuestion(attempt) // the daemon's heartbeat meets the same errors, and reports them
		if cancel(); question == nil {
			sleep(ctx, reportEvery)
			continue
		}
		reply := r.answer(ctx, question)
		attempt, cancel = context.WithTimeout(context.WithoutCancel(ctx), queryLimit)
		if err := r.Store.Reply(attempt, question.ID, reply); err != nil {
			r.Log.Warn("an answer could not be stored", "question", question.Kind, "error", err)
		}
		cancel()
	}
}

func (r *Runner) answer(ctx context.Context, question *store.Question) (reply store.Reply) {
	const badInstance, badSetting, internal = "TK001", "TK002", "XX000"
	defer func() {
		if cause := recover(); cause != nil {
			reply = store.Reply{Code: internal, Error: fmt.Sprint("answering panicked: ", cause)}
		}
	}()
	work, known := answerers[question.Kind]
	if !known {
		return store.Reply{Code: badSetting, Error: "question must be diff, why, replan or promise"}
	}
	answer, err := work(ctx, r.Store, gjson.Parse(question.Arguments))
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return store.Reply{Code: refusal.Code, Error: refusal.Message}
	} else if _, ok := errors.AsType[model.Faults](err); ok {
		return store.Reply{Code: badInstance, Error: err.Error()}
	} else if err != nil {
		return store.Reply{Code: internal, Error: err.Error()}
	}
	return store.Reply{Answer: answer}
}

// Planned reads a solve at some point, at which it must have a schedule.
func Planned(ctx context.Context, db *store.Store, point store.Point) (model.Scheduled, model.Status, error) {
	status, schedule, err := db.Best(ctx, point.Solve, point.When)
	if err != nil {
		return model.Scheduled{}, status, err
	} else if schedule == nil {
		return model.Scheduled{}, status, &pgconn.PgError{Code: "TK005", Message: fmt.Sprintf("solve %s has no schedule", point),
			Hint: fmt.Sprintf("takt history %d shows when it has one", point.Solve)}
	}
	in, err := db.Instance(ctx, point.Solve, solvers.Specs())
	return model.Scheduled{Instance: in, Schedule: schedule}, status, err
}

func plannedAt(ctx context.Context, db *store.Store, written gjson.Result) (model.Scheduled, model.Status, error) {
	point, err := store.ParsePoint(written.String())
	if err != nil {
		return model.Scheduled{}, model.Status{}, &pgconn.PgError{Code: store.NoSuchSolve, Message: err.Error()}
	}
	return Planned(ctx, db, point)
}

func answerDiff(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	before, _, err := plannedAt(ctx, db, arguments.Get("a"))
	if err != nil {
		return nil, err
	}
	after, _, err := plannedAt(ctx, db, arguments.Get("b"))
	if err != nil {
		return nil, err
	}
	return diff.Compare(before, after)
}

func answerWhy(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	plan, status, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	return (&result.Result{Status: status, Instance: plan.Instance, Schedule: plan.Schedule}).Explain(arguments.Get("job").String())
}

// answerReplan gives the instance to submit.
func answerReplan(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	old, _, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	in, err := solvers.Parse([]byte(arguments.Get("instance").Raw))
	if err != nil {
		return nil, err
	}
	if in, err = replan.Freeze(ctx, old, in, arguments.Get("freeze").String()); err != nil {
		return nil, err
	}
	return json.RawMessage(in.Body), nil
}

// answerPromise gives the instance to submit.
func answerPromise(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	old, _, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	body, err := replan.Promise(old, []byte(arguments.Get("orders").Raw))
	if err == nil {
		_, err = solvers.Parse(body)
	}
	return json.RawMessage(body), err
}
