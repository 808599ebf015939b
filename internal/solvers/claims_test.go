package solvers

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"slices"
	"testing"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

var firstSeed = flag.Uint64("seed", 0, "of the first random instance in the tests against oracles and of invariance")

// family is a problem's oracle, and the instances that are hard for its search.
type family struct {
	oracle func(in *model.Instance, known int64) int64 // known is some schedule's cost, or search.NoObjective
	reach  func(machines int) int                      // the most jobs for the oracle; three-stage's takes a second, so it seldom gets 14
	hard   func(seed uint64, n, machines int) sample.Row
}

func unaided(oracle func(*model.Instance) int64) func(*model.Instance, int64) int64 {
	return func(in *model.Instance, _ int64) int64 { return oracle(in) }
}

func upTo(jobs int) func(int) int { return func(int) int { return jobs } }

var families = map[string]family{
	"total-tardiness": {unaided(tardinessBySets), upTo(20), func(seed uint64, n, _ int) sample.Row {
		return sample.Tardiness(seed, n, []int{4, 100, 1_000_000}[seed/7%3])
	}},
	"weighted-tardiness": {unaided(tardinessBySets), func(machines int) int { return max(20-2*machines, 14) }, func(seed uint64, n, machines int) sample.Row {
		return sample.Weighted(seed, n, machines, []float64{0, 0.3, 0.9}[seed/7%3])
	}},
	"max-lateness": {unaided(latenessBySets), upTo(17), func(seed uint64, n, _ int) sample.Row {
		if seed/7%3 == 0 {
			return sample.Partition(seed, n)
		}
		return sample.Lateness(seed, n, 2)
	}},
	"common-due-date": {unaided(tardinessBySets), upTo(15), func(seed uint64, n, machines int) sample.Row {
		return sample.CommonDue(seed, n, machines+1, int(seed/7%2), []int{20, 300, 1_000_000}[seed/7%3])
	}},
	"three-stage": {threeStageBySets, func(machines int) int { return map[bool]int{true: 14, false: 12}[machines == 1] }, func(seed uint64, n, _ int) sample.Row {
		if seed/7%4 == 0 {
			return sample.ThreeStage(seed, n, 40)
		}
		return sample.Kilns(seed, n, []string{"", "jobs", "machines"}[seed/7%3])
	}},
	"interval-durations": {intervalsBySets, upTo(16), func(seed uint64, n, _ int) sample.Row {
		switch seed / 7 % 4 {
		case 0:
			return sample.IntervalBlocks(seed, n, 1+int(seed%3), int(seed/3%4))
		case 1:
			return sample.Intervals(seed, n, 15)
		}
		return sample.CrowdedBlocks(seed, n)
	}},
}

func forEachFamily(t *testing.T, test func(*testing.T, *model.Spec, family)) {
	t.Helper()
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		if !problem.Spec.Routed() { // a shop has oracles of its own: see shop_test.go
			test(t, &problem.Spec, families[problem.Spec.Name])
		}
	})
}

// draw goes through hard and random instances, each with every twist, in any ten seeds in a row.
func (f family) draw(seed uint64, spec *model.Spec, n, machines int) sample.Row {
	instance := sample.Awkward(seed, spec, n, machines)
	if seed%2 == 0 {
		instance = f.hard(seed, n, machines)
	}
	sample.Twists[seed%uint64(len(sample.Twists))].Apply(seed, spec, instance)
	return instance
}

func atTheLimit(seed uint64) bool {
	return sample.Twists[seed%uint64(len(sample.Twists))].Name == "numbers at the limit"
}

func (f family) optimum(task *Task, known decimal.Decimal) decimal.Decimal {
	in := task.Instance
	if in.Goal.Name == "expected" {
		return in.Tick.Times(in.WeightTick).Times(decimal.Scale{Factor: 5, Places: 1}).Of(expectedBySets(in))
	}
	cost, ok := task.solver.Scale().Ticks(known)
	if !ok {
		cost = search.NoObjective
	}
	if optimum := f.oracle(in, cost); optimum != search.NoObjective {
		return task.solver.Scale().Of(optimum)
	}
	return decimal.None
}

