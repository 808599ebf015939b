package jobs

import (
	"errors"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"takt/internal/pgtest"
)

const (
	askQuickly = `select takt.ask('diff', '{"a": 1, "b": 1}')`
	askSlowly  = `select takt.ask('diff', '{"a": 1, "b": 2}')`
	beingAsked = "from takt_private.questions where taken_at is not null and reply is null"
)

// withSlowSolve is a database with a daemon and two solves. Solve 2 cannot be read until release is called.
func withSlowSolve(t *testing.T) (db *pgtest.Database, d *daemon, release func()) {
	t.Helper()
	db = pgtest.New(t)
	d = startDaemon(t, db.URL)
	for range 2 {
		db.Await("select optimal from takt.solves where id = " + submit(db, ""))
	}
	db.Run(`create function pass(solve bigint) returns boolean language plpgsql as $$ begin
			while solve = 2 and pg_try_advisory_xact_lock_shared(7) is false loop perform pg_sleep(0.05); end loop;
			return true;
		end $$;
		alter function takt_private.best rename to best_at_once;
		create function takt_private.best(solve bigint, as_of timestamptz, seq bigint) returns setof takt_private.timetable
		language sql as 'select * from takt_private.best_at_once($1, $2, $3) where (select pass($1))'`)
	holder, err := db.Pool.Acquire(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(holder.Release)
	exec := func(sql string) {
		if _, err := holder.Exec(t.Context(), sql); err != nil {
			t.Fatal(err)
		}
	}
	exec("select pg_advisory_lock(7)")
	return db, d, func() { exec("select pg_advisory_unlock(7)") }
}

func reader(db *pgtest.Database) *pgtest.Database {
	as, role := db.As("reader")
	db.Query("select takt.grant_access($1::text::regrole, 'read')", role)
	return as
}

func TestAQuestionOutlivesItsDaemon(t *testing.T) {
	t.Parallel()
	db, first, release := withSlowSolve(t)
	question := db.Query(askSlowly)
	db.Await("select count(*) = 1 " + beingAsked)
	first.stop()
	db.Expect("0", "select count(*) "+beingAsked)
	release()
	startDaemon(t, db.URL)
	db.Await("select count(*) = 1 from takt.daemons")
	db.Expect("object", "select jsonb_typeof(takt.answer("+question+"))")
}

func TestAQuestionIsGivenUpAfterTwoSilentDaemons(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(askQuickly)
	db.Await("select pg_postmaster_start_time() < now() - interval '8 s'")
	for _, job := range []string{"1", "2"} {
		db.Expect("diff", "select kind from takt_private.take_question(1, "+job+")")
		db.Run(`update takt_river.river_job set state = 'running', attempted_by = '{w}', attempted_at = now() - interval '9 s'
				where finalized_at is null;
			update takt_private.questions set asked_at = now() - interval '9 s', taken_at = now() - interval '9 s';
			select takt_private.announce('w', '', 1), takt_private.reap()`)
		db.Expect("1", "select count(*) "+beingAsked) // its daemon is alive
		db.Run("update takt_private.daemons set seen_at = now() - interval '9 s'; select takt_private.reap()")
		db.Query(`select takt_private.reply(1, ` + job + `, '{"answer": "too late"}')`)
	}
	if _, err := db.Try("select takt.answer(1)"); err == nil || !strings.Contains(err.Error(), "two daemons fell silent") {
		t.Error(err)
	}
}

func TestSlowQuestionsHoldUpNoOtherRole(t *testing.T) {
	t.Parallel()
	db, _, release := withSlowSolve(t)
	flooder := reader(db)
	flooder.Query(askSlowly)
	flooder.Query("call takt.diff(1, 1)") // nor does one hold up its own role
	flooder.Query(askSlowly + " from generate_series(1, 20)")
	db.Await("select count(*) = 3 " + beingAsked)
	db.Query("call takt.diff(1, 1)")
	db.Expect("3", "select count(*) "+beingAsked)
	release()
	db.Await("select count(*) = 21 from takt_private.questions where reply ? 'answer'")
}

func TestAQuestionHasADeadline(t *testing.T) {
	t.Parallel()
	db, _, _ := withSlowSolve(t)
	db.Run(askSlowly + "; update takt_private.questions set allowance = '200 ms'")
	db.Refuses("57014", "select takt.answer(1)")
}

func TestARoleStoresOnlySoManyQuestions(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	asker := reader(db)
	// Compressed, it takes 3 kB.
	db.Run("create table public.packed as select jsonb_build_object('a', repeat('x', 250000)) as body; grant select on public.packed to public")
	asker.Refuses("TK002", "select takt.ask('diff', body) from packed")
	asker.Refuses("TK002", "select takt.ask(repeat('x', 5000), '{}')")

	asker.Query(askQuickly)
	db.Query(`insert into takt_private.questions (asked_by, kind, arguments)
		select asked_by, kind, arguments from takt_private.questions, generate_series(2, 5000)`)
	asker.Refuses("TK005", askQuickly)
	db.Query(askQuickly)

	db.Run(`update takt_private.questions set reply = '{"answer": 1}', bytes = 100e6 where id <= 5000; select takt_private.reap()`)
	db.Expect("4998 4999 5000 5001", "select string_agg(id::text, ' ' order by id) from takt_private.questions")
}

func TestAProcedureSaysWhatToDoInsideATransaction(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for _, call := range []string{"why(1)", "diff(1, 1)", "replan('{}', 1, '1 h')", "promise(1, '{}')"} {
		_, err := db.Pool.Exec(t.Context(), "begin; call takt."+call)
		refusal, ok := errors.AsType[*pgconn.PgError](err)
		if !ok || refusal.Code != "2D000" || !strings.Contains(refusal.Hint, "autocommit") {
			t.Error(call, err)
		}
	}
}

func TestReplanTakesPlainNumbersUnderAnyIsolation(t *testing.T) {
	t.Parallel()
	const shop = `{"problem": "shop", "jobs": [{"duration": 5, "due": 5}, {"duration": 5, "due": 10}, {"duration": 5, "due": 15}]}`
	db := serve(t)
	db.Await("select optimal from takt.solves where id = " + db.Query("select takt.submit($1::text::jsonb)", shop))
	_, err := db.Pool.Exec(t.Context(), "set default_transaction_isolation = 'repeatable read'") // on the pool's one connection
	if err != nil {
		t.Fatal(err)
	}
	db.Expect("repeatable read", "show transaction_isolation")
	db.Expect("2", "call takt.replan($1::text::jsonb, 1, '8')", shop)
	db.Expect("2", "select jsonb_array_length(body -> 'frozen') from takt.instances where id = 2")
}
