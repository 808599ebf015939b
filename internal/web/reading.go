package web

import (
	"context"
	"errors"
	"fmt"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

// The largest solve that the daemon reads for a visitor. The command line, which has a process to itself, takes any.
const (
	mostOperations = 250_000
	mostBytes      = 32 << 20  // of the instance's JSON
	mostOwnCells   = 2_000_000 // jobs and operations, times the user's own columns of each
)

// sizeError says which limit a solve is past.
type sizeError struct{ error }

func tooLarge(format string, args ...any) error { return sizeError{fmt.Errorf(format, args...)} }

// cannotBeShown reports whether the solve itself is at fault, so that to ask again would not help.
func cannotBeShown(err error) bool {
	_, large := errors.AsType[sizeError](err)
	return large || errors.Is(err, store.ErrUnreadable)
}

// instance reads a solve's instance, unless it is too large.
func (s *site) instance(ctx context.Context, solve model.Status) (*model.Instance, error) {
	manyOperations := tooLarge("it has more than %d operations, which is the daemon's limit", mostOperations)
	if solve.Jobs > mostOperations {
		return nil, manyOperations
	}
	size, err := s.db.Size(ctx, solve.ID)
	switch {
	case err != nil:
		return nil, err
	case size.Operations > mostOperations:
		return nil, manyOperations
	case size.Bytes > mostBytes:
		return nil, tooLarge("its instance has more than %d MiB, which is the daemon's limit", mostBytes>>20)
	}
	in, err := s.db.Instance(ctx, solve.ID, solvers.Specs())
	switch {
	case err != nil:
		return nil, err
	case in.Operations() > mostOperations:
		return nil, manyOperations
	case in.Jobs.Len*len(in.Jobs.Extras)+in.Operations()*len(in.Table(model.Operations).Extras) > mostOwnCells:
		return nil, tooLarge("your own columns have more than %d cells, which is the daemon's limit", mostOwnCells)
	}
	return in, nil
}

// task is a solve's instance, from the shelf. Only a reply's maker may call it: a task has one user at a time.
func (s *site) task(ctx context.Context, solve model.Status) (*solvers.Task, error) {
	return s.tasks.get(ctx, order{key: fmt.Sprint(solve.InstanceID)}, func() (*solvers.Task, int64, error) {
		in, err := s.instance(ctx, solve)
		if err != nil {
			return nil, 0, err
		}
		return solvers.Load(in), weight(in), nil
	})
}

// weight is about how many bytes an instance holds. A route that many jobs share makes that far more than its JSON.
func weight(in *model.Instance) int64 {
	const eachByte, eachOperation, eachMode = 12, 200, 100
	bytes := eachByte*len(in.Body) + eachOperation*in.Operations()
	for i := 0; in.Shop != nil && i < len(in.Shop.Operations); i++ {
		bytes += eachMode * len(in.Shop.Operations[i].Modes)
	}
	return int64(bytes)
}

// result is a solve at some point, as takt best gives it. The history is the solve's, up to that point.
func (s *site) result(ctx context.Context, solve model.Status, when store.When, history []model.Event,
) (*result.Result, error) {
	task, err := s.task(ctx, solve)
	if err != nil {
		return nil, err
	}
	status, schedule, err := s.db.Best(ctx, solve.ID, when)
	if err != nil {
		return nil, err
	}
	return &result.Result{
		Status: status, Instance: task.Instance, Schedule: schedule,
		Facts: task.Explain(schedule), Notes: result.Notes(history, status.Algorithm),
	}, ctx.Err()
}

// standing is how a solve stands now. It is quick to read, and each poll does.
type standing struct {
	model.Status
	store.Circumstances
	Stalls []string // their causes
}

// standing reads that of a point's solve, and refuses a row that its history does not have.
func (s *site) standing(ctx context.Context, point store.Point) (now standing, err error) {
	now.Status, err = s.db.Status(ctx, point.Solve)
	if err != nil {
		return now, err
	}
	now.Circumstances, err = s.db.Circumstances(ctx, point.Solve)
	if err != nil {
		return now, err
	}
	if seq := point.When.Seq; seq != nil && (*seq < 1 || *seq > now.LastSeq) {
		return now, notFound("the history of solve %d has no row %d; its rows go from 1 to %d", now.ID, *seq, now.LastSeq)
	}
	if !now.State.Active() {
		return now, nil
	}
	stalls, err := s.db.Stalls(ctx, point.Solve)
	for _, stall := range stalls {
		now.Stalls = append(now.Stalls, stall.Cause)
	}
	return now, err
}

// phase changes when a page must change at once: the solve has begun, has its first schedule, or has stopped.
func (now standing) phase() string {
	if !now.State.Active() {
		return fmt.Sprint(now.State, now.LastSeq)
	}
	return fmt.Sprint(now.State, now.Objective == "")
}

// progress changes as the search goes on.
func (now standing) progress() string {
	return fmt.Sprint(now.LastSeq, " ", now.Objective, " ", now.Bound, " ", int(now.Seconds/5))
}
