package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"takt/config"
	"takt/internal/postgres"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
	"takt/migrations"
)

// database is the store in use, with the private server behind it if there is no URL.
type database struct {
	*store.Store
	config  *config.Config
	url     string
	private *postgres.Server
}

func loadConfig(command *cobra.Command) (*config.Config, error) {
	settings, err := config.Load(command.Flags())
	if err != nil {
		return nil, err
	}
	for _, warning := range settings.Warnings {
		say(command, "warning: %s", warning)
	}
	return settings, nil
}

// noServer is why the private server cannot be had.
type noServer struct{ error }

// connect opens the database, whatever its schema.
func connect(command *cobra.Command, settings *config.Config) (db *database, err error) {
	db = &database{config: settings, url: settings.DatabaseURL}
	// Each run has a connection for its heartbeat and one for its reports; the rest are River's and the page's.
	options := store.Options{PgBouncer: settings.PgBouncer, Connections: min(2*settings.Workers+6, 32)}
	if db.url == "" {
		db.private, err = postgres.Open(command.Context(), postgres.Options{Dir: settings.DataDir, Binaries: settings.PostgresBin,
			Say: func(step string) { say(command, "%s", step) }})
		if err != nil {
			return nil, noServer{err}
		}
		db.url, options.Revive = db.private.URL("postgres"), db.private.Ensure
	}
	options.URL = db.url
	if db.Store, err = store.Open(command.Context(), options); err != nil {
		return nil, errors.Join(err, db.close())
	}
	return db, nil
}

// open connects and checks the schema. A private database is brought up to date; any other is its owner's to migrate.
func open(command *cobra.Command, settings *config.Config) (*database, error) {
	db, err := connect(command, settings)
	if err != nil {
		return nil, err
	}
	err = db.CheckSchema(command.Context())
	if schema, ok := errors.AsType[store.SchemaError](err); ok && schema.Version <= migrations.Latest && db.private != nil {
		_, err = migrations.Up(command.Context(), db.Pool)
	}
	if err != nil {
		return nil, errors.Join(err, db.close())
	}
	return db, nil
}

func (db *database) close() error {
	if db.Store != nil {
		db.Pool.Close()
	}
	if db.private != nil {
		return db.private.Close()
	}
	return nil
}

func withDatabase(run func(*cobra.Command, *database, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		settings, err := loadConfig(command)
		if err != nil {
			return err
		}
		db, err := open(command, settings)
		if err != nil {
			return err
		}
		return errors.Join(run(command, db, args), db.close())
	}
}

// patience is how long one query may take before it is tried again.
const patience = 30 * time.Second

func (db *database) task(ctx context.Context, id int64) (*solvers.Task, error) {
	in, err := db.Instance(ctx, id, solvers.Specs())
	if err != nil {
		return nil, err
	}
	return solvers.Load(in), nil
}

// answer is a solve's result at some point, with its history until then.
func (db *database) answer(ctx context.Context, task *solvers.Task, id int64, when store.When) (*answer, error) {
	status, schedule, err := db.Best(ctx, id, when)
	if err == nil {
		task, err = db.asSolved(ctx, task, id)
	}
	if err != nil {
		return nil, err
	}
	history, err := db.History(ctx, id, when)
	return &answer{Result: &result.Result{Status: status, Instance: task.Instance, Schedule: schedule, Facts: task.Explain(schedule), Notes: result.Notes(history, status.Algorithm)}, history: history}, err
}

// asSolved is the task as its solve's worker read it, which may have had other rules for the time zone.
func (db *database) asSolved(ctx context.Context, task *solvers.Task, id int64) (*solvers.Task, error) {
	if task.Instance.Offsets == nil {
		return task, nil
	}
	kept, err := db.Offsets(ctx, id)
	if err != nil || kept == nil || kept.Equal(task.Instance.Offsets) {
		return task, err
	}
	return db.task(ctx, id)
}

// hintIfIdle says so if nothing will take up a solve that has been queued.
func (db *database) hintIfIdle(command *cobra.Command, id int64) {
	if load, err := db.Load(command.Context()); err == nil && load.Daemons == 0 {
		say(command, "no daemon is running; start takt-daemon (cmd/daemon), or run the solve here with: takt watch %d --work", id)
	}
}
