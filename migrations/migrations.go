// Package migrations holds the database schema, and installs it. Any number of programs may do so at once.
//
// Tables change in the numbered migrations, which goose applies once each; those that have been released never change.
// Functions and views stand as they are today in current/, which is applied whenever its text has changed.
package migrations

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

//go:embed *.sql current/*.sql
var files embed.FS

// Latest is the version that this program works with: the number of the last migration.
var Latest = func() int64 {
	names, _ := fs.Glob(files, "*.sql")                       // the pattern is well formed
	version, _ := goose.NumericComponent(names[len(names)-1]) // goose refuses a file with no number
	return version
}()

const tablesVersion = 2

// ErrHoldsSolves is why [Down] will not drop the tables unless forced.
var ErrHoldsSolves = errors.New("this step drops every solve and its history; take a pg_dump, then repeat it with --force")

// Up applies what is missing or has changed, and returns the names of those files. It also puts the grants right.
func Up(ctx context.Context, pool *pgxpool.Pool) (applied []string, _ error) {
	if err := checkEncoding(ctx, pool); err != nil {
		return nil, err
	}
	err := with(ctx, pool, func(pool *pgxpool.Pool, p *goose.Provider) error {
		version, err := p.GetDBVersion(ctx)
		if err != nil || version > Latest {
			return err
		}
		if version > 0 && version < ownRiverVersion { // its migration 1 may have used schema river
			if err := installRiver(ctx, pool); err != nil {
				return err
			}
		}
		steps, err := p.Up(ctx)
		if err != nil {
			return err
		}
		for _, step := range steps {
			applied = append(applied, path.Base(step.Source.Path))
		}
		return pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
			current, err := applyCurrent(ctx, tx, len(steps) > 0)
			applied = append(applied, current...)
			return err
		})
	})
	return applied, err
}

// checkEncoding refuses to install where users' text cannot be kept. What is installed there already is upgraded, so
// that its solves can be read; takt.submit then takes ASCII only.
func checkEncoding(ctx context.Context, pool *pgxpool.Pool) error {
	var encoding string
	var installed bool
	err := pool.QueryRow(ctx, "select current_setting('server_encoding'), to_regnamespace('takt') is not null").Scan(&encoding, &installed)
	if err == nil && encoding != "UTF8" && !installed {
		return fmt.Errorf("this database's encoding is %s, in which names would be garbled; takt needs UTF8. "+
			"Give it a database of its own: create database takt encoding 'UTF8' locale 'C' template template0", encoding)
	}
	return err
}

// Down takes back the newest migration.
func Down(ctx context.Context, pool *pgxpool.Pool, force bool) (step *goose.MigrationResult, _ error) {
	err := with(ctx, pool, func(pool *pgxpool.Pool, p *goose.Provider) error {
		version, err := p.GetDBVersion(ctx)
		if err != nil {
			return err
		}
		if version == tablesVersion && !force {
			var used bool
			if err := pool.QueryRow(ctx, "select exists (select from takt_private.solves)").Scan(&used); err != nil {
				return err
			} else if used {
				return ErrHoldsSolves
			}
		}
		step, err = p.Down(ctx)
		return err
	})
	return step, err
}

// Status lists every migration, applied or not.
func Status(ctx context.Context, pool *pgxpool.Pool) (steps []*goose.MigrationStatus, _ error) {
	err := withProvider(ctx, pool, func(_ *pgxpool.Pool, p *goose.Provider) (err error) {
		steps, err = p.Status(ctx)
		return err
	})
	return steps, err
}

// A migration takes as long as it takes, and makes what it makes in the name of takt's owner, even if a superuser runs it.
const session = `set default_transaction_isolation = 'read committed'; set search_path = pg_catalog, pg_temp;
	select set_config(name, '0', false) from pg_settings where name in
		('statement_timeout', 'transaction_timeout', 'idle_session_timeout', 'idle_in_transaction_session_timeout');
	select set_config('role', pg_get_userbyid(nspowner), false) from pg_namespace
	where nspname = 'takt_private' and pg_get_userbyid(nspowner) <> current_user and pg_has_role(nspowner, 'member')`

// with calls use under the lock that all migrating programs take, on connections of its own.
func with(ctx context.Context, shared *pgxpool.Pool, use func(*pgxpool.Pool, *goose.Provider) error) error {
	config := shared.Config()
	prepare := config.AfterConnect
	config.MaxConns, config.AfterConnect = 4, func(ctx context.Context, conn *pgx.Conn) error {
		if err := checkDirect(ctx, conn); err != nil {
			return err
		} else if prepare != nil {
			if err := prepare(ctx, conn); err != nil {
				return err
			}
		}
		_, err := conn.Exec(ctx, session)
		return err
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return err
	}
	defer pool.Close()
	holder, err := pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer holder.Release() // the lock ends with the pool
	for locked := false; ; time.Sleep(50 * time.Millisecond) {
		if err := holder.QueryRow(ctx, "select pg_try_advisory_lock($1)", lock.DefaultLockID).Scan(&locked); err != nil {
			return err
		} else if locked {
			break
		}
	}
	return withProvider(ctx, pool, use)
}

// checkDirect refuses a pooler in transaction mode, whose other clients would be left with the lock and the settings.
// A pooler makes up the process id that it gives, and the query mode tells which kind the user says it is.
func checkDirect(ctx context.Context, conn *pgx.Conn) error {
	var backend uint32
	err := conn.QueryRow(ctx, "select pg_backend_pid()").Scan(&backend)
	if err == nil && backend != conn.PgConn().PID() && conn.Config().DefaultQueryExecMode == pgx.QueryExecModeExec {
		return errors.New("migrating needs a session of its own; connect to the server directly, not through PgBouncer in transaction mode")
	}
	return err
}

func withProvider(ctx context.Context, pool *pgxpool.Pool, use func(*pgxpool.Pool, *goose.Provider) error) error {
	// goose wants the schema of its own table made for it, and "if not exists" alone does not stand a race.
	if _, err := pool.Exec(ctx, `do $$ begin
		perform pg_advisory_xact_lock(hashtext('takt'), 0);
		if to_regnamespace('takt_private') is null then create schema takt_private; end if;
	end $$`); err != nil {
		return fmt.Errorf("creating takt's schema, which takes the database's owner: %w", err)
	}
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, numberedFiles(), goose.WithTableName("takt_private.migrations"),
		goose.WithDisableGlobalRegistry(true), goose.WithGoMigrations(riverMigrations(pool)...))
	if err != nil {
		return err
	}
	return use(pool, provider)
}
