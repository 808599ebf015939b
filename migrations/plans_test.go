package migrations_test

import (
	"context"
	"testing"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"takt/internal/pgtest"
)

const (
	submitPlan   = `select takt.submit_plan('plant', '` + twoJobs + `', publish => true)`
	inForce      = "select solve_id || '@' || seq from takt.plans where plan = 'plant'"
	publications = "select string_agg(solve_id || '@' || seq, ' ' order by number) from takt.publications"
	planOrder    = "select string_agg(job, '') from takt.plan_operations"
	findings     = "select string_agg(finding, '; ') from takt_private.audit($1)"

	// report plays a worker on a solve of twoJobs. It stores the order AB (15.1) or BA (8), or nothing, and may stop.
	report = `select takt_private.report(s.id, s.job_id, jsonb_build_object('number', s.reports + 1, 'seconds', 1,
			'work', 0, 'stop_reason', nullif($3, ''), 'events', (select jsonb_agg(e || jsonb_build_object('value', o.value))
			from cast('{"kind": "schedule", "detail": {}, "factor": 1, "places": 1, "machines": ["1"], "stages": [1],
				"sizes": [2]}' as jsonb) e where o.value is not null)) #- case when o.value is null then '{events}' else '{}'::text[] end,
			o.jobs, o.starts, o.finishes, null)
		from takt_private.claim($1, (select job_id from takt_private.solves where id = $1), 'w', '{}') s
		left join (values ('AB', 15.1, '{0,1}'::int[], '{0,201}'::bigint[], '{201,601}'::bigint[]),
			('BA', 8, '{1,0}', '{0,400}', '{400,601}')) o(name, value, jobs, starts, finishes) on o.name = $2`
)

func TestAPlanIsPublishedWhenItsSolveFinishes(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Refuses("TK003", planOrder+"('plant')")
	db.Query(`select takt.submit_plan('plant', $1::text::jsonb, publish => true, note => 'nightly', author => 'ERP')`, twoJobs)
	db.Query(report, 1, "AB", "")
	db.Refuses("TK003", planOrder+"('plant')")
	db.Expect("running", "select newest_state from takt.plans")

	listener, err := pgx.Connect(t.Context(), db.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close(t.Context())
	if _, err := listener.Exec(t.Context(), "listen takt_published"); err != nil {
		t.Fatal(err)
	}
	db.Query(report, 1, "BA", "time_limit")
	if heard, err := listener.WaitForNotification(t.Context()); err != nil || heard.Payload != "plant" {
		t.Fatal(heard, err)
	}
	db.Expect("1 4 ERP nightly 8 2 1 finished",
		"select concat_ws(' ', solve_id, seq, author, note, objective, jobs, late, newest_state) from takt.plans")
	db.Expect("BA", planOrder+"('plant')")

	// What ends with no schedule, or is cancelled, leaves the plan as it is.
	db.Query(submitPlan)
	db.Expect("1 4 plant", `select concat_ws(' ', detail -> 'start_from', detail -> 'start_seq', detail ->> 'plan')
		from takt.history where solve_id = 2`)
	db.Query(report, 2, "", "infeasible")
	db.Refuses("TK005", "select takt.publish('plant', 2)")
	db.Query(submitPlan)
	db.Query(report, 3, "AB", "")
	db.Query("select takt.cancel(3)")
	db.Expect("1@4", publications)

	// Going back, and asking what stood before.
	db.Expect("2", "select takt.publish('plant', 1, seq => 3)")
	db.Expect("AB", planOrder+"('plant')")
	const first = "(select published_at from takt.publications where number = 1)"
	db.Expect("BA", planOrder+"('plant', "+first+")")
	db.Refuses("TK003", planOrder+"('plant', "+first+" - interval '1 microsecond')")
	db.Refuses("TK005", "select takt.publish('plant', 1, seq => 2)")
	db.Refuses("TK003", "select takt.publish('plant', 1, seq => 99)")
	db.Refuses("TK003", "select takt.publish('plant', 99)")
	for _, name := range []any{nil, "", "7", "7@2", "..", " plant", "a\nb"} {
		db.Refuses("TK002", "select takt.publish($1, 1)", name)
	}
	db.Expect("", findings, 1)
}

func TestAnOlderSolveNeverTakesALaterOnesPlace(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	const withheld = "select detail ->> 'message' from takt.history where kind = 'withheld' and solve_id = $1"
	db.Query(submitPlan)
	db.Query(report, 1, "BA", "")
	db.Query(submitPlan)
	db.Expect("cancelled superseded by solve 2", "select state || ' ' || error from takt.solves where id = 1")
	db.Query(report, 2, "AB", "time_limit")
	db.Query("select takt.resume(1, '1 s')")
	db.Query(report, 1, "", "time_limit")
	db.Expect("the later solve 2 has been published", withheld, 1)

	// More time for the solve in force publishes its better schedule, unless the planner has gone back from it.
	db.Query("select takt.resume(2, '1 s')")
	db.Query(report, 2, "BA", "time_limit")
	db.Query("select takt.publish('plant', 1)")
	db.Query("select takt.resume(2, '1 s')")
	db.Query(report, 2, "", "time_limit")
	db.Expect("the plan has gone back from it to solve 1", withheld, 2)
	db.Expect("2@3 2@8 1@3", publications)
}

func TestRacingSubmitsFinishesAndPurgesLeaveTheNewestInForce(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	var racers errgroup.Group
	for range 4 {
		racers.Go(func() error {
			for range 15 {
				var solve int64
				if err := db.Pool.QueryRow(t.Context(), submitPlan).Scan(&solve); err != nil {
					return err
				}
				if _, err := db.Try(report, solve, "BA", "time_limit"); err != nil {
					return err
				}
			}
			return nil
		})
	}
	racers.Go(func() (err error) {
		for i := 0; i < 30 && err == nil; i++ {
			_, err = db.Try("select takt.purge('infinity')")
		}
		return err
	})
	if err := racers.Wait(); err != nil {
		t.Fatal(err)
	}
	db.Expect("60@3", inForce)
	db.Expect("t", `select bool_and(rises) from (
		select solve_id > lag(solve_id) over (order by number) as rises from takt.publications) p`)
	db.Expect("", findings, 60)
}

func TestARepeatableReadCannotMissARivalSubmit(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitPlan)
	db.Query(report, 1, "BA", "time_limit")
	err := pgx.BeginTxFunc(t.Context(), db.Pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(t.Context(), "select from takt.plans"); err != nil {
			t.Fatal(err)
		}
		db.Query(submitPlan)
		_, err := tx.Exec(t.Context(), submitPlan)
		return err
	})
	if err == nil {
		t.Error("the plan has two unfinished solves")
	}
}

