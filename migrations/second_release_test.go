package migrations_test

import (
	"encoding/json"
	"log/slog"
	"strings"
	"testing"

	"takt/internal/audit"
	"takt/internal/jobs"
	"takt/internal/pgtest"
	"takt/internal/questions"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

// What the second release stored of its six solves, and what its users can see of them, in that release's columns.
// testdata/second-release.sh says what each is.
const storedShops = `select md5(concat(
	(select string_agg(concat(solve_id, seq, at, kind, objective, bound, detail, seal), '' order by solve_id, seq)
		from takt_private.history),
	(select string_agg(takt_private.digest(timetable), '' order by solve_id, seq) from takt_private.schedules),
	(select string_agg(concat(id, digest, body), '' order by id) from takt_private.instances),
	(select string_agg(body::text, '' order by solve_id) from takt_private.certificates),
	(select string_agg(s::text, '' order by id) from takt.solves s),
	(select string_agg(o::text, '') from generate_series(1, 5) id, takt.operations(id) o),
	(select string_agg(o::text, '') from generate_series(1, 5) id, takt.schedule(id) o),
	(select string_agg(c, '') from generate_series(1, 6) id, takt.cautions(id) c)))`

func TestTheSecondReleasesShopsAreUpgraded(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	db.RestorePacked("testdata/second-release.sql.gz")
	before := db.Query(storedShops)
	up(t, db)
	db.Expect(before, storedShops)
	db.Expect("optimal work_limit work_limit queued running queued", states)

	// Today's JSON has every field that the release printed, with the same value.
	const printed = "select $1::text::jsonb @> answer from takt.printed where solve = $2 and command = $3"
	for id := int64(1); id <= 3; id++ {
		db.Expect("t", printed, bestAsJSON(t, db, id), id, "best")
	}
	report, err := audit.Verify(t.Context(), db.Store, 2)
	if err != nil || report.CertifiedBound != report.Bound {
		t.Fatalf("%+v, %v", report, err)
	}
	verified, _ := json.Marshal(report) // it holds numbers and text
	db.Expect("t", printed, string(verified), 2, "verify")

	done := make(chan error)
	go func() {
		done <- jobs.NewRunner(db.Store, slog.New(slog.DiscardHandler), 64<<20).Serve(t.Context(), 1, false)
	}()
	t.Cleanup(func() {
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	db.Await("select count(*) = 1 from takt.daemons")
	db.Expect("7", `call takt.promise(1, '{"jobs": [{"id": "C", "machine": "Oven", "duration": 2}]}')`)
	db.Await("select bool_and(stop_reason is not null) from takt.solves")
	db.Expect("optimal work_limit work_limit time_limit time_limit optimal optimal", states)
	db.Expect("18 18", "select string_agg(objective::text, ' ') from takt.solves where id in (1, 6)")
	for id := int64(1); id <= 7; id++ {
		report, err := audit.Verify(t.Context(), db.Store, id)
		if err != nil || !report.OK || len(report.Cautions) > 0 {
			t.Errorf("solve %d: %+v, %v", id, report, err)
		}
	}

	// The promise is stored under today's rules. No note of solve 1 has become a field, and none is lost.
	const work = `select string_agg(concat_ws(' ', job, step, machine, setup, start, finish), ', ' order by job, stage)
		from takt.operations($1::int) where job <> 'C'`
	db.Expect(db.Query(work, 1), work, 7)
	db.Expect("t", `select body::text like all (array['%"Operator": "turner"%', '%"load_limit%": 100%',
			'%"done_quantity%": "half"%', '%"resources%": "two turners"%'])
		from takt.instances i join takt.solves s on s.instance_id = i.id where s.id = 7`)
}

func bestAsJSON(t *testing.T, db *pgtest.Database, id int64) string {
	t.Helper()
	plan, status, err := questions.Planned(t.Context(), db.Store, store.Point{Solve: id})
	if err != nil {
		t.Fatal(err)
	}
	best := &result.Result{Status: status, Instance: plan.Instance, Schedule: plan.Schedule}
	best.Facts = solvers.Load(plan.Instance).Explain(plan.Schedule)
	var text strings.Builder
	if err := best.WriteJSON(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}
