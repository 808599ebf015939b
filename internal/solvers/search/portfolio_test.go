package search

import (
	"sync/atomic"
	"testing"

	"takt/internal/model"
)

func spin(meter *Meter) {
	for stop := false; !stop; {
		stop = meter.Spend(1000)
	}
}

func TestEffortGoesToWhatPays(t *testing.T) {
	run := NewRun(model.Settings{WorkLimit: 2_000_000_000}, 0, 0)
	var portfolio Portfolio
	run.Execute(func(run *Run) {
		run.Offer("first", 1<<60, model.Plan{})
		run.Prove("first", 0)
		run.Pursue(&portfolio,
			Method{Aim: Schedules, Turn: func(meter *Meter) bool { spin(meter); return true }},
			Method{Aim: Schedules, Turn: func(meter *Meter) bool {
				spin(meter)
				run.Offer("paying", run.Objective()/100*99, model.Plan{})
				return true
			}},
			Method{Aim: Bounds, Turn: func(meter *Meter) bool { spin(meter); return false }},
			Method{Aim: Schedules, Threads: 2, Turn: func(*Meter) bool { t.Error("a second copy ran on one thread"); return false }})
	})
	stalled, paying, ended := portfolio.Accounts[0].Work, portfolio.Accounts[1].Work, portfolio.Accounts[2].Work
	if paying < 3*stalled || paying > 5*stalled || ended > 2*shortestTurn {
		t.Errorf("work: %d stalled, %d paying, %d ended", stalled, paying, ended)
	}
}

func TestMethodsShareThreadsAndEnd(t *testing.T) {
	run := NewRun(model.Settings{Threads: 2}, 0, 0)
	var inside [3]atomic.Int32
	var turns [3]int
	methods := make([]Method, len(inside))
	for i := range methods {
		methods[i].Turn = func(meter *Meter) bool {
			if inside[i].Add(1) > 1 {
				t.Error("one method's turns overlap")
			}
			defer inside[i].Add(-1)
			spin(meter)
			turns[i]++
			return turns[i] < 30
		}
	}
	run.Execute(func(run *Run) { run.Pursue(new(Portfolio), methods...) })
	if reason, _ := run.Outcome(); reason != model.StopExhausted || turns != [3]int{30, 30, 30} {
		t.Errorf("ended as %s after %v turns", reason, turns)
	}
}

func TestEpilogueFollowsAProofButNotAStop(t *testing.T) {
	for _, stopped := range []bool{false, true} {
		run := NewRun(model.Settings{}, 0, 0)
		run.Execute(func(run *Run) {
			run.Offer("first", 5, model.Plan{Order: []int{0, 1}})
			if run.Prove("first", 5); stopped {
				run.Stop("")
			}
			run.Epilogue(100_000, func(meter *Meter) {
				spin(meter)
				run.Refine("worse", 6, model.Plan{Order: []int{2, 2}})
				run.Refine("equal", 5, model.Plan{Order: []int{1, 0}})
			})
		})
		reason, _ := run.Outcome()
		if first := run.Best().Order[0]; reason != model.StopOptimal || first == 2 || (first == 0) != stopped {
			t.Errorf("stopped %t: ended as %s with %v", stopped, reason, run.Best())
		}
	}
}
