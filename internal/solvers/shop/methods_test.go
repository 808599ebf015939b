package shop

import (
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

// Each method runs with nothing but those that it builds on, so no other can hide its faults. A feature that a method
// claims, and that no random shop has, fails the test too.
func TestEveryMethodWithEveryFeatureThatItClaims(t *testing.T) {
	t.Parallel()
	const wanted, mostSeeds = 12, 40_000
	for _, m := range methods {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			tried := make(map[plant.Features]int)
			lacking := func(feature plant.Features) bool { return tried[feature] < wanted }
			for seed := uint64(0); slices.ContainsFunc(m.handles.Each(), lacking); seed++ {
				if seed == mostSeeds {
					t.Fatalf("too few random shops have all that it claims: %v", tried)
				}
				shop := planttest.Small(seed / 2)
				if seed%2 == 1 {
					shop = planttest.Tiny(seed / 2)
				}
				if seed%16 == 15 { // few others have a cost for earliness and nothing else
					size := planttest.Size{Jobs: 4, Operations: 4, Machines: 1}
					features := planttest.Earliness | planttest.Waits | planttest.Releases | planttest.Brief
					shop = planttest.With(seed, size, plant.WeightedTardiness, features)
				}
				features := shop.Features()
				if !m.suits(features) || !slices.ContainsFunc(features.Each(), lacking) {
					continue
				}
				optimum, known := planttest.Oracle(shop)
				if !known {
					continue
				}
				for _, feature := range features.Each() {
					tried[feature]++
				}
				tryAlone(t, m, shop, optimum)
			}
		})
	}
}

func tryAlone(t *testing.T, m method, shop *plant.Shop, optimum int64) {
	t.Helper()
	chosen := slices.DeleteFunc(slices.Clone(methods), func(other method) bool {
		return other.name != m.name && !slices.Contains(m.builds, other.name)
	})
	s := &solver{&model.Instance{Shop: shop}}
	run := search.NewRun(model.Settings{WorkLimit: 400_000}, 16<<20, 0)
	run.Execute(func(run *search.Run) { s.solveWith(run, chosen) })

	reason, message := run.Outcome()
	if reason == model.StopError || reason == model.StopInfeasible && optimum != planttest.Infeasible || run.Bound() > optimum {
		t.Fatalf("%s %s, with the bound %d; the optimum is %d\n%s", reason, message, run.Bound(), optimum, planttest.Describe(shop))
	}
	for _, event := range run.TakeEvents() {
		if event.Kind != model.EventSchedule {
			continue
		}
		if cost, _, err := s.Evaluate(event.Plan); err != nil || cost != event.Value || cost < optimum {
			t.Fatalf("%s offers %d for a plan of %d (%v); the optimum is %d\n%s", event.Method, event.Value, cost, err, optimum, planttest.Describe(shop))
		}
	}
}

func TestNoMethodTakesAnObjectiveThatItDoesNotKnow(t *testing.T) {
	t.Parallel()
	shop := planttest.Small(1)
	shop.Objective = "energy"
	for _, m := range methods {
		if m.suits(shop.Features()) {
			t.Errorf("%s takes it", m.name)
		}
	}
}
