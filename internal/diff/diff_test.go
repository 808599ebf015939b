package diff

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"takt/internal/model"
	"takt/internal/solvers"
)

// scheduled times a plan whose machines take the operations listed for them.
func scheduled(t *testing.T, body string, lanes ...[]int) model.Scheduled {
	t.Helper()
	in, err := solvers.Parse([]byte(body))
	if err != nil {
		t.Fatal(err)
	}
	plan := model.Plan{Order: slices.Concat(lanes...), Machine: make([]int, in.Operations())}
	for machine, lane := range lanes {
		for _, operation := range lane {
			plan.Machine[operation] = machine
		}
	}
	_, schedule, err := solvers.Problems[slices.Index(solvers.Specs(), in.Spec)].Load(in).Evaluate(plan)
	if err != nil {
		t.Fatal(err)
	}
	return model.Scheduled{Instance: in, Schedule: schedule}
}

func expect(t *testing.T, before, after model.Scheduled, want string) {
	t.Helper()
	d, err := Compare(before, after)
	got := fmt.Sprintf("{%v %v %v %v %v}", d.Added, d.Removed, d.NewlyLate, d.NoLongerLate, d.Moved)
	if err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestJobsThatCameWentAndChanged(t *testing.T) {
	before := scheduled(t, `{"problem": "total-tardiness", "jobs": [{"id": "A", "duration": 2, "due": 4}, {"id": "B", "duration": 2, "due": 9},
		{"id": "C", "duration": 2, "due": 9}, {"id": "D", "duration": 2, "due": 2}, {"id": "E", "duration": 1, "due": 0}]}`, []int{0, 1, 2, 3, 4})
	after := scheduled(t, `{"problem": "shop", "jobs": [{"id": "N", "duration": 1, "due": 0}, {"id": "D", "duration": 2, "due": 2},
		{"id": "A", "duration": 2, "due": 4}, {"id": "B", "duration": 2, "due": 9}, {"id": "C", "duration": 2, "due": 9}]}`, []int{1, 0, 2, 3, 4})
	expect(t, before, after, "{[N] [E] [A] [D] [{1 D 1  {1 4} {1 1}}]}")
	expect(t, after, after, "{[] [] [] [] []}")
}

func TestOnlyLikeMachinesTradeNames(t *testing.T) {
	for tables, moves := range map[string]int{
		`"machines": 2`: 0,
		`"machines": 2, "downtime": [{"machine": 1, "from": 8, "to": 9}, {"machine": 2, "from": 8, "to": 9}]`: 0,
		`"machines": 2, "downtime": [{"machine": 1, "from": 8, "to": 9}]`:                                     3,
		`"machines": 2, "setups": [{"machine": 1, "from": "a", "to": "a", "duration": 1}]`:                    3,
		`"machines": [{}, {"start": 1}]`:    3,
		`"machines": [{}, {"family": "a"}]`: 3,
	} {
		body := `{"problem": "shop", "jobs": [{"duration": 1, "family": "a"}, {"duration": 2}, {"duration": 3}], ` + tables + "}"
		if d, _ := Compare(scheduled(t, body, []int{0, 1}, []int{2}), scheduled(t, body, []int{2}, []int{0, 1})); len(d.Moved) != moves {
			t.Errorf("%s: %v", tables, d.Moved)
		}
	}
}

func TestFinishedStepsAreNoMoves(t *testing.T) {
	route := func(job string, from int) (rows string) {
		for step := from; step <= 2; step++ {
			rows += fmt.Sprintf(`{"job": %q, "step": %d, "machine": %[2]d, "duration": 1},`, job, step)
		}
		return rows
	}
	shop := func(rows string) string {
		return `{"problem": "shop", "machines": 2, "operations": [` + strings.TrimSuffix(rows, ",") + "]}"
	}
	for _, field := range []string{"step", "note"} {
		named := strings.NewReplacer("step", field).Replace
		before := scheduled(t, named(shop(route("A", 1)+route("B", 1))), []int{0, 2}, []int{1, 3})
		expect(t, before, scheduled(t, named(shop(route("A", 2)+route("B", 1))), []int{1}, []int{0, 2}), "{[] [] [] [] []}")
	}
}

func TestEachStageOfALineCounts(t *testing.T) {
	const line = `{"problem": "three-stage", "jobs": [{"first": 1, "middle": 2, "last": 1}, {"first": 1, "middle": 3, "last": 1}]}`
	before, after := scheduled(t, line, []int{0}, []int{1}), scheduled(t, line, []int{1}, []int{0})
	expect(t, before, after, "{[] [] [] [] [{1 2 1  {first 2} {first 1}} {1 2 3  {last 2} {last 1}}]}")
}

// fewest tries every renaming of the machines, and every set of operations to leave alone.
func fewest(before, after [][]int, n int) (moves int) {
	moves = n
	var rename func(k int)
	rename = func(k int) {
		for i := k; i < len(after); i++ {
			after[k], after[i] = after[i], after[k]
			rename(k + 1)
			after[k], after[i] = after[i], after[k]
		}
		for set := 0; k == len(after) && set < 1<<n; set++ {
			rest := func(lane []int) []int {
				return slices.DeleteFunc(slices.Clone(lane), func(o int) bool { return set>>o&1 == 1 })
			}
			if count := bits.OnesCount(uint(set)); count < moves && slices.EqualFunc(before, after, func(a, b []int) bool { return slices.Equal(rest(a), rest(b)) }) {
				moves = count
			}
		}
	}
	rename(0)
	return moves
}

func TestTheMovesAreTheFewest(t *testing.T) {
	const n = 9
	random := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		machines := 1 + random.IntN(4)
		body := fmt.Sprintf(`{"problem": "common-due-date", "due": 1, "machines": %d, "jobs": [%s{"duration": 1}]}`, machines, strings.Repeat(`{"duration": 1},`, n-1))
		deal := func() [][]int {
			lanes := make([][]int, machines)
			for _, job := range random.Perm(n) {
				m := random.IntN(machines)
				lanes[m] = append(lanes[m], job)
			}
			return lanes
		}
		before, after := deal(), deal()
		if d, _ := Compare(scheduled(t, body, before...), scheduled(t, body, after...)); len(d.Moved) != fewest(before, after, n) {
			t.Fatal(before, after, d.Moved)
		}
	}
}
