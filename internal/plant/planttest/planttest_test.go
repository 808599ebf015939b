package planttest

import (
	"math/rand/v2"
	"testing"

	"takt/internal/plant"
)

// The oracle and plant.Shop.Time share no timing code, so each checks the other.
func TestTheOracleAgreesWithTheRules(t *testing.T) {
	infeasible := 0
	const shops = 600
	for seed := range uint64(shops) {
		shop := Small(seed)
		optimum, order, machine := Optimum(shop)
		if optimum == Infeasible {
			infeasible++
		} else if times, err := shop.Decode(order, machine); err != nil || shop.Total(times.Finished) != optimum {
			t.Fatalf("seed %d: the plan of %d is timed as %+v, %v\n%s", seed, optimum, times, err, Describe(shop))
		}
		r, machine := rand.New(rand.NewPCG(seed, 0)), make([]int, len(shop.Operations))
		for range 30 {
			for i, operation := range shop.Operations {
				machine[i] = int(operation.Modes[r.IntN(len(operation.Modes))].Machine)
			}
			if times, err := shop.Decode(r.Perm(len(machine)), machine); err == nil && shop.Total(times.Finished) < optimum {
				t.Fatalf("seed %d: %+v beats the optimum %d\n%s", seed, times, optimum, Describe(shop))
			}
		}
	}
	if infeasible < shops/20 || infeasible > shops/2 {
		t.Errorf("%d of %d shops are infeasible", infeasible, shops)
	}
}

func TestTheOraclesAgreeOnOneMachineInAnyUnit(t *testing.T) {
	for seed := range uint64(200) {
		features := Everything &^ []Feature{After, Waits, After | Limits, Waits | Limits}[seed%4]
		shop := With(seed, Size{Jobs: 6, Operations: 6, Machines: 1}, Objectives[seed%5], features)
		want, _, _ := Optimum(shop)
		if want != Infeasible && shop.Objective != plant.LateJobs {
			want *= 7
		}
		if got := OneMachineOptimum(Scaled(shop, 7)); got != want {
			t.Fatalf("seed %d: %d by sets, %d by enumeration\n%s", seed, got, want, Describe(shop))
		}
	}
}

// Work that takes no time is left out: the rules let a machine take it against the order of its route, at one moment.
func TestTicksAndOrdersGiveOneOptimum(t *testing.T) {
	for seed := range uint64(300) {
		features := Mixed(seed)&(Everything|Frozen)&^Zeros | Brief
		shop := With(seed, Size{Jobs: 3, Operations: 4, Machines: 2}, Objectives[seed%5], features)
		want, _, _ := Optimum(shop)
		if got, _, sure := Cheapest(shop, Infeasible, 10_000_000); got != want || !sure {
			t.Fatalf("seed %d: %d by ticks (sure: %t), %d by orders\n%s", seed, got, sure, want, Describe(shop))
		}
	}
}

func TestTinyShopsHaveEveryRuleAndMostlyAKnownOptimum(t *testing.T) {
	const shops = 300
	solved, known := make(map[plant.Features]int), 0
	for seed := range uint64(shops) {
		shop := Tiny(seed)
		optimum, sure := Oracle(shop)
		if sure {
			known++
		}
		for _, feature := range shop.Features().Each() {
			if sure && optimum != Infeasible {
				solved[feature]++
			}
		}
	}
	for _, feature := range (plant.Floor | plant.Sequenced).Each() {
		if solved[feature] < 10 {
			t.Errorf("only %d shops with %s have a plan", solved[feature], feature)
		}
	}
	if known < shops*7/8 {
		t.Errorf("the optimum is known for only %d of %d", known, shops)
	}
}
