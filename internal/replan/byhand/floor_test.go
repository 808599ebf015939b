package byhand_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"takt/internal/decimal"
	"takt/internal/input/option"
	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/replan/byhand"
	"takt/internal/result"
	"takt/internal/sample"
	"takt/internal/solvers"
)

const staffed = `{"problem": "shop", "unit": "hour",
	"machines": [{"id": "M"}, {"id": "N"}, {"id": "Oven", "load_limit": 2}, {"id": "Plater", "unlimited": true}],
	"resources": [{"id": "Early", "group": "Turners"}, {"id": "Late", "group": "Turners"}],
	"downtime": [{"resource": "Late", "from": 0, "to": 10}],
	"needs": [{"machine": ["M", "N"], "resource": "Turners"}],
	"operations": [{"job": "A", "step": 1, "machine": "M", "duration": 2}, {"job": "B", "step": 1, "machine": "N", "duration": 3},
		{"job": "A", "step": 2, "machine": "Oven", "duration": 4, "max_wait": 9}, {"job": "B", "step": 2, "machine": "Oven", "duration": 4},
		{"job": "A", "step": 3, "machine": "Plater", "duration": 5}, {"job": "B", "step": 3, "machine": "Plater", "duration": 5}]}`

func TestATableUnderTheRulesOfTheFloor(t *testing.T) {
	waitless := strings.Replace(staffed, `"duration": 2}`, `"duration": 2, "max_wait": 0}`, 1)
	waiting := strings.NewReplacer(`"duration": 2}`, `"duration": 2, "running_on": "M"}`,
		`"downtime": [`, `"downtime": [{"resource": "Early", "from": 0, "to": 1}, `).Replace(staffed)
	const header = "job,step,start,load,uses\n"
	for _, c := range []struct{ shop, rows, want string }{
		{staffed, "A,1 B,1 A,2 B,2 B,3 A,3", "A0 | B2 | A2 B6 | A6 B10"},
		{staffed, "A,1 B,1 A,2,,x B,2,,x A,3 B,3", "A0 | B2 | A5 B5 | A9 B9"},
		{waitless, "B,1 A,1 A,2,,x B,2,,x A,3 B,3", "A3 | B0 | A5 B5 | A9 B9"},
		{waitless, "B,1 A,1 B,2 A,2 A,3 B,3", "A5 | B0 | B3 A7 | B7 A11"},
		{staffed, "A,1 B,1,,,Late A,2 B,2 A,3 B,3", "A0 | B10 | A2 B13 | A6 B17"},
		{staffed, "A,1,3 B,1,0 A,2,6 B,2,6 A,3,10 B,3,10", "A3 | B0 | A6 B6 | A10 B10"},
		{waiting, "A,1,1 B,1,3 A,2,6 B,2,6 A,3,10 B,3,10", "A1 | B3 | A6 B6 | A10 B10"},
		{staffed, "A,1,0 B,1,1 A,2,6 B,2,6 A,3,10 B,3,10", `row 3: step "1" of job "B" starts 1 hour too soon, given when people`},
		{staffed, "A,1,0 B,1,2 A,2,6 B,2,7 A,3,11 B,3,11", `row 5: step "2" of job "B" starts before its machine is free`},
		{staffed, "A,1,0 B,1,2 A,2,6 B,2,6 A,3,20 B,3,10", `row 6: step "3" of job "A"`},
		{staffed, "A,1,,,Setter B,1 A,2 B,2 A,3 B,3", `row 2: "Setter" meets no need of step "1" of job "A" on "M"`},
	} {
		in := parse(t, c.shop)
		rows := readPlan(t, in, strings.NewReader(header+strings.ReplaceAll(c.rows, " ", "\n")))
		given, err := byhand.Score(in, rows)
		if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.rows, err)
		} else if err == nil && lanes(in, given.Schedule) != c.want {
			t.Errorf("%s: %s", c.rows, lanes(in, given.Schedule))
		}
		if _, err := byhand.Mend(t.Context(), in, rows); err != nil {
			t.Errorf("%s: %v", c.rows, err)
		}
	}
}

func readPlan(t *testing.T, in *model.Instance, file io.Reader) []plantable.Row {
	t.Helper()
	rows, err := plantable.ReadFile("-", file, option.Options{}, in.Clock.Origin)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func costOf(t *testing.T, in *model.Instance, schedule *model.Schedule) decimal.Decimal {
	t.Helper()
	_, cost, err := solvers.Load(in).Evaluate(schedule.Plan(in, in))
	if err != nil {
		t.Fatal(err)
	}
	return cost
}

func TestPlansOfTheFloorComeBackAsTheyAreAndCanBeMoved(t *testing.T) {
	var made, refused int
	for seed := range uint64(24) {
		plan := firstPlan(t, parse(t, string(sample.JSON(sample.Works(seed, 10)))))
		if plan.Schedule == nil {
			t.Fatalf("seed %d has no plan", seed)
		}
		assertComesBack(t, plan)
		random := rand.New(rand.NewPCG(seed, 0))
		for range 6 {
			if moveAtRandom(t, random, plan) {
				made++
			} else {
				refused++
			}
		}
	}
	if refused > made/3 {
		t.Errorf("%d moves were made, and %d refused", made, refused)
	}
}

// assertComesBack checks that a plan costs the same when it is scored from each of our files, and no more when it is retimed.
func assertComesBack(t *testing.T, plan model.Scheduled) {
	t.Helper()
	in, want := plan.Instance, costOf(t, plan.Instance, plan.Schedule)
	r := &result.Result{Instance: in, Schedule: plan.Schedule}
	for name, write := range map[string]func(io.Writer) error{"JSON": r.WriteJSON, "CSV": r.WriteCSV, "workbook": r.WriteWorkbook} {
		var file bytes.Buffer
		if err := write(&file); err != nil {
			t.Fatal(err)
		}
		given, err := byhand.Score(in, readPlan(t, in, &file))
		if err != nil {
			t.Errorf("%s: %v\n%.300s", name, err, in.Body)
		} else if got := costOf(t, in, given.Schedule); got != want {
			t.Errorf("%s: it costs %s, not %s\n%.300s", name, got, want, in.Body)
		}
	}
	if schedule, got := byhand.NewRetimer(plan).In(in); schedule == nil || got.Cmp(want) > 0 {
		t.Errorf("retimed, it costs %q, not %s\n%.300s", got, want, in.Body)
	}
}

// moveAtRandom puts an operation before another of its machine, and reports whether that could be done.
func moveAtRandom(t *testing.T, random *rand.Rand, plan model.Scheduled) bool {
	t.Helper()
	in, machine := plan.Instance, random.IntN(len(plan.Schedule.Lanes))
	work := plan.Schedule.Lanes[machine].Operations
	if len(work) < 2 || in.Shop.Machines[machine].Unlimited {
		return true
	}
	places := random.Perm(len(work))
	moving, other := work[places[0]], work[places[1]]
	move := byhand.Move{Job: in.Jobs.ID(moving.Job), Step: in.Step(moving), Before: in.Jobs.ID(other.Job)}
	given, err := move.Apply(plan)
	if err != nil {
		t.Log(err)
		return false
	}
	costOf(t, in, given.Schedule)
	if jobs := jobsBut(given.Schedule.Lanes[machine], -1); slices.Index(jobs, moving.Job) > slices.Index(jobs, other.Job) {
		t.Errorf("%+v: %v\n%.300s", move, jobs, in.Body)
	}
	return true
}
