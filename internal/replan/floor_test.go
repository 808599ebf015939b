package replan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"takt/internal/diff"
	"takt/internal/model"
	"takt/internal/plant/planttest"
	"takt/internal/replan"
	"takt/internal/sample"
	"takt/internal/timeline"
)

func TestWhatIsFrozenUnderTheRulesOfTheFloor(t *testing.T) {
	const machines = `{"problem": "shop", "unit": "hour", "machines": [{"id": "M"}, {"id": "N"}], `
	route := func(a1, a2, b string) string {
		return `"operations": [{"job": "A", "step": 1, "machine": "N", "duration": 1` + a1 + `},
			{"job": "A", "step": 2, "machine": "M", "duration": 2, "family": "a"` + a2 + `},
			{"job": "B", "step": 1, "machine": "M", "duration": 2, "family": "b"` + b + `}]`
	}
	old := solve(t, parse(t, machines+`"jobs": [{"id": "A", "due": 3}, {"id": "B", "due": 5}], `+route("", "", "")+"}"), nil)
	for _, c := range []struct{ tables, frozen, caution string }{
		{route("", "", ""), "A1 A2 B1", ""},
		{route(`, "done_quantity": 1`, "", ""), "A1 B1", ""}, // step 2 has become stage 1
		{route(`, "done_quantity": 1`, `, "done_quantity": 1`, ""), "B1", ""},
		{route(`, "running_on": "N"`, "", ""), "A2 B1", ""},
		{route("", "", `, "running_on": "M"`), "A1 A2", ""},
		{route("", `, "release": 9`, ""), "A1 B1", `released only after the frozen time: step "2" of job "A"`},
		{route("", "", "") + `, "needs": [{"job": "A", "material": "Bar"}], "stock": [{"material": "Bar", "at": 9}]`,
			"B1", `not enough "Bar" within the frozen time`},
		{route("", "", "") + `, "setups": [{"from": "a", "to": "b", "duration": 0, "forbidden": true}]`,
			"A1 B1", `the rules on forbidden changes: step "2" of job "A"`},
	} {
		in, err := replan.Freeze(t.Context(), old.Scheduled, parse(t, machines+c.tables+"}"), "4h", 0)
		if err != nil {
			t.Fatal(c, err)
		}
		var frozen []string
		for table, row := in.Table(model.Frozen), 0; row < table.Len; row++ {
			frozen = append(frozen, table.Text("job", row)+table.Value("stage", row).String())
		}
		cautions := strings.Join(in.Cautions, "\n")
		if strings.Join(frozen, " ") != c.frozen || !strings.Contains(cautions, c.caution) || c.caution == "" && cautions != "" {
			t.Errorf("%v\nfroze %q: %s", c, frozen, cautions)
		}
		solve(t, in, &old.Scheduled)
	}
}

func TestCostsAreInTheStatedUnit(t *testing.T) {
	const jobs = `"jobs": [{"id": "A", "duration": 1, "due": 0, "setup": 1}, {"id": "B", "duration": %s, "due": 0}]}`
	whole, thirds := fmt.Sprintf(jobs, "1"), fmt.Sprintf(jobs, `"20m"`)
	for _, c := range []struct {
		shop  string
		costs replan.Costs
		want  string
	}{
		{`"unit": "hour", ` + whole, replan.Costs{Move: "30m", Setup: "2"}, "0.5 2 hour"},
		{`"unit": "hour", ` + thirds, replan.Costs{Move: "2", Setup: "30m"}, "120 0.5 minute"}, // its results are in minutes
		{`"unit": "hour", "objective": "late-jobs", ` + thirds, replan.Costs{Move: "2", Setup: "3"}, "2 0.05 minute"},
		{`"unit": "hour", "objective": "late-jobs", ` + whole, replan.Costs{Move: "1h"}, "is not a time"},
		{whole, replan.Costs{Move: "1h"}, "have no unit"},
		{whole, replan.Costs{Setup: "-1"}, "is not a number from 0"},
	} {
		in, err := c.costs.Set(parse(t, `{"problem": "shop", `+c.shop))
		if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: %v", c, err)
		} else if err == nil && fmt.Sprint(in.Top.Value("move_cost", 0), " ", in.Top.Value("setup_cost", 0), " ", in.Clock.Unit) != c.want {
			t.Errorf("%v: %s", c, in.Body)
		}
	}
}

