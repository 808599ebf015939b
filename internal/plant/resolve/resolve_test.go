package resolve_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"takt/internal/model"
	"takt/internal/solvers"
	shopproblem "takt/internal/solvers/shop"
)

func shop(t *testing.T, tables string) *model.Instance {
	t.Helper()
	in, err := solvers.Parse([]byte(`{"problem": "shop", ` + tables + "}"))
	if err != nil {
		t.Fatalf("%s\n%v", tables, err)
	}
	return in
}

// evaluateInOrder runs the operations as listed, each on its first machine.
func evaluateInOrder(in *model.Instance) (objective int64, schedule *model.Schedule, err error) {
	var plan model.Plan
	for o, operation := range in.Shop.Operations {
		plan.Order, plan.Machine = append(plan.Order, o), append(plan.Machine, int(operation.Modes[0].Machine))
	}
	return shopproblem.Problem.Load(in).Evaluate(plan)
}

// inOrder writes out the objective and the lanes of that plan.
func inOrder(t *testing.T, in *model.Instance) string {
	t.Helper()
	objective, schedule, err := evaluateInOrder(in)
	if err != nil {
		return err.Error()
	}
	text := fmt.Sprint(in.Goal.Name, " ", in.CostTick.Of(objective))
	for _, lane := range schedule.Lanes {
		text += "; " + lane.Machine + ":"
		for _, o := range lane.Operations {
			text += fmt.Sprintf(" %s/%s %s-%s", in.Jobs.ID(o.Job), in.Step(o), in.Tick.Of(o.Start), in.Tick.Of(o.Finish))
		}
	}
	return text
}

const berlin = `"start": "2027-03-26T06:00", "timezone": "Europe/Berlin", "unit": "minute", `

func TestShopsAreResolved(t *testing.T) {
	for name, c := range map[string][2]string{
		"a weekend, in which the clocks go forward": {berlin + `"machines": [{"id": "Saw"}, {"id": "Mill 1", "group": "Mill"}],
			"jobs": [{"id": "W", "item": "shaft", "quantity": 60, "due": "2027-03-26", "release": "2027-03-26T07:50", "weight": 3}],
			"operations": [{"item": "shaft", "step": 20, "machine": "Mill", "each": 6, "setup": 30}, {"item": "shaft", "step": 10, "machine": "Saw", "each": 2}],
			"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]`,
			"weighted-tardiness 9870; Saw: W/10 110-230; Mill 1: W/20 230-4370"},
		"jobs and machines are those named, and steps as listed": {`"start": 5, "operations": [{"job": "B", "step": "wash", "machine": "Y", "duration": 1, "wait": 2},
			{"job": 1, "machine": ["X", "Y"], "duration": 1}, {"job": "B", "step": "dry", "machine": "X", "duration": 1}]`,
			"makespan 9; Y: B/wash 5-6 1/ 6-7; X: B/dry 8-9"},
		"a job's own rows come before its item's": {`"jobs": [{"id": "A", "item": "i"}, {"id": "B", "item": "i"}, {"id": "C", "item": "j", "duration": 4}],
			"operations": [{"item": "i", "duration": 1}, {"job": "A", "duration": 2}]`, "makespan 7; 1: A/ 0-2 B/ 2-3 C/ 3-7"},
		"quantity × each keeps every digit": {`"jobs": [{"duration": 1, "quantity": 0.001, "each": 0.000123}]`, "makespan 1.000000123; 1: 1/ 0-1.000000123"},
		"the machine's setup, else its group's, else the general one, else the operation's": {`"machines": [{"id": "M", "group": "G", "family": "a"}],
			"jobs": [{"duration": 0, "family": "b"}, {"duration": 0, "family": "c"}, {"duration": 0, "family": "a"}, {"duration": 0, "family": "a", "setup": 7}, {"duration": 0, "setup": 1000}],
			"setups": [{"machine": "M", "from": "a", "to": "b", "duration": 1}, {"machine": "G", "from": "a", "to": "b", "duration": 2},
			{"machine": ["G"], "from": "b", "to": "c", "duration": 10}, {"from": "b", "to": "c", "duration": 20}, {"from": "c", "to": "a", "duration": 100}]`,
			"makespan 1111; M: 1/ 1-1 2/ 11-11 3/ 111-111 4/ 111-111 5/ 1111-1111"},
		"own shifts replace the general ones, dates add, and a bare date is a whole day down": {berlin + `"machines": 1,
			"jobs": [{"duration": 90, "pause": false}, {"duration": 60}], "downtime": [{"from": "2027-03-29"}],
			"shifts": [{"days": "mon-sun", "from": "00:00", "to": "24:00"}, {"machine": 1, "days": "fri-tue", "from": "06:00", "to": "07:00"}, {"date": "2027-03-28", "from": "07:00", "to": "07:30"}]`,
			"makespan 5760; 1: 1/ 2820-2910 2/ 5700-5760"},
		"the shift of the night before still runs": {berlin + `"jobs": [{"duration": 61}], "shifts": [{"days": "thu", "from": "22:00", "to": "07:00"}]`,
			"makespan 9541; 1: 1/ 0-9541"},
		"late jobs count by weight": {`"objective": "late-jobs", "jobs": [{"duration": 10, "due": 5, "weight": 0.5}, {"duration": 10, "due": 20}]`, "late-jobs 0.5; 1: 1/ 0-10 2/ 10-20"},
		"a clash is a breach, and no refusal": {`"operations": [{"job": "A", "duration": 5}, {"job": "B", "step": 10, "duration": 1, "pinned": 2}]`,
			`step "10" of job "B" cannot start when it is pinned`},
	} {
		if got := inOrder(t, shop(t, c[0])); got != c[1] {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c[1])
		}
	}
}

