//go:build unix

package web_test

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
)

// daemon serves a site, and can hang as a frozen process does: it takes requests, and answers none.
type daemon struct {
	*httptest.Server
	hangs atomic.Bool
}

func serve(t *testing.T, handler http.Handler) *daemon {
	d := &daemon{}
	d.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if d.hangs.Load() {
			<-r.Context().Done()
			return
		}
		handler.ServeHTTP(w, r)
	}))
	t.Cleanup(d.Close)
	return d
}

const (
	loaded = `document.readyState == "complete" && `
	// offlineInView is true when the notice is the topmost thing at the window's top.
	offlineInView = `offline.textContent.includes("Not up to date") && document.elementFromPoint(50, 10) == offline`
)

func TestASolvesPageTellsTheTruth(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	server := serve(t, handler)
	b := openBrowser(t, server.URL+"/solves/1")
	b.await(loaded + `standing.textContent.includes("waiting for a worker")`)
	b.evaluate(`window.neverReloaded = true`)
	work(t, db, runner, 1)
	b.await(`window.neverReloaded && verdict.textContent.includes("Total tardiness: 11. This is optimal")`)
	b.await(`["h1", "title", "svg.chart", "#jobs"].every(part => document.querySelector(part).textContent.includes("<b>R&D</b>"))` +
		noMarkup)
	b.await(`step.textContent == "Schedule 2 of 2" && comparison.textContent.includes("place 1 → place 3")`)

	// The solve is made to look as if it were still searching.
	set := func(columns string) {
		db.Query("update takt_private.solves set " + columns + " where id = 1 returning id")
	}
	set("state = 'running', stop_reason = null, finished_at = null, bound = 10, beat_at = now() + interval '1 hour'")
	b.await(`step.textContent.endsWith("· live") && verdict.textContent.includes("still going")`)

	b.evaluate(`getSelection().selectAllChildren(verdict)`)
	set("seconds = 50")
	b.await(`paused.textContent.includes("text is selected") && !step.textContent.includes("live")`)
	b.evaluate(`getSelection().removeAllRanges()`)
	b.await(`paused.textContent == "" && step.textContent.endsWith("· live") && document.body.innerText.includes("50.0 s")`)

	set("beat_at = now() - interval '1 minute'")
	b.await(`standing.textContent.includes("Stalled") && !/· live|still going/.test(document.body.innerText)`)
	set("beat_at = now() + interval '1 hour'")
	b.await(`step.textContent.endsWith("· live")`)

	b.press("ArrowLeft")
	b.await(`step.textContent.includes("1 of 2") && !/· live|still going/.test(document.body.innerText)`)
	b.evaluate(`latest.click()`)
	b.await(`step.textContent.endsWith("· live")`)

	server.hangs.Store(true)
	b.evaluate(`scrollTo(0, document.body.scrollHeight)`)
	b.await(`scrollY > 0 && ` + offlineInView + ` && !step.textContent.includes("live")`)
	server.hangs.Store(false)
	server.CloseClientConnections()
	b.await(`offline.textContent == "" && step.textContent.endsWith("· live")`)
}

