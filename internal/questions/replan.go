package questions

import (
	"context"
	"encoding/json"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/replan"
	"takt/internal/solvers"
	"takt/internal/store"
)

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
	if replan.LacksFormer(in) {
		in, err = replan.WithFormer(old, in)
	}
	if err != nil {
		return nil, err
	}
	// takt.replan has only an interval, and does not know whether the instance has a unit.
	window := arguments.Get("freeze")
	if number := arguments.Get("freeze_without_unit"); number.Exists() && in.Clock.Unit == "" {
		window = number
	}
	limit := time.Duration(arguments.Get("time_limit").Float() * float64(time.Second))
	in, err = replan.Freeze(ctx, old, in, window.String(), limit)
	if err != nil {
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
