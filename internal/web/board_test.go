//go:build unix

package web_test

import (
	"errors"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"takt/internal/chart"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/sample"
	"takt/internal/solvers"
)

// shafts has one best plan: A is sawn first, and the other job is milled over a weekend when the clocks go forward.
const shafts = `{"problem": "shop", "start": "2027-03-26T06:00", "timezone": "Europe/Berlin", "unit": "minute", "cautions": ["<b>Status</b> is not used"],
	"jobs": [{"id": "A", "quantity": 40, "due": "2027-03-26T12:00", "weight": 1000},
		{"id": "</script><b>B", "quantity": 60, "due": "2027-03-29T07:00", "customer": "<b>Tern"}],
	"operations": [{"job": "A", "machine": "Saw", "each": 2, "setup": 15}, {"job": "A", "machine": "Mill 1", "each": 6, "setup": 30},
		{"job": "</script><b>B", "machine": "Saw", "each": 2, "setup": 15}, {"job": "</script><b>B", "machine": "<b>Mill 2", "each": 6, "setup": 30}],
	"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]%s}`

// report writes the report of a search with a work limit, and returns its address.
func report(t testing.TB, instance []byte, work int64) string {
	in, err := solvers.Parse(instance)
	if err != nil {
		t.Fatal(err)
	}
	session, err := solvers.Load(in).Start(t.Context(), solvers.Start{Settings: model.Settings{Algorithm: "auto", WorkLimit: work, Threads: 1}, Memory: 256 << 20})
	if err != nil {
		t.Fatal(err)
	}
	<-session.Done()
	r := &result.Result{Instance: in}
	for _, update := range session.Updates() {
		if update.Schedule != nil {
			r.Schedule, r.Objective = update.Schedule, update.Value
		}
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "plan.html"))
	if err == nil {
		err = errors.Join(chart.NewReport(r, nil, nil).WriteHTML(file), file.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return "file://" + file.Name()
}

// at is a script for where a row of the board and a time meet in the window.
func at(row int, time string) string {
	return fmt.Sprintf(`(box => [box.x + planBoard.axis.x(Date.parse("2027-03-%s") / 1000), box.y + planBoard.rowTop(%d.5)])(planBoard.canvas.getBoundingClientRect())`, time, row)
}

// painted is a script for whether the board has one of the style's colours at a point from [at].
func painted(colour, point string) string {
	return fmt.Sprintf(`(([x, y], box) => "#" + [...planBoard.painter.pen.getImageData(x - box.x, y - box.y - 4, 1, 1).data.slice(0, 3)]
		.map((n) => n.toString(16).padStart(2, "0")).join("") == planBoard.painter.colours[%q])(%s, planBoard.canvas.getBoundingClientRect())`, colour, point)
}

func TestTheReportAndTheLivePageAreAPlaceToWork(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, report(t, fmt.Appendf(nil, shafts, ""), 1e7))
	const whole, view = `"Fri 26 Mar 06:00 to Mon 29 Mar 07:50"`, `document.getElementById("in-view").textContent`
	milling := at(1, "26T08:30+01:00")
	b.await(view + ` == ` + whole + ` && document.querySelector(".caution").textContent.includes("<b>Status</b>")` + noMarkup)
	b.await(painted("bar", milling) + " && " + painted("setup", at(1, "26T07:20+01:00")) + " && " + painted("closed", at(2, "27T13:00+01:00")))

	b.evaluate(`document.getElementById("board-view").focus()`)
	b.press("ArrowRight", "ArrowRight", "n")
	b.await(`spoken.textContent == "</script><b>B on <b>Mill 2: Fri 26 Mar 09:50 to Mon 29 Mar 07:50" && ` + painted("faint", milling))
	b.await(`["late by 50m", "queues for 1h 35m, behind A", "customer: <b>Tern"].every((part) => job.textContent.includes(part))` + noMarkup)
	b.press("Escape", "+")
	b.await(`job.textContent == "" && ` + view + ` != ` + whole)
	b.evaluate(`window.zoomed = ` + view)
	b.drag(at(0, "26T13:00+01:00"), at(0, "26T13:30+01:00"))
	b.await(view + ` != zoomed && job.textContent == ""`)
	b.press("0", "r")
	b.await(view + ` == ` + whole + ` && planBoard.rows.map((row) => row.name).join() == "A,</script><b>B"`)
	b.drag(at(0, "26T08:30+01:00"), at(0, "26T08:30+01:00"))
	b.await(`spoken.textContent.startsWith("A on Mill 1: Fri 26 Mar 07:35")`)
	b.press("/")
	b.call("Input.insertText", params{"text": "tern"})
	b.await(`found.textContent == "1 found" && spoken.textContent.includes("B on Saw")`)

	b.evaluate(`window.print = () => {}; document.getElementById("print-lists").click()`)
	b.call("Emulation.setEmulatedMedia", params{"media": "print"})
	b.await(`lists.children.length == 3 && document.body.innerText.startsWith("Saw") && lists.innerText.includes("Fri 26 Mar 09:20")` + noMarkup)
	b.call("Emulation.setEmulatedMedia", params{"media": ""})

	// The live page keeps the reader's place when it is brought up to date, and compares two solves.
	db, runner, handler := site(t, "")
	server := httptest.NewServer(handler)
	defer server.Close()
	for i, more := range []string{"", `, "downtime": [{"machine": "Mill 1", "from": "2027-03-26T08:00", "to": "2027-03-26T09:00"}]`} {
		db.Query(fmt.Sprintf(`select takt.submit('`+shafts+`')`, more))
		work(t, db, runner, int64(2+i))
	}
	b.call("Page.navigate", params{"url": server.URL + "/solves/3?against=2"})
	b.await(`document.readyState == "complete" && change.textContent.startsWith("Solve 2 had 50 minutes, with 1 job late") && comparison.innerText.includes("Newly late: A")`)
	b.evaluate(`comparison.querySelector("button.job").click()`)
	b.press("+")
	b.await(`job.textContent.includes("In the other plan it is finished on Fri 26 Mar 11:35") && ` + view + ` != ` + whole)
	b.evaluate(`window.zoomed = ` + view + `; verdict.textContent = ""; live.tag = ""`)
	b.await(`verdict.textContent != "" && ` + view + ` == zoomed && document.activeElement.id == "board-view" && spoken.textContent.startsWith("A on Saw")` + noMarkup)
}

// BenchmarkBoard measures what a frame costs the browser's main thread, while a plan of about 10,000 operations is
// panned with nearly all of its time in view.
func BenchmarkBoard(bench *testing.B) {
	b := openBrowser(bench, report(bench, sample.JSON(sample.Plant(1, 3100)), 1))
	b.await(`window.planBoard !== undefined`)
	b.evaluate(`planBoard.zoom(1.1)`)
	b.call("Performance.enable", params{"timeDomain": "threadTicks"})
	spent := func() float64 {
		return b.call("Performance.getMetrics", params{}).Get(`metrics.#(name=="TaskDuration").value`).Float()
	}
	before := spent()
	for pixels := 5; bench.Loop(); pixels = -pixels {
		b.evaluate(fmt.Sprintf(`planBoard.axis.pan(%d); planBoard.redraw(); new Promise(requestAnimationFrame)`, pixels))
	}
	bench.ReportMetric(1000*(spent()-before)/float64(bench.N), "cpu-ms/frame")
	bench.ReportMetric(b.evaluate(`planBoard.plan.machines.flatMap((machine) => machine.operations).length`).Float(), "operations")
}