func TestAShopsTickIsNoFinerThanItNeeds(t *testing.T) {
	for tables, tick := range map[string]string{
		`"jobs": [{"quantity": 40, "each": 0.25, "due": 30}]`:                                                        "10",
		berlin + `"jobs": [{"duration": 420}], "downtime": [{"from": "2027-03-26T13:00", "to": "2027-03-26T20:00"}]`: "420",
		berlin + `"jobs": [{"duration": 480}], "shifts": [{"days": "mon", "from": "06:00", "to": "14:00"}]`:          "60",
	} {
		if got := shop(t, tables).Tick.Of(1); string(got) != tick {
			t.Errorf("%s: %s", tables, got)
		}
	}
}

func TestBadShopsAreRefusedByRowAndField(t *testing.T) {
	const mornings = berlin + `"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}], `
	for tables, want := range map[string]string{
		`"machines": [{"id": "Saw"}], "operations": [{"job": "A", "duration": 1, "machine": ["Saw", "Mil"]}]`:                                                             `operations, row 1, field "machine": "Mil" is not a machine or a group; add it to the machines, or use one of "Saw"`,
		`"machines": 2, "jobs": [{"duration": 1}], "downtime": [{"machine": 3, "from": 1, "to": 2}]`:                                                                      `downtime, row 1, field "machine": "3" is not a machine`,
		`"jobs": [{"duration": 1, "machine": []}]`:                                                                                                                        `job 1, field "machine": "[]" names no machine`,
		`"jobs": [{"id": "A", "duration": 1}], "operations": [{"job": "B", "duration": 1}]`:                                                                               `operations, row 1, field "job": "B" is not one of the jobs`,
		`"jobs": [{"id": "A", "item": "shaft"}]`:                                                                                                                          `job 1 ("A"), field "item": "shaft" has no operations`,
		`"jobs": [{"duration": 1, "after": "Z"}]`:                                                                                                                         `job 1, field "after": "Z" is not one of the jobs`,
		`"jobs": [{"duration": 1, "after": 2}, {"duration": 1, "after": 3}, {"duration": 1, "after": [2]}]`:                                                               `job 2, field "after": makes a cycle, in which each job waits for the next: "2", "3", "2"`,
		`"operations": [{"job": 1, "step": 10, "duration": 1}, {"job": 1, "step": "010", "duration": 2}]`:                                                                 `operations, row 2, field "step": "010" is also the step of row 1`,
		`"jobs": [{"duration": 1, "family": 1}], "setups": [{"from": 1, "to": 1, "duration": 1}, {"from": 1, "to": 1, "duration": 2}]`:                                    `setups, row 2, field "duration": "2" differs from row 1`,
		mornings + `"jobs": [{"duration": 1}], "downtime": [{"from": "2027-01-01", "to": "2099-01-01"}]`:                                                                  `machine 1: never works`,
		mornings + `"operations": [{"job": "A", "each": 481, "pause": false}]`:                                                                                            `operations, row 1, field "each": job "A" takes 481 minutes here and may not pause, but the longest unbroken stretch on "1" is 480 minutes`,
		mornings + `"jobs": [{"duration": 2000000}]`:                                                                                                                      `job 1, field "duration": job "1" takes 2000000 minutes here, which does not fit after its release within the limit of ten years`,
		mornings + `"jobs": [{"duration": 1000000}, {"duration": 1000000}]`:                                                                                               `machine 1: has more work than it can do within the limit of ten years`,
		mornings + `"machines": 2, "jobs": [{"duration": 1e6}, {"duration": 1e6}, {"duration": 1e6}]`:                                                                     `more work than the machines can do`,
		`"jobs": [{"item": 1}, {"item": 1}], "operations": [{"item": 1, "duration": 1, "wait": 3e18}]`:                                                                    `63 bits`,
		`"jobs": [{"each": 4e9, "quantity": 4e9}]`:                                                                                                                        `63 bits`,
		`"jobs": [` + strings.Repeat(`{"item": 1},`, 1000) + `{"item": 1}], "operations": [` + strings.Repeat(`{"item": 1, "each": 1},`, 999) + `{"item": 1, "each": 1}]`: `limit of 1000000 operations`,
		`"operations": [{"job": "A", "duration": 1}, {"job": "A", "duration": 1}], "frozen": [{"job": "A", "stage": 2, "machine": 1}]`:                                    `frozen, row 1, field "job": "A" waits for stage 1 of job "A", which is not frozen in an earlier row`,
		`"jobs": [{"duration": 1}], "frozen": [{"job": 1, "stage": 2, "machine": 1}]`:                                                                                     `frozen, row 1, field "stage": "2" is not a place in the job's route`,
		`"machines": 2, "jobs": [{"duration": 1, "machine": 2}], "frozen": [{"job": 1, "machine": 1}]`:                                                                    `frozen, row 1, field "machine": "1" is not a machine that can run job "1"`,
	} {
		if _, err := solvers.Parse([]byte(`{"problem": "shop", ` + tables + "}")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s\n got %v\nwant %s", tables, err, want)
		}
	}
}

