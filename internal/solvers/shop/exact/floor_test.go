package exact

import (
	"flag"
	"iter"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/exact/floor"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/list"
)

var firstSeed = flag.Uint64("seed", 0, "of the first random shop with the floor's rules")

// vouch tests a solve that has ended against the oracle, and reports whether the oracle was sure.
func (o *outcome) vouch(t *testing.T, seed uint64, shop *plant.Shop, steps int) (sure bool) {
	t.Helper()
	if o.clash == nil && o.bound != o.objective {
		t.Fatalf("seed %d: it ends at %d, with the bound %d\n%s", seed, o.objective, o.bound, planttest.Describe(shop))
	}
	cost, plan, sure := planttest.Cheapest(shop, o.objective, steps)
	if plan != nil {
		t.Fatalf("seed %d: it ends at %d, but this costs %d: %+v\n%s", seed, o.objective, cost, plan, planttest.Describe(shop))
	}
	return sure
}

func TestTinyFloorsAgainstEveryTick(t *testing.T) {
	t.Parallel()
	shops, sure := 500**rounds, uint64(0)
	for seed := *firstSeed; seed < *firstSeed+shops; seed++ {
		shop := planttest.Tiny(seed)
		if shop.Features().Within(plant.Ordinary) {
			sure++
			continue
		}
		got := fresh().run(t, shop, 200_000_000, plenty)
		if !got.ended {
			t.Fatalf("seed %d: no end, from %d to %d\n%s", seed, got.bound, got.objective, planttest.Describe(shop))
		}
		if got.vouch(t, seed, shop, 20_000) {
			sure++
		}
	}
	if sure < shops*4/5 {
		t.Errorf("the oracle is sure of only %d in %d", sure, shops)
	}
}

// onFloor yields so many random shops of a size that have some rule of the floor, with their seeds.
func onFloor(count uint64, size planttest.Size, with, without planttest.Feature) iter.Seq2[uint64, *plant.Shop] {
	return func(yield func(uint64, *plant.Shop) bool) {
		for seed := *firstSeed; seed < *firstSeed+count**rounds; seed++ {
			shop := planttest.With(seed, size, planttest.Objectives[seed%5], planttest.Mixed(seed)&^without|with)
			if shop.Features().Has(plant.Floor) && !yield(seed, shop) {
				return
			}
		}
	}
}

func (o *outcome) finish(t *testing.T, seed uint64, shop *plant.Shop) *outcome {
	t.Helper()
	if !o.run(t, shop, 2_000_000_000, plenty).ended {
		t.Fatalf("seed %d: no end, from %d to %d\n%s", seed, o.bound, o.objective, planttest.Describe(shop))
	}
	return o
}

// Each rule comes with few others here, so that the oracle reaches a size at which time tables and edge finding bite.
func TestEachRuleAgainstEveryTick(t *testing.T) {
	t.Parallel()
	const people = planttest.Resources
	rules := []planttest.Feature{
		people, people | planttest.Unlimited, people | planttest.Duties, people | planttest.Setups,
		people | planttest.Mounted | planttest.Setups, planttest.Loads | planttest.Setups, planttest.Materials,
		planttest.Overlaps | planttest.Calendars, planttest.MaxWaits | planttest.Calendars, planttest.MoveCost,
		planttest.Earliness | planttest.Calendars, planttest.Setups | planttest.Forbidden | planttest.SetupCost,
	}
	others := planttest.Floor | planttest.Limits | planttest.Calendars | planttest.Setups
	for _, rule := range rules {
		sure := 0
		for seed, shop := range onFloor(10, planttest.Size{Jobs: 4, Operations: 7, Machines: 3}, rule|planttest.Brief, others) {
			if fresh().finish(t, seed, shop).vouch(t, seed, shop, 100_000) {
				sure++
			}
		}
		if sure < 3 {
			t.Errorf("the oracle is sure of only %d shops with the features %b", sure, rule)
		}
	}
}

