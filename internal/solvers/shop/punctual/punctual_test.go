package punctual

import (
	"math/rand/v2"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/list"
)

func oneMachine(seed uint64, n int) *plant.Shop {
	features := planttest.Feature(seed)&(planttest.Waits|planttest.Releases|planttest.Zeros) | planttest.Earliness
	return planttest.With(seed, planttest.Size{Jobs: n, Operations: n, Machines: 1}, plant.WeightedTardiness, features)
}

// cheapestByTicks tries every finish of every job of an order, up to a time.
func cheapestByTicks(shop *plant.Shop, order []int, until int64) int64 {
	from := shop.Machines[0].Start
	least := make([]int64, until-from+1) // of the jobs so far, by when they are all finished
	for _, number := range order {
		job, mode := &shop.Jobs[number], &shop.Operations[number].Modes[0]
		next, best := make([]int64, len(least)), plant.Never
		for finish := from; finish <= until; finish++ {
			start, done := finish-mode.Work, finish+mode.Wait
			if start >= max(from, job.Release) {
				best = min(best, least[start-from]+shop.MainRate()*shop.Cost(number, done)+job.Earliness(done))
			}
			next[finish-from] = best
		}
		least = next
	}
	return least[until-from]
}

func TestAnOrderGetsItsCheapestTimes(t *testing.T) {
	t.Parallel()
	for seed := range uint64(500) {
		r, n := rand.New(rand.NewPCG(seed, 1)), 1+int(seed%25)
		shop, order := oneMachine(seed, n), r.Perm(n)
		from := shop.Machines[0].Start
		until := from + r.Int64N(int64(20*n))
		cost, fits := new(timer).time(jobsOf(shop), order, from, until, make([]int64, n))
		if want := cheapestByTicks(shop, order, until); fits != (want < plant.Never) || fits && cost != want {
			t.Fatalf("seed %d: %d (%v), and not %d\n%s", seed, cost, fits, want, planttest.Describe(shop))
		}
	}
}

func annealed(t *testing.T, shop *plant.Shop, work int64) int64 {
	t.Helper()
	run := search.NewRun(model.Settings{}, 0, 0)
	var a *Annealer
	run.Execute(func(run *search.Run) {
		best := incumbent.New(run, shop)
		best.OfferTimes("dispatch", list.NewDispatcher(shop).Dispatch(list.ByDueDate).Times)
		a = New(best, 1)
		run.Turn(work, func() { a.Turn(run.Meter) })
	})
	var cost int64
	for place, number := range a.order {
		cost += a.jobs[number].cost(a.finish[place])
	}
	if _, message := run.Outcome(); cost != a.cost || run.Objective() > cost {
		t.Fatalf("its plan costs %d, it counts %d, and the best that passed is %d %s", cost, a.cost, run.Objective(), message)
	}
	return run.Objective()
}

func TestFindsSmallOptima(t *testing.T) {
	t.Parallel()
	for seed := range uint64(40) {
		shop, optimum := oneMachine(8*seed, 6), plant.Never
		var permute func(order []int, fixed int)
		permute = func(order []int, fixed int) {
			if fixed == len(order) {
				cost, _ := new(timer).time(jobsOf(shop), order, shop.Machines[0].Start, plant.Never, make([]int64, fixed))
				optimum = min(optimum, cost)
			}
			for k := fixed; k < len(order); k++ {
				order[fixed], order[k] = order[k], order[fixed]
				permute(order, fixed+1)
				order[fixed], order[k] = order[k], order[fixed]
			}
		}
		permute(search.Identity(6), 0)
		if found := annealed(t, shop, 400_000); found != optimum {
			t.Errorf("seed %d: %d, and the optimum is %d", seed, found, optimum)
		}
	}
}

func TestTimingStretchesKeepsALongOrderValid(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		shop := oneMachine(8*seed, 80)
		if first := list.NewDispatcher(shop).Dispatch(list.ByDueDate); annealed(t, shop, 2_000_000) >= first.Objective {
			t.Errorf("seed %d: no better than working by due date", seed)
		}
	}
}
