//go:build unix

package web_test

import (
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
	return db, runner, web.Handler(db.Store, runner.Metrics.Registry, token, log)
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

func TestThePageUpdatesLiveAndStepsThroughHistory(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	server := httptest.NewServer(handler)
	defer server.Close()
	b := openBrowser(t, server.URL)
	b.await(`document.getElementById("solve-1").textContent.includes("<b>R&D</b>")` + noMarkup)
	b.evaluate(`document.getElementById("solve-1").click()`)
	b.await(`document.readyState == "complete" && verdict.textContent.includes("waiting for a worker")`)

	b.evaluate(`window.neverReloaded = true`)
	work(t, db, runner, 1)
	b.await(`window.neverReloaded && verdict.textContent.includes("Total tardiness: 11. This is optimal")`)
	b.await(`["h1", "title", "svg.chart", "#jobs"].every(part => document.querySelector(part).textContent.includes("<b>R&D</b>"))` + noMarkup)
	b.await(`step.textContent == "Schedule 2 of 2" && change.textContent.includes("had 14") && moves.textContent.includes("place 1 → place 3")`)

	b.press("ArrowLeft")
	b.await(`document.readyState == "complete" && step.textContent.includes("Schedule 1 of 2") && verdict.textContent.includes("Total tardiness: 14.")`)
	b.press("ArrowRight")
	b.await(`step.textContent.includes("Schedule 2 of 2")`)

	b.evaluate(`against.value = "1@1"; compare.submit()`)
	b.await(`trouble.textContent.includes("Solve 1@1 cannot be compared")`)
	b.evaluate(`against.value = "<b>"; compare.submit()`)
	b.await(`trouble.textContent.includes('"<b>" is not a solve')` + noMarkup)
	b.evaluate(`against.value = "9"; compare.submit()`)
	b.await(`document.readyState == "complete" && trouble.textContent.includes("no solve 9")`)

	server.Close()
	b.await(`offline.textContent.includes("Not up to date")`)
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
		{locked, "http://plant.example/healthz", "", 200},
		{locked, "http://plant.example/readyz", "", 200},
	} {
		if got := get(t, c.handler, c.url, c.authorization).Code; got != c.want {
			t.Errorf("%s with %q: got %d, want %d", c.url, c.authorization, got, c.want)
		}
	}
}

func TestThePageOfAShopThatCannotBeReadSaysWhy(t *testing.T) {
	t.Parallel()
	db, _, handler := site(t, "")
	db.Query(`select takt.submit('{"problem": "shop", "jobs": [{"id": "A", "duration": 1, "after": "B"}, {"id": "B", "duration": 1, "after": "A"}]}')`)
	if page := get(t, handler, "http://localhost/solves/2", ""); page.Code != http.StatusOK || !strings.Contains(page.Body.String(), "makes a cycle") {
		t.Error(page.Code, page.Body)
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
