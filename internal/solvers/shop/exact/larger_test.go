package exact

import (
	"runtime"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
)

// Ten jobs on one machine are enough for edge finding, detours between setups and the forgetting of clauses to bite.
func TestOneMachineAgainstTheDynamicProgram(t *testing.T) {
	t.Parallel()
	for seed := range 100 * *rounds {
		features := planttest.Feature(seed*2654435761>>7) & planttest.Everything &^ []planttest.Feature{planttest.After, planttest.Waits}[seed%2]
		shop := planttest.With(seed, planttest.Size{Jobs: 9, Operations: 9, Machines: 1}, planttest.Objectives[seed%5], features)
		solve(t, shop).check(t, shop, planttest.OneMachineOptimum(shop))
	}
}

func TestSetsAgainstTheOracle(t *testing.T) {
	t.Parallel()
	dominated := 0
	for seed := range 1000 * *rounds {
		features := planttest.Feature(seed*2654435761>>7) & planttest.Everything &^ []planttest.Feature{planttest.After, planttest.Waits}[seed%2]
		if seed%3 > 0 { // so that jobs may dominate each other
			features &^= planttest.Releases | planttest.Pins
		}
		shop := planttest.With(seed, planttest.Size{Jobs: 8, Operations: 8, Machines: 1}, planttest.Objectives[seed%5], features)
		for i := 0; i < len(shop.Operations) && seed%3 == 1; i++ {
			mode := &shop.Operations[i].Modes[0]
			mode.Pause, mode.Setup = true, min(mode.Setup, 1)
		}
		run, d := search.NewRun(model.Settings{}, plenty, 0), newSets(shop, plenty)
		if features&planttest.After == 0 && slices.Max(d.needs) > 0 {
			dominated++
		}
		run.Execute(func(run *search.Run) { d.search(run, run.Meter) })
		optimum := planttest.OneMachineOptimum(shop)
		if run.Objective() != optimum || optimum != planttest.Infeasible && newGuide(shop, run.Best()).objective != optimum {
			t.Fatalf("seed %d: %d, and the optimum is %d\n%s", seed, run.Objective(), optimum, planttest.Describe(shop))
		}
		if seed%10 == 0 { // taking turns with the engine, and with a clash to name
			both := fresh()
			both.withSets = true
			both.run(t, shop, 0, plenty).check(t, shop, optimum)
		}
	}
	if dominated < 100 {
		t.Errorf("jobs dominate others in only %d shops", dominated)
	}
}

func TestTenOperationsAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range 100 * *rounds {
		shop := planttest.Random(seed, planttest.Size{Jobs: 4, Operations: 10, Machines: 2 + int(seed/5%2)})
		optimum, _, _ := planttest.Optimum(shop)
		solve(t, shop).check(t, shop, optimum)
	}
}

// Beyond brute force, an unsound clause shows as a difference between searches that take different ways.
func TestEveryWayAgreesWhateverTheUnit(t *testing.T) {
	t.Parallel()
	const factor = 1_000_003
	var work, scaledWork int64
	for seed := range 40 * *rounds {
		shop := planttest.Random(seed, planttest.Size{Jobs: 6, Operations: 20, Machines: 4})
		whole := solve(t, shop)
		whole.check(t, shop, whole.objective)

		backwards := everyJob(shop)
		slices.Reverse(backwards)
		fresh().run(t, only(shop, backwards), 0, 2<<20).check(t, shop, whole.objective)

		pieces := fresh()
		for runs := 0; !pieces.ended; runs++ {
			if pieces.run(t, shop, max(whole.work/5, 50_000*int64(1+runs)), plenty); pieces.bound > whole.objective || runs > 200 {
				t.Fatalf("seed %d: the bound is %d after %d runs, and the optimum %d", seed, pieces.bound, runs, whole.objective)
			}
		}
		pieces.check(t, shop, whole.objective)

		want, scaled := whole.objective, solve(t, planttest.Scaled(shop, factor))
		if want != planttest.Infeasible && shop.Objective != plant.LateJobs {
			want *= factor
		}
		scaled.check(t, shop, want)
		work, scaledWork = work+whole.work, scaledWork+scaled.work
	}
	if scaledWork > 3*work {
		t.Errorf("the work is %d, and %d in a finer unit", work, scaledWork)
	}
}

