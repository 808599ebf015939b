package jobs

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"takt/internal/audit"
	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/solvers/search"
	"takt/internal/store"
)

func TestMain(m *testing.M) {
	slog.SetDefault(slog.New(slog.DiscardHandler))
	// The seeds 666 and 667 make a solver misbehave, 668 makes it say when it is done, and 669 and 670 idle until stopped.
	problem := solvers.Problems[0]
	load := problem.Load
	problem.Load = func(in *model.Instance) search.Solver { return faulty{load(in), in.Jobs.Len} }
	os.Exit(pgtest.Main(m))
}

var searched = make(chan struct{})

type faulty struct {
	search.Solver
	jobs int
}

func (f faulty) Solve(run *search.Run) {
	plan := model.Plan{Order: search.Identity(f.jobs)}
	switch objective, _, _ := f.Evaluate(plan); cmp.Or(helping(run), run.Seed) {
	case 666:
		run.Offer("listed", objective, plan)
		panic("a bug")
	case 667:
		run.Offer("liar", 0, plan)
		run.Prove("liar", 0)
	case 668:
		f.Solver.Solve(run)
		close(searched)
	case 669, 670:
		for run.Offer("listed", objective, plan); !run.Stopped(); {
			time.Sleep(20 * time.Millisecond)
		}
	default:
		f.Solver.Solve(run)
	}
}

// helping is the seed by which a helper behaves: it idles if its leader is to idle throughout, and else searches.
func helping(run *search.Run) int64 {
	switch {
	case run.Seat == 0:
		return 0
	case int32(run.Seed) == 669:
		return 669
	}
	return 1
}

// serve runs a daemon in this process until the test ends.
func serve(t *testing.T) *pgtest.Database {
	t.Helper()
	db := pgtest.New(t)
	startDaemon(t, db.URL)
	return db
}

func solve(db *pgtest.Database, instance sample.Row, settings string) {
	db.Query("call takt.wait(" + db.Query("select takt.submit($1::text::jsonb"+settings+")", string(sample.JSON(instance))) + ")")
}

func TestABrokenSolverFailsOnlyItsSolve(t *testing.T) {
	t.Parallel()
	db := serve(t)
	for _, seed := range []string{"666", "667", "1"} {
		solve(db, sample.Tardiness(1, 30, 100), ", seed => "+seed)
	}
	db.Expect("failed t the solver panicked: a bug; failed f liar gave a wrong schedule; finished t",
		"select string_agg(concat_ws(' ', state, objective is not null, left(error, 26)), '; ' order by id) from takt.solves")
	db.Expect("t", "select detail ?& '{version,solvers,seed,time_limit,memory_limit}' from takt.history where kind = 'started'")
}

func TestAnUnreadableCheckpointRestartsFromWhatIsStored(t *testing.T) {
	t.Parallel()
	db := serve(t)
	solve(db, sample.Tardiness(1, 300, 100), ", work_limit => 2000000")
	db.Expect("1", "update takt_private.checkpoints set data = 'rubbish' returning solve_id")
	db.Query("select takt.resume(1, '1 hour')")
	db.Query("call takt.wait(1)")
	db.Expect("t 1 0", `select concat_ws(' ', optimal, (select count(*) from takt.history where kind = 'restarted' and detail ->> 'message' like '%unreadable'),
		(select count(*) from takt_private.checkpoints)) from takt.solves`)
}

func TestASolveOutlivesTheOneThatItStartsFrom(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	submit(db, "")
	db.Query("select takt.cancel(1)")
	db.Query("select takt.cancel(" + submit(db, ", start_from => 1") + ")")
	db.Expect("1", "select takt.purge(finished_at) from takt.solves where id = 2")
	db.Query("select takt.resume(2, '1 minute')")
	startDaemon(t, db.URL)
	db.Query("call takt.wait(2)")
	db.Expect("optimal", "select stop_reason from takt.solves")
	db.Expect("1", "select count(*) from takt.history where detail ->> 'message' like 'solve 1 has been purged%'")
}

