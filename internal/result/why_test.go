package result_test

import (
	"encoding/json"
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
