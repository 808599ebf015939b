package tabu

import (
	"math/rand/v2"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/population"
)

func suitedShop(seed uint64, size planttest.Size) *plant.Shop {
	objective := []plant.Objective{plant.Makespan, plant.MaxLateness}[seed%2]
	return planttest.With(seed, size, objective, planttest.Feature(seed/2*37)&planttest.Everything&^(planttest.Calendars|planttest.Limits))
}

func TestEveryStepLeavesTrueHeadsAndTails(t *testing.T) {
	steps := 0
	for seed := range uint64(300) {
		shop := suitedShop(seed, planttest.Size{Jobs: 8, Operations: 40, Machines: 4})
		first := dispatch.ByDueDate(shop).Plan
		w := newWalk(shop, search.Random(seed))
		w.begin(solutionOf(first.Order, first.Machine))
		for k := 0; k < 100 && w.advance(); k++ {
			var now solution
			w.store(&now)
			plan := now.plan()
			times, err := shop.Decode(plan.Order, plan.Machine)
			if err != nil || shop.Total(times.Finished) != w.objective {
				t.Fatalf("seed %d: the plan does not cost %d: %v", seed, w.objective, err)
			}
			fresh := newGraph(shop)
			fresh.load(&now)
			for i := range w.n {
				if w.nodes[i] != fresh.nodes[i] || w.nodes[i].finish != times.Finish[i] {
					t.Fatalf("seed %d: operation %d is %+v, not %+v", seed, i, w.nodes[i], fresh.nodes[i])
				}
			}
			steps++
		}
	}
	if steps < 15_000 {
		t.Errorf("only %d steps were taken", steps)
	}
}

// A walk has no move only where its path proves the plan optimal. In a square job shop that is all but never.
func TestAWalkClimbsOutOfEveryMinimum(t *testing.T) {
	const size = 12
	for seed := range uint64(20) {
		random, shop := search.Random(seed), &plant.Shop{Objective: plant.Makespan, Machines: make([]plant.Machine, size)}
		for job := range size {
			shop.Jobs = append(shop.Jobs, plant.Job{First: job * size, Last: job*size + size - 1, Weight: 1, Due: plant.Never, Deadline: plant.Never})
			for _, machine := range rand.New(rand.NewPCG(seed, uint64(job))).Perm(size) {
				mode := plant.Mode{Machine: int32(machine), Family: plant.NoFamily, Work: 1 + int64(random.Below(99)), Pinned: plant.Never}
				shop.Operations = append(shop.Operations, plant.Operation{Job: job, Modes: []plant.Mode{mode}})
			}
		}
		first := dispatch.ByDueDate(shop).Plan
		w := newWalk(shop, random)
		w.begin(solutionOf(first.Order, first.Machine))
		for range 5000 {
			if !w.advance() {
				t.Fatalf("seed %d: no move after %d steps, at a makespan of %d", seed, w.step, w.objective)
			}
		}
	}
}

func TestThePopulationFindsNearlyEverySmallOptimum(t *testing.T) {
	const shops = 100
	found := 0
	for seed := range uint64(shops) {
		shop := suitedShop(seed, planttest.Size{Jobs: 4, Operations: 8, Machines: 3})
		optimum, _, _ := planttest.Optimum(shop)
		run := search.NewRun(model.Settings{WorkLimit: 2_000_000}, 0, 0)
		run.Execute(func(run *search.Run) {
			best := incumbent.New(run, shop)
			dispatch.NewTuner(best, new(dispatch.State)).First()
			New(best, population.New(best, new(population.State), Life), 1).Turn(run.Meter)
		})
		if reason, message := run.Outcome(); reason == model.StopError || run.Objective() < optimum {
			t.Fatalf("seed %d: %d against the optimum %d; %s", seed, run.Objective(), optimum, message)
		} else if run.Objective() == optimum {
			found++
		}
	}
	if found < shops*95/100 {
		t.Errorf("found %d of %d optima", found, shops)
	}
}
