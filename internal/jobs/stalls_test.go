package jobs

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"takt/internal/pgtest"
	"takt/internal/sample"
	"takt/internal/store"
)

// daemon is a runner with connections of its own, and its log.
type daemon struct {
	*Runner
	stop func() // as SIGTERM does
	mu   sync.Mutex
	log  strings.Builder
}

func (d *daemon) Write(line []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.log.Write(line)
}

func (d *daemon) logged(words string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return strings.Contains(d.log.String(), words)
}

func startDaemon(t *testing.T, url string) *daemon {
	t.Helper()
	db, err := store.Open(t.Context(), store.Options{URL: url, Connections: 8})
	if err != nil {
		t.Fatal(err)
	}
	d, done := &daemon{}, make(chan error)
	d.Runner = NewRunner(db, slog.New(slog.NewTextHandler(d, nil)), 64<<20)
	ctx, cancel := context.WithCancel(t.Context())
	go func() { done <- d.Serve(ctx, 1, false) }()
	d.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil || t.Failed() {
			t.Error(err, "\n", d.log.String())
		}
		db.Pool.Close()
	})
	t.Cleanup(d.stop)
	return d
}

func (d *daemon) awaitReady(t *testing.T, wanted bool) {
	t.Helper()
	for began := time.Now(); (d.Store.Ready(t.Context()) == nil) != wanted; time.Sleep(100 * time.Millisecond) {
		if time.Since(began) > 2*time.Minute {
			t.Fatal("readiness never became", wanted)
		}
	}
}

func submit(db *pgtest.Database, settings string) (id string) {
	return db.Query("select takt.submit($1::text::jsonb"+settings+")", string(sample.JSON(sample.Tardiness(1, 20, 100))))
}

const (
	idling = ", seed => 669, time_limit => null"
	kinds  = "select string_agg(kind, ' ' order by seq) from takt.history where kind not in ('schedule', 'bound') and solve_id = "
)

// obstruct has each write of such a row do something first.
func obstruct(db *pgtest.Database, table, when, statement string) {
	db.Run(`create function obstacle() returns trigger language plpgsql as $$ begin ` + statement + `; return new; end $$;
		create trigger obstacle before insert on takt_private.` + table + ` for each row when (` + when + `) execute function obstacle()`)
}

func TestAStepThatKeepsTimingOutFailsItsSolveWithTheCause(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	// The newest kind of timeout that the server has. It is longer than a heartbeat waits.
	timeout := db.Query("select max(name) from pg_settings where name in ('statement_timeout', 'transaction_timeout')")
	db.Query("alter database " + db.Name + " set " + timeout + " = '4 s'")
	obstruct(db, "schedules", "new.solve_id = 1", "perform pg_sleep(60)")
	d := startDaemon(t, db.URL)
	submit(db, "")
	next := submit(db, ", priority => 3")
	db.Await("select count(*) > 0 from takt.stalls where solve_id = 1 and cause like '%due to % timeout%'")
	db.Await("select optimal from takt.solves where id = " + next)
	db.Expect("failed t", "select concat_ws(' ', state, error like '%due to % timeout%') from takt.solves where id = 1")
	d.awaitReady(t, true)
	db.Await("select count(*) = 0 from takt.stalls")
	if !d.logged("is stalled") {
		t.Error("the stall is not in the log")
	}
}

func TestASolveGoesOnWithoutACheckpointThatCannotBeStored(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	obstruct(db, "checkpoints", "true", "raise 'canceling statement due to statement timeout' using errcode = '57014'")
	d := startDaemon(t, db.URL)
	db.Query("select takt.submit($1::text::jsonb, work_limit => 2000000)", string(sample.JSON(sample.Tardiness(1, 300, 100))))
	db.Await("select stop_reason is not null from takt.solves")
	if db.Expect("work_limit t", "select concat_ws(' ', stop_reason, objective is not null) from takt.solves"); !d.logged("goes on without it") {
		t.Error("the log does not tell")
	}
}

func TestAFullDiskOrATransactionTimeoutShowsAndPasses(t *testing.T) {
	t.Parallel()
	for code, cause := range map[string]string{"53100": "No space left on device", "25P04": "transaction timeout"} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			db := pgtest.New(t)
			obstruct(db, "schedules", "true", "raise '"+cause+"' using errcode = '"+code+"'")
			d := startDaemon(t, db.URL)
			submit(db, "")
			d.awaitReady(t, false)
			db.Query("drop function obstacle cascade")
			db.Await("select stop_reason is not null from takt.solves")
			if db.Expect("submitted started finished", kinds+"1"); !d.logged(cause) {
				t.Error("the log does not give the cause")
			}
			d.awaitReady(t, true)
		})
	}
}

// metric is the value of a series in the daemon's metrics, or "" if it has none such.
func (d *daemon) metric(t *testing.T, series string) string {
	page := httptest.NewRecorder()
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil)
	promhttp.HandlerFor(d.Metrics.Registry, promhttp.HandlerOpts{}).ServeHTTP(page, request)
	_, rest, _ := strings.Cut(page.Body.String(), "\n"+series+" ")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

