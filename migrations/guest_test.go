package migrations_test

import (
	"context"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
	"golang.org/x/sync/errgroup"

	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/store"
	"takt/migrations"
)

func up(t *testing.T, db *pgtest.Database) {
	t.Helper()
	if _, err := migrations.Up(t.Context(), db.Pool); err != nil {
		t.Fatal(err)
	}
}

func downTo(t *testing.T, db *pgtest.Database, version int) {
	t.Helper()
	for db.Query("select max(version_id) > $1 from takt_private.migrations", version) == "t" {
		if _, err := migrations.Down(t.Context(), db.Pool, true); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAnApplicationsRiverIsLeftAlone(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	db.Query("create schema river")
	migrator, err := rivermigrate.New(riverpgxv5.New(db.Pool), &rivermigrate.Config{Schema: "river"})
	if err == nil { // an older River than takt's
		_, err = migrator.Migrate(t.Context(), rivermigrate.DirectionUp, &rivermigrate.MigrateOpts{TargetVersion: 6})
	}
	if err != nil {
		t.Fatal(err)
	}
	db.Run(`insert into river.river_job (kind, args, max_attempts) values ('solve', '{"solve": 1}', 3);
		grant usage on schema river to public; grant select on river.river_job to public`)
	before := db.Dump("--schema", "river")
	up(t, db)
	db.Query(submitTwo)
	if downTo(t, db, 0); db.Dump("--schema", "river") != before {
		t.Error("schema river has changed")
	}
}

func TestWaitLetsGoOfItsSnapshot(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	reader, name := db.As("reader")
	db.Query("select takt.grant_access($1::text::regrole, 'read')", name)
	var waiting errgroup.Group
	waiting.Go(func() error { _, err := reader.Try("call takt.wait(1)"); return err })
	const ofWaiter = " from pg_stat_activity where usename = $1 and query like 'call%'"
	db.Await("select wait_event = 'PgSleep'"+ofWaiter, name)
	db.Await("select xact_start > query_start + interval '300 ms'"+ofWaiter, name)
	db.Query("select takt.cancel(1)")
	if err := waiting.Wait(); err != nil {
		t.Fatal(err)
	}
}

func TestWaitCommitsNothingOfItsCallers(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	db.Run(`create table marks (n int); create function waits() returns void language plpgsql as 'begin call takt.wait(1, ''20 ms''); end'`)
	db.Query("select waits()")
	db.Run("begin; insert into marks values (1); call takt.wait(1, '20 ms'); rollback")
	db.Run("begin; call takt.wait(1, '20 ms'); commit")
	db.Refuses("P0001", "do $$ begin insert into marks values (1); call takt.wait(1, '20 ms'); raise 'undo'; end $$")
	db.Query(`do $$ begin set local app.tenant = 'a'; call takt.wait(1, '20 ms'); assert current_setting('app.tenant') = 'a'; end $$`)
	db.Expect("0", "select count(*) from marks")
	if _, err := db.Pool.Exec(t.Context(), "begin isolation level repeatable read; call takt.wait(1)"); store.Code(err) != "TK005" {
		t.Error("waiting in a snapshot:", err)
	}
}

func TestOtherEncodingsAreRefusedWithTheCause(t *testing.T) {
	t.Parallel()
	for _, encoding := range []string{"LATIN1", "WIN1252", "SQL_ASCII", "EUC_JP"} {
		db := pgtest.Shared(t).Encoded(t, encoding)
		if _, err := migrations.Up(t.Context(), db.Pool); err == nil || !strings.Contains(err.Error(), encoding) {
			t.Error(encoding, err)
		}
		db.Expect("0", "select count(*) from pg_namespace where nspname like 'takt%'")
	}
}

func TestADefaultClientEncodingGarblesNothing(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query("alter database " + db.Name + " set client_encoding = 'LATIN1'")
	db.Pool.Reset()
	db.Query("select takt.submit($1::text::jsonb, name => 'Müller')", twoJobs)
	db.Expect("6", "select length(name) from takt.solves")
}

func TestStrictDefaultIsolationFailsNeitherMigrationsNorSubmits(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	db.Query("alter database " + db.Name + " set default_transaction_isolation = 'serializable'")
	var programs errgroup.Group
	for i := range 6 {
		programs.Go(func() error {
			own, err := store.Open(t.Context(), store.Options{URL: db.URL, PgBouncer: i%2 == 0}) // which leaves the session's default as it is
			if err != nil {
				return err
			}
			defer own.Pool.Close()
			_, err = migrations.Up(t.Context(), own.Pool)
			for i := 0; i < 10 && err == nil; i++ {
				_, err = own.Submit(t.Context(), store.Request{Settings: model.Settings{Algorithm: "auto"}, Body: twoJobs, Priority: 2})
			}
			return err
		})
	}
	if err := programs.Wait(); err != nil {
		t.Fatal(err)
	}
	db.Expect("60 1", "select concat_ws(' ', count(*), count(distinct instance_id)) from takt.solves")
}

func TestRepeatableReadSubmitsAnInstanceThatItCannotSee(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	err := pgx.BeginTxFunc(t.Context(), db.Pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(t.Context(), "set local idle_in_transaction_session_timeout = 0; select from takt.solves"); err != nil {
			return err
		}
		db.Query(submitTwo)
		_, err := tx.Exec(context.WithoutCancel(t.Context()), submitTwo)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	db.Query(submitTwo)
	db.Expect("1 3 1", "select string_agg(instance_id::text, ' ' order by id) from takt.solves")
	db.Expect("0", "select count(*) from takt_private.audit(2)")
}

func TestEverySessionZoneHasANameThatKeepsItsClock(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(`do $$
		declare
			zone text;
			body jsonb;
		begin
			for zone in select name from pg_timezone_names where name !~ '/|localtime|posixrules|Factory'
					union all select unnest('{Europe/Berlin, Etc/GMT+5, UTC+3, -9, <+04>-04}'::text[]) loop
				perform set_config('timezone', zone, true);
				body := takt.instance('total-tardiness', 'select ''1h'' as duration, ''2027-03-02'' as due', start => '2027-03-01 06:00');
				perform takt.submit(body);
				assert not exists (select from generate_series(timestamptz '2027-01-01Z', '2028-01-01Z', '1 day') day
					where day::timestamp <> day at time zone (body ->> 'timezone')), zone;
			end loop;
		end $$`)
	db.Refuses("TK001", `do $$ begin set local timezone = 'UTC+3:17'; perform takt.instance('total-tardiness', 'select 1', start => '2027-03-01'); end $$`)
}
