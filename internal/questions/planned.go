package questions

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/store"
)

// Planned reads a solve at some point, at which it must have a schedule.
func Planned(ctx context.Context, db *store.Store, point store.Point) (model.Scheduled, model.Status, error) {
	status, schedule, err := db.Best(ctx, point.Solve, point.When)
	if err != nil {
		return model.Scheduled{}, status, err
	}
	if schedule == nil {
		return model.Scheduled{}, status, &pgconn.PgError{
			Code:    wrongState,
			Message: fmt.Sprintf("solve %s has no schedule", point),
			Hint:    fmt.Sprintf("takt history %d shows when it has one", point.Solve),
		}
	}
	in, err := db.Instance(ctx, point.Solve, solvers.Specs())
	return model.Scheduled{Instance: in, Schedule: schedule}, status, err
}

// plannedAt is [Planned] for an argument such as 7, "7@12" or a plan's name.
func plannedAt(ctx context.Context, db *store.Store, written gjson.Result) (model.Scheduled, model.Status, error) {
	point, err := db.Locate(ctx, written.String(), store.When{})
	if err != nil {
		return model.Scheduled{}, model.Status{}, err
	}
	return Planned(ctx, db, point)
}