func TestWhatAShopLeavesUnusedIsACaution(t *testing.T) {
	for tables, want := range map[string]string{
		`"jobs": [{"duration": 1, "customer": "x"}], "cautions": ["as given"]`:                                                                                               "as given",
		`"jobs": [{"duration": 1, "releaseDate": 4}]`:                                                                                                                        `"releaseDate"`,
		`"jobs": [{"id": "A", "duration": 9}], "operations": [{"job": "A", "duration": 1}]`:                                                                                  `"duration" is not used on jobs that have operations`,
		`"operations": [{"job": 1, "step": 20, "duration": 1}, {"job": 1, "step": "10a", "duration": 1}]`:                                                                    "run as they are listed",
		`"jobs": [{"duration": 1, "family": "red"}], "setups": [{"from": "Red", "to": "x", "duration": 1}]`:                                                                  "spelt differently",
		`"jobs": [{"duration": 1}], "setups": [{"from": "a", "to": "b", "duration": 1}]`:                                                                                     "the setups are not used",
		`"jobs": [{"duration": 1, "machine": "Saw"}], "downtime": [{"machine": "Swa", "from": 1, "to": 2}]`:                                                                  `no operation names the machine "Swa"`,
		berlin + `"jobs": [{"duration": 1}], "shifts": [{"date": "2027-03-27", "from": "06:00", "to": "14:00"}]`:                                                             "always works",
		berlin + `"jobs": [{"each": 0.000001, "quantity": 0.000001, "due": 0, "weight": 999}, {"duration": 0}], "shifts": [{"days": "fri", "from": "06:00", "to": "14:00"}]`: "of one minute, as costs",
	} {
		if got := shop(t, tables).Cautions; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: %q", tables, got)
		}
	}
}

func TestMachinesThatWorkAlikeShareACalendar(t *testing.T) {
	m := shop(t, berlin+`"machines": [{}, {"group": "G"}, {}, {}], "jobs": [{"duration": 1}], "shifts": [{"machine": 1, "days": "mon", "from": "06:00", "to": "14:00"},
		{"machine": "G", "days": "mon", "from": "06:00", "to": "14:00"}, {"machine": 3, "days": "tue", "from": "06:00", "to": "14:00"}]`).Shop.Machines
	if m[0].Calendar != m[1].Calendar || m[0].Calendar == m[2].Calendar || m[3].Calendar != nil {
		t.Error(m)
	}
}

// Away from the hours in which the clocks change, a machine works exactly when the wall clock shows a time in its shift.
func TestShiftsFollowTheWallClockForTenYears(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, zone := range []string{"Europe/Berlin", "America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu", "Africa/Casablanca"} {
		in := shop(t, `"start": "2033-07-01T09:10", "unit": "minute", "timezone": "`+zone+`", "jobs": [{"duration": 1}],
			"shifts": [{"days": "sat-mon", "from": "21:30", "to": "05:45"}]`)
		for range 20_000 {
			minute := random.Int64N(3650 * 24 * 60)
			at := in.Clock.Origin.Add(time.Duration(minute) * time.Minute)
			day, clock := at.Weekday(), at.Format("15:04")
			works := clock >= "21:30" && (day == time.Saturday || day <= time.Monday) || clock < "05:45" && day <= time.Tuesday
			if (in.Shop.Machines[0].Calendar.Opens(minute) == minute) != works {
				t.Fatal(at, works)
			}
		}
	}
}
