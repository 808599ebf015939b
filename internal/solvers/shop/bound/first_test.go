package bound

import (
	"flag"
	"reflect"
	"testing"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random shops")

func firstBound(shop *plant.Shop) (int64, *Clash) {
	run := search.NewRun(model.Settings{}, 0, 0)
	clash := New(shop, run, &State{}, 0).First()
	return run.Bound(), clash
}

func TestFirstIsTrue(t *testing.T) {
	t.Parallel()
	var tight, feasible, clashes, infeasible int
	for seed := range 1500 * *rounds {
		shop := planttest.Small(seed)
		optimum, _, _ := planttest.Optimum(shop)
		bound, clash := firstBound(shop)
		if optimum == planttest.Infeasible {
			infeasible++
		} else if feasible++; clash != nil || bound > optimum {
			t.Fatalf("seed %d: bound %d, clash %v, optimum %d\n%s", seed, bound, clash, optimum, planttest.Describe(shop))
		}
		if clash != nil {
			clashes++
		} else if bound == optimum {
			tight++
		}
	}
	if t.Logf("%d of %d tight, %d of %d clashes seen", tight, feasible, clashes, infeasible); 3*tight < feasible || 2*clashes < infeasible {
		t.Error("the bound has become weak")
	}
}

// orders is a shop of jobs with one operation each, which any of the machines can do.
func orders(objective plant.Objective, machines int, works ...int64) *plant.Shop {
	shop := &plant.Shop{Objective: objective}
	for range machines {
		shop.Machines = append(shop.Machines, plant.Machine{Family: plant.NoFamily})
	}
	for j, work := range works {
		operation := plant.Operation{Job: j}
		for m := range int32(machines) {
			operation.Modes = append(operation.Modes, plant.Mode{Machine: m, Family: plant.NoFamily, Work: work, Pinned: plant.Never, Pause: true})
		}
		shop.Operations = append(shop.Operations, operation)
		shop.Jobs = append(shop.Jobs, plant.Job{First: j, Last: j, Due: plant.Never, Deadline: plant.Never, Weight: 1})
	}
	return shop
}

func TestFirstCountsWorkingTimeAndSetups(t *testing.T) {
	t.Parallel()
	shop := orders(plant.Makespan, 2, 6, 6, 6, 6)
	shop.Families = []string{"red", "blue"}
	shifts := calendar.New([]calendar.Stretch{{From: 0, To: 10}, {From: 100, To: plant.Never}})
	for m := range shop.Machines {
		shop.Machines[m].Calendar = shifts
		for o := range shop.Operations {
			shop.Operations[o].Modes[m].Family, shop.Operations[o].Modes[m].Setup = int32(o%2), 3
		}
	}
	if bound, clash := firstBound(shop); bound != 105 || clash != nil {
		t.Errorf("bound %d and clash %v, want 105: 24 of work and two setups of 3, on two machines", bound, clash)
	}
}

func TestFirstNamesFewJobs(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		machines int
		change   func(*plant.Shop)
		want     Clash
	}{
		"a deadline behind another job": {1, func(s *plant.Shop) { s.Jobs[3].After, s.Jobs[3].Deadline = []int{1}, 9 },
			Clash{MissedDeadline, []int{1, 3}, nil}},
		"a pin before the release": {1, func(s *plant.Shop) { s.Jobs[2].Release, s.Operations[2].Modes[0].Pinned = 4, 3 },
			Clash{MissedPin, []int{2}, nil}},
		"two pins": {1, func(s *plant.Shop) { s.Operations[1].Modes[0].Pinned, s.Operations[4].Modes[0].Pinned = 50, 54 },
			Clash{Overload, []int{1, 4}, []int{0}}},
		"two machines before one deadline": {2, func(s *plant.Shop) {
			for j := range s.Jobs {
				s.Jobs[j].Deadline = 7
			}
		}, Clash{Overload, []int{1, 3, 4}, []int{0, 1}}},
	} {
		shop := orders(plant.FlowTime, c.machines, 1, 5, 1, 5, 5)
		c.change(shop)
		if _, clash := firstBound(shop); !reflect.DeepEqual(clash, &c.want) {
			t.Errorf("%s: %+v, want %+v", name, clash, c.want)
		}
	}
}

func BenchmarkFirst(b *testing.B) {
	shop := planttest.With(1, planttest.Size{Jobs: 20_000, Operations: 1_000_000, Machines: 50}, plant.Makespan, planttest.Setups|planttest.Waits)
	for b.Loop() {
		firstBound(shop)
	}
}
