//go:build unix

package cli_test

import (
	"errors"
	"io"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"takt/internal/jobs"
	"takt/internal/pgtest"
	"takt/internal/web"
)

// blocks is all of a page's blocks of code in a language.
func blocks(page, language string) string {
	var code strings.Builder
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		code.WriteString(block[1])
	}
	return code.String()
}

func TestWiringAnERP(t *testing.T) {
	t.Parallel()
	db, doc, script := pgtest.New(t), page(t, "docs/erp.md"), filepath.Join(t.TempDir(), "erp.sql")
	if err := os.WriteFile(script, []byte(blocks(doc, "sql")), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, db.URL, "takt-daemon")
	run := func(args ...string) string {
		t.Helper()
		takt := start(t, db.URL, "takt", args...)
		if err := takt.Wait(); err != nil {
			t.Fatal(args, err)
		}
		return takt.stdout.String()
	}
	printed := run("psql", "--", "-X", "--quiet", "--set", "ON_ERROR_STOP=1", "--pset", "footer=off", "--file", script)
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if words(printed) != words(blocks(doc, "text")) {
		t.Errorf("it printed\n%s", printed)
	}
	db.Expect("2 1", `select concat_ws(' ', detail -> 'start_from', detail -> 'frozen')
		from takt.history where solve_id = 3 and seq = 1`)
	db.Expect("t", "select takt.answer($1::text::bigint) is not null",
		db.Query(`select takt.ask('why', '{"solve": "plant", "job": "B"}')`))

	// The JSON routes give what the command line prints.
	log := slog.New(slog.DiscardHandler)
	runner := jobs.NewRunner(db.Store, log, 1<<20)
	site, err := web.Handler(t.Context(), db.Store,
		web.Options{Metrics: runner.Metrics.Registry, Log: log, Reserve: runner.Host.Reserve})
	if err != nil {
		t.Fatal(err)
	}
	get := func(path string) string {
		response := httptest.NewRecorder()
		site.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), "GET", "http://localhost"+path, nil))
		body, _ := io.ReadAll(response.Body)
		return string(body)
	}
	for path, command := range map[string]string{
		"/api/solves": "list", "/api/solves/2": "best 2", "/api/solves/1?seq=2": "best 1 --seq 2",
		"/api/plans": "plans", "/api/plans/plant": "best plant",
	} {
		if served, want := get(path), run(strings.Fields(command+" --json")...); served != want {
			t.Errorf("%s gives\n%s\nand takt %s\n%s", path, served, command, want)
		}
	}
	for _, series := range []string{`takt_plan_age_seconds{plan="plant"} `, `takt_plan_late_jobs{plan="plant"} 2`} {
		if !strings.Contains(get("/metrics"), series) {
			t.Error("the metrics lack", series)
		}
	}
}

func TestARevisionFreezesWhatCameIntoForceWhileItWasWorkedOut(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	start(t, db.URL, "takt-daemon")
	planner, role := db.As("planner")
	db.Query("select takt.grant_access($1, 'submit')", role)
	const revise = `call takt.revise_plan('plant', '{"problem": "shop", "jobs": [{"duration": 2}, {"duration": 3}]}',
		frozen => '1', publish => true)`
	for _, solve := range []string{"1", "2"} {
		planner.Expect(solve, revise)
		db.Await("select solve_id = " + solve + " from takt.plans")
	}

	// The revision reads solve 2, and then waits for a transaction that goes back to solve 1.
	var revision errgroup.Group
	err := pgx.BeginFunc(t.Context(), db.Pool, func(tx pgx.Tx) error {
		_, err := tx.Exec(t.Context(), "set local idle_in_transaction_session_timeout = 0; select takt.publish('plant', 1)")
		revision.Go(func() error {
			_, err := planner.Try(revise)
			return err
		})
		db.Await(`select count(*) = 1 from pg_stat_activity
			where datname = current_database() and wait_event_type = 'Lock' and query like 'call takt.revise%'`)
		return err
	})
	if err = errors.Join(err, revision.Wait()); err != nil {
		t.Fatal(err)
	}
	db.Expect("3", "select count(*) from takt.solves")
	db.Expect("4 1", "select id || ' ' || start_from from takt.solves order by id desc limit 1") // 3 was taken back
}
