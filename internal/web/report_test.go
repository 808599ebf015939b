//go:build unix

package web_test

import (
	"fmt"
	"testing"
)

// ovenShop has one best plan: the fitter does A and then B, and the two share the oven. C is running at the plater.
const ovenShop = `{"problem": "shop", "start": "2027-03-01T06:00", "unit": "hour", "objective": "flow-time",
	"machines": [{"id": "Bench 1", "group": "Bench"}, {"id": "Oven", "load_limit": 10}, {"id": "Plater", "unlimited": true}],
	"resources": [{"id": "Fitter"}], "needs": [{"machine": "Bench", "resource": "Fitter"}],
	"jobs": [{"id": "A", "quantity": 4, "customer": "Müller Großhandel", "a": 1, "b": 2, "c": 3, "dock": "north"},
		{"id": "B", "quantity": 4, "customer": "Grosshandel Muller"}, {"id": "C", "customer": "Müller"}, {"id": "D"}],
	"operations": [{"job": "A", "machine": "Bench", "duration": 1, "pinned": "2027-03-01T06:00"}, {"job": "A", "machine": "Oven", "duration": 8},
		{"job": "B", "machine": "Bench", "duration": 1}, {"job": "B", "machine": "Oven", "duration": 8},
		{"job": "C", "machine": "Plater", "duration": 30, "running_on": "Plater"},
		{"job": "D", "machine": "Plater", "duration": 5, "release": "2027-03-02T01:00"}]}`

func TestTheReportInTheHand(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, report(t, []byte(ovenShop), 1e7))
	b.await(`planBoard.rows.map(({name, tracks}) => name + tracks).join() == "Bench 11,Oven1,Plater2,Fitter1"`)

	// A search takes words in any order and without accents, and hands the keys to the chart.
	b.evaluate(`document.getElementById("find").focus()`)
	b.call("Input.insertText", params{"text": "grosshandel müller"})
	b.await(`found.textContent == "2 found"`)
	b.press("Enter", "Enter")
	b.await(`found.textContent == "2 of 2" && document.activeElement.id == "board-view" && job.textContent.includes("Fitter")`)
	b.press("n")
	b.await(`spoken.textContent == "B on Oven: Mon 1 Mar 08:00 to Mon 1 Mar 16:00. Its load is 80% (8 of 10) full, with A"`)

	// A click leaves the page where it is, though the job's panel is out of sight. On a load it takes the next job.
	b.press("0")
	b.call("Emulation.setDeviceMetricsOverride", params{"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": false})
	b.await(`planBoard.narrow && document.documentElement.scrollWidth <= 390`)
	b.evaluate(`scrollTo(0, 0)`)
	b.drag(at(1, "01T12:00Z"), at(1, "01T12:00Z"))
	b.await(`spoken.textContent.startsWith("A on Oven") && scrollY == 0 && job.getBoundingClientRect().bottom > innerHeight`)

	// Two fingers that part zoom time.
	point := b.evaluate(at(2, "01T20:00Z")).Array()
	for i, phase := range []string{"touchStart", "touchMove", "touchMove"} {
		finger := func(side int) params {
			return params{"x": point[0].Float() + float64(side*25*(i+1)), "y": point[1].Float(), "id": side + 1}
		}
		b.call("Input.dispatchTouchEvent", params{"type": phase, "touchPoints": []params{finger(-1), finger(1)}})
	}
	b.call("Input.dispatchTouchEvent", params{"type": "touchEnd", "touchPoints": []params{}})
	b.await(`(({from, to, first, last}) => to - from < (last - first) / 2)(planBoard.axis) && visualViewport.scale == 1`)

	// A list has its name in the head that each page repeats, a load as one group, and all the planner's columns.
	choose := func(list, day string) {
		b.evaluate(fmt.Sprintf(`document.getElementById("list-machine").value = %q; document.getElementById("list-day").value = %q;
			planBoard.lists.show()`, list, day))
	}
	choose("1", "")
	b.await(`lists.querySelector("thead").innerText.includes("from Mon 01 Mar 2027") && lists.querySelectorAll("tbody").length == 1 &&
		["Oven", "80% (8 of 10)", "dock: north"].every((part) => lists.innerText.includes(part))`)
	choose("all", "0")
	b.await(`lists.children.length == 4 && lists.children[2].querySelectorAll("tbody").length == 1 && lists.innerText.includes("running")`)
	choose("all", "1")
	b.await(`lists.children.length == 1 && lists.querySelectorAll("tbody").length == 2 && lists.innerText.includes("Tue 2 Mar 2027")`)
}
