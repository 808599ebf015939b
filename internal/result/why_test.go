package result_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

func TestWhyAJobIsLate(t *testing.T) {
	why, err := shafts(t).Explain("W2")
	if err != nil {
		t.Fatal(err)
	}
	const want = `W2 is finished on Mon 29 Mar 08:10, late by 10m.
It takes 73h 10m from its release: 8h being worked on, 15m waiting for setups, 1h 35m queueing, 63h with its machine closed and 20m in the waits of its route.
At Saw it queues for 1h 35m, behind W1.
With the shop to itself it could be finished on Mon 29 Mar 06:35.
`
	if got := written(t, why.WriteText).String(); got != want {
		t.Error(got)
	}
	encoded, _ := json.Marshal(why)
	if got := gjson.GetBytes(encoded, "[release,finish,tardiness,alone,parts,queued_behind]").Raw; got != `[0,4390,10,4295,`+
		`{"after":0,"closed":3780,"idle":0,"material":0,"queued":95,"resource":0,"setup":15,"waiting":20,"working":480},[{"job":"W1","machine":"Saw","stage":1,"queued":95}]]` {
		t.Error(got)
	}
}

func TestAJobThatWouldBeLateAloneIsSaidToBeSoFirst(t *testing.T) {
	r := shafts(t)
	job := &r.Timeline().Jobs[1]
	job.Due = 0
	if got := r.Story(job, r.Timeline().Account(job))[0]; got != "W2 would be late even with the shop to itself: it would be finished on Mon 29 Mar 06:35, and is due on Fri 26 Mar 06:00." {
		t.Error(got)
	}
}

func TestWhatHoldsAPlanUp(t *testing.T) {
	const want = "The plan is held up most by Saw (load 39%). " +
		"That is an estimate, from this order of work with one more of each; takt advise measures the gain."
	if got := strings.Join(shafts(t).Bottlenecks(), " "); got != want {
		t.Error(got)
	}
}

// A's own setup would make it late, but behind another job it needs little or none.
func TestAJobThatCanShareASetupIsNotCalledHopeless(t *testing.T) {
	for shop, rows := range map[string][]placed{
		`"machines": [{"id": "M", "family": "black"}],
		"setups": [{"from": "black", "to": "white", "duration": 90}, {"from": "black", "to": "grey", "duration": 5},
			{"from": "grey", "to": "white", "duration": 5}],
		"jobs": [{"id": "A", "family": "white", "duration": 10, "due": 30}, {"id": "B", "family": "grey", "duration": 5}]`: {
			{job: "A", stage: 1, machine: "M", setup: 90, start: 90, finish: 100}, {job: "B", stage: 1, machine: "M", start: 100, finish: 105}},
		`"machines": [{"id": "M"}],
		"jobs": [{"id": "A", "family": "x", "setup": 60, "duration": 10, "due": 30}, {"id": "B", "family": "x", "duration": 25}]`: {
			{job: "B", stage: 1, machine: "M", finish: 25}, {job: "A", stage: 1, machine: "M", start: 25, finish: 35}},
	} {
		r := planned(t, shopOf(t, shop), rows...)
		job, _ := explained(t, r, "A")
		plan, _ := explained(t, r, "")
		if !strings.Contains(job, "late by") || strings.Contains(job+plan, "shop to itself") {
			t.Error(job, plan)
		}
	}
}

func TestWhyTellsAnEmptyMachineABreakdownAndALateRelease(t *testing.T) {
	r := planned(t, shopOf(t, `"start": "2027-03-01T06:00", "unit": "hour", "machines": [{"id": "Mill"}],
		"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}],
		"downtime": [{"machine": "Mill", "from": "2027-03-02T06:00", "to": "2027-03-02T09:00", "cause": "spindle"}],
		"jobs": [{"id": "A", "duration": 3, "release": "2027-03-01T10:00", "due": "2027-03-01T12:00"}, {"id": "B", "duration": 2}]`),
		placed{job: "A", stage: 1, machine: "Mill", start: 4, finish: 7}, placed{job: "B", stage: 1, machine: "Mill", start: 7, finish: 28})
	text, _ := explained(t, r, "A")
	if !strings.HasPrefix(text, "A is released too late, on Mon 01 Mar 10:00: even with the shop to itself it would be finished on Mon 01 Mar 13:00") {
		t.Error(text)
	}
	text, why := explained(t, r, "B")
	expectAll(t, text+why.Get("[parts.queued,parts.idle,parts.closed,queued_behind.#.queued]").Raw, "[3,4,19,[3]]",
		"16h with its machine closed, 3h in downtime",
		"At Mill it stands for 4h with the machine open and empty, as that is kept for A, which the plan puts first.",
		"At Mill it loses 3h to downtime from Tue 02 Mar 06:00 to Tue 02 Mar 09:00 (spindle).")
}

// Late jobs queue longest at the saw, but only as the lathe could not take them sooner.
func TestALightlyLoadedMachineIsNotBlamed(t *testing.T) {
	var jobs []string
	var rows []placed
	for k := range int64(6) {
		id := fmt.Sprint("J", k)
		jobs = append(jobs, fmt.Sprintf(`{"id": %q, "item": "shaft", "due": 20}`, id))
		rows = append(rows, placed{job: id, stage: 1, machine: "Saw", start: 5 * k, finish: 5*k + 1},
			placed{job: id, stage: 2, machine: "Lathe", start: 5*k + 1, finish: 5*k + 6})
	}
	_, why := explained(t, planned(t, shopOf(t, `"jobs": [`+strings.Join(jobs, ",")+`], "operations": [
		{"item": "shaft", "machine": "Saw", "duration": 1}, {"item": "shaft", "machine": "Lathe", "duration": 5}]`), rows...), "")
	if got := why.Get("[holdups.#.name,machines.#.late_jobs_queue]").Raw; got != `[["Lathe"],[12,0]]` {
		t.Error(got)
	}
}

func TestTheReleaseOfARunningJobIsNotBlamed(t *testing.T) {
	r := planned(t, shopOf(t, `"jobs": [{"id": "A", "release": 50, "due": 10}], "operations": [
		{"job": "A", "step": 10, "machine": "M", "duration": 2, "running_on": "M"},
		{"job": "A", "step": 20, "machine": "M", "duration": 1, "release": 20}]`),
		placed{job: "A", stage: 1, machine: "M", finish: 2}, placed{job: "A", stage: 2, machine: "M", start: 20, finish: 21})
	text, _ := explained(t, r, "A")
	expectAll(t, text, "A has its step 20 released too late, at 20:", "It takes 21 from its release:",
		"At M it waits 18 for the release of its step 20, at 20.")
}
