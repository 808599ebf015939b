package jobs

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/audit"
	"takt/internal/pgtest"
)

// Job 1 is finished, so the schedule's jobs are not the instance's rows. The setter takes the longer job first.
const floorQuery = `select takt.submit(takt.with_table(takt.with_table(takt.with_table(
	takt.shop(start => '2027-03-01T06:00'::text, timezone => 'UTC', unit => 'hour', machines => '2',
		shifts => $$select 'Crew' as resource, 'mon-fri' as days, '06:00' as from, '14:00' as to, 1 as count$$),
	'jobs', $$select * from (values (1, 4, 1, 1), (1, 2, 1, null), (2, 5, 1, null)) j(machine, duration, setup, done_quantity)$$),
	'resources', $$select unnest('{Crew,Setter}'::text[]) as id$$),
	'needs', $$select * from (values (null, 'Setter', 'setup'), (1, 'Crew', 'run')) n(machine, resource, during)$$))`

func TestUsesAreStoredReadAndAudited(t *testing.T) {
	t.Parallel()
	db := serve(t)
	db.Query("call takt.wait(" + db.Query(floorQuery) + ")")
	db.Expect("2 1 Setter setup 1-2 07:00; 2 2 Crew 1 run 2-4 08:00; 3 1 Setter setup 0-1 06:00",
		`select string_agg(format('%s %s %s %s %s-%s %s', job, need, resource, during, start, finish,
			to_char(start_at at time zone 'UTC', 'HH24:MI')), '; ' order by job, need) from takt.uses(1)`)
	db.Expect("2: 2; 3: 5", `select string_agg(job || ': ' || (job_fields ->> 'duration'), '; ' order by job) from takt.operations(1)`)

	if report, err := audit.Verify(t.Context(), db.Store, 1); err != nil || !report.OK {
		t.Fatal(report, err)
	}
	const doctoring = `set local session_replication_role = replica; update takt_private.schedules set timetable.use_resources[1] = 'Nobody'`
	if _, err := db.Pool.Exec(t.Context(), "begin; "+doctoring+"; commit"); err != nil {
		t.Fatal(err)
	}
	report, err := audit.Verify(t.Context(), db.Store, 1)
	if found := fmt.Sprint(report.Findings); err != nil || !strings.Contains(found, "was changed") || !strings.Contains(found, "does not have") {
		t.Error(found, err)
	}
}

func TestWithTableRefusesAnUnknownTable(t *testing.T) {
	t.Parallel()
	_, err := pgtest.New(t).Try(`select takt.with_table(takt.shop(), 'people', 'select 1 as id')`)
	if err == nil || !strings.Contains(err.Error(), "is not a table of shop") {
		t.Error(err)
	}
}
