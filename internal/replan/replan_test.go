package replan_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/timeline"
)

func parse(t *testing.T, body string) *model.Instance {
	t.Helper()
	in, err := solvers.Parse([]byte(body))
	if err != nil {
		t.Fatalf("%.400s\n%v", body, err)
	}
	return in
}

type solved struct {
	model.Scheduled
	objective, bound decimal.Decimal
}

func solve(t *testing.T, in *model.Instance, from *model.Scheduled) solved {
	t.Helper()
	start := solvers.Start{Settings: model.Settings{Algorithm: "auto", Seed: 1, WorkLimit: 5_000_000}, Memory: 16 << 20}
	if from != nil {
		start.Hint = new(from.Schedule.Plan(from.Instance, in))
	}
	session, err := solvers.Load(in).Start(t.Context(), start)
	if err != nil {
		t.Fatal(err)
	}
	<-session.Done()
	s := solved{Scheduled: model.Scheduled{Instance: in}}
	for _, update := range session.Updates() {
		if update.Schedule != nil {
			s.Schedule, s.objective = update.Schedule, update.Value
		} else if update.Kind == model.EventBound {
			s.bound = update.Value
		}
	}
	if s.Schedule == nil {
		t.Fatal(session.Outcome())
	}
	return s
}

func frozenJobs(in *model.Instance) (jobs string) {
	table := in.Table(model.Frozen)
	for row := range table.Len {
		jobs += table.Text("job", row)
	}
	return jobs
}

func TestWhatIsFrozenAndWhatIsReleased(t *testing.T) {
	old := solve(t, parse(t, `{"problem": "shop", "unit": "hour", "machines": [{"id": "M"}], "jobs": [{"id": "A", "duration": 2, "due": 2},
		{"id": "B", "duration": 2, "due": 4}, {"id": "C", "duration": 2, "due": 6}, {"id": "D", "duration": 2, "due": 8}]}`), nil)
	const m = `"machines": [{"id": "M"}, {"id": "N"}], `
	for _, c := range []struct{ window, tables, frozen, caution string }{
		{"0", `"jobs": [{"id": "A", "duration": 2, "machine": "M"}]`, "", ""},
		{"3", m + `"start": 1, "jobs": [{"id": "C", "duration": 2}, {"id": "B", "duration": 2}, {"id": "A", "duration": 1}]`, "AB", ""},
		{"181m", m + `"start": 1, "jobs": [{"id": "C", "duration": 2}, {"id": "B", "duration": 2}, {"id": "D", "duration": 1}]`, "BC", ""},
		{"1h", `"machines": [{"id": "N"}], "jobs": [{"id": "A", "duration": 2}]`, "", `"M" is gone: job "A"`},
		{"3h", m + `"jobs": [{"id": "A", "duration": 2, "machine": "N"}, {"id": "B", "duration": 2}]`, "B", `no longer a choice: job "A"`},
		{"3h", m + `"jobs": [{"id": "A", "duration": 2, "after": "X"}, {"id": "B", "duration": 2}, {"id": "X", "duration": 1}]`, "B", `not frozen must come first: job "A"`},
		{"3h", m + `"jobs": [{"id": "A", "duration": 2, "after": "B"}, {"id": "B", "duration": 2}]`, "", `contradicts the routes: job "B"`},
		{"5h", m + `"jobs": [{"id": "A", "duration": 2}, {"id": "B", "duration": 5}, {"id": "C", "duration": 1}, {"id": "X", "duration": 1, "machine": "M", "pinned": 3}]`,
			"AC", `pins and deadlines: job "B"`},
		{"3h", m + `"jobs": [{"id": "A", "duration": 2}, {"id": "B", "duration": 2}, {"id": "X", "duration": 1, "deadline": 0}]`, "AB", ""},
		{"3h", m + `"jobs": [{"id": "A", "duration": 2}], "downtime": [{"machine": "M", "from": 0, "to": 30}]`, "A", `"M" does not work`},
	} {
		in, err := replan.Freeze(t.Context(), old.Scheduled, parse(t, `{"problem": "shop", "unit": "hour", `+c.tables+"}"), c.window, 0)
		if err != nil {
			t.Fatal(c, err)
		}
		if cautions := strings.Join(in.Cautions, "\n"); frozenJobs(in) != c.frozen || !strings.Contains(cautions, c.caution) || c.caution == "" && cautions != "" {
			t.Errorf("%v\nfroze %q: %s", c, frozenJobs(in), cautions)
		}
	}
	for body, want := range map[string]string{
		`{"problem": "shop", "start": "2027-01-01", "jobs": [{"duration": "1h"}]}`:        "do not count time alike",
		`{"problem": "three-stage", "unit": "hour", "jobs": [{"first": 1, "middle": 1}]}`: "a shop cannot state",
	} {
		if _, err := replan.Freeze(t.Context(), old.Scheduled, parse(t, body), "1h", 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", body, err)
		}
	}
}

