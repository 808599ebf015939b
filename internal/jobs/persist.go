package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"takt/internal/store"
)

// How long a step may fail while the database takes the run's heartbeats. Someone may well make room on a full disk;
// a statement that is too slow for the role's timeout will stay so.
const timeoutPatience, exhaustionPatience = 10 * time.Second, 10 * time.Minute

var errLasting = errors.New("the database kept refusing")

// persist tries a step until it succeeds. It waits as long as the database is away, since the search loses nothing by
// that. It ends in [errLasting] if this step alone keeps failing, so that one solve cannot block a worker for ever.
func persist[T any](ctx context.Context, r *job, name string, try func(context.Context) (T, error)) (T, error) {
	step := store.Step{Solve: r.lease.Solve, Name: name}
	defer r.Store.Failures.Forget(step)
	refusedSince := time.Now()
	return store.Retry(ctx, queryLimit, func(attempt context.Context) (T, error) {
		began := time.Now()
		value, err := try(attempt)
		if err != nil && (ctx.Err() != nil || !store.Passing(err)) {
			return value, err
		}
		patience := timeoutPatience
		if store.Exhausted(err) {
			patience = exhaustionPatience
		}
		// A slow try holds the solve's row, and so holds up heartbeats too. Those before it tell how the database is.
		beat := r.lastBeat.Load()
		silent := beat != nil && began.Sub(*beat) > 3*beatEvery
		if lasted := r.Store.Failures.Note(r.log, step, err); lasted == 0 || store.Away(err) || silent {
			refusedSince = time.Now()
		} else if time.Since(refusedSince) > patience {
			return value, fmt.Errorf("%s: %w, for %s: %s", name, errLasting, lasted.Round(time.Second), err.Error())
		}
		return value, err
	})
}

// retry is [store.Retry] for a step with no value.
func retry(ctx context.Context, try func(context.Context) error) error {
	_, err := store.Retry(ctx, queryLimit, func(ctx context.Context) (struct{}, error) { return struct{}{}, try(ctx) })
	return err
}

// outlast is a context for writes. It ends a while after ctx, so that a stopping daemon hands over what it has.
func outlast(ctx context.Context) (context.Context, context.CancelFunc) {
	writes, cancel := context.WithCancel(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, func() { time.AfterFunc(farewell, cancel) })
	return writes, func() {
		release()
		cancel()
	}
}

// publishStalls keeps takt.stalls up to date with this process's, until ctx ends.
func (r *Runner) publishStalls(ctx context.Context) {
	listed := false // the view may hold some of them
	logged := false
	for ; ctx.Err() == nil; sleep(ctx, beatEvery) {
		stalls := r.Store.Failures.Stalls()
		if len(stalls) == 0 && !listed {
			continue
		}
		attempt, cancel := context.WithTimeout(ctx, 3*beatEvery)
		err := r.Store.PublishStalls(attempt, r.Name, stalls)
		cancel()
		if err != nil && !logged && ctx.Err() == nil {
			r.Log.Warn("this worker's stalls cannot be stored, so takt.stalls does not show them", "error", err)
		}
		logged = err != nil
		listed = err != nil || len(stalls) > 0
	}
}
