//go:build unix

package web_test

import (
	"html"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"takt/internal/jobs"
	"takt/internal/pgtest"
	"takt/internal/web"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

const noMarkup = ` && !document.querySelector("b")`

func site(t *testing.T, token string) (*pgtest.Database, *jobs.Runner, http.Handler) {
	db, log := pgtest.New(t), slog.New(slog.DiscardHandler)
	runner := jobs.NewRunner(db.Store, log, 64<<20)
	db.Query(`select takt.submit('{"problem": "total-tardiness", "name": "<b>R&D</b>", "jobs": [{"id": "<b>R&D</b>", "duration": 10, "due": 10, "<b>": "<b>"},
		{"duration": 6, "due": 11}, {"duration": 5, "due": 11}]}')`)
	handler, err := web.Handler(t.Context(), db.Store, web.Options{
		Token: token, Metrics: runner.Metrics.Registry, Log: log, Reserve: runner.Host.Reserve,
	})
	if err != nil {
		t.Fatal(err)
	}
	return db, runner, handler
}

func work(t *testing.T, db *pgtest.Database, runner *jobs.Runner, solve int64) {
	lease, _, err := db.Take(t.Context(), solve, runner.Name)
	if err == nil {
		err = runner.Run(t.Context(), lease, false)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func get(t *testing.T, handler http.Handler, url, authorization string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequestWithContext(t.Context(), http.MethodGet, url, nil), httptest.NewRecorder()
	request.Header.Set("Authorization", authorization)
	handler.ServeHTTP(response, request)
	return response
}

func TestWhoIsLetIn(t *testing.T) {
	t.Parallel()
	const token = "0123456789abcdef"
	_, _, open := site(t, "")
	_, _, locked := site(t, token)
	for _, c := range []struct {
		handler            http.Handler
		url, authorization string
		want               int
	}{
		{open, "http://localhost:8377/", "", 200},
		{open, "http://[::1]:8377/solves/1", "", 200},
		{open, "http://127.0.0.1/solves/2", "", 404},
		{open, "http://127.0.0.1/solves/x", "", 404},
		{open, "http://localhost.example/", "", 403},
		{open, "http://localhost.example/metrics", "", 403},
		{locked, "http://localhost/", "", 401},
		{locked, "http://plant.example/metrics", "Bearer " + token[1:], 401},
		{locked, "http://plant.example/metrics", "Bearer " + token, 200},
		{locked, "http://plant.example/", "Basic eDowMTIzNDU2Nzg5YWJjZGVm", 200},
		{locked, "http://plant.example/api/solves", "", 401},
		{locked, "http://plant.example/api/plans", "Bearer " + token, 200},
		{locked, "http://plant.example/plans/plant/machines/Saw", "", 401},
		{locked, "http://plant.example/healthz", "", 200},
		{locked, "http://plant.example/readyz", "", 200},
	} {
		if got := get(t, c.handler, c.url, c.authorization).Code; got != c.want {
			t.Errorf("%s with %q: got %d, want %d", c.url, c.authorization, got, c.want)
		}
	}
}

// expect gets a path, and checks its status and that it has each text. One that begins with ! must be absent.
func expect(t *testing.T, handler http.Handler, path string, status int, texts ...string) {
	t.Helper()
	response := get(t, handler, "http://localhost"+path, "")
	body := html.UnescapeString(response.Body.String())
	if response.Code != status {
		t.Errorf("%s gave %d, not %d\n%.2000s", path, response.Code, status, body)
	}
	for _, text := range texts {
		part, absent := strings.CutPrefix(text, "!")
		if strings.Contains(body, part) == absent {
			t.Errorf("%s does not meet %q\n%.2000s", path, text, body)
		}
	}
}

func TestAnAddressBeyondLoopbackNeedsAToken(t *testing.T) {
	for address, free := range map[string]bool{"127.0.0.1:1": true, "[::1]:1": true, "localhost:1": true, ":1": false, "0.0.0.0:1": false, "plant.example:1": false} {
		if (web.CheckAddress(address, "") == nil) != free || web.CheckAddress(address, "short") == nil || web.CheckAddress(address, "0123456789abcdef") != nil {
			t.Error(address)
		}
	}
}

func TestMetricsAndReadinessFollowTheDatabase(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	expect := func(path string, lines ...string) {
		t.Helper()
		for _, line := range lines {
			if page := get(t, handler, "http://localhost"+path, "").Body.String(); !strings.Contains(page, line+"\n") {
				t.Errorf("%s lacks %q", path, line)
			}
		}
	}
	expect("/metrics", "takt_queue_depth 1", "takt_recoveries_total 0")
	work(t, db, runner, 1)
	expect("/metrics", "takt_queue_depth 0", "takt_running_solves 0", `takt_improvements_total{kind="schedule"} 2`,
		`takt_runs_total{outcome="optimal"} 1`, "takt_queue_wait_seconds_count 1")
	db.Pool.Close()
	expect("/healthz", "ok")
	if code := get(t, handler, "http://localhost/readyz", "").Code; code != http.StatusServiceUnavailable {
		t.Error("/readyz gave", code)
	}
}
