package migrations_test

import (
	"log/slog"
	"testing"

	"takt/internal/audit"
	"takt/internal/jobs"
	"takt/internal/pgtest"
)

// What the first release's users can see of its nine solves. testdata/first-release.sh says what each is.
const (
	settled = `select md5(concat((select string_agg(p::text, '') from takt.plan p where solve < 7),
		(select string_agg(h::text, '' order by solve_id, seq) from takt.history h where solve_id < 7),
		(select string_agg(s::text, '' order by id) from takt.solves s where id < 7),
		(select string_agg(i::text, '' order by id) from takt.instances i)))`
	states = "select string_agg(coalesce(stop_reason, state), ' ' order by id) from takt.solves"
)

func TestTheFirstReleasesDatabaseIsUpgraded(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	db.RestoreFirstRelease("testdata")
	before := db.Query(settled)
	up(t, db)
	db.Expect(before, settled)
	db.Expect("optimal optimal optimal optimal optimal cancelled queued running queued", states)
	db.Expect("planner read, planner submit, viewer read, worker read, worker work",
		"select string_agg(role_name || ' ' || level, ', ' order by role_name, level) from takt_private.levels")

	planner, viewer := db.Login("planner"), db.Login("viewer")
	onlyReads(viewer)
	viewer.Expect("Müller 40 steel shaft", "select concat_ws(' ', job, fields ->> 'quantity', fields ->> 'family', fields ->> 'item') from takt.plan where solve = 1 and tardiness > 0")
	planner.Query("insert into takt.orders values ('A-4', '1 h', '2027-04-01Z')")
	viewer.Expect("10", "select takt.plan_orders()") // it runs with its owner's rights
	planner.Query("select takt.resume(6, '100 ms')")
	planner.Expect("11", `select takt.submit(body, start_from => 3) from takt.instances where problem = 'max-lateness'`)

	worker, done := db.Login("worker"), make(chan error)
	go func() {
		done <- jobs.NewRunner(worker.Store, slog.New(slog.DiscardHandler), 64<<20).Serve(t.Context(), 1, false)
	}()
	t.Cleanup(func() {
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	db.Await("select bool_and(stop_reason is not null) from takt.solves")
	db.Expect("", "select string_agg(id || ' ' || error, '; ') from takt.solves where state <> 'finished'")
	db.Expect("11 11 333", "select string_agg(objective::text, ' ' order by id) from takt.solves where id > 8 and optimal")
	db.Expect("7 8", `select string_agg(distinct solve_id::text, ' ') from takt.history where solve_id > 6 and (detail -> 'from_checkpoint')::boolean`)
	for id := int64(1); id <= 11; id++ {
		report, err := audit.Verify(t.Context(), viewer.Store, id)
		// The first release called solve 2 optimal, and it is not.
		if err != nil || !report.OK || (len(report.Cautions) > 0) != (id == 2) {
			t.Errorf("solve %d: %+v, %v", id, report, err)
		}
	}
}

func TestAnUpgradeTakesOnlyItsOwnJobsFromAnAdoptedRiver(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	db.RestoreFirstRelease("testdata")
	db.Run(`insert into river.river_job (kind, args, tags) values ('email', '{"to": "a"}', '{app}'), ('solve', '{"solve": 9}', '{app}');
		grant usage on schema river to public`)
	const (
		theirs = "select md5(string_agg(j::text, '' order by id)) from river.river_job j where tags = '{app}'"
		live   = "select string_agg(args ->> 'solve', ' ' order by args) from "
		takts  = ".river_job where finalized_at is null and id in (select job_id from takt_private.solves)"
	)
	before, structure := db.Query(theirs), db.Dump("--schema-only", "--schema", "river")
	up(t, db)
	db.Expect("7 8 9", live+"takt_river"+takts)
	db.Expect("", live+"river"+takts)

	// Back at the first release's version, its programs find their jobs and their rights again.
	downTo(t, db, 10)
	db.Expect("7 8 9", live+"river"+takts)
	db.Login("viewer").Expect("3", "select count(*) from takt.plan where solve = 1")
	db.Login("worker").Expect("t", "select takt_private.take(9, 'w') > 0 and takt_private.reap() = 0")
	db.Expect("0", "select count(*) from takt_private.audit(8)")
	up(t, db)
	db.Expect("7 8 9", live+"takt_river"+takts)

	db.Run("drop view takt.plan; drop function takt.plan_orders, takt.hard; drop table takt.orders")
	downTo(t, db, 0)
	if db.Expect(before, theirs); before == "" || db.Dump("--schema-only", "--schema", "river") != structure {
		t.Error("schema river has changed")
	}
}

func TestTheFirstReleasesDatabaseInAnotherEncodingStillOpens(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Encoded(t, "SQL_ASCII")
	db.RestoreFirstRelease("testdata")
	up(t, db)
	if report, err := audit.Verify(t.Context(), db.Store, 1); err != nil || !report.OK {
		t.Errorf("%+v, %v", report, err)
	}
	db.Refuses("TK001", "select takt.plan_orders()")
	db.Query(submitTwo)
}