func TestWithNoTimeForTrialsAFreezeStillMakesWayForPins(t *testing.T) {
	old := solve(t, parse(t, `{"problem": "shop", "unit": "hour", "jobs": [{"id": "A", "duration": 2, "due": 2},
		{"id": "B", "duration": 2, "due": 4}, {"id": "C", "duration": 2, "due": 6}]}`), nil)
	pinned := parse(t, `{"problem": "shop", "unit": "minute", "jobs": [{"id": "A", "duration": 120}, {"id": "B", "duration": 120},
		{"id": "C", "duration": 120}, {"id": "X", "duration": 60, "pinned": 240}]}`)
	in, err := replan.Freeze(t.Context(), old.Scheduled, pinned, "5h", 4*time.Nanosecond)
	if err != nil {
		t.Fatal(err)
	}
	cautions := strings.Join(in.Cautions, "\n")
	if frozenJobs(in) != "AB" || !strings.Contains(cautions, "too short") || !strings.Contains(cautions, `its machine first: job "C"`) {
		t.Errorf("froze %q: %s", frozenJobs(in), cautions)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := replan.Freeze(stopped, old.Scheduled, pinned, "5h", time.Hour); !errors.Is(err, context.Canceled) {
		t.Errorf("when stopped: %v", err)
	}
}

func TestFrozenWorkGoesFirstAfterAReplan(t *testing.T) {
	plant := sample.Plant(1, 30)
	old := solve(t, parse(t, string(sample.JSON(plant))), nil)
	jobs, _ := plant["jobs"].([]sample.Row)
	plant["start"], plant["jobs"] = "2027-03-26T08:00", append(jobs, sample.Row{"id": "Rush", "item": 0, "weight": 100, "due": "2027-03-26T09:00"})
	in, err := replan.Freeze(t.Context(), old.Scheduled, parse(t, string(sample.JSON(plant))), "4h", 0)
	if err != nil || len(in.Cautions) > 0 || in.Table(model.Frozen).Len < 5 {
		t.Fatal(err, in.Cautions)
	}
	fresh := solve(t, in, &old.Scheduled)
	for m, lane := range old.Schedule.Lanes {
		for i, was := range lane.Operations {
			if old.Schedule.Tick.Of(was.Start).Float() >= 6*60 {
				break
			} else if now := fresh.Schedule.Lanes[m].Operations[i]; now.Job != was.Job || now.Stage != was.Stage {
				t.Errorf("%s: %v has given way to %v", lane.Machine, was, now)
			}
		}
	}
}

// With nothing begun yet, freezing only restates the instance, and any plan must cost what it did.
func TestOtherProblemsCostTheSameAsShops(t *testing.T) {
	bodies := []string{
		`{"problem": "common-due-date", "start": "2027-03-26T06:00", "due": "2027-03-26T07:00", "timezone": "Europe/Berlin", "unit": "hour", "downtime": 3,
			"machines": [{"start": "2027-03-26T05:40", "group": []}, {}], "jobs": [{"duration": 1, "wait": 9, "Family": []}, {"duration": 2, "each": 5}, {"duration": 0.5}]}`,
		`{"problem": "max-lateness", "jobs": [{"duration": "20m", "tail": "1h"}, {"duration": "1h", "due": "10m"}]}`,
		`{"problem": "max-lateness", "unit": "hour", "start": 1, "jobs": [{"duration": "20m", "tail": 1}, {"duration": 1.5, "tail": -2}]}`,
	}
	for _, spec := range solvers.Specs() {
		for seed := uint64(0); seed < 40 && slices.Contains([]string{"total-tardiness", "weighted-tardiness", "max-lateness", "common-due-date"}, spec.Name); seed++ {
			bodies = append(bodies, string(sample.JSON(sample.Awkward(seed, spec, 5, 2))))
		}
	}
	for _, body := range bodies {
		old := solve(t, parse(t, body), nil)
		in, err := replan.Freeze(t.Context(), old.Scheduled, old.Instance, "0", 0)
		if err != nil {
			t.Fatal(body, err)
		}
		solver := solvers.Problems[slices.Index(solvers.Specs(), in.Spec)].Load(in)
		cost, schedule, err := solver.Evaluate(old.Schedule.Plan(old.Instance, in))
		if err != nil || solver.Scale().Of(cost) != old.objective {
			t.Fatal(body, in.Body, old.objective, cost, err)
		}
		for m, lane := range schedule.Lanes {
			if !slices.EqualFunc(lane.Operations, old.Schedule.Lanes[m].Operations, func(a, b model.Operation) bool { return in.Tick.Of(a.Finish) == old.Schedule.Tick.Of(b.Finish) }) {
				t.Fatal(body, in.Body)
			}
		}
	}
}

func promise(t *testing.T, old solved, orders string) solved {
	t.Helper()
	body, err := replan.Promise(old.Scheduled, []byte(orders))
	if err != nil {
		t.Fatal(err)
	}
	return solve(t, parse(t, string(body)), &old.Scheduled)
}

func TestAPromiseUsesOnlyTheSlack(t *testing.T) {
	// A is late and cannot give way. B can, by 3 hours.
	old := solve(t, parse(t, `{"problem": "total-tardiness", "unit": "hour", "jobs": [{"id": "A", "duration": 4, "due": 1}, {"id": "B", "duration": 4, "due": 11}]}`), nil)
	for orders, want := range map[string]string{
		`{"jobs": [{"id": "N", "duration": 3}]}`:                         "N 7",
		`{"jobs": [{"duration": 3.5}]}`:                                  "new 1 11.5",
		`{"unit": "minute", "operations": [{"job": 9, "duration": 90}]}`: "9 5.5",
		`{"start": 20, "jobs": [{"id": "N", "duration": 3}]}`:            "N 23",
	} {
		fresh := promise(t, old, orders)
		date := timeline.Dates(old.Instance, fresh.Scheduled, fresh.bound)[0]
		if got := fmt.Sprint(date.Job, " ", date.Finish); got != want || date.Earliest.Cmp(date.Finish) > 0 {
			t.Errorf("%s: %+v", orders, date)
		}
	}
	for orders, want := range map[string]string{`{"jobs": [{"id": "A"}]}`: "is a job of the old solve", `{}`: "no orders", `{"jobs": [1]}`: "list of objects", `[]`: "JSON object"} {
		if _, err := replan.Promise(old.Scheduled, []byte(orders)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", orders, err)
		}
	}
}

func TestAPromiseMakesNoJobLateOrLater(t *testing.T) {
	old := solve(t, parse(t, string(sample.JSON(sample.Plant(2, 25)))), nil)
	fresh := promise(t, old, `{"jobs": [{"id": "N", "item": 1, "quantity": 30}, {"id": "O", "item": 2}], "operations": [{"item": 2, "machine": "Mill", "duration": 7}]}`)
	before, after := timeline.New(old.Instance, old.Schedule), timeline.New(fresh.Instance, fresh.Schedule)
	for i, was := range before.Jobs {
		if now := after.Jobs[i+2]; len(now.Route) != len(was.Route) || fresh.Schedule.Tick.Of(now.Finished).Cmp(old.Schedule.Tick.Of(max(was.Due, was.Finished))) > 0 {
			t.Errorf("%+v is now %+v", was, now)
		}
	}
	dates := timeline.Dates(old.Instance, fresh.Scheduled, fresh.bound)
	if len(dates) != 2 || dates[0].Finish.Float()+dates[1].Finish.Float() != fresh.objective.Float() || dates[0].EarliestAt.After(*dates[0].FinishAt) || len(after.Jobs[1].Route) != 1 {
		t.Errorf("%+v", dates)
	}
}