// Beyond the oracle's reach, a search that is shown a valid plan must allow it, and end where one does that is not.
// That one is stopped and resumed on the way.
func TestLargerFloorsHaveOneOptimumFromAnyStart(t *testing.T) {
	t.Parallel()
	planted := 0
	for seed, shop := range onFloor(150, planttest.Size{Jobs: 5, Operations: 10, Machines: 3}, 0, 0) {
		alone := fresh()
		for i := 0; i < 4 && !alone.ended; i++ {
			alone.run(t, shop, 300_000, plenty)
		}
		if !alone.ended {
			alone.finish(t, seed, shop)
		}
		shown := dispatched(shop)
		if shown.objective == search.NoObjective {
			continue
		}
		planted++
		if shown.finish(t, seed, shop); shown.objective != alone.objective {
			t.Fatalf("seed %d: %d from a plan, %d from none\n%s", seed, shown.objective, alone.objective, planttest.Describe(shop))
		}
	}
	if planted < 50 {
		t.Errorf("only %d shops had a plan to show", planted)
	}
}

// dispatched is a solve that has just a first plan, if one is easily found.
func dispatched(shop *plant.Shop) *outcome {
	o, built := fresh(), list.NewDispatcher(shop).Dispatch(list.ByDueDate)
	if built != nil && shop.Check(built.Times) == nil {
		o.objective, o.plan = shop.Costs(built.Times).Sum(), incumbent.PlanOf(built.Times)
	}
	return o
}

func TestTheFloorsWorkDoesNotDependOnTheUnitOfTime(t *testing.T) {
	t.Parallel()
	const factor = 1_000_003
	var work, fineWork int64
	for seed, shop := range onFloor(150, planttest.Size{Jobs: 4, Operations: 7, Machines: 2}, 0, 0) {
		coarse, fine := fresh().finish(t, seed, shop), fresh().finish(t, seed, planttest.Scaled(shop, factor))
		work, fineWork = work+coarse.work, fineWork+fine.work
		if coarse.clash == nil && fine.objective > max(coarse.objective, coarse.objective*factor) {
			t.Fatalf("seed %d: %d, and %d in a finer unit\n%s", seed, coarse.objective, fine.objective, planttest.Describe(shop))
		}
	}
	if fineWork > 3*work {
		t.Errorf("the work is %d, and %d in a finer unit", work, fineWork)
	}
}

// A search of some jobs may prove that the whole shop has no plan, so it must allow all that they do in a whole plan.
func TestSomeJobsCanBePlannedIfAllCan(t *testing.T) {
	t.Parallel()
	for seed, shop := range onFloor(250, planttest.Size{Jobs: 4, Operations: 7, Machines: 2}, 0, 0) {
		whole := fresh().finish(t, seed, shop)
		if whole.clash != nil {
			continue
		}
		for operation, start := range whole.plan.Times.Start { // leave them nothing but that plan
			mode := *shop.Mode(whole.plan.Times, operation)
			if !shop.Operations[operation].Running || mode.Pinned != plant.Never {
				mode.Pinned = start
			}
			shop.Operations[operation].Modes = []plant.Mode{mode}
		}
		for _, jobs := range [][]int{{0}, {1, 2}, {0, 2, 3}} {
			m := floor.New(shop, jobs)
			e, answer := drive(m, m.Solver, m.Objective, m.Broken, plenty), searching
			for answer == searching {
				answer = e.advance()
			}
			if answer != solved {
				t.Fatalf("seed %d: the jobs %v clash, but this is a plan: %+v\n%s", seed, jobs, whole.plan.Times, planttest.Describe(shop))
			}
		}
	}
}

// Neighbourhoods grow until they are the whole shop, so the reviser must come to the optimum.
func TestTheReviserReachesTheOptimum(t *testing.T) {
	t.Parallel()
	improved := 0
	for seed, shop := range onFloor(100, planttest.Size{Jobs: 5, Operations: 9, Machines: 3}, 0, planttest.Limits) {
		first := dispatched(shop)
		if first.objective == search.NoObjective {
			continue
		}
		optimum := fresh().finish(t, seed, shop).objective
		run := search.NewRun(model.Settings{WorkLimit: 500_000_000}, plenty, 0)
		run.Inherit(first.objective, first.plan, optimum)
		state := &Neighbourhoods{Random: search.Random(seed), Sizes: [shapes]float64{4, 4, 4, 4}}
		run.Execute(func(run *search.Run) { NewReviser(run, shop, state, plenty).Turn(run.Meter) })
		if reason, message := run.Outcome(); reason != model.StopOptimal {
			t.Fatalf("seed %d: %s %s at %d; the optimum is %d\n%s", seed, reason, message, run.Objective(), optimum, planttest.Describe(shop))
		}
		if optimum < first.objective {
			improved++
		}
	}
	if improved < 30 {
		t.Errorf("only %d plans were to be improved", improved)
	}
}
