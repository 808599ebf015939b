package dispatch

import (
	"errors"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
)

func TestEveryBuilderSaysTrulyWhatItsPlanCosts(t *testing.T) {
	for seed := range uint64(2000) {
		shop := planttest.Random(seed, planttest.Size{Jobs: 7, Operations: 7 + int(seed%15), Machines: 1 + int(seed%4)})
		results := map[string]*Result{"rule": Build(shop, newProfile(shop).priorities(DefaultRule), nil), "due date": ByDueDate(shop)}
		hint := results["rule"].Plan.Clone()
		slices.Reverse(hint.Order) // against the routes
		hint.Machine[0] = model.Unassigned
		results["rushed"], results["last"] = Follow(shop, hint, true), Follow(shop, hint, false)
		if !shop.Objective.Sums() {
			results["windows"] = ByWindows(shop, 10)
		}
		for name, result := range results {
			if len(result.Plan.Order) != len(shop.Operations) {
				t.Fatalf("seed %d, %s: %d of %d operations", seed, name, len(result.Plan.Order), len(shop.Operations))
			}
			times, err := shop.Decode(result.Plan.Order, result.Plan.Machine)
			if errors.Is(err, plant.ErrDeadlock) || (err == nil) != (result.Breaches == 0) || err == nil && shop.Total(times.Finished) != result.Objective {
				t.Fatalf("seed %d, %s: %d breaches and a cost of %d, but %v\n%s", seed, name, result.Breaches, result.Objective, err, planttest.Describe(shop))
			}
		}
	}
}

func TestFollowingAPlanOfTheSameShopChangesNothing(t *testing.T) {
	for seed := range uint64(300) {
		shop := planttest.Random(seed, planttest.Size{Jobs: 10, Operations: 30, Machines: 3})
		plan := ByDueDate(shop).Plan
		if !slices.EqualFunc(Lanes(shop, Follow(shop, plan, true).Plan), Lanes(shop, plan), slices.Equal) {
			t.Fatalf("seed %d: the lanes changed", seed)
		}
	}
}

func TestTimeIsHeldForAPin(t *testing.T) {
	shop := &plant.Shop{Objective: plant.Makespan, Machines: []plant.Machine{{Family: plant.NoFamily}}}
	for job, mode := range []plant.Mode{{Work: 9, Pinned: plant.Never}, {Work: 2, Pinned: 5}, {Work: 4, Pinned: plant.Never}} {
		mode.Family = plant.NoFamily
		shop.Jobs = append(shop.Jobs, plant.Job{First: job, Last: job, Due: plant.Never, Deadline: plant.Never})
		shop.Operations = append(shop.Operations, plant.Operation{Job: job, Modes: []plant.Mode{mode}})
	}
	if result := Build(shop, Priorities{Rank: []int64{1, 0, 2}}, nil); result.Breaches > 0 || !slices.Equal(result.Start, []int64{7, 5, 0}) {
		t.Errorf("starts %v, with %d breaches", result.Start, result.Breaches)
	}
}
