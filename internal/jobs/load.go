package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/solvers/search"
	"takt/internal/stoppable"
	"takt/internal/store"
)

// loaded is a solve as the database has it, ready to search.
type loaded struct {
	task        *solvers.Task
	start       solvers.Start
	certificate *store.Certificate // of start.Proved, if it has one
	purged      bool               // the solve to start from is gone
}

// load reads the solve's instance, and adds to start what is stored of it and of the solve to start from (0: none).
// It returns as soon as ctx ends.
func (j *job) load(ctx context.Context, start solvers.Start, from int64) (*loaded, error) {
	return stoppable.Do(ctx, func() (*loaded, error) { return j.read(ctx, start, from) })
}

func (j *job) read(ctx context.Context, start solvers.Start, from int64) (_ *loaded, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New(fmt.Sprint("loading the instance panicked: ", cause))
		}
	}()
	in, err := j.ownInstance(ctx)
	if err != nil {
		return nil, err
	}
	l := &loaded{task: solvers.Load(in), start: start}
	if start.Spent > 0 || start.Seat > 0 {
		best, err := j.best(ctx, j.lease.Solve, store.When{})
		if err != nil {
			return nil, err
		}
		l.start.Schedule, l.start.Bound = best.schedule, best.Bound
	}
	// A shop keeps operations where the other solve had them, so it needs that on every run.
	if from == 0 || l.start.Schedule != nil && in.Shop == nil {
		return l, nil
	}
	l.start.Hint, err = j.hint(ctx, in, from)
	if err == nil && l.start.Bound == decimal.None && start.Algorithm == search.Auto {
		err = j.inherit(ctx, l)
	}
	l.purged = store.Code(err) == store.NoSuchSolve
	if err != nil && !l.purged {
		return nil, fmt.Errorf("starting from solve %d: %w", from, err)
	}
	return l, nil
}

// search starts the solver, with its share of this process.
func (j *job) search(ctx context.Context, l *loaded) (*solvers.Session, error) {
	session, err := l.task.Start(ctx, l.start)
	if err == nil {
		j.Host.Admit(session)
		j.searchBegan = time.Now()
		j.session.Store(session)
	}
	return session, err
}

func (j *job) stored(ctx context.Context, solve int64) (store.StoredInstance, error) {
	return persist(ctx, j, "reading the instance", func(ctx context.Context) (store.StoredInstance, error) {
		return j.Store.StoredInstance(ctx, solve)
	})
}

func (j *job) instance(ctx context.Context, solve int64) (*model.Instance, error) {
	stored, err := j.stored(ctx, solve)
	if err != nil {
		return nil, err
	}
	return stored.Parse(ctx, solvers.Specs())
}

// ownInstance is that of the job's solve. The first worker to read it settles the offsets of its time zone.
func (j *job) ownInstance(ctx context.Context) (*model.Instance, error) {
	stored, err := j.stored(ctx, j.lease.Solve)
	if err != nil {
		return nil, err
	}
	in, err := stored.Parse(ctx, solvers.Specs())
	if err != nil || stored.Offsets != nil || in.Offsets == nil {
		return in, err
	}
	stored.Offsets, err = persist(ctx, j, "storing the time zone", func(ctx context.Context) (*calendar.Offsets, error) {
		return j.Store.KeepOffsets(ctx, j.lease.Solve, in)
	})
	if err != nil || stored.Offsets == nil || stored.Offsets.Equal(in.Offsets) {
		return in, err
	}
	return stored.Parse(ctx, solvers.Specs())
}

type best struct {
	model.Status
	schedule *model.Schedule
}

func (j *job) best(ctx context.Context, solve int64, when store.When) (best, error) {
	return persist(ctx, j, "reading the best schedule", func(ctx context.Context) (b best, err error) {
		b.Status, b.schedule, err = j.Store.Best(ctx, solve, when)
		return b, err
	})
}

// hint is the other solve's best schedule, as a plan for this instance; nil if it has none.
func (j *job) hint(ctx context.Context, in *model.Instance, from int64) (*model.Plan, error) {
	when, err := persist(ctx, j, "reading where to start", func(ctx context.Context) (store.When, error) {
		return j.Store.StartingPoint(ctx, j.lease.Solve)
	})
	if err != nil {
		return nil, err
	}
	other, err := j.best(ctx, from, when)
	if other.schedule == nil {
		return nil, err
	}
	former, err := j.instance(ctx, from)
	if err != nil {
		return nil, err
	}
	return new(other.schedule.Plan(former, in)), nil
}

// inherit takes over the bound of the solve to start from, if that had the same instance and no fault is known in it.
func (j *job) inherit(ctx context.Context, l *loaded) error {
	proof, err := persist(ctx, j, "reading what was proved", func(ctx context.Context) (*store.Proof, error) {
		return j.Store.FormerProof(ctx, j.lease.Solve)
	})
	if proof != nil && l.task.KnownFault(proof.Revision) == "" {
		l.start.Proved, l.certificate = proof.Bound, proof.Certificate
	}
	return err
}
