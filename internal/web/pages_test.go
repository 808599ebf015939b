//go:build unix

package web_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"takt/internal/pgtest"
)

const oneJob = `'{"problem": "shop", "unit": "hour", "jobs": [{"id": "A", "duration": 3, "due": 1}]}'`

func TestTheListIsSearchedFilteredAndPaged(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	long := strings.Repeat("Nightly replan, ", 5) + "Halden works"
	db.Query("select takt.submit_plan('north/east', "+oneJob+", name => $1, publish => true)", long)
	db.Query("select takt.submit(" + oneJob + `::jsonb || '{"objective": "late-jobs"}')`)
	work(t, db, runner, 2)
	work(t, db, runner, 3)
	db.Query("select count(takt.submit(" + oneJob + ", name => 'filler')) from generate_series(4, 210)")

	expect(t, handler, "/?search=HALDEN", 200, long+"<", ">2 hours<", "in force", `"/plans/north%2Feast"`,
		time.Now().Format(" MST<"), "!filler", `!id="older"`)
	expect(t, handler, "/?search=north", 200, `"solve-2"`, `!"solve-3"`)
	expect(t, handler, "/?plan=north%2Feast", 200, `"solve-2"`, `!"solve-3"`)
	expect(t, handler, "/?search=3&state=finished", 200, `"objective">1<`, `!"solve-2"`)
	costed := db.Query("select takt.submit(" + oneJob + `::jsonb || '{"setup_cost": 2}')`)
	work(t, db, runner, 211)
	expect(t, handler, "/?search="+costed, 200, `"objective">2<`)
	expect(t, handler, "/?search=%25", 200, "No solve matches")
	expect(t, handler, "/?state=queued", 200, `"solve-111"`, `!"solve-110"`, `"newer">`, `"/?before=111&state=queued"`)
	expect(t, handler, "/?before=11&state=queued", 200, `"solve-1"`, `!"solve-2"`, `"older">`, `"/?after=10&state=queued"`)
	expect(t, handler, "/?after=10", 200, `"solve-11"`, `"solve-110"`, `"/?after=110"`, `"/?before=11"`)
	for _, query := range []string{"state=done", "before=x", "search=%00", "search=%ff"} {
		expect(t, handler, "/?"+query, 400, "<main")
	}
}

// stall makes a queued solve look as it does when its worker has frozen.
func stall(db *pgtest.Database, solve int64) {
	db.Query(`select count(*) from takt_private.claim($1, (select job_id from takt_private.solves where id = $1), 'w', '{}')`,
		solve)
	db.Query("update takt_private.solves set beat_at = now() - interval '1 minute' where id = $1 returning id", solve)
}

func TestEachStateSaysWhatToDo(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	expect(t, handler, "/solves/1", 200, "notice queued", "no daemon is taking work", "takt watch 1 --work")
	db.Query("select takt.cancel(1)")
	expect(t, handler, "/solves/1", 200, "notice cancelled", "takt resume 1")
	db.Query(`select takt.submit('{"problem": "shop",
		"jobs": [{"id": "A", "duration": 1, "after": "B"}, {"id": "B", "duration": 1, "after": "A"}]}')`)
	db.Query(`select takt.submit('{"problem": "shop", "cautions": ["Hours were guessed"],
		"jobs": [{"id": "A", "duration": 2, "deadline": 1}]}')`)
	work(t, db, runner, 2)
	work(t, db, runner, 3)
	expect(t, handler, "/solves/2", 200, "notice failed", "makes a cycle", "correct that")
	expect(t, handler, "/solves/3", 200, "notice infeasible", "No schedule exists", "change the input", "were guessed")
	db.Query("select count(takt.submit_plan('plant', " + oneJob + ")) from generate_series(4, 5)")
	expect(t, handler, "/solves/4", 200, "Superseded", `href="/solves/5"`, "!takt resume")
	stall(db, 5)
	expect(t, handler, "/solves/5", 200, "notice stalled", "no heartbeat")
}

func TestWhatDoesNotExistGetsAPageThatSaysSo(t *testing.T) {
	t.Parallel()
	db, _, handler := site(t, "")
	db.Query("select takt.submit_plan('plant', " + oneJob + ")")
	for path, words := range map[string]string{
		"/solves/9":               "no solve 9",
		"/solves/x":               `"x" is not a solve`,
		"/solves/1?seq=2":         "has no row 2; its rows go from 1 to 1",
		"/solves/1@0":             "has no row 0",
		"/solves/1?seq=x":         `has no row "x"`,
		"/plans/other":            `no plan "other"`,
		"/plans/plant/machines/1": "has been published",
		"/plans/%ff":              "nothing at",
		"/elsewhere":              "nothing at",
	} {
		expect(t, handler, path, 404, "<main", words)
	}
	for _, path := range []string{"solves/9", "solves/1?seq=2", "plans/other", "plans/plant", "elsewhere"} {
		expect(t, handler, "/api/"+path, 404, `{"error":"`, `"code":"TK003"}`)
	}
	for _, path := range []string{"solves?limit=1001", "solves?state=x", "solves/1?at=x", "solves/1@1?at=2027-01-01"} {
		expect(t, handler, "/api/"+path, 400, `"code":"TK002"}`)
	}
}