func TestThePagesKeepTheReadersPlace(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	work(t, db, runner, 1)
	b := openBrowser(t, serve(t, handler).URL)
	b.await(loaded + `document.getElementById("solve-1").textContent.includes("<b>R&D</b>")` + noMarkup)

	// A click lands, though the list has news between the press and the release.
	const link = `(box => [box.x + 5, box.y + 5])(document.getElementById("solve-1").getBoundingClientRect())`
	at := b.evaluate(link).Array()
	b.mouse("mousePressed", at)
	db.Query(`select takt.submit(body) from takt.instances`)
	b.evaluate(`live.pressed += 60000; poll()`) // however slow this machine is
	b.mouse("mouseReleased", at)
	b.await(loaded + `step.textContent == "Schedule 2 of 2"`)

	// Stepping keeps the zoom and the selection.
	const view = `document.getElementById("in-view").textContent`
	const kept = view + ` == zoomed && planBoard.selected.job.id == chosen`
	b.evaluate(`window.whole = ` + view + `; document.getElementById("board-view").focus()`)
	b.press("ArrowRight", "+")
	b.await(view + ` != whole`)
	b.evaluate(`window.zoomed = ` + view + `; window.chosen = planBoard.selected.job.id; previous.click()`)
	b.await(`step.textContent.includes("1 of 2") && verdict.textContent.includes("tardiness: 14.") && ` + kept)
	b.evaluate(`history.back()`)
	b.await(`step.textContent.includes("2 of 2") && ` + kept)

	compare := func(against string) { b.evaluate(`against.value = "` + against + `"; compare.requestSubmit()`) }
	compare("1@1")
	b.await(`trouble.textContent.includes("Solve 1@1 cannot be compared")`)
	compare("<b>")
	b.await(`trouble.textContent.includes('no plan "<b>"')` + noMarkup)
	compare("9")
	b.await(`trouble.textContent.includes("no solve 9")`)

	// A comparison follows the other solve, and the reader stays in the history while the page above it changes.
	compare("2")
	b.await(`trouble.textContent.includes("Solve 2, which has not ended, cannot be compared")`)
	const row = `document.getElementById("event-1")`
	b.evaluate(`document.getElementById("history").open = true; ` + row + `.focus()`)
	b.evaluate(`window.rowTop = ` + row + `.getBoundingClientRect().top`)
	work(t, db, runner, 2)
	b.await(`change.textContent.startsWith("Solve 2 had 11") && ` + kept)
	b.await(`scrollY > 0 && Math.abs(` + row + `.getBoundingClientRect().top - rowTop) < 2 && document.activeElement == ` + row)
	b.call("Page.reload", params{})
	b.await(loaded + `!window.rowTop && document.getElementById("history").open`)

	// Whatever the two trees, a patch makes one equal to the other.
	b.await(`(() => {
		let seed = 1;
		const random = (n) => (seed = (seed * 48271) % 2147483647) % n;
		const tree = (depth) => {
			const node = document.createElement(depth == 3 ? "main" : ["p", "div"][random(2)]);
			if (random(2)) node.id = "n" + random(5);
			if (random(2)) node.className = "c" + random(2);
			for (let n = depth && random(7); n > 0; n--) node.append(random(3) ? tree(depth - 1) : "text" + random(2));
			return node;
		};
		return Array.from({ length: 300 }, () => [tree(3), tree(3)])
			.every(([old, fresh]) => (patch(old, fresh.cloneNode(true)), old.isEqualNode(fresh)));
	})()`)
}

func TestAWorkListFollowsThePlanInForce(t *testing.T) {
	t.Parallel()
	db, runner, handler := site(t, "")
	server := serve(t, handler)
	b := openBrowser(t, server.URL+"/plans/north%2Feast/machines/Saw%201%2F2")
	b.call("Emulation.setDeviceMetricsOverride", params{"width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": true})
	b.await(loaded + `trouble.textContent.includes("no plan")`)

	const parts = `["now", "up-next", "later", "earlier"].map((id) =>
		[...document.querySelectorAll("#" + id + " h3")].map((job) => job.textContent).join()).join("|")`
	db.Query(submitAndPublish, sawing(3), "first")
	work(t, db, runner, 2)
	b.await(parts + ` == "<b>B|C|D late|A" && now.textContent.includes("customer <b>Tern") && standing.textContent == ""` + noMarkup)
	b.await(`document.documentElement.scrollWidth <= 390 && parseFloat(getComputedStyle(now.querySelector("h3")).fontSize) > 30`)

	db.Query(submitAndPublish, `{"problem": "shop", "jobs": [{"duration": 2, "deadline": 1}]}`, "impossible")
	b.await(`standing.textContent.includes("A new plan is on its way")`)
	work(t, db, runner, 3)
	b.await(`standing.textContent.includes("may be out of date") && ` + parts + ` == "<b>B|C|D late|A"`)

	db.Query(submitAndPublish, sawing(9), "<b>last week's")
	work(t, db, runner, 4)
	b.await(parts + ` == "|||D late,C,<b>B,A" && /Out of date.*New plan.*<b>last week's/s.test(standing.textContent)` + noMarkup)
	expect(t, handler, "/plans/north%2Feast/machines/Idle", 200, "no work here")
	expect(t, handler, "/plans/north%2Feast", 200, `"/plans/north%2Feast/machines/Saw%201%2F2"`, "number 2")

	server.Close()
	b.await(offlineInView)
}