func jobShop(jobs, machines int, objective plant.Objective) *plant.Shop {
	return planttest.With(1, planttest.Size{Jobs: jobs, Operations: jobs * machines, Machines: machines}, objective, 0)
}

func TestTheBoundRisesAcrossCheckpoints(t *testing.T) {
	t.Parallel()
	shop := jobShop(15, 6, plant.FlowTime)
	o := fresh().run(t, shop, 5_000_000, plenty)
	early := o.bound
	for range 8 {
		o.run(t, shop, 10_000_000, plenty)
	}
	if o.ended || o.bound <= early {
		t.Errorf("the bound went from %d to %d, under an objective of %d", early, o.bound, o.objective)
	}
	var state struct{ Exact State }
	run := search.NewRun(model.Settings{}, plenty, 0)
	run.Resume(1, o.checkpoint, 0)
	if !run.Keep(&state, nil) || len(state.Exact.nogoods.Sizes) < 500 || len(o.checkpoint) > 8<<20 {
		t.Errorf("a checkpoint of %d bytes holds %d clauses", len(o.checkpoint), len(state.Exact.nogoods.Sizes))
	}
}

// Clauses rest on the incumbent, so a solve that has lost it must not use them.
func TestNogoodsAreDroppedWithTheirIncumbent(t *testing.T) {
	t.Parallel()
	shop := jobShop(6, 4, plant.WeightedTardiness)
	whole := solve(t, shop)
	part := fresh().run(t, shop, whole.work*9/10, plenty)
	amnesiac := fresh()
	amnesiac.checkpoint = part.checkpoint
	amnesiac.run(t, shop, 0, plenty).check(t, shop, whole.objective)
}

func TestAClashIsFoundInAShopThatIsTooLarge(t *testing.T) {
	t.Parallel()
	shop := planttest.With(1, planttest.Size{Jobs: 1000, Operations: 3000, Machines: 5}, plant.Makespan, planttest.Setups)
	for job := range shop.Jobs {
		shop.Jobs[job].Deadline = 100_000 + 10*int64(job)
	}
	clash := []int{17, 400, 923}
	for _, job := range clash { // each has two ticks of work within the same five
		shop.Jobs[job].Release, shop.Jobs[job].Deadline = 105_000, 105_005
		for operation := shop.Jobs[job].First; operation <= shop.Jobs[job].Last; operation++ {
			shop.Operations[operation].Modes = []plant.Mode{{Family: plant.NoFamily, Pinned: plant.Never}}
		}
		shop.Operations[shop.Jobs[job].First].Modes[0].Work = 2
	}
	if got := fresh().run(t, shop, 0, 16<<20); !slices.Equal(got.clash, clash) {
		t.Errorf("the clash is %v, not %v", got.clash, clash)
	}
}

func TestAFirstPlanIsFoundInAShopThatIsTooLarge(t *testing.T) {
	t.Parallel()
	shop := planttest.With(2, planttest.Size{Jobs: 1000, Operations: 3000, Machines: 5}, plant.Makespan, planttest.Alternatives)
	for job := 0; job < len(shop.Jobs); job += 100 {
		shop.Jobs[job].Deadline = 80
	}
	if got := fresh().run(t, shop, 0, 16<<20); got.objective == search.NoObjective {
		t.Errorf("no plan, and the clash %v", got.clash)
	} else if _, err := shop.Decode(got.plan.Order, got.plan.Machine); err != nil {
		t.Error(err)
	}
}

