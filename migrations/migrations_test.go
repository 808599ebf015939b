package migrations_test

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"takt/internal/pgtest"
	"takt/internal/store"
	"takt/migrations"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

const (
	twoJobs   = `{"problem": "total-tardiness", "jobs": [{"id": "A", "duration": 20.1, "due": 52.1}, {"id": "B", "duration": 40, "due": 45}]}`
	submitTwo = `select takt.submit('` + twoJobs + `')`
)

func TestSeveralProgramsMigrateAtOnce(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	if err := db.CheckSchema(t.Context()); !errors.Is(err, store.SchemaError{}) {
		t.Fatalf("an empty database: %v", err)
	}
	var programs errgroup.Group
	for range 4 {
		programs.Go(func() error {
			own, err := store.Open(t.Context(), store.Options{URL: db.URL})
			if err != nil {
				return err
			}
			defer own.Pool.Close()
			_, err = migrations.Up(t.Context(), own.Pool)
			return err
		})
	}
	if err := errors.Join(programs.Wait(), db.CheckSchema(t.Context())); err != nil {
		t.Fatal(err)
	}
	db.Expect("1", submitTwo)
}

func TestDownKeepsSolvesUnlessForced(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	var err error
	for err == nil {
		_, err = migrations.Down(t.Context(), db.Pool, false)
	}
	if !errors.Is(err, migrations.ErrHoldsSolves) || !strings.Contains(db.CheckSchema(t.Context()).Error(), "behind") {
		t.Fatal(err)
	}
	if _, err := migrations.Up(t.Context(), db.Pool); err != nil {
		t.Fatal(err)
	}
	db.Expect("queued", "select state from takt.solves")
	downTo(t, db, 0)
	db.Expect("0", "select count(*) from pg_namespace where nspname in ('takt', 'takt_river')")
	db.Expect("0", "select count(*) from pg_proc where pronamespace = 'takt_private'::regnamespace")
}

func TestANewerSchemaIsNamed(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query("insert into takt_private.migrations (version_id, is_applied) values (99, true)")
	if err := db.CheckSchema(t.Context()); err == nil || !strings.Contains(err.Error(), "ahead") {
		t.Fatal(err)
	}
}

func TestReleasedMigrationsAreFrozen(t *testing.T) {
	t.Parallel()
	names, _ := filepath.Glob("*.sql")
	hash := sha256.New()
	for _, name := range names[:9] { // 2 to 10
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		hash.Write(text)
	}
	if got := hex.EncodeToString(hash.Sum(nil)); got != "d893869e32e05619d3d5bc3b9b5014eaa835dbb1ae180740c2af8ef3d6badfdd" {
		t.Error("a released migration has changed; edit current/, or add a migration")
	}
}

func TestChangedFunctionsAreAppliedAndUsersKeepWhatRestsOnThem(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	submitter, submitterName := db.As("submitter")
	guest, guestName := db.As("guest")
	db.Query("select takt.grant_access($1::text::regrole, 'submit')", submitterName)
	db.Run(`create view plan as select s.name, o.* from takt.solves s, takt.schedule(s.id) o;
		grant usage on schema takt to ` + guestName + `; grant execute on function takt.schedule to ` + guestName + `;
		create or replace function takt.cancel(solve bigint) returns boolean language sql return null::boolean;
		create function takt_private.outdated() returns int language sql return 1;
		update takt_private.problems set spec = '{}'; update takt_private.installed set fingerprint = 'of another build'`)
	if err := db.CheckSchema(t.Context()); !errors.Is(err, store.SchemaError{Version: migrations.Latest}) {
		t.Fatal(err)
	}
	for _, changed := range []bool{true, false} {
		if applied, err := migrations.Up(t.Context(), db.Pool); err != nil || (len(applied) > 0) != changed {
			t.Fatal(applied, err)
		}
	}
	if err := submitter.CheckSchema(t.Context()); err != nil {
		t.Fatal(err)
	}
	submitter.Query(submitTwo)
	runTwo(db)
	submitter.Expect("t", "select takt.cancel(1)")
	guest.Expect("2", "select count(*) from takt.schedule(1)")
	db.Expect("2 t", "select concat_ws(' ', count(*), to_regproc('takt_private.outdated') is null) from plan")
}

func TestEverythingPublicHasAComment(t *testing.T) {
	t.Parallel()
	pgtest.New(t).Expect("", `select string_agg(name, ', ') from (
		select proname, obj_description(oid, 'pg_proc') from pg_proc where pronamespace = 'takt'::regnamespace union all
		select relname, obj_description(oid, 'pg_class') from pg_class where relnamespace = 'takt'::regnamespace) o(name, comment) where comment is null`)
}
