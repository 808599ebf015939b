package bound

import (
	"reflect"
	"testing"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
)

func TestBoundsAreTrueOnTheFloor(t *testing.T) {
	t.Parallel()
	var feasible, tight, infeasible, clashes int
	for seed := range 150 * *rounds {
		shop := planttest.Tiny(seed)
		optimum, known := planttest.Oracle(shop)
		if !known {
			continue
		}
		_, clash := firstBound(shop)
		if optimum == planttest.Infeasible {
			infeasible++
			if clash != nil {
				clashes++
			}
			continue
		}
		run, _, _ := raise(t, shop, 3, 100_000, 64<<20, seed%3 == 0)
		if clash != nil || run.Bound() > optimum {
			t.Fatalf("seed %d: bound %d, clash %v, optimum %d\n%s", seed, run.Bound(), clash, optimum, planttest.Describe(shop))
		}
		checkCertificate(t, seed, shop, run, optimum)
		feasible++
		if run.Bound() == optimum {
			tight++
		}
	}
	t.Logf("%d of %d tight, %d of %d clashes seen", tight, feasible, clashes, infeasible)
	if 2*tight < feasible || 6*clashes < infeasible {
		t.Error("the bounds have become weak")
	}
}

// To look only below the bound is much quicker than to find the optimum, so these shops can be more crowded.
func TestNoPlanOfACrowdedFloorIsBelowTheBound(t *testing.T) {
	t.Parallel()
	crowding := []planttest.Feature{planttest.Loads, planttest.Resources | planttest.Duties, planttest.Materials, planttest.Overlaps}
	var settled uint64
	for seed := range 120 * *rounds {
		size := planttest.Size{Jobs: 4, Operations: 5 + int(seed/20%2), Machines: 1 + int(seed/40%3)}
		features := planttest.Mixed(seed) | crowding[seed%4] | planttest.Brief
		shop := planttest.With(seed, size, planttest.Objectives[seed%5], features)
		run, _, _ := raise(t, shop, 1, 200_000, 64<<20, false)
		bound := run.Bound()
		if _, clash := firstBound(shop); clash != nil {
			bound = planttest.Infeasible
		}
		cost, plan, sure := planttest.Cheapest(shop, bound, 50_000)
		if plan != nil {
			t.Fatalf("seed %d: bound %d, but a plan costs %d\n%s", seed, bound, cost, planttest.Describe(shop))
		}
		if sure {
			settled++
		}
	}
	t.Logf("%d settled", settled)
	if settled < 40**rounds {
		t.Error("the oracle gave up on most shops")
	}
}

// No oracle reaches these shops, but the prices and the certificate work their bound out apart.
func TestLargerFloorsAreCertifiedAsClaimed(t *testing.T) {
	t.Parallel()
	for seed := range 25 * *rounds {
		objective := planttest.Objectives[seed%5]
		features := planttest.Mixed(seed) &^ (planttest.Limits | planttest.Forbidden)
		shop := planttest.With(seed, planttest.Size{Jobs: 12, Operations: 36, Machines: 4}, objective, features)
		run, _, _ := raise(t, shop, 2, 1_000_000, 64<<20, seed%2 == 0)
		checkCertificate(t, seed, shop, run, plant.Never-1)
	}
}

// staffed is six orders of 4 ticks, each on a machine of its own. Orders 0 to 2 need a welder, and 3 to 5 a fitter.
// One person only welds, one only fits, and a third can do neither.
func staffed(objective plant.Objective) *plant.Shop {
	shop := orders(objective, 6, 4, 4, 4, 4, 4, 4)
	shop.Whole = 1
	shop.Resources = []plant.Resource{{ID: "welder", Capacity: 1}, {ID: "fitter", Capacity: 1}, {ID: "clerk", Capacity: 1}}
	shop.Needs = []plant.Need{{Choices: []int32{0}, Amount: 1}, {Choices: []int32{1}, Amount: 1}}
	for o := range shop.Operations {
		terms := plant.NoTerms
		terms.Needs = []int32{int32(o / 3)}
		shop.Operations[o].Modes = shop.Operations[o].Modes[o : o+1]
		shop.Operations[o].Modes[0].Extra = &terms
	}
	return shop
}

func TestFirstCountsSkillsAndDuty(t *testing.T) {
	t.Parallel()
	shop := staffed(plant.Makespan)
	shop.Needs[0].Choices, shop.Needs[1].Choices = []int32{0, 1}, []int32{1, 2}
	if bound, _ := firstBound(shop); bound != 8 {
		t.Errorf("bound %d, want 8: either skill has two people, but there are three in all for 24 ticks", bound)
	}
	shop.Resources[2].Calendar = calendar.New([]calendar.Stretch{{From: 0, To: 4}, {From: 50, To: plant.Never}})
	if bound, _ := firstBound(shop); bound != 10 {
		t.Errorf("bound %d, want 10: one of the three goes home after 4 ticks", bound)
	}
	shop = staffed(plant.FlowTime)
	shop.Jobs[3].Deadline, shop.Jobs[5].Deadline = 7, 7
	want := &Clash{Cause: ShortHanded, Jobs: []int{3, 5}}
	if _, clash := firstBound(shop); !reflect.DeepEqual(clash, want) {
		t.Errorf("%+v, want %+v", clash, want)
	}
}

func TestFirstPacksWholeLoads(t *testing.T) {
	t.Parallel()
	shop := orders(plant.Makespan, 1, 9, 8, 3, 2, 1)
	shop.Machines[0].LoadLimit, shop.Families = 10, []string{"hot"}
	for o, size := range []int64{6, 6, 4, 5, 1} {
		terms := plant.NoTerms
		terms.Size = size
		shop.Operations[o].Modes[0].Extra = &terms
	}
	shop.Operations[4].Modes[0].Family = 0
	if bound, _ := firstBound(shop); bound != 9+8+2+1 {
		t.Errorf("bound %d, want 20: the two long ones apart, a third load for the rest, and one for the other family", bound)
	}
}

func TestPricesCountPeopleOvensAndStock(t *testing.T) {
	t.Parallel()
	oven := orders(plant.FlowTime, 1, 4, 4, 4, 4)
	oven.Machines[0].LoadLimit = 2
	for o := range oven.Operations {
		terms := plant.NoTerms
		terms.Size = 1
		oven.Operations[o].Modes[0].Extra = &terms
	}
	stocked := orders(plant.FlowTime, 3, 4, 4, 4)
	stocked.Materials = []plant.Material{{Name: "steel", Receipts: []plant.Receipt{{At: 0, Amount: 5}, {At: 20, Amount: 10}}}}
	for o := range stocked.Operations {
		stocked.Operations[o].Takes = []plant.Portion{{Amount: 5}}
	}
	for name, c := range map[string]struct {
		shop *plant.Shop
		want int64
	}{
		"two people do three orders each": {staffed(plant.FlowTime), 2 * (4 + 8 + 12)},
		"two loads of two":                {oven, 2 * (4 + 8)},
		"steel for one order until 20":    {stocked, 4 + 24 + 24},
	} {
		run, _, _ := raise(t, c.shop, 1, 3_000_000, 64<<20, false)
		if run.Bound() != c.want || run.Priced() == nil {
			t.Errorf("%s: bound %d, want %d", name, run.Bound(), c.want)
		}
		checkCertificate(t, 0, c.shop, run, c.want)
	}
}
