package migrations

import (
	"context"
	"database/sql"
	"io/fs"
	"log/slog"
	"regexp"
	"testing/fstest"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

const (
	// RiverSchema holds takt's own River tables. Schema river may be an application's.
	RiverSchema = "takt_river"

	// riverVersion is pinned because takt's SQL writes to River's job table. To move on, add a migration.
	riverVersion = 8
	// ownRiverVersion is the migration that leaves schema river, which the first release used, or adopted.
	ownRiverVersion = 12
)

var formerRiver = regexp.MustCompile(`\briver\b`)

// numberedFiles is the migrations for goose. The first release's name schema river, and are read as naming takt's own,
// so that installing never touches an application's.
func numberedFiles() fs.FS {
	numbered := fstest.MapFS{}
	for _, script := range scripts("*.sql") {
		if script.name < "00011" {
			script.sql = formerRiver.ReplaceAllString(script.sql, RiverSchema)
		}
		numbered[script.name] = &fstest.MapFile{Data: []byte(script.sql)}
	}
	return numbered
}

// riverMigrations are versions 1 and 12. River's own steps cannot share a transaction, but may be repeated.
func riverMigrations(pool *pgxpool.Pool) []*goose.Migration {
	install := goose.NewGoMigration(1,
		&goose.GoFunc{RunDB: func(ctx context.Context, _ *sql.DB) error { return installRiver(ctx, pool) }},
		&goose.GoFunc{RunDB: func(ctx context.Context, _ *sql.DB) error { return removeRiver(ctx, pool) }})
	move := goose.NewGoMigration(ownRiverVersion, &goose.GoFunc{RunTx: moveJobs}, &goose.GoFunc{RunTx: restoreFirstRelease})
	install.Source, move.Source = "00001_river.go", "00012_own_river.go"
	return []*goose.Migration{install, move}
}

func installRiver(ctx context.Context, pool *pgxpool.Pool) error {
	if _, err := pool.Exec(ctx, "create schema if not exists "+RiverSchema); err != nil {
		return err
	}
	var done bool
	if err := pool.QueryRow(ctx, "select to_regclass('takt_river.river_migration') is not null").Scan(&done); err != nil {
		return err
	} else if done {
		if err := pool.QueryRow(ctx, "select exists (select from takt_river.river_migration where version = $1)", riverVersion).Scan(&done); err != nil || done {
			return err
		}
	}
	return migrateRiver(ctx, pool, rivermigrate.DirectionUp, riverVersion)
}

func removeRiver(ctx context.Context, pool *pgxpool.Pool) error {
	if err := migrateRiver(ctx, pool, rivermigrate.DirectionDown, -1); err != nil {
		return err
	}
	_, err := pool.Exec(ctx, "drop schema if exists "+RiverSchema)
	return err
}

func migrateRiver(ctx context.Context, pool *pgxpool.Pool, direction rivermigrate.Direction, target int) error {
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Schema: RiverSchema, Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, direction, &rivermigrate.MigrateOpts{TargetVersion: target})
	}
	return err
}

// moveJobs gives each unfinished solve its job in takt's own River, with the same id and place in the queue. Of schema
// river it touches only the jobs that those solves name. The schema stays, as an application may have come to use it.
func moveJobs(ctx context.Context, tx *sql.Tx) error {
	_, err := tx.ExecContext(ctx, `do $$ begin
		lock table takt_private.solves;
		insert into takt_river.river_job (id, kind, args, priority, scheduled_at, state, attempted_at)
		select job_id, 'solve', jsonb_build_object('solve', id), priority, queued_at - interval '1 hour',
			case state when 'queued' then 'available' else 'running' end::takt_river.river_job_state, beat_at
		from takt_private.solves where stop_reason is null on conflict do nothing;
		perform setval('takt_river.river_job_id_seq', max(job_id))
		from takt_private.solves having max(job_id) >= (select last_value from takt_river.river_job_id_seq);
		update takt_private.installed set former_river = to_regclass('river.river_job') is not null and exists (select from pg_proc
			where pronamespace = 'takt_private'::regnamespace and proname = 'enqueue' and prosrc like '% river.river_job %');
		if (select former_river from takt_private.installed) then
			with moved as (
				delete from river.river_job j using takt_private.solves s
				where s.stop_reason is null and j.id = s.job_id and j.kind = 'solve' and j.args = jsonb_build_object('solve', s.id) returning j.*)
			update takt_river.river_job j set scheduled_at = m.scheduled_at, state = case m.state when 'cancelled' then 'cancelled' else j.state end,
				finalized_at = case m.state when 'cancelled' then m.finalized_at end
			from moved m where m.id = j.id;
		end if;
	end $$`)
	return err
}
