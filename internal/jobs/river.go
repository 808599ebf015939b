package jobs

import (
	"context"
	"encoding/json"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"

	"takt/internal/store"
)

// solveArgs is the River job that takt_private.enqueue inserts.
type solveArgs struct {
	Solve int64 `json:"solve"`
}

func (solveArgs) Kind() string { return "solve" }

type worker struct {
	river.WorkerDefaults[solveArgs]
	runner *Runner
}

// Timeout is none: a solve has limits of its own, and the lease stands in for River's rescuer.
func (worker) Timeout(*river.Job[solveArgs]) time.Duration { return -1 }

// Work never fails the job. The database closes it with the run's last report, or the reaper replaces it.
func (w worker) Work(ctx context.Context, job *river.Job[solveArgs]) error {
	if err := w.runner.Run(ctx, store.Lease{Solve: job.Args.Solve, Job: job.ID}, true); err != nil {
		w.runner.Log.Error("a run could not be stored, and will be recovered", "solve", job.Args.Solve, "error", err)
	}
	return nil
}

// driver is River's own, with a [listener] and an [executor] in place of its own.
type driver struct {
	riverdriver.Driver[pgx.Tx]
	runner *Runner
}

func (d driver) GetListener(params *riverdriver.GetListenenerParams) riverdriver.Listener {
	return listener{d.Driver.GetListener(params), d.runner}
}

func (d driver) GetExecutor() riverdriver.Executor { return executor{d.Driver.GetExecutor(), d.runner} }

// listener takes a notification as no more than a reason to ask the database. Any role that can connect can send one,
// and River would cancel a job or pause the queue on its word.
type listener struct {
	riverdriver.Listener
	runner *Runner
}

func (l listener) WaitForNotification(ctx context.Context) (*riverdriver.Notification, error) {
	for {
		notification, err := l.Listener.WaitForNotification(ctx)
		if err != nil {
			return nil, err
		}
		var told struct {
			Queue string `json:"queue"`
			Job   int64  `json:"job_id"`
		}
		if json.Unmarshal([]byte(notification.Payload), &told) != nil {
			continue
		}
		if notification.Topic == "river_insert" { // River ignores a queue that this daemon does not work
			payload, err := json.Marshal(map[string]string{"queue": told.Queue})
			return &riverdriver.Notification{Topic: notification.Topic, Payload: string(payload)}, err
		}
		l.runner.beatNow(told.Job)
	}
}

// executor puts a time limit on River's fetch, which would wait for ever on a dead connection, and notes its failures.
type executor struct {
	riverdriver.Executor
	runner *Runner
}

func (e executor) JobGetAvailable(ctx context.Context, params *riverdriver.JobGetAvailableParams) (*riverdriver.JobGetAvailableResult, error) {
	ctx, cancel := context.WithTimeout(ctx, leaseTime)
	defer cancel()
	jobs, err := e.Executor.JobGetAvailable(ctx, params)
	e.runner.Store.Failures.Note(e.runner.Log, store.Step{Name: "fetching from the queue " + params.Queue}, err)
	if err != nil {
		return &riverdriver.JobGetAvailableResult{}, nil // River would only log it again, at every poll
	}
	return jobs, nil
}

// warningsOnly keeps River's routine messages out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
