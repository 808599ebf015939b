package resolve_test

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/plant"
	"takt/internal/solvers"
)

// turners has two lathes, two turners on the early shift and one on the late, and one setter.
const turners = `"start": "2027-03-01T06:00", "unit": "hour", "shifts": [{"days": "mon-fri", "from": "06:00", "to": "22:00"},
	{"resource": "Turners", "days": "mon-fri", "from": "06:00", "to": "14:00", "count": 2},
	{"resource": "Turners", "days": "mon-fri", "from": "14:00", "to": "22:00", "count": 1}],
	"machines": [{"id": "L1", "group": "Lathe"}, {"id": "L2", "group": "Lathe"}], "resources": [{"id": "Turners"}, {"id": "Setter"}],
	"needs": [{"machine": "Lathe", "resource": "Turners", "during": "run"}, {"machine": "Lathe", "resource": "Setter", "during": "setup"}],
	"jobs": [{"id": "A", "machine": "L1", "duration": 14, "setup": 1}, {"id": "B", "machine": "L2", "duration": 9, "setup": 1}]`

// Each answer is worked by hand, for the operations in the order in which they are listed.
var floorShops = map[string][2]string{
	"the second post stands over the late shift": {turners, "makespan 27; L1: A/ 1-15; L2: B/ 2-27"},
	"half a minder each": {`"machines": 3, "resources": [{"id": "M"}], "needs": [{"resource": "M", "amount": 0.5}],
		"jobs": [{"machine": 1, "duration": 2}, {"machine": 2, "duration": 3}, {"machine": 3, "duration": 1}]`,
		"makespan 3; 1: 1/ 0-2; 2: 2/ 0-3; 3: 3/ 2-3"},
	"a mould stays on its press": {`"machines": 2, "resources": [{"id": "Mould", "mounted": true}], "needs": [{"resource": "Mould"}],
		"jobs": [{"machine": 1, "duration": 1}, {"machine": 1, "duration": 1, "release": 5}, {"machine": 2, "duration": 1}]`,
		"makespan 7; 1: 1/ 0-1 2/ 5-6; 2: 3/ 6-7"},
	"a supplier takes all at once": {`"machines": [{"id": "Plater", "unlimited": true}], "jobs": [{"duration": 5}, {"duration": 4}]`,
		"makespan 5; Plater: 1/ 0-5 2/ 0-4"},
	"what is done is gone, and a share is rounded up": {`"jobs": [{"id": "A", "quantity": 3}, {"id": "B"}, {"id": "C", "after": "B"}],
		"operations": [{"job": "A", "step": 1, "duration": 9, "wait": 9, "done_quantity": 3}, {"job": "A", "step": 2, "duration": 1, "done_quantity": 2},
		{"job": "B", "duration": 7, "done_quantity": 1}, {"job": "C", "duration": 1}]`, "makespan 1.333334; 1: A/2 0-0.333334 C/ 0.333334-1.333334"},
	"what runs has no setup, no release and no earlier step": {`"jobs": [{"id": "A", "release": 50}],
		"operations": [{"job": "A", "step": 1, "machine": "X", "duration": 9}, {"job": "A", "step": 2, "machine": ["X", "Y"], "duration": 2, "setup": 5, "running_on": "Y"},
		{"job": "A", "step": 3, "machine": "X", "duration": 1, "release": 4}]`, "makespan 5; X: A/3 4-5; Y: A/2 0-2"},
	"steel comes, and a part is made": {`"machines": 2, "stock": [{"material": "steel", "quantity": 5}, {"material": "steel", "at": 4}],
		"needs": [{"job": 1, "material": "steel", "each": 3}, {"job": 2, "material": "part", "amount": 2}],
		"jobs": [{"machine": 1, "quantity": 2, "duration": 1, "wait": 1, "makes": "part"}, {"machine": 2, "duration": 1}]`,
		"makespan 7; 1: 1/ 4-5; 2: 2/ 6-7"},
	"a load is as full as may be": {`"machines": [{"id": "Oven", "load_limit": 1}],
		"jobs": [{"duration": 4, "load_size": 0.5}, {"duration": 3, "load_size": 0.5}, {"duration": 2, "load_size": 0.25}]`,
		"makespan 6; Oven: 1/ 0-4 2/ 0-4 3/ 4-6"},
	"a quick step waits so as not to run dry": {`"jobs": [{"id": "A", "quantity": 10}], "operations": [
		{"job": "A", "machine": "X", "each": 2, "transfer_quantity": 2, "wait": 1}, {"job": "A", "machine": "Y", "each": 1}]`,
		"makespan 23; X: A/ 0-20; Y: A/ 13-23"},
	"paint is put off until the oven can follow": {`"machines": [{"id": "Paint"}, {"id": "Oven", "start": 10}], "operations": [
		{"job": "A", "machine": "Paint", "duration": 2, "max_wait": 3}, {"job": "A", "machine": "Oven", "duration": 1}]`,
		"makespan 11; Paint: A/ 5-7; Oven: A/ 10-11"},
	"the most specific changeover applies, and setups cost": {`"setup_cost": 0.5, "machines": [{"family": "a"}],
		"jobs": [{"duration": 0, "family": "b"}, {"duration": 0, "family": "b"}, {"duration": 0, "family": "c"}, {"duration": 0, "family": "a"}],
		"setups": [{"from": "*", "to": "*", "duration": 100}, {"from": "*", "to": "b", "duration": 2}, {"from": "a", "to": "*", "duration": 1},
		{"from": "*", "to": "c", "duration": 10}]`, "makespan 166.5; 1: 1/ 1-1 2/ 1-1 3/ 11-11 4/ 111-111"},
	"a forbidden change": {`"jobs": [{"duration": 1, "family": "black"}, {"duration": 1, "family": "white"}],
		"setups": [{"from": "black", "to": "white", "forbidden": true}]`, `job "2" follows a family that it may not`},
	"a job waits rather than be early": {`"jobs": [{"duration": 1, "due": 10, "early_weight": 0.25, "early_window": 2}]`,
		"weighted-tardiness 0; 1: 1/ 7-8"},
	"one move, and one row that names nothing open": {`"move_cost": 30, "jobs": [{"duration": 1}, {"duration": 1}, {"duration": 1}],
		"former": [{"job": 3, "machine": 1}, {"job": 1, "machine": 1}, {"job": "gone", "machine": 1}, {"job": 2, "machine": 1}]`,
		"makespan 33; 1: 1/ 0-1 2/ 1-2 3/ 2-3"},
	"a move keeps its worth in a finer unit": {`"unit": "hour", "move_cost": 1, "jobs": [{"duration": "20m"}], "former": [{"job": 1, "machine": "gone"}]`,
		"makespan 80; 1: 1/ 0-20"},
}