func TestAKeyStillNamesItsRequestAfterAPublication(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	const keyed = "select takt.submit_plan($1, $2::text::jsonb, publish => true, key => 'monday')"
	db.Query(keyed, "plant", twoJobs)
	db.Query(report, 1, "BA", "time_limit")
	db.Query(submitPlan)
	db.Expect("1", keyed, "plant", twoJobs)
	db.Expect("queued", "select state from takt.solves where id = 2")
	db.Refuses("TK004", keyed, "other", twoJobs)
	db.Refuses("TK004", "select takt.submit($1::text::jsonb, key => 'monday')", twoJobs)
}

func TestAPurgeKeepsWhatHasBeenInForceSince(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	const solves = "select string_agg(id::text, ' ' order by id) from takt.solves"
	for solve := 1; solve <= 3; solve++ {
		db.Query(submitTwo)
		db.Query(report, solve, "BA", "time_limit")
	}
	db.Query("select takt.publish('plant', 1)")
	db.Query("select takt.publish('plant', 2)")
	const first = "(select published_at from takt.publications where number = 1)"

	// The purge meets a publication of solve 3 that is not yet committed.
	tx, err := db.Pool.Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = tx.Rollback(context.WithoutCancel(t.Context())) }() // it is committed, unless the test fails
	_, err = tx.Exec(t.Context(), "set local idle_in_transaction_session_timeout = 0; select takt.publish('plant', 3)")
	if err != nil {
		t.Fatal(err)
	}
	var purge errgroup.Group
	purge.Go(func() error {
		_, err := db.Try("select takt.purge(" + first + ")")
		return err
	})
	db.Await("select count(*) = 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'")
	if err := tx.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	if err := purge.Wait(); err != nil {
		t.Fatal(err)
	}
	db.Expect("1 2 3", solves)

	db.Expect("2", "select takt.purge(now())")
	db.Expect("BA", planOrder+"('plant')")
	db.Refuses("TK003", planOrder+"('plant', "+first+")")
	db.Expect("1@3 2@3 3@3", publications)
	db.Expect("", findings, 3)
	db.Query("select takt.purge_plan('plant')")
	db.Expect("1", "select takt.purge(now())")
}

