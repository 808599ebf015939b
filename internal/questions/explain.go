package questions

import (
	"context"

	"github.com/tidwall/gjson"

	"takt/internal/diff"
	"takt/internal/result"
	"takt/internal/store"
)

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
	solved := &result.Result{Status: status, Instance: plan.Instance, Schedule: plan.Schedule}
	return solved.Explain(arguments.Get("job").String())
}