func TestPreparingCountsTowardTheLimitUpToHalfOfIt(t *testing.T) {
	t.Parallel()
	db := serve(t)
	_, err := db.Submit(t.Context(), store.Request{Body: string(sample.JSON(sample.Tardiness(1, 10, 100))), Priority: 2,
		Settings: model.Settings{Algorithm: search.Auto, TimeLimit: time.Hour}, Prepared: 50 * time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	db.Query("call takt.wait(1)")
	db.Expect("30 optimal", "select floor(seconds / 60) || ' ' || stop_reason from takt.solves")
}

func TestTheSearchGoesOnWhileTheDatabaseBlocks(t *testing.T) {
	t.Parallel()
	db := serve(t)
	db.Query("select takt.submit($1::text::jsonb, seed => 668, work_limit => 300000000, time_limit => null)", string(sample.JSON(sample.Tardiness(1, 4000, 100))))
	db.Await("select objective is not null from takt.solves")
	err := pgx.BeginFunc(t.Context(), db.Pool, func(tx pgx.Tx) error {
		_, err := tx.Exec(t.Context(), "set local idle_in_transaction_session_timeout = 0; select from takt_private.solves for update")
		<-searched
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	db.Await("select stop_reason = 'work_limit' from takt.solves")
}

func TestVerifyFindsEveryKindOfDoctoring(t *testing.T) {
	t.Parallel()
	db := serve(t)
	const last = " where solve_id = $1 and seq = (select max(seq) from takt.history where solve_id = $1 and kind = 'schedule')"
	var id int64
	for doctoring, finding := range map[string]string{
		"select $1::bigint": "",
		"update takt_private.history set objective = objective + 1" + last:                            "the schedule costs",
		"update takt_private.history set actor = 'someone else'" + last:                               "changed after it was written",
		"update takt_private.history set bound = bound - 1 where solve_id = $1":                       "changed after it was written",
		"delete from takt_private.history where solve_id = $1 and seq = 2":                            "are missing",
		"delete from takt_private.history where solve_id = $1 and kind = 'finished'":                  "after this one are missing",
		"delete from takt_private.schedules" + last:                                                   "schedule is missing",
		"update takt_private.schedules set timetable.finishes[1] = 0" + last:                          "do not follow from the order",
		"update takt_private.schedules set timetable.jobs[1] = (timetable).jobs[2]" + last:            "was changed",
		"update takt_private.schedules set timetable.jobs[1] = 99" + last:                             "cannot be read",
		"update takt_private.schedules set timetable.jobs[1] = null" + last:                           "cannot be read",
		"update takt_private.solves set objective = 1, bound = 1 where id = $1":                       "does not show what its history ends with",
		"update takt_private.instances set body = jsonb_set(body, '{jobs,0,due}', '0') where id = $1": "not of this instance",
	} {
		id++
		solve(db, sample.Tardiness(uint64(id), 20, 100), "")
		if err := pgx.BeginFunc(t.Context(), db.Pool, func(tx pgx.Tx) error {
			_, _ = tx.Exec(t.Context(), "set local session_replication_role = replica") // a superuser can switch the triggers off
			_, err := tx.Exec(t.Context(), doctoring, id)
			return err
		}); err != nil {
			t.Fatal(doctoring, err)
		}
		report, err := audit.Verify(t.Context(), db.Store, id)
		if err != nil {
			t.Fatal(doctoring, err)
		}
		found := ""
		for _, f := range report.Findings {
			found += f.Finding + "; "
		}
		if report.OK != (finding == "") || !strings.Contains(found, finding) {
			t.Errorf("%s\nfound %q, want %q", doctoring, found, finding)
		}
	}
}

func TestSolvesThatDiedTogetherRunApart(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for seed := range uint64(2) {
		db.Query("select takt.submit($1::text::jsonb)", string(sample.JSON(sample.Tardiness(seed, 5, 9))))
	}
	db.Query("update takt_private.solves set crashes = 2")
	db.Expect("1", "select count(*) from takt_private.claim(1, 1, 'w', '{}')")
	db.Expect("0", "select count(*) from takt_private.claim(2, 2, 'w', '{}')")
	db.Expect("1", "select count(*) from takt_private.claim(2, 3, 'another', '{}')")
}

func TestAJobCancelledOrLostInRiverIsNoticed(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for seed := range uint64(2) {
		db.Query("select takt.submit($1::text::jsonb)", string(sample.JSON(sample.Tardiness(seed, 5, 9))))
	}
	db.Query("update takt_river.river_job set state = 'cancelled', finalized_at = now() where id = 1")
	db.Query("delete from takt_river.river_job where id = 2")
	db.Query("update takt_private.solves set queued_at = now() - interval '1 minute'")
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		defer stop()
		_, _ = db.Pool.Exec(ctx, "call takt.wait(2, '1 minute')") // the check below says how it went
	}()
	NewRunner(db.Store, slog.Default(), 64<<20).StandIn(ctx, 2, func() { t.Error("the owner may not work") })
	db.Expect("cancelled finished", "select string_agg(state, ' ' order by id) from takt.solves")
}
