package solvers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

// seated starts one of a solve's sessions.
func seated(t *testing.T, task *Task, seat, seats int, work int64) *Session {
	t.Helper()
	start := fresh(search.Auto).Start
	start.Seed, start.Seat, start.WorkLimit = int64(seat+1), seat, work
	start.Partners = slices.Delete(search.Identity(seats), seat, seat+1)
	session, err := task.Start(t.Context(), start)
	if err != nil {
		t.Fatal(err)
	}
	return session
}

// exchange hands each session's postings to the others, and counts them by kind.
func exchange(t *testing.T, sessions []*Session, counts map[model.PostingKind]int) {
	t.Helper()
	for seat, sender := range sessions {
		for _, posting := range sender.Postings(true, 1<<20) {
			posting.Worker = fmt.Sprint("seat ", seat)
			counts[posting.Kind]++
			for _, receiver := range sessions {
				if receiver == sender {
					continue
				}
				if err := receiver.Receive(posting); err != nil {
					t.Fatalf("a %s by %s was refused: %v", posting.Kind, posting.Method, err)
				}
			}
		}
	}
}

// together runs so many sessions, which trade as fast as they can until the leader ends.
func together(t *testing.T, task *Task, seats int, work int64) (*result, map[model.PostingKind]int) {
	t.Helper()
	var sessions []*Session
	for seat := range seats {
		sessions = append(sessions, seated(t, task, seat, seats, work))
	}
	counts := map[model.PostingKind]int{}
	for running := true; running; exchange(t, sessions, counts) {
		select {
		case <-sessions[0].Done():
			running = false
		case <-time.After(100 * time.Microsecond):
		}
	}
	for _, helper := range sessions[1:] {
		helper.Stop("")
		<-helper.Done()
		if reason, message := helper.Outcome(); reason == model.StopError {
			t.Fatalf("a helper failed: %s\n%.2000s", message, task.Instance.Body)
		}
	}
	return fresh(search.Auto).collect(t, sessions[0]), counts
}

// Schedules and bounds arrive at any moment, even in a search that has one thread.
func TestSessionsThatTradeProveTheSameOptimum(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		tasks := []*Task{load(t, middling[problem.Spec.Name])}
		for seed := range 8 * *rounds {
			tasks = append(tasks, load(t, awkward(seed, problem, 8+int(seed%5), 1+int(seed%3))))
		}
		for _, task := range tasks {
			alone := fresh(search.Auto).run(t, task)
			leader, _ := together(t, task, 3, 0)
			leader.check(t, task, alone.objective, true)
		}
	})
}

func TestAShopsDaemonsShareAPopulationAndDivideTheProofs(t *testing.T) {
	t.Parallel()
	task := load(t, sample.JobShop(1, 15, 15, 99))
	_, counts := together(t, task, 2, 40_000_000)
	if counts[model.PostedMember] == 0 || counts[model.PostedSchedule] == 0 {
		t.Errorf("they traded %v", counts)
	}
	plant := load(t, sample.Plant(1, 30))
	leader, helper := seated(t, plant, 0, 2, 40_000_000), seated(t, plant, 1, 2, 40_000_000)
	led, helped := fresh(search.Auto).collect(t, leader), fresh(search.Auto).collect(t, helper)
	if led.Bound.Cmp(helped.Bound) <= 0 {
		t.Errorf("the bound is the leader's to raise, but it has %s and its helper %s", led.Bound, helped.Bound)
	}
}

func TestAPostingIsCheckedBeforeItIsBelieved(t *testing.T) {
	t.Parallel()
	task := load(t, sample.JobShop(1, 10, 10, 99))
	sender, receiver := seated(t, task, 1, 2, 5_000_000), seated(t, task, 0, 2, 1)
	<-sender.Done()
	before := fresh(search.Auto).collect(t, receiver)
	honest := sender.Postings(true, 0)[0]
	honest.Worker = "helper"
	with := func(change func(*model.Plan)) []byte {
		plan := sender.run.Best().Clone()
		change(&plan)
		return encodePlan(plan)
	}
	for fault, change := range map[string]func(*model.Posting){
		"it costs":        func(p *model.Posting) { p.Value = "1" },
		"unreadable":      func(p *model.Posting) { p.Body = p.Body[:len(p.Body)/2] },
		"repeated":        func(p *model.Posting) { p.Body = with(func(plan *model.Plan) { plan.Order[0] = plan.Order[1] }) },
		"cannot run it":   func(p *model.Posting) { p.Body = with(func(plan *model.Plan) { clear(plan.Machine) }) },
		"cannot be a bou": func(p *model.Posting) { p.Kind, p.Value = model.PostedBound, "1000000" },
	} {
		posting := honest
		change(&posting)
		if err := receiver.Receive(posting); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("got %v, want %q", err, fault)
		}
	}
	if objective, bound := receiver.Score(); objective != before.objective || bound != before.Bound {
		t.Fatalf("the session went to %s, %s", objective, bound)
	}
	if err := receiver.Receive(honest); err != nil {
		t.Fatal(err)
	}
	updates := receiver.Updates()
	if len(updates) != 1 || updates[0].Worker != "helper" || updates[0].Value != honest.Value {
		t.Errorf("an honest schedule gave %+v", updates)
	}
	if slices.ContainsFunc(receiver.Postings(true, 0), func(p model.Posting) bool { return p.Kind == model.PostedSchedule }) {
		t.Error("it posts another's schedule as its own")
	}
}

func TestAPlanWithPeopleTravelsWhole(t *testing.T) {
	t.Parallel()
	plant := sample.Plant(1, 30)
	plant["resources"] = []sample.Row{{"id": "A", "group": "setter"}, {"id": "B", "group": "setter"}}
	plant["needs"] = []sample.Row{{"resource": "setter", "during": "setup"}}
	task := load(t, plant)
	helper, leader := seated(t, task, 1, 2, 20_000_000), seated(t, task, 0, 2, 1)
	found := fresh(search.Auto).collect(t, helper)
	<-leader.Done()
	exchange(t, []*Session{leader, helper}, map[model.PostingKind]int{})
	got := fresh(search.Auto).collect(t, leader)
	if last := got.updates[len(got.updates)-1]; last.Worker == "" || len(got.Schedule.Uses) == 0 {
		t.Fatalf("no plan with people arrived: %s by %q", last.Kind, last.Worker)
	}
	if err := task.Verify(got.Schedule, found.objective); err != nil {
		t.Error(err)
	}
}