func TestAPlanBelongsToTheRoleThatBeganIt(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	planner, _ := grant(db, "planner", "submit")
	other, otherName := grant(db, "other", "submit")
	reader, _ := grant(db, "reader", "read")
	const share = "select takt.share_plan('plant', $1::text::regrole)"
	planner.Query(submitPlan)
	db.Query(report, 1, "BA", "time_limit")
	reader.Expect("BA", planOrder+"('plant')")
	reader.Expect("t", "select published_by = owner from takt.plans")
	reader.Refuses(denied, "select takt.publish('its own', 1)")
	other.Refuses(denied, submitPlan)
	other.Refuses(denied, "select takt.publish('plant', 1)")
	other.Refuses(denied, share, otherName)
	planner.Refuses(denied, "select takt.purge_plan('plant')")

	planner.Query(share, otherName)
	other.Query("select takt.publish('plant', 1)")
	other.Expect("2", submitPlan)
	db.Query("select takt.unshare_plan('plant', $1::text::regrole)", otherName)
	db.Query(report, 2, "BA", "time_limit")
	db.Expect("1@3", inForce)
}

func TestTheAuditFindsADoctoredPublication(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitPlan)
	db.Query(report, 1, "BA", "time_limit")
	db.Query("select takt.publish('plant', 1, note => 'again')")
	db.Query("select takt.publish('plant', 1, note => 'and again')")
	db.Refuses("TK006", "update takt_private.publications set note = ''")
	db.Refuses("TK006", "delete from takt_private.plans")
	db.Run("alter table takt_private.publications disable trigger keep")
	db.Run("delete from takt_private.publications where number = 3")
	db.Expect(`the newest publication of the plan "plant" is missing, or is not the one in force`, findings, 1)
	db.Run("update takt_private.in_force set number = 2; update takt_private.publications set author = 'x' where number = 1")
	db.Expect(`publication 1 of the plan "plant": it was changed after it was written`, findings, 1)
}

func TestAMoveCostCountsFromTheScheduleInForce(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	const (
		submit = "select takt.submit_plan('plant', $1::text::jsonb, key => nullif($2, ''))"
		former = `select i.body -> 'former' from takt.instances i join takt.solves s on s.instance_id = i.id
			where s.id = $1::text::bigint`
		shop = `{"problem": "shop", "jobs": [{"id": "A", "duration": 1}, {"id": "B", "duration": 1}]`
	)
	db.Expect("", former, db.Query(submit, shop+`, "move_cost": 5}`, ""))
	db.Query(submitPlan)
	db.Query(report, 2, "BA", "time_limit")
	keyed := db.Query(submit, shop+`, "move_cost": 5}`, "monday")
	db.Expect(`[{"job": "B", "stage": 1, "machine": "1"}, {"job": "A", "stage": 1, "machine": "1"}]`, former, keyed)
	db.Expect(keyed, submit, shop+`, "move_cost": 5}`, "monday")
	db.Expect("", former, db.Query(submit, shop+"}", ""))
	db.Expect("[]", former, db.Query(submit, shop+`, "move_cost": 5, "former": []}`, ""))
	db.Refuses("TK001", submit, `{"problem": "shop", "move_cost": 5, "jobs": 7, "operations": [1]}`, "")

	// Without steps, a stage counts what is left of a route.
	db.Expect("done 1, own 1, running 2, whole 3", `select string_agg(job || ' ' || stages, ', ' order by job)
		from takt_private.open_stages('{"jobs": [{"id": "whole", "item": "x"}, {"id": "own", "item": "x"},
			{"id": "done", "quantity": 5}, {"id": "running"}], "operations": [
			{"item": "x"}, {"item": "x"}, {"item": "x"}, {"job": "own"},
			{"job": "done", "done_quantity": "5"}, {"job": "done", "done_quantity": 4},
			{"job": "running"}, {"job": "running", "running_on": "M"}, {"job": "running"}]}')`)
}
