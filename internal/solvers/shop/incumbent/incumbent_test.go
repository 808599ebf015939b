package incumbent

import (
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

// freeze fixes the first operations of the plan that takes them job by job, each on its first machine.
func freeze(shop *plant.Shop, count int) {
	for _, job := range shop.JobOrder() {
		for i := shop.Jobs[job].First; i <= shop.Jobs[job].Last && count > 0; i, count = i+1, count-1 {
			operation := &shop.Operations[i]
			operation.Modes = operation.Modes[:1]
			machine := &shop.Machines[operation.Modes[0].Machine]
			machine.Frozen = append(machine.Frozen, i)
		}
	}
}

func TestThawingKeepsTheOptimum(t *testing.T) {
	for seed := range uint64(1500) {
		shop := planttest.Small(seed)
		freeze(shop, 1+int(seed%5))
		want, _, _ := planttest.Optimum(shop)
		got, order, machine := planttest.Optimum(Thaw(shop))
		if got != want {
			t.Fatalf("seed %d: the optimum is %d, and thawed %d\n%s", seed, want, got, planttest.Describe(shop))
		}
		if got == search.NoObjective {
			continue
		}
		plan := Widen(shop, model.Plan{Order: order, Machine: machine})
		if times, err := shop.Decode(plan.Order, plan.Machine); err != nil || shop.Total(times.Finished) != want {
			t.Fatalf("seed %d: the thawed optimum is not one of the shop: %v", seed, err)
		}
	}
}

func TestOfEqualCostsThePlanThatEndsSoonerIsKept(t *testing.T) {
	shop := &plant.Shop{Objective: plant.WeightedTardiness, Machines: []plant.Machine{{Family: plant.NoFamily}}}
	for job, release := range []int64{0, 5} {
		shop.Jobs = append(shop.Jobs, plant.Job{First: job, Last: job, Release: release, Due: 100, Deadline: plant.Never, Weight: 1})
		shop.Operations = append(shop.Operations, plant.Operation{Job: job, Modes: []plant.Mode{{Work: 5, Pinned: plant.Never, Family: plant.NoFamily}}})
	}
	best := New(search.NewRun(model.Settings{}, 0, 0), shop)
	late, early := model.Plan{Order: []int{1, 0}, Machine: []int{0, 0}}, model.Plan{Order: []int{0, 1}, Machine: []int{0, 0}}
	best.Offer("test", 0, late)
	best.Propose("test", 0, 10, early)
	best.Propose("test", 0, 15, late)
	if best.End() != 10 || best.Best().Order[0] != 0 {
		t.Errorf("kept %v, which ends at %d", best.Best().Order, best.End())
	}
}
