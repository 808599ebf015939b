package jobs

import (
	"testing"
	"time"

	"takt/internal/audit"
	"takt/internal/decimal"
	"takt/internal/pgtest"
	"takt/internal/sample"
	"takt/internal/store"
)

// With the seed 670 a leader only waits, so that all progress is its helpers'.
const waiting = ", seed => 670, time_limit => null"

func verify(t *testing.T, db *pgtest.Database, id int64) *audit.Report {
	t.Helper()
	report, err := audit.Verify(t.Context(), db.Store, id)
	if err != nil || !report.OK {
		t.Fatal(report, err)
	}
	return report
}

func TestAHelpersFindsEnterTheHistoryUnderItsName(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	leader := startDaemon(t, db.URL)
	db.Query("select takt.submit($1::text::jsonb"+waiting+")", string(sample.JSON(sample.Tardiness(1, 300, 100))))
	db.Await("select objective is not null from takt.solves")
	helper := startDaemon(t, db.URL)
	db.Expect("true", "select takt.spread(1, 8)::text")
	db.Await("select count(distinct kind) = 2 from takt.history where kind in ('schedule', 'bound') and worker = $1", helper.Name)
	db.Expect(leader.Name, "select worker from takt.solves")

	db.Query("select takt.cancel(1)")
	db.Await(`select not exists (select from takt_private.helpers union all select from takt_private.postings
		union all select from takt_river.river_job where finalized_at is null)`)
	db.Expect("submitted started spread cancelled", kinds+"1")
	db.Expect("false", "select takt.spread(1, 2)::text")
	verify(t, db, 1)
}

func TestAHelperMakesWayAndComesBack(t *testing.T) {
	t.Parallel()
	db := serve(t)
	startDaemon(t, db.URL)
	db.Query("select takt.spread(" + submit(db, idling) + ", 2)")
	db.Await("select count(*) = 1 from takt.helpers")

	submit(db, idling+", priority => 4")
	db.Await("select state = 'running' and not exists (select from takt.helpers) from takt.solves where id = 2")
	db.Expect("submitted spread started", kinds+"1")
	db.Query("select takt.cancel(2)")
	db.Await("select count(*) = 1 from takt.helpers")

	db.Query("select takt.spread(1, 1)")
	db.Await("select not exists (select from takt_private.helpers where left_at is null)")
}

func TestWhatAnotherDaemonPostsIsNotTakenOnTrust(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	leader := startDaemon(t, db.URL)
	db.Query("select takt.spread(" + submit(db, idling) + ", 2)")
	db.Await("select objective is not null from takt.solves")
	before := db.Query("select concat_ws(' ', objective, bound) from takt.solves")
	db.Await("select exists (select from takt_private.postings)")
	db.Query(`insert into takt_private.postings
		select 1, 'liar', 'schedule', 0, build, now(), 'listed', 0, body from takt_private.postings
		union all select 1, 'stranger', 'bound', 0, 'another build', now(), 'prices', 1, ''`)
	for began := time.Now(); !leader.logged("posted something wrong"); time.Sleep(50 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatal("the liar was not found out")
		}
	}
	leader.stop()
	db.Expect(before, "select concat_ws(' ', objective, bound) from takt.solves")
	verify(t, db, 1)
}

func TestASilentHelpersSeatIsFreed(t *testing.T) {
	t.Parallel()
	db := serve(t)
	db.Query("select takt.spread(" + submit(db, idling) + ", 2)")
	db.Await("select state = 'running' from takt.solves")
	db.Query("select takt_private.announce('ghost', 'dev', 1)")
	db.Await("select exists (select from takt_private.helpers where worker = 'ghost')")
	helper := startDaemon(t, db.URL)
	db.Await("select exists (select from takt.helpers where worker = $1)", helper.Name)
	db.Expect("silent cancelled", `select concat_ws(' ', outcome, state) from takt_private.helpers
		join takt_river.river_job on id = job_id where worker = 'ghost'`)
}

func TestSpreadRefusesWhatItCannotHelp(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for settings, daemons := range map[string]string{"": "65", ", work_limit => 9": "2", ", algorithm => 'greedy'": "2"} {
		_, err := db.Try("select takt.spread(" + submit(db, settings) + ", " + daemons + ")")
		if store.Code(err) != "TK002" {
			t.Errorf("%s daemons%s: %v", daemons, settings, err)
		}
	}
}

func TestABudgetKeepsToItsRateWhateverTheSize(t *testing.T) {
	t.Parallel()
	b := newBudget(sendRate)
	b.spend(100 * sendRate)
	b.at = b.at.Add(-90 * time.Second)
	if b.room() > 0 {
		t.Error("there is room before the debt is paid")
	}
	b.at = b.at.Add(-time.Hour)
	if b.room() != sendRate {
		t.Errorf("an idle hour saves up %d bytes", b.room())
	}
}

func TestStartingFromTheSameInstanceKeepsTheBound(t *testing.T) {
	t.Parallel()
	db := serve(t)
	plant := sample.Plant(1, 30)
	solve(db, plant, ", work_limit => 60000000")
	solve(db, plant, ", work_limit => 1, start_from => 1")
	solve(db, plant, ", work_limit => 1")
	solve(db, sample.Plant(2, 30), ", work_limit => 1, start_from => 1")
	db.Expect("t", "select a.bound = b.bound and b.bound > c.bound and b.objective <= a.objective "+
		"from takt.solves a, takt.solves b, takt.solves c where (a.id, b.id, c.id) = (1, 2, 3)")
	db.Expect("2", "select string_agg(solve_id::text, ' ') from takt.history where kind = 'bound' and algorithm = 'start-from'")
	first, second := verify(t, db, 1), verify(t, db, 2)
	if first.CertifiedBound == decimal.None || second.CertifiedBound != first.CertifiedBound {
		t.Errorf("the certified bound went from %q to %q", first.CertifiedBound, second.CertifiedBound)
	}
}