func TestAStallShowsUnderAPublicationAndInTheMetrics(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Run("create publication everything for all tables")
	db.Expect("", `select string_agg(c.oid::regclass::text, ' ') from pg_class c
		where relnamespace::regnamespace::text like 'takt%' and relkind = 'r' and relpersistence = 'p'
		and relreplident <> 'f' and not exists (select from pg_index where indrelid = c.oid and indisprimary)`)
	obstruct(db, "schedules", "true", "raise 'No space left on device' using errcode = '53100'")
	d := startDaemon(t, db.URL)
	for _, series := range []string{"takt_stalls", `takt_runs_total{outcome="error"}`} {
		if value := d.metric(t, series); value != "0" {
			t.Errorf("%s begins as %q", series, value)
		}
	}
	submit(db, "")
	db.Await("select count(*) > 0 from takt.stalls where cause like '%No space%'")
	if d.metric(t, "takt_stalls") == "0" {
		t.Error("the metrics show no stall")
	}
	db.Run("create trigger obstacle before insert on takt_private.stalls for each row execute function obstacle()")
	for !d.logged("takt.stalls does not show them") {
		db.Query("select pg_sleep(0.1)")
	}
	db.Query("drop function obstacle cascade")
}

func TestADaemonWorksAgainAfterAReadOnlySpell(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	d := startDaemon(t, db.URL)
	db.Await("select optimal from takt.solves where id = " + submit(db, ""))
	db.ReadOnly(true)
	d.awaitReady(t, false)
	db.Expect("the database is read-only", "select cause from takt.stalls")
	db.ReadOnly(false)
	db.Await("select optimal from takt.solves where id = " + submit(db, ""))
	d.awaitReady(t, true)
}

func TestASolveThatCannotBeClaimedFails(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	obstruct(db, "history", "new.solve_id = 1 and new.kind = 'started'", "perform 1 / 0")
	startDaemon(t, db.URL)
	submit(db, "")
	submit(db, ", gap => 1e-400")
	db.Await("select bool_and(stop_reason is not null) from takt.solves")
	db.Expect("error t, optimal", "select string_agg(concat_ws(' ', stop_reason, error like '%division by zero%'), ', ' order by id) from takt.solves")
}

func TestDaemonsKeepTheirSolvesThroughAnOutage(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	networks := []*pgtest.Network{db.Network(), db.Network()}
	for _, network := range networks {
		startDaemon(t, network.URL)
		db.Await("select objective is not null from takt.solves where id = " + submit(db, idling))
	}
	networks[0].Cut()
	networks[1].Cut()
	db.Await("select count(*) = 2 from takt.stalls where since < now() - interval '10 s'")
	for i, network := range networks { // the first has time to reap, if it would
		network.Restore()
		db.Await("select beat_at > now() - interval '2 s' from takt_private.solves where id = $1", i+1)
		time.Sleep(1500 * time.Millisecond)
	}
	db.Expect("submitted started", kinds+"1")
	db.Expect("submitted started", kinds+"2")
}

func TestADaemonNeverReapsWhatItIsRunning(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	submit(db, "")
	db.Query("select takt_private.claim(1, 1, 'w', '{}')")
	db.Query("update takt_private.solves set beat_at = '2000-01-01', queued_at = '2000-01-01'")
	db.Await("select pg_postmaster_start_time() < now() - interval '8 s'")
	db.Expect("0", "select takt_private.reap('{1}')")
	db.Expect("1", "select takt_private.reap('{2}')")
}

func TestANotificationIsOnlyAHint(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	stranger, _ := db.As("stranger")
	startDaemon(t, db.URL)
	db.Await("select objective is not null from takt.solves where id = " + submit(db, idling))
	for _, action := range []string{"cancel", "pause"} {
		stranger.Query(`select pg_notify('takt_river.river_control', '{"action": "` + action + `", "job_id": 1, "queue": "default"}')`)
	}
	db.Await("select stop_reason is not null or beat_at > $1::text::timestamptz from takt_private.solves", db.Query("select now() + interval '2 s'"))
	db.Expect("t", "select takt.cancel(1)")
	db.Await("select optimal from takt.solves where id = " + submit(db, ""))
}

func TestASettledSolveKeepsToItsShareOfTheWAL(t *testing.T) {
	t.Parallel()
	for _, bytes := range []int{10_000, 5_000_000, 32 << 20} {
		hourly := func(rate int) float64 { return float64(bytes) / pauseAfter(bytes, rate, 10*time.Minute).Hours() }
		if wal := 2 * (hourly(checkpointRate) + hourly(scheduleRate)); wal > 210e6 || pauseAfter(bytes, checkpointRate, time.Minute) > 2*time.Second {
			t.Errorf("writes of %d bytes: %.0f bytes an hour", bytes, wal)
		}
	}
}
