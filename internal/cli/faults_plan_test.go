//go:build unix

package cli_test

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"takt/internal/sample"
)

// The fault run's part for plans. While each fault strikes, three clients race to replan, and the owner purges.

// spareFromPurges dates the end of the run's other solves in the future, as they are yet to be checked.
func (r *faultRun) spareFromPurges() {
	r.db.Run(`create function spare() returns trigger language plpgsql as $$
		begin new.finished_at := '2999-01-01'; return new; end $$;
		create trigger spare before update on takt_private.solves for each row
		when (new.finished_at is not null and new.key !~ '^plan') execute function spare()`)
}

// replan starts the clients. Each repeats its request until it is taken, as an ERP would.
func (r *faultRun) replan(fault int) *sync.WaitGroup {
	var clients sync.WaitGroup
	insist := func(delay time.Duration, sql string, args ...any) {
		clients.Go(func() {
			time.Sleep(delay)
			for began := time.Now(); r.t.Context().Err() == nil; time.Sleep(100 * time.Millisecond) {
				_, err := r.db.Try(sql, args...)
				if err == nil {
					return
				}
				if time.Since(began) > 5*time.Minute {
					r.t.Error(sql, err)
					return
				}
			}
		})
	}
	soon := func() time.Duration { return time.Duration(r.random.Int64N(int64(time.Second))) }
	for client := range 3 {
		insist(soon(), "select takt.submit_plan('plant', $1::text::jsonb, publish => true, priority => 1, key => $2)",
			string(sample.JSON(sample.Plant(r.random.Uint64(), 3))), fmt.Sprint("plan ", fault, "/", client))
	}
	insist(soon(), "select takt.purge(now())")
	return &clients
}

// checkPlan waits for the plan's solves, and then purges all that it may.
func (r *faultRun) checkPlan() {
	r.db.Await("select bool_and(stop_reason is not null) from takt.solves")
	newest := r.db.Query("select max(solve_id) from takt.plan_solves")
	r.db.Expect(newest, "select solve_id from takt.plans")
	r.db.Expect("t", `select coalesce(bool_and(rises), true) from (
		select solve_id > lag(solve_id) over (order by number) as rises from takt.publications) p`)
	// Each solve was either published, or superseded by a later one.
	r.db.Expect("0", `select count(*) from takt.plan_solves m join takt.solves s on s.id = m.solve_id
		where not (s.state = 'finished' and s.id in (select solve_id from takt.publications)
			or s.state = 'cancelled' and coalesce(m.superseded_by > s.id, false))`)
	for text := range strings.FieldsSeq(r.db.Query("select string_agg(solve_id::text, ' ') from takt.plan_solves")) {
		id, _ := strconv.ParseInt(text, 10, 64)
		verify(r.t, r.db, id)
	}
	r.t.Log(r.db.Query("select count(*) from takt.publications"), "publications of", 3**faultCount, "requests")
	r.db.Query("select takt.purge(now())")
	r.db.Expect(newest, "select string_agg(solve_id::text, ' ') from takt.plan_solves")
	r.db.Expect("3", "select count(distinct job) from takt.plan_operations('plant')")
}