func TestAMoveMustSaveItsCost(t *testing.T) {
	const jobs = `{"problem": "total-tardiness", "jobs": [{"id": "A", "duration": 2, "due": %d}, {"id": "B", "duration": 2, "due": %d}]}`
	old := solve(t, parse(t, fmt.Sprintf(jobs, 2, 4)), nil)
	for cost, want := range map[string]string{"1": "1 1", "3": "2 0"} { // to swap them saves 2
		in, err := replan.Costs{Move: cost}.Set(parse(t, fmt.Sprintf(jobs, 4, 2)))
		if err != nil || !replan.LacksFormer(in) {
			t.Fatal(err)
		}
		in, err = replan.WithFormer(old.Scheduled, in)
		if err != nil {
			t.Fatal(err)
		}
		fresh := solve(t, in, &old.Scheduled)
		changes, _ := diff.Compare(old.Scheduled, fresh.Scheduled)
		if got := fmt.Sprint(fresh.objective, " ", len(changes.Moved)); got != want {
			t.Errorf("with a cost of %s: %s", cost, got)
		}
	}
}

// Plants that mix all the rules are replanned with their beginning frozen, and asked for a promise.
func TestReplanningAndPromisingOnTheFloor(t *testing.T) {
	for seed := range uint64(12) {
		plant := sample.Works(seed, 10)
		old := solve(t, parse(t, string(sample.JSON(plant))), nil)

		jobs, _ := plant["jobs"].([]sample.Row)
		plant["move_cost"], plant["jobs"] = 1e6, append(jobs, sample.Row{"id": "Rush", "machine": "Saw", "duration": 30, "due": "2027-03-25"})
		in, err := replan.WithFormer(old.Scheduled, parse(t, string(sample.JSON(plant))))
		if err == nil {
			in, err = replan.Freeze(t.Context(), old.Scheduled, in, "3h", 0)
		}
		if err != nil || len(in.Cautions) > 0 || in.Table(model.Frozen).Len == 0 {
			t.Fatal(seed, err, in.Cautions)
		}
		changes, _ := diff.Compare(old.Scheduled, solve(t, in, &old.Scheduled).Scheduled)
		if len(changes.Moved) > 0 || !slices.Equal(changes.Added, []string{"Rush"}) {
			t.Errorf("seed %d: %+v", seed, changes)
		}

		promised := promise(t, old, `{"operations": [{"job": "N", "machine": "Lathe", "duration": 45, "setup": 10}]}`)
		before, after := timeline.New(old.Instance, old.Schedule), timeline.New(promised.Instance, promised.Schedule)
		for i, was := range before.Jobs {
			if promised.Schedule.Tick.Of(after.Jobs[i+1].Finished).Cmp(old.Schedule.Tick.Of(max(was.Due, was.Finished))) > 0 {
				t.Errorf("seed %d: job %d is later", seed, i+1)
			}
		}
		if date := timeline.Dates(old.Instance, promised.Scheduled, promised.bound)[0]; date.Finish != promised.objective {
			t.Errorf("seed %d: the objective %s is not the flow time of %+v", seed, promised.objective, date)
		}
	}
}