func TestTheRulesOfTheFloorAreResolved(t *testing.T) {
	for name, c := range floorShops {
		if got := inOrder(t, shop(t, c[0])); got != c[1] {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c[1])
		}
	}
}

// Each of those plans is spoilt in one way, which the check must name.
func TestTheCheckNamesEachRuleOfTheFloor(t *testing.T) {
	slide := func(operation int, by int64) func(*plant.Timetable) {
		return func(t *plant.Timetable) {
			t.Start[operation], t.Finish[operation] = t.Start[operation]+by, t.Finish[operation]+by
		}
	}
	for _, c := range []struct {
		shop, want string
		spoil      func(*plant.Timetable)
	}{
		{"the second post stands over the late shift", "wrong working time", func(t *plant.Timetable) { t.Finish[1] = 11 }},
		{"the second post stands over the late shift", `more of "Setter"`, func(t *plant.Timetable) { t.SetupStart[1], t.SetupFinish[1] = 0, 1 }},
		{"the second post stands over the late shift", "lacks what row 2", func(t *plant.Timetable) { t.Uses[0] = t.Uses[0][:1] }},
		{"half a minder each", `more of "M"`, slide(2, -1)},
		{"a mould stays on its press", `more of "Mould"`, slide(2, -4)},
		{"what runs has no setup, no release and no earlier step", "does not go on at once", slide(0, 1)},
		{"what runs has no setup, no release and no earlier step", "before its release", slide(1, -1)},
		{"steel comes, and a part is made", `enough "steel"`, slide(0, -1)},
		{"steel comes, and a part is made", `enough "part"`, slide(1, -1)},
		{"a load is as full as may be", "with its load", func(t *plant.Timetable) { t.Finish[1] = 3 }},
		{"a load is as full as may be", "too large a load", func(t *plant.Timetable) { t.Load[2], t.Start[2], t.Finish[2] = 1, 0, 4 }},
		{"a quick step waits so as not to run dry", "runs out of pieces", slide(1, -1)},
		{"a quick step waits so as not to run dry", "before its first pieces", slide(1, -9)},
		{"paint is put off until the oven can follow", "waits too long", slide(0, -1)},
	} {
		in := shop(t, floorShops[c.shop][0])
		_, schedule, err := evaluateInOrder(in)
		if err != nil {
			t.Fatal(err)
		}
		times := in.Timetable(schedule)
		c.spoil(times)
		if got := fmt.Sprint(in.Shop.Breaches(times)); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.shop, got, c.want)
		}
	}
}

