package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"takt/internal/jobs"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func progressLine(status model.Status) string {
	line := fmt.Sprintf("%-8s %s", status.State, result.Seconds(status.Seconds))
	if status.Objective == "" {
		return string(status.State)
	}
	return line + fmt.Sprintf("  objective %s  bound %s  gap %s", status.Objective, cmp.Or(status.Bound, "none"), gapText(status))
}

func gapText(status model.Status) string {
	if status.Gap == nil {
		return "-"
	}
	return result.Percent(*status.Gap)
}

// liveLine returns what shows progress on one line of a terminal, and what clears it. Elsewhere they do nothing.
func liveLine(command *cobra.Command) (show func(model.Status), erase func()) {
	to := command.ErrOrStderr()
	if !isTerminal(to) {
		return func(model.Status) {}, func() {}
	}
	return func(status model.Status) {
		columns, _, _ := term.GetSize(2) // a line that wraps cannot be written over
		fmt.Fprint(to, "\r\x1b[K", runewidth.Truncate(progressLine(status), cmp.Or(columns, 80)-1, "…"))
	}, func() { fmt.Fprint(to, "\r\x1b[K") }
}

// following is how a command stays with a solve.
type following struct {
	work   bool // run it here whenever no daemon is there to
	cancel bool // Ctrl-C cancels it; otherwise it goes on, or back to the queue
	show   func(model.Status)
}

// follow shows a solve's status until it stops, or until Ctrl-C.
func (db *database) follow(command *cobra.Command, id int64, how following) error {
	ctx := command.Context()
	working, stopWork := context.WithCancelCause(context.WithoutCancel(ctx))
	var worker sync.WaitGroup
	log := slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelError}))
	if how.work {
		worker.Go(func() {
			jobs.NewRunner(db.Store, log, db.config.MemoryLimit).StandIn(working, id, func() {
				say(command, "no daemon is running, and this role may not run solves; waiting for one")
			})
		})
	}
	read := func(attempt context.Context) (model.Status, error) {
		status, err := db.Status(attempt, id)
		db.Failures.Note(log, store.Step{Solve: id, Name: "reading the solve"}, err)
		return status, err
	}
	var err error
	for pause, active := 2*time.Millisecond, true; active && err == nil; pause = min(pause*5/4, 200*time.Millisecond) {
		time.Sleep(pause)
		var status model.Status
		if status, err = store.Retry(ctx, patience, read); err == nil {
			active = status.State.Active()
			how.show(status)
		}
	}
	interrupted := ctx.Err() != nil
	if interrupted && how.cancel {
		stopWork(jobs.ErrCancelled)
	}
	stopWork(nil)
	worker.Wait()
	if interrupted {
		if err = nil; how.cancel {
			_, err = db.Cancel(context.WithoutCancel(ctx), id)
		}
	}
	if err != nil {
		return errors.Join(err, fmt.Errorf("solve %d is stored; takt watch %[1]d takes it up again", id))
	}
	return nil
}
