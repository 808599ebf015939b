package questions

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/tidwall/gjson"

	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/replan/byhand"
	"takt/internal/solvers"
	"takt/internal/store"
)

// givenSolve is what takt_private.store_given takes.
type givenSolve struct {
	Name     string          `json:"name,omitempty"`
	Instance json.RawMessage `json:"instance"`
	Given    json.RawMessage `json:"given"`
}

func newGivenSolve(name string, in *model.Instance, given *model.Given, err error) (*givenSolve, error) {
	if breaches, ok := errors.AsType[byhand.Breaches](err); ok {
		return nil, &pgconn.PgError{Code: badInstance, Message: breaches.Error()}
	}
	if err != nil {
		return nil, err
	}
	encoded, err := store.EncodeGiven(given)
	return &givenSolve{name, json.RawMessage(in.Body), encoded}, err
}

func answerScore(ctx context.Context, _ *store.Store, arguments gjson.Result) (any, error) {
	in, err := solvers.Parse([]byte(arguments.Get("instance").Raw))
	if err != nil {
		return nil, err
	}
	rows, err := plantable.FromJSON(arguments.Get("plan").Raw)
	if err != nil {
		return nil, &pgconn.PgError{Code: badInstance, Message: err.Error()}
	}
	if arguments.Get("mend").Bool() {
		given, err := byhand.Mend(ctx, in, rows)
		return newGivenSolve("", in, given, err)
	}
	given, err := byhand.Score(in, rows)
	return newGivenSolve("", in, given, err)
}

func answerMove(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	old, status, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	old, err = replan.UnderTodaysRules(old)
	if err != nil {
		return nil, err
	}
	text := func(name string) string { return arguments.Get(name).String() }
	move := byhand.Move{Job: text("job"), Step: text("step"), Machine: text("machine"), Before: text("before"),
		First: arguments.Get("first").Bool(), Last: arguments.Get("last").Bool()}
	given, err := move.Apply(old)
	return newGivenSolve(*cmp.Or(status.Name, new("")), old.Instance, given, err)
}