// A promise says that no plan finishes an order before its earliest time. The oracle tries every plan.
func TestNoPlanBeatsAPromisesEarliestTime(t *testing.T) {
	const shop = `{"problem": "shop", "setup_cost": 3, "resources": [{"id": "P"}], "downtime": [{"resource": "P", "from": 3, "to": 5}],
		"machines": [{"id": "M"}, {"id": "N"}, {"id": "Oven", "load_limit": 9}, {"id": "Out", "unlimited": true}],
		"needs": [{"machine": "N", "resource": "P"}], "stock": [{"material": "Bar", "at": 2}],
		"jobs": [{"id": "Old", "machine": ["M", "Oven"], "duration": 3, "setup": 1, "due": 6, "early_weight": 2}]}`
	old, tight := solve(t, parse(t, shop), nil), 0
	for _, first := range []string{"", `, "transfer_quantity": 1`, `, "max_wait": 0`, `, "release": 2`, `, "done_quantity": 2`,
		`, "running_on": "M", "transfer_quantity": 1`} {
		for _, second := range []string{"M", "N", "Oven", "Out"} {
			for _, needs := range []string{"", `{"job": "New", "step": 2, "material": "Bar"}`} {
				promised := promise(t, old, fmt.Sprintf(`{"jobs": [{"id": "New", "quantity": 4}], "needs": [%s], "operations": [
					{"job": "New", "step": 1, "machine": "M", "each": 1%s}, {"job": "New", "step": 2, "machine": %q, "each": 1}]}`,
					needs, first, second))
				optimum, known := planttest.Oracle(promised.Instance.Shop)
				best := promised.Instance.CostTick.Of(optimum)
				date := timeline.Dates(old.Instance, promised.Scheduled, promised.bound)[0]
				unbounded := timeline.Dates(old.Instance, promised.Scheduled, "")[0]
				if !known || date.Earliest.Cmp(best) > 0 || date.Finish.Cmp(best) < 0 {
					t.Errorf("%s: the best is %s, but %+v", promised.Instance.Body, best, date)
				}
				if unbounded.Earliest == best {
					tight++
				}
			}
		}
	}
	if tight < 10 {
		t.Errorf("only %d estimates were tight", tight)
	}
}

func TestMorePeopleAndMaterial(t *testing.T) {
	old := solve(t, parse(t, `{"problem": "shop", "unit": "hour", "start": "2027-03-05T06:00", "machines": [{"id": "M"}, {"id": "N"}],
		"resources": [{"id": "Crew"}, {"id": "Jig"}], "stock": [{"material": "Bar", "at": 1}],
		"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"},
			{"resource": "Crew", "days": "mon-fri", "from": "06:00", "to": "14:00", "count": 1}],
		"needs": [{"resource": "Crew"}, {"job": "A", "resource": "Jig"}, {"job": "A", "material": "Bar"}, {"job": "B", "material": "Bar"}],
		"jobs": [{"id": "A", "machine": "M", "duration": 4, "due": 8}, {"id": "B", "machine": "N", "duration": 4, "due": 8}]}`), nil)
	crew, _ := replan.AnotherResource(old.Instance, 0)
	jig, _ := replan.AnotherResource(old.Instance, 1)
	bar, _ := replan.MaterialSooner(old.Scheduled, 0)
	evening, _ := replan.Evening(old.Scheduled, 1)
	for change, want := range map[*replan.Change]string{
		crew: "one more of Crew on each shift 0", jig: "one more Jig 65", bar: "Bar sooner: at the start, and not on Fri 05 Mar 07:00 0",
		evening: "an evening for N and its people: Fri 05 Mar 14:00–18:00 1",
	} {
		tried := solve(t, change.Instance, &old.Scheduled)
		if got := fmt.Sprint(change.Words, " ", tried.objective); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		if change != evening {
			continue
		}
		trimmed, err := replan.Trim(t.Context(), old.Scheduled, tried.Scheduled, tried.objective)
		if err != nil {
			t.Fatal(err)
		}
		var needed []string
		for _, stretch := range trimmed.Needed {
			needed = append(needed, stretch.Who()+" "+stretch.When())
		}
		if got := strings.Join(needed, ", "); got != "N Fri 05 Mar 14:00–15:00, Crew Fri 05 Mar 14:00–15:00" || !trimmed.Least {
			t.Error(got)
		}
	}
}
