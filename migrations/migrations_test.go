package migrations_test

import (
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/solvers"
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
	for range migrations.Latest {
		if _, err := migrations.Down(t.Context(), db.Pool, true); err != nil {
			t.Fatal(err)
		}
	}
	db.Expect("0", "select count(*) from pg_namespace where nspname in ('takt', 'river')")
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

func TestSQLKnowsTheSameProblems(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for _, problem := range solvers.Problems {
		spec, _ := json.Marshal(problem.Spec)
		if db.Query("select spec = $1::text::jsonb and algorithms = $2 from takt_private.problems where name = $3", string(spec), problem.Algorithms(), problem.Spec.Name) != "t" {
			t.Errorf("a migration must give takt_private.problems the row (%q, %q, %s)", problem.Spec.Name, problem.Algorithms(), spec)
		}
	}
	db.Expect("t", "select count(*) = $1 and takt_private.unmodelled() = $2 from takt_private.problems", len(solvers.Problems), model.Unmodelled)
}

func TestEverythingPublicHasAComment(t *testing.T) {
	t.Parallel()
	pgtest.New(t).Expect("", `select string_agg(name, ', ') from (
		select proname, obj_description(oid, 'pg_proc') from pg_proc where pronamespace = 'takt'::regnamespace union all
		select relname, obj_description(oid, 'pg_class') from pg_class where relnamespace = 'takt'::regnamespace) o(name, comment) where comment is null`)
}
