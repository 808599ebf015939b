package bound

import (
	"math/rand/v2"
	"testing"

	"takt/internal/plant"
	"takt/internal/plant/planttest"
)

// randomBook is a table of orders with setups: up to 11 on one machine, or 6 on two that differ in start and first family.
func randomBook(seed uint64) (shop *plant.Shop, optimum int64) {
	r := rand.New(rand.NewPCG(seed, 4))
	objective := []plant.Objective{plant.WeightedTardiness, plant.WeightedTardiness, plant.FlowTime, plant.LateJobs}[r.IntN(4)]
	features := planttest.Feature(r.Uint32())&planttest.Everything&^planttest.Pins | planttest.Setups
	if seed%3 > 0 {
		n := 7 + r.IntN(5)
		shop = planttest.With(seed, planttest.Size{Jobs: n, Operations: n, Machines: 1}, objective, features&^planttest.After)
		for o := range shop.Operations {
			shop.Operations[o].Modes[0].Setup *= int64(seed % 2) // so that classes are large
		}
		return shop, planttest.OneMachineOptimum(shop)
	}
	shop = planttest.With(seed, planttest.Size{Jobs: 6, Operations: 6, Machines: 1}, objective, features)
	twin := shop.Machines[0]
	twin.Start, twin.Family = twin.Start+r.Int64N(3), int32(r.IntN(3)-1)
	shop.Machines = append(shop.Machines, twin)
	for o := range shop.Operations {
		mode := shop.Operations[o].Modes[0]
		mode.Machine = 1
		shop.Operations[o].Modes = append(shop.Operations[o].Modes, mode)
	}
	optimum, _, _ = planttest.Optimum(shop)
	return shop, optimum
}

func TestPathsAreTrueAndSeeSetups(t *testing.T) {
	t.Parallel()
	var beyond, open int // how much of what the prices leave open the paths close, in hundredths
	for seed := range 120 * *rounds {
		shop, optimum := randomBook(seed)
		memory, coarse := int64(64<<20), seed%5 == 0
		if coarse { // slots are then longer than some jobs
			memory = int64(80 * 20 * len(shop.Jobs))
		}
		run, _, _ := raise(t, shop, 4, 700_000, memory, seed%4 == 0)
		if run.Bound() > optimum {
			t.Fatalf("seed %d: bound %d, optimum %d\n%s", seed, run.Bound(), optimum, planttest.Describe(shop))
		}
		if priced := run.Priced(); priced != nil && optimum != planttest.Infeasible && priced.Bound < optimum && !coarse {
			beyond, open = beyond+int(100*(run.Bound()-priced.Bound)/(optimum-priced.Bound)), open+100
		}
	}
	if t.Logf("paths close %d%% of the gap that prices leave", 100*beyond/open); 3*beyond < open {
		t.Error("the bound has become weak")
	}
}