// againstOracles has auto prove so many instances of each problem.
func againstOracles(t *testing.T, count uint64, jobs func(seed uint64, reach int) int) {
	t.Helper()
	forEachFamily(t, func(t *testing.T, spec *model.Spec, f family) {
		for seed := *firstSeed; seed < *firstSeed+count**rounds; seed++ {
			machines := 1 + int(seed/3%4)
			task := load(t, f.draw(seed, spec, jobs(seed, f.reach(machines)), machines))
			// Three-stage's cuts count to 38 bits, so at the limit it can tell the last few ticks apart only by trying.
			r, proves := fresh(search.Auto), spec.Name != "three-stage" || !atTheLimit(seed) || task.Instance.Jobs.Len <= 6
			if !proves {
				r.WorkLimit = 5_000_000
			}
			r.run(t, task).check(t, task, f.optimum(task, r.objective), proves)
		}
	})
}

func TestOraclesOnSmallInstances(t *testing.T) {
	againstOracles(t, 500, func(seed uint64, _ int) int { return 2 + int(seed/11%7) })
}

func TestOraclesOnMiddlingInstances(t *testing.T) {
	againstOracles(t, 50, func(seed uint64, reach int) int { return min(9+int(seed/11%5), reach-3) })
}

func TestOraclesOnLargeInstances(t *testing.T) {
	againstOracles(t, 10, func(seed uint64, reach int) int { return max(reach-int(seed%3), min(reach, 14)) })
}

func TestTheOraclesAgreeWithBruteForce(t *testing.T) {
	forEachFamily(t, func(t *testing.T, spec *model.Spec, f family) {
		for seed := range 60 * *rounds {
			n := map[bool]int{true: 6, false: 4}[spec.Park == model.OneMachine] - int(seed%3)
			task := load(t, f.draw(seed, spec, n, 2))
			if got, want := f.optimum(task, decimal.None), bruteForce(task); got != want {
				t.Fatalf("the oracle gives %q, and brute force %q\n%s", got, want, task.Instance.Body)
			}
		}
	})
}

// The shortlists bite only where a block has more jobs than they hold.
func TestCrowdedBlocks(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+300**rounds; seed++ {
		task := load(t, sample.CrowdedBlocks(seed, 11+int(seed%4)))
		r := fresh(task.problem.Algorithms()[seed/4%2]).run(t, task)
		r.check(t, task, families["interval-durations"].optimum(task, r.objective), true)
	}
}

// The rewards' bound comes into play only on instances that branching does not settle at once.
func TestCommonDueDateOnTightMachines(t *testing.T) {
	for seed, checked := uint64(0), uint64(0); checked < 2**rounds; seed++ {
		if seed > 200**rounds {
			t.Fatal("too few instances need that bound")
		}
		task, r := load(t, sample.CommonDue(seed, 13, 5, int(seed%3), 300)), fresh(search.Auto)
		r.WorkLimit = 2_000_000
		if slices.ContainsFunc(r.run(t, task).updates, func(u model.Update) bool { return u.Method == "rewards" }) {
			r.check(t, task, task.solver.Scale().Of(tardinessBySets(task.Instance)), false)
			checked++
		}
	}
}

// On each of these, a release of takt called a worse schedule optimal, or failed.
func TestPastFalseClaims(t *testing.T) {
	file, err := os.ReadFile("testdata/false-claims.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(file) {
		var c struct {
			Name     string
			Optimum  json.Number
			Instance json.RawMessage
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		t.Run(c.Name, func(t *testing.T) {
			in, err := Parse(c.Instance)
			if err != nil {
				t.Fatal(err)
			}
			task := Load(in)
			for _, algorithm := range task.problem.Algorithms() {
				fresh(algorithm).run(t, task).check(t, task, decimal.Decimal(c.Optimum), algorithm == search.Auto)
			}
		})
	}
}
