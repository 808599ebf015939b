package anneal

import (
	"math"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/population"
)

// annealed runs an annealer for so many turns, and calls check after each.
func annealed(t *testing.T, shop *plant.Shop, hint *model.Plan, turns int, work int64, check func(*Annealer)) *search.Run {
	t.Helper()
	run := search.NewRun(model.Settings{}, 0, 0)
	run.Hint = hint
	run.Execute(func(run *search.Run) {
		best := incumbent.New(run, shop)
		a := New(best, population.New(best, new(population.State), Life(shop)), &State{Random: 1}, dispatch.NewTuner(best, new(dispatch.State)).First().Plan)
		for range turns {
			run.Turn(work, func() { a.Turn(run.Meter) })
			check(a)
		}
	})
	if reason, message := run.Outcome(); reason == model.StopError {
		t.Fatalf("%s\n%s", message, planttest.Describe(shop))
	}
	if plan := run.Best(); plan.Order != nil {
		if times, err := shop.Decode(plan.Order, plan.Machine); err != nil || shop.Total(times.Finished) != run.Objective() {
			t.Fatalf("the plan offered does not cost %d: %v\n%s", run.Objective(), err, planttest.Describe(shop))
		}
	}
	return run
}

func TestTimingWhatChangedAgreesWithTimingItAll(t *testing.T) {
	for seed := range uint64(240) {
		size := planttest.Size{Jobs: 12, Operations: 40, Machines: 1 + int(seed%4)}
		if seed%3 == 0 {
			size.Jobs = size.Operations // the sequencer's kind
		}
		shop := planttest.Random(seed, size)
		var hint *model.Plan
		if seed%5 == 0 {
			hint = &dispatch.ByDueDate(shop).Plan
		}
		annealed(t, shop, hint, 4, 200_000, func(a *Annealer) {
			fresh := newGraph(shop)
			fresh.load(a.plan())
			fresh.goal = a.goal
			fresh.price()
			for i := range a.n {
				got, want := &a.nodes[i], &fresh.nodes[i]
				if want.finish < plant.Never && (got.start != want.start || got.finish != want.finish || math.Abs(got.cost-want.cost) > 1e-6*math.Abs(want.cost)) {
					t.Fatalf("seed %d: operation %d runs %d to %d at a cost of %g, not %d to %d at %g",
						seed, i, got.start, got.finish, got.cost, want.start, want.finish, want.cost)
				}
			}
			plan := a.plan()
			if _, err := shop.Decode(plan.Order, plan.Machine); (err == nil) != (a.standing.breaches == 0) {
				t.Fatalf("seed %d: %d breaches, but the rules say %v", seed, a.standing.breaches, err)
			}
		})
	}
}

func TestFindsNearlyEverySmallOptimum(t *testing.T) {
	feasible, found := 0, 0
	for seed := range uint64(300) {
		shop := planttest.Small(seed)
		if optimum, _, _ := planttest.Optimum(shop); optimum != search.NoObjective {
			if feasible++; annealed(t, shop, nil, 1, 1_000_000, func(*Annealer) {}).Objective() == optimum {
				found++
			}
		}
	}
	if found*100 < feasible*97 {
		t.Errorf("found %d of %d optima", found, feasible)
	}
}
