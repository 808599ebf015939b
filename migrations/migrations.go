// Package migrations holds the database schema, and applies it with goose. Any number of programs may do so at once.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"log/slog"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

//go:embed *.sql
var files embed.FS

const (
	// Latest is the version that this program works with.
	Latest = 10
	// RiverSchema holds River's tables.
	RiverSchema = "river"

	// riverVersion is pinned because takt's SQL writes to River's job table. To move on, add a migration.
	riverVersion  = 8
	tablesVersion = 2
)

// ErrHoldsSolves is why [Down] will not drop the tables unless forced.
var ErrHoldsSolves = errors.New("this step drops every solve and its history; take a pg_dump, then repeat it with --force")

// Up applies the migrations that are missing, and returns them.
func Up(ctx context.Context, pool *pgxpool.Pool) ([]*goose.MigrationResult, error) {
	return with(ctx, pool, func(p *goose.Provider) ([]*goose.MigrationResult, error) { return p.Up(ctx) })
}

// Down takes back the newest migration.
func Down(ctx context.Context, pool *pgxpool.Pool, force bool) (*goose.MigrationResult, error) {
	return with(ctx, pool, func(p *goose.Provider) (*goose.MigrationResult, error) {
		version, err := p.GetDBVersion(ctx)
		if err != nil {
			return nil, err
		}
		if version == tablesVersion && !force {
			var used bool
			if err := pool.QueryRow(ctx, "select exists (select from takt_private.solves)").Scan(&used); err != nil {
				return nil, err
			} else if used {
				return nil, ErrHoldsSolves
			}
		}
		return p.Down(ctx)
	})
}

// Status lists every migration, applied or not.
func Status(ctx context.Context, pool *pgxpool.Pool) ([]*goose.MigrationStatus, error) {
	return with(ctx, pool, func(p *goose.Provider) ([]*goose.MigrationStatus, error) { return p.Status(ctx) })
}

func with[T any](ctx context.Context, pool *pgxpool.Pool, use func(*goose.Provider) (T, error)) (none T, _ error) {
	// goose wants the schema of its own table made for it, and "if not exists" alone does not stand a race.
	if _, err := pool.Exec(ctx, `do $$ begin
		perform pg_advisory_xact_lock(hashtext('takt'), 0);
		if not exists (select from pg_namespace where nspname = 'takt_private') then create schema takt_private; end if;
	end $$`); err != nil {
		return none, fmt.Errorf("creating takt's schema, which takes the database's owner: %w", err)
	}
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 300))
	if err != nil {
		return none, err
	}
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, files, goose.WithSessionLocker(locker),
		goose.WithTableName("takt_private.migrations"), goose.WithDisableGlobalRegistry(true), goose.WithGoMigrations(riverMigration(pool)))
	if err != nil {
		return none, err
	}
	return use(provider)
}

// riverMigration is version 1. It runs outside a transaction, as River's own steps cannot share one.
func riverMigration(pool *pgxpool.Pool) *goose.Migration {
	migrate := func(ctx context.Context, direction rivermigrate.Direction, target int) error {
		migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Schema: RiverSchema, Logger: slog.New(slog.DiscardHandler)})
		if err == nil {
			_, err = migrator.Migrate(ctx, direction, &rivermigrate.MigrateOpts{TargetVersion: target})
		}
		return err
	}
	migration := goose.NewGoMigration(1, &goose.GoFunc{RunDB: func(ctx context.Context, _ *sql.DB) error {
		if _, err := pool.Exec(ctx, "create schema if not exists "+RiverSchema); err != nil {
			return err
		}
		return migrate(ctx, rivermigrate.DirectionUp, riverVersion)
	}}, &goose.GoFunc{RunDB: func(ctx context.Context, _ *sql.DB) error {
		if err := migrate(ctx, rivermigrate.DirectionDown, -1); err != nil {
			return err
		}
		_, err := pool.Exec(ctx, "drop schema "+RiverSchema)
		return err
	}})
	migration.Source = "00001_river.go"
	return migration
}