func TestMemoryStaysWithinItsShare(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for shop, memory := range map[*plant.Shop]int64{jobShop(15, 6, plant.FlowTime): 1 << 20, jobShop(80, 5, plant.FlowTime): 16 << 20} {
		run, before := search.NewRun(model.Settings{}, memory, 0), heap()
		run.Execute(func(run *search.Run) {
			s := New(run, shop, new(State), memory)
			for range 8 {
				if run.Turn(10_000_000, func() { s.Turn(run.Meter) }); s.TooLarge() || heap()-before > memory {
					t.Errorf("it holds %d bytes of %d; too large: %t", heap()-before, memory, s.TooLarge())
				}
			}
			if !New(run, shop, new(State), memory/2).TooLarge() {
				t.Error("half the memory would do, so the limit is not put to the test")
			}
		})
	}
}

func TestSetsGiveUpAtTheirMemory(t *testing.T) {
	t.Parallel()
	shop := planttest.With(1, planttest.Size{Jobs: 30, Operations: 30, Machines: 1}, plant.LateJobs, planttest.Setups)
	run, d := search.NewRun(model.Settings{}, plenty, 0), newSets(shop, 1<<20)
	run.Execute(func(run *search.Run) {
		if answer := d.search(run, run.Meter); answer != exhausted || 32*(cap(d.layer)+cap(d.next)) > 1<<20 {
			t.Errorf("the verdict is %d, with room for %d and %d beginnings", answer, cap(d.layer), cap(d.next))
		}
	})
}

// A few long jobs leave narrow windows. The targeter must close in on the optimum from both sides.
func TestTheTargeterAgreesWithTheWholeSearch(t *testing.T) {
	t.Parallel()
	plans := 0
	for seed := range 100 * *rounds {
		features := planttest.Feature(seed*2654435761>>7) & planttest.Everything &^ (planttest.Setups | planttest.Pins)
		shop := planttest.With(seed, planttest.Size{Jobs: 3, Operations: 36, Machines: 6}, []plant.Objective{plant.Makespan, plant.MaxLateness}[seed%2], features)
		first := dispatch.Follow(shop, model.Plan{Machine: slices.Repeat([]int{model.Unassigned}, 36)}, false)
		if first.Breaches > 0 {
			continue
		}
		optimum, run := solve(t, shop).objective, search.NewRun(model.Settings{}, plenty, 0)
		run.Inherit(first.Objective, first.Plan, optimum-3)
		run.Execute(func(run *search.Run) {
			targeter := NewTargeter(run, shop, new(Targets), plenty)
			targeter.mostOpen = 1
			for more := true; more && !run.Stopped(); {
				more = targeter.Turn(run.Meter)
			}
		})
		if reason, message := run.Outcome(); reason == model.StopError || run.Bound() != optimum || run.Objective() != optimum {
			t.Fatalf("seed %d: %s, from %d to %d; the optimum is %d\n%s", seed, message, run.Bound(), run.Objective(), optimum, planttest.Describe(shop))
		}
		if run.Objective() < first.Objective {
			plans++
		}
	}
	if plans < 20 {
		t.Errorf("it improved only %d plans", plans)
	}
}

// Neighbourhoods grow until they are the whole shop, so the improver must come to the optimum. On the way it checks
// each plan of a neighbourhood against the rules.
func TestTheImproverReachesTheOptimum(t *testing.T) {
	t.Parallel()
	improved := 0
	for seed := range 100 * *rounds {
		shop := planttest.Random(seed, planttest.Size{Jobs: 5, Operations: 16, Machines: 3})
		first := dispatch.ByDueDate(shop)
		if first.Breaches > 0 {
			continue
		}
		optimum, run := solve(t, shop).objective, search.NewRun(model.Settings{WorkLimit: 200_000_000}, plenty, 0)
		run.Inherit(first.Objective, first.Plan, optimum)
		state := &Neighbourhoods{Random: search.Random(seed), Sizes: [shapes]float64{4, 4, 4, 4}}
		run.Execute(func(run *search.Run) { NewImprover(run, shop, state, plenty).Turn(run.Meter) })
		if reason, message := run.Outcome(); reason != model.StopOptimal {
			t.Fatalf("seed %d: %s %s at %d; the optimum is %d\n%s", seed, reason, message, run.Objective(), optimum, planttest.Describe(shop))
		}
		if optimum < first.Objective {
			improved++
		}
	}
	if improved < 30 {
		t.Errorf("only %d plans were to be improved", improved)
	}
}