func TestASolveThatIsTooLargeIsNotDrawn(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	// One job has 500 columns of its own, so that each of the others would have as many cells.
	db.Query(`select takt.submit_plan('plant', jsonb_build_object('problem', 'total-tardiness', 'jobs',
		(select jsonb_agg('{"duration": 1, "due": 9999}'::jsonb || case when j > 1 then '{}' else
			(select jsonb_object_agg('note ' || k, k) from generate_series(1, 500) k) end)
		from generate_series(1, 4001) j)), publish => true)`)
	work(t, db, runner, 2)
	expect(t, handler, "/solves/2", 200, "best objective is 0", "more than 2000000 cells", "takt report 2 -o")
	expect(t, handler, "/plans/plant", 200, "In force since", "not drawn here")
	expect(t, handler, "/api/solves/2", 422, "2000000 cells")
}

func TestVisitorsTakeNoneOfTheWorkersConnections(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	work(t, db, runner, 1)
	before := db.Pool.Stat().AcquireCount()
	for _, path := range []string{"/", "/solves/1", "/plans", "/api/solves/1"} {
		expect(t, handler, path, 200)
	}
	if taken := db.Pool.Stat().AcquireCount() - before; taken != 0 {
		t.Error("the pages took", taken)
	}

	request, response := httptest.NewRequestWithContext(t.Context(), "GET", "http://localhost/solves/1", nil), httptest.NewRecorder()
	request.Header.Set("If-None-Match", get(t, handler, "http://localhost/solves/1", "").Header().Get("ETag"))
	handler.ServeHTTP(response, request)
	if response.Code != http.StatusNotModified {
		t.Error("a poll that finds no news gave", response.Code)
	}
}

// sawing has four jobs of two hours each, which go in the order of their names from so many hours ago.
func sawing(hoursAgo int) string {
	start := time.Now().UTC().Add(-time.Duration(hoursAgo) * time.Hour).Format("2006-01-02T15:04")
	return fmt.Sprintf(`{"problem": "shop", "start": %q, "timezone": "UTC", "unit": "hour",
		"machines": [{"id": "Saw 1/2"}, {"id": "Idle"}], "jobs": [
		{"id": "A", "due": 2, "weight": 9, "duration": 2, "machine": "Saw 1/2"},
		{"id": "<b>B", "due": 4, "weight": 9, "duration": 2, "machine": "Saw 1/2", "customer": "<b>Tern"},
		{"id": "C", "due": 6, "weight": 9, "duration": 2, "machine": "Saw 1/2"},
		{"id": "D", "due": 7, "duration": 2, "machine": "Saw 1/2"}]}`, start)
}

const submitAndPublish = "select takt.submit_plan('north/east', $1::text::jsonb, publish => true, note => $2)"

func TestThePlanOfAnotherProblemHasWorkListsWithoutAClock(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	work(t, db, runner, 1)
	db.Query("select takt.publish('line', 1, seq => min(seq)) from takt.history where kind = 'schedule'")
	expect(t, handler, "/plans/line", 200, "Total tardiness: 14.", "!still going", `"/plans/line/machines/1"`)
	expect(t, handler, "/plans/line/machines/1", 200, ">First<", ">Next<", "It has no dates", "!Out of date")
	expect(t, handler, "/plans/line/machines/2", 404, `no machine "2"`)
	expect(t, handler, "/api/plans/line", 200, `"objective":14,`)
	expect(t, handler, "/api/plans/line?at=2001-01-01", 404, "been published")
	expect(t, handler, "/api/solves/1", 200, `"objective":11,`)
}

func TestAPersonsListNamesTheMachineAndAnOvensKeepsALoadTogether(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	db.Query(submitAndPublish, `{"problem": "shop", "start": "2099-03-02T06:00", "timezone": "UTC", "unit": "hour",
		"machines": [{"id": "Lathe"}, {"id": "Oven", "load_limit": 2}], "resources": [{"id": "<b>Setter"}],
		"needs": [{"machine": "Lathe", "resource": "<b>Setter", "during": "setup"}],
		"jobs": [{"id": "A", "machine": "Lathe", "setup": 1, "duration": 4},
			{"id": "B", "machine": "Oven", "duration": 5}, {"id": "C", "machine": "Oven", "duration": 5}]}`, "")
	work(t, db, runner, 2)
	const plan = "/plans/north%2Feast"
	expect(t, handler, plan, 200, `"`+plan+`/resources/%3Cb%3ESetter"`)
	expect(t, handler, plan+"/resources/%3Cb%3ESetter", 200,
		"Nothing until Mon 02 Mar 06:00", "Lathe: setup<", "<dt>finish</dt><dd>Mon 02 Mar 07:00")
	expect(t, handler, plan+"/machines/Lathe", 200, "set up with</span> <b>Setter", "<dd>Mon 02 Mar 11:00")
	expect(t, handler, plan+"/machines/Oven", 200, ">B<", ">C<", "100% (2 of 2)", "!>Later<")
	expect(t, handler, plan+"/resources/Lathe", 404, `no resource "Lathe"`)
}

func TestGoingBackIsNotCalledOutOfDate(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	work(t, db, runner, 1)
	db.Query("select takt.publish('line', 1)")
	db.Query(`select takt.submit_plan('line', '{"problem": "shop", "jobs": [{"id": "A", "duration": 3},
		{"id": "done", "duration": 1, "done_quantity": 1}]}')`)
	work(t, db, runner, 2)
	expect(t, handler, "/plans/line/machines/1", 200, "may be out of date")
	db.Query("select takt.publish('line', 2)")
	db.Expect("1", "select jobs from takt.plans")
	db.Query("select takt.publish('line', 1)")
	expect(t, handler, "/plans/line/machines/1", 200, "!out of date")
}
