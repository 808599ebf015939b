package migrations_test

import (
	"testing"

	"takt/internal/pgtest"
	"takt/migrations"
)

func TestTheDatabaseKeepsHistoryHonest(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	runTwo(db)
	for _, change := range []string{"update takt.history set objective = 1", "delete from takt.history", "truncate takt_private.history cascade",
		"update takt.instances set name = 'x'", "delete from takt_private.schedules", "delete from takt_private.solves",
		"select takt_private.record(1, 'schedule', objective => 9)", "select takt_private.record(1, 'bound', bound => 2)"} {
		db.Refuses("TK006", change)
	}
	db.Refuses("23514", "select takt_private.record(1, 'bound', bound => 8.5)")
	db.Refuses("23514", "select takt_private.stop(1, 'optimal')")
	db.Expect("0", "select count(*) from takt_private.audit(1)")
}

func TestSchedulesBeyondTheAllowanceAreReadableAndTheLastIsKept(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	db.Query("update takt_private.solves set schedule_bytes = 100 * 1024 * 1024")
	runTwo(db)
	const stored = "select count(*) from takt_private.schedules"
	db.Expect("0", stored)
	db.Expect("B 0 40 0, A 40 60.1 8", order+"(1)")
	db.Expect("0", "select count(*) from takt_private.audit(1)")
	db.Query("select takt.cancel(1)")
	db.Expect("8 1", "select objective || ' ' || (detail -> 'merged')::text from takt.history where kind = 'schedule'")
	db.Expect("B 0 40 0, A 40 60.1 8", order+"(1, as_of => now())")
}

// A better schedule of 100,000 jobs comes every quarter of a second for a day. The operations page states the result.
func TestADayOfImprovementsStaysWithinTheAllowance(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	db.Query(`create function day() returns bigint language plpgsql as $$
		declare s takt_private.solves;
		begin
			s.schedule_bytes := 0;
			for quarter in 0..4 * 86400 loop
				s.seconds := quarter / 4.0;
				s.schedule_bytes := s.schedule_bytes + case when takt_private.has_room(s, 2000000) then 2000000 else 0 end;
			end loop;
			return s.schedule_bytes;
		end $$`)
	db.Expect("122", "select day() / 2000000")
}

func TestPurgeRemovesOldSolvesAndIsRecorded(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	runTwo(db)
	db.Query("select takt.cancel(1)")
	db.Query(`select takt.submit($1::text::jsonb || '{"start": 1}')`, twoJobs)
	db.Query("delete from takt_river.river_job where finalized_at is not null")
	db.Expect("6", "select count(*) from takt.history where solve_id = 1")
	db.Expect("0", "select takt.purge(now() - interval '1 day')")
	db.Expect("1", "select takt.purge(now())")
	db.Expect("{1} 6 1 takt", "select concat_ws(' ', solves, events, instances, actor) from takt.purges where id = 2")
	db.Expect("2 0", "select concat_ws(' ', min(solve_id), (select count(*) from takt_private.schedules)) from takt.history")
	db.Refuses("TK006", "delete from takt.purges")
}

func TestAPlainOwnerInstallsItAndGrantsAccess(t *testing.T) {
	t.Parallel()
	admin := pgtest.Shared(t).Database(t, false)
	owner, ownerName := admin.As("owner")
	admin.Query("alter database " + admin.Name + " owner to " + ownerName)
	if _, err := migrations.Up(t.Context(), owner.Pool); err != nil {
		t.Fatal(err)
	}
	role := func(purpose, level string) *pgtest.Database {
		db, name := admin.As(purpose)
		db.Refuses(denied, "select from takt.solves")
		owner.Query("select takt.grant_access($1::text::regrole, $2)", name, level)
		return db
	}
	reader, ann, bob, worker := role("reader", "read"), role("ann", "submit"), role("bob", "submit"), role("worker", "work")
	ann.Query(submitTwo)
	runTwo(worker)
	reader.Expect("B 0 40 0, A 40 60.1 8", order+"(1)")
	reader.Expect(admin.Name+"_ann", "select submitted_by from takt.solves")
	reader.Refuses(denied, submitTwo)
	worker.Refuses(denied, submitTwo)
	ann.Refuses(denied, "select takt_private.reap()")
	bob.Refuses(denied, "select takt.cancel(1)")
	ann.Expect("t", "select takt.cancel(1)")
	bob.Refuses(denied, "select takt.resume(1, '1 s')")
	owner.Query("select takt.resume(1, '1 s')")

	owner.Query("create table secret as select 1 as duration, 1 as due")
	ann.Refuses(denied, "select takt.instance('total-tardiness', 'select * from secret')")
	for _, db := range []*pgtest.Database{reader, ann, worker} {
		for _, forbidden := range []string{"delete from takt.history", "update takt_private.history set bound = 0", "select takt.purge(now())",
			"insert into takt.history (solve_id) values (1)", "select takt_private.record(1, 'note')", "update takt_private.solves set objective = 0",
			"select takt.grant_access(current_user::regrole, 'work')", "insert into takt_river.river_job (kind, args) values ('solve', '{}')"} {
			db.Refuses(denied, forbidden)
		}
	}
	owner.Query("select takt.revoke_access($1::text::regrole)", admin.Name+"_ann")
	ann.Refuses(denied, "select from takt.solves")

	const ours = "('takt'::regnamespace, 'takt_private'::regnamespace, 'takt_river'::regnamespace)"
	admin.Expect("", "select string_agg(proname, ', ') from pg_proc where pronamespace in "+ours+
		" and (has_function_privilege('public', oid, 'execute') or prosecdef and not coalesce(proconfig::text, '') like '%search_path=pg_catalog, pg_temp%')")
	admin.Expect("", "select string_agg(relname, ', ') from pg_class where relnamespace in "+ours+
		" and relkind in ('r', 'v') and has_table_privilege('public', oid, 'select, insert, update, delete')")
}