func TestBadFloorsAreRefusedByRowAndField(t *testing.T) {
	const one, crew = `"jobs": [{"id": "A", "duration": 1}], `, `"resources": [{"id": "Crew"}], `
	const early = `"days": "mon-fri", "from": "06:00", "to": "14:00"`
	for _, c := range [][2]string{
		{one + `"needs": [{"resource": "Nobody"}]`, `needs, row 1, field "resource": "Nobody" is not a resource`},
		{one + crew + `"needs": [{"resource": "Crew", "amount": 2}]`, `needs, row 1, field "amount": "2" can never be met for job "A" on "1"`},
		{one + `"resources": [{"id": "Crew", "capacity": 0}], "needs": [{"resource": "Crew", "amount": 0.5}]`, `can never be met`},
		{berlin + one + crew + `"needs": [{"resource": "Crew"}], "shifts": [{` + early + `}, {"resource": "Crew", "days": "sun", "from": "06:00", "to": "14:00"}]`,
			`it is never on duty for long enough while the machine works`},
		{berlin + one + crew + `"needs": [{"resource": "Crew", "amount": 0.5}], "shifts": [{"resource": "Crew", "count": 0, ` + early + `}]`, `can never be met`},
		{one + crew + `"needs": [{"resource": "Crew", "during": "always"}]`, `field "during": "always" is not a part`},
		{one + crew + `"needs": [{"job": "B", "resource": "Crew"}]`, `needs, row 1, field "job": "B" is not one of the jobs`},
		{berlin + one + crew + `"shifts": [{"resource": "Crow", "count": 2, ` + early + `}]`, `shifts, row 1, field "resource": "Crow" is not a resource`},
		{berlin + one + crew + `"shifts": [{"resource": "Crew", "count": 1.5, ` + early + `}]`, `field "count": "1.5" is not a number of people`},
		{berlin + one + crew + `"shifts": [{"count": 2, ` + early + `}]`, `names no "resource"`},
		{berlin + one + crew + `"shifts": [{"resource": "Crew", "count": 9000, ` + early + `}, {"resource": "Crew", "count": 9000, ` + early + `}]`, `limit of 10000 resources and posts`},
		{`"jobs": [{"duration": 1, "done_quantity": 1}, {"id": "B", "quantity": 5, "duration": 1, "done_quantity": 6}]`,
			`job 2 ("B"), field "done_quantity": "6" is more than the quantity`},
		{`"jobs": [{"duration": 1, "done_quantity": 1}, {"id": "B", "duration": 1, "after": "C"}]`, `job 2 ("B"), field "after"`},
		{`"jobs": [{"duration": 1, "done_quantity": 1}]`, `every job is finished`},
		{`"machines": 2, "operations": [{"job": "A", "duration": 1, "machine": 1, "running_on": 2}]`,
			`operations, row 1, field "running_on": "2" is not a machine that can run this step`},
		{`"machines": [{"load_limit": 4}], "jobs": [{"duration": 1, "quantity": 5}]`, `job 1, field "quantity": "5" is more than the load limit`},
		{`"machines": [{"load_limit": 4, "unlimited": true}], "jobs": [{"duration": 1}]`, `stands beside "unlimited"`},
		{one + `"needs": [{"material": "steel", "machine": 1}]`, `field "machine": "1" is only for a resource`},
		{one + `"move_cost": 1, "former": [{"job": "A", "machine": 1}, {"job": "A", "machine": 1}]`, `former, row 2, field "job"`},
	} {
		if _, err := solvers.Parse([]byte(`{"problem": "shop", ` + c[0] + "}")); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.200s\n got %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestANoteThatCannotBeANewFieldStaysANote(t *testing.T) {
	for _, c := range [][2]string{
		{`"jobs": [{"duration": 1, "done_quantity": 1}, {"duration": 1, "done_quantity": "some"}]`, `"done_quantity" of the jobs is kept as a note`},
		{`"jobs": [{"duration": 1, "Makes": "brackets"}]`, `"Makes" of the jobs is kept as a note`},
		{`"jobs": [{"duration": 1}], "machines": [{"load_limit": "2 t"}]`, `"2 t" is not a number`},
		{`"jobs": [{"duration": 1}], "resources": "see the intranet"`, `is not a list of rows`},
		{`"jobs": [{"duration": 1}], "stock": [{"part": "x", "quantity": 3}]`, `has no row with a "material"`},
		{`"jobs": [{"duration": 1}], "downtime": [{"from": 5, "to": 6, "resource": "crane"}]`, `speaks of resources, and there are none`},
	} {
		in := shop(t, c[0])
		if len(in.Cautions) != 1 || !strings.Contains(in.Cautions[0], c[1]) || in.Shop.Features().Has(plant.Floor) {
			t.Errorf("%s: %q, %s", c[0], in.Cautions, in.Shop.Features())
		}
	}
}

func TestAnInstanceOfTheFirstRulesKeepsItsMeaning(t *testing.T) {
	const body = `{"problem": "shop", "needs": [{"resource": "X"}], "machines": [{"load_limit": 9}],
		"jobs": [{"duration": 2, "done_quantity": 1, "family": "a"}, {"duration": 3, "family": "b"}], "setups": [{"from": "*", "to": "*", "duration": 5}]}`
	in, err := parse.Stored(t.Context(), []byte(body), solvers.Specs(), parse.Meaning{Rules: model.FirstRules})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := inOrder(t, in), "makespan 5; 1: 1/ 0-2 2/ 2-5"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
