package migrations_test

import (
	"testing"

	"github.com/jackc/pgx/v5"

	"takt/internal/pgtest"
	"takt/internal/store"
)

// runTwo plays a worker on solve 1 of twoJobs: a poor schedule, a bound, and then the optimum.
func runTwo(db *pgtest.Database) {
	db.Query("select takt_private.claim(1, 1, 'w', '{}')")
	for i, step := range []struct{ value, jobs, starts, finishes string }{{"15.1", "{0,1}", "{0,201}", "{201,601}"}, {"8", "{1,0}", "{0,400}", "{400,601}"}} {
		db.Expect("t", `select takt_private.report(1, 1, jsonb_build_object('number', $1::int, 'seconds', $1, 'work', 0, 'events', jsonb_build_array(
			'{"kind": "schedule", "detail": {}, "factor": 1, "places": 1, "machines": ["1"], "stages": [1], "sizes": [2]}'::jsonb
				|| jsonb_build_object('value', $2::text::numeric), '{"kind": "bound", "detail": {}, "value": 3}'::jsonb)),
			$3::text::int[], $4::text::bigint[], $5::text::bigint[], 'saved')`, i+1, step.value, step.jobs, step.starts, step.finishes)
	}
}

const order = "select string_agg(concat_ws(' ', job, start, finish, tardiness), ', ') from takt.schedule"

func TestSubmitIsPartOfTheCallersTransaction(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	err := pgx.BeginFunc(t.Context(), db.Pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(t.Context(), submitTwo); err != nil {
			t.Fatal(err)
		}
		_, err := tx.Exec(t.Context(), "call takt.wait(1)")
		return err
	})
	if store.Code(err) != "TK005" {
		t.Errorf("waiting for one's own transaction: %v", err)
	}
	const counts = "select concat((select count(*) from takt.solves), (select count(*) from takt.instances), (select count(*) from takt_river.river_job))"
	db.Expect("000", counts)
	db.Query(submitTwo)
	db.Query(`select takt.submit($1::text::jsonb || '{"name": "again"}', priority => 1)`, twoJobs)
	db.Expect("212", counts)
	db.Expect("again 1", "select s.name || ' ' || j.priority from takt.solves s join takt_river.river_job j on (j.args -> 'solve')::bigint = s.id where s.id = 3")
	db.Query("call takt.wait(3, '10 ms')")
}

func TestAKeyNamesOneRequest(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Expect("1", "select takt.submit($1::text::jsonb, key => 'k')", twoJobs)
	db.Expect("1", "select takt.submit($1::text::jsonb, key => 'k', time_limit => '60 s', gap => 0.0)", twoJobs)
	db.Expect("1", `select takt.submit($1::text::jsonb || '{"cautions": ["Status is not used"]}', key => 'k')`, twoJobs)
	db.Refuses("TK004", "select takt.submit($1::text::jsonb, key => 'k', seed => 2)", twoJobs)
	db.Refuses("TK004", `select takt.submit($1::text::jsonb || '{"start": 1}', key => 'k')`, twoJobs)
	db.Expect("1", "select count(*) from takt_river.river_job")
}

func TestBadSettingsAndIdsAreRefused(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for _, setting := range []string{"time_limit => '0'", "gap => 2", "gap => 'NaN'", "gap => null", "stall => '-1 s'", "algorithm => 'pdc'",
		"priority => 5", "seed => null", "work_limit => 0", "threads => 0", "key => ''"} {
		db.Refuses("TK002", "select takt.submit($1::text::jsonb, "+setting+")", twoJobs)
	}
	db.Refuses("TK001", "select takt.submit(null)")
	for _, call := range []string{"select takt.cancel(9)", "select takt.resume(9, '1 s')", "select takt.schedule(9)", "call takt.wait(9)",
		"select takt.submit('" + twoJobs + "', start_from => 9)"} {
		db.Refuses("TK003", call)
	}
}

func TestTheScheduleNowAndAsItStood(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	db.Expect("", order+"(1)")
	runTwo(db)
	db.Expect("submitted, started, schedule 15.1, bound 15.1 3, schedule 8 3", "select string_agg(concat_ws(' ', kind, objective, bound), ', ' order by seq) from takt.history")
	db.Expect("B 0 40 0, A 40 60.1 8", order+"(1)")
	db.Expect("A 0 20.1 0, B 20.1 60.1 15.1", order+"(1, seq => 4)")
	db.Expect("A 0 20.1 0, B 20.1 60.1 15.1", order+"(1, as_of => (select at from takt.history where seq = 3))")
	db.Expect("", order+"(1, seq => 2)")
	db.Expect("running 0.625 f", "select concat_ws(' ', state, gap, optimal) from takt.solves")
}

func TestCancelHoldsAndResumeQueuesAgain(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	runTwo(db)
	db.Refuses("TK005", "select takt.resume(1, '1 s')")
	db.Expect("t", "select takt.cancel(1)")
	db.Expect("f", "select takt.cancel(1)")
	db.Expect("stop", "select takt_private.beat(1, 1, 5, 0)")
	db.Expect("cancelled cancelled 8", "select concat_ws(' ', state, stop_reason, objective) from takt.solves")
	db.Query("select takt.resume(1, '10 s')")
	db.Expect("queued 00:00:12", "select concat_ws(' ', state, stop_reason, time_limit) from takt.solves")
	db.Expect("0", "select count(*) from takt_private.claim(1, 1, 'w', '{}')")
	db.Expect("1", "select count(*) from takt_private.claim(1, 2, 'other', '{}')")
	db.Expect("f", `select takt_private.report(1, 1, '{"number": 9, "stop_reason": "time_limit"}', null, null, null, null)`)
}

func TestAnInstanceFromQueries(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(`create table orders as select * from (values (7, interval '90 minutes', date '2027-03-28', 'x')) o(id, duration, due, q)`)
	db.Query(`select takt.submit(takt.instance('weighted-tardiness', 'select * from orders -- all of them', machines => '2',
		start => timestamptz '2027-03-28 00:00+01', timezone => 'Europe/Berlin'))`)
	db.Query("select takt_private.claim(1, 1, 'w', '{}')")
	db.Query(`select takt_private.report(1, 1, '{"number": 1, "seconds": 1, "work": 0, "events": [{"kind": "schedule", "value": 0, "detail": {},
		"factor": 5, "places": 1, "machines": ["1", "2"], "stages": [1, 1], "sizes": [0, 1]}]}', '{0}', '{0}', '{3}', null)`)
	// The clocks go forward that night, so the day is over after 23 hours.
	db.Expect("2 1.5 23 t x", `select concat_ws(' ', machine, finish, s.due, due_at = '2027-03-29 00:00+02' and finish_at = start_at + o.duration, fields ->> 'q')
		from takt.schedule(1) s join orders o on o.id::text = s.job`)
	db.Expect(`{"due": 10, "jobs": [{"duration": 2}], "problem": "common-due-date", "machines": [{"start": 1}]}`,
		"select takt.instance('common-due-date', 'select 2 as duration;', 'select 1 as start', due => 10)")
	db.Expect("t", "select takt.instance('total-tardiness', 'select 1', start => '2027-03-01 06:00') ?& '{start,timezone}'")
	db.Refuses("TK001", "select takt.submit(takt.instance('total-tardiness', 'select * from orders where false'))")
}
