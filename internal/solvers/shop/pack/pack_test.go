package pack

import (
	"math/rand/v2"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/exact"
	"takt/internal/solvers/shop/incumbent"
)

// randomShop is a shop with pools, or one whose jobs are rigid, or a line of such jobs.
func randomShop(seed uint64) *plant.Shop {
	size := planttest.Size{Jobs: 5, Operations: 12, Machines: 3}
	optional := planttest.Waits | planttest.Releases | planttest.StepReleases | planttest.Unlimited | planttest.Ties
	if seed%3 == 0 {
		features := planttest.Mixed(seed)&(optional|planttest.After|planttest.Zeros) | planttest.Resources
		shop := planttest.With(seed, size, []plant.Objective{plant.Makespan, plant.MaxLateness}[seed%2], features)
		for i := range shop.Needs {
			need := &shop.Needs[i]
			need.Choices, need.Amount = need.Choices[:1], min(need.Amount, shop.Resources[need.Choices[0]].Capacity)
		}
		return shop
	}
	shop := planttest.With(seed, size, plant.Makespan, planttest.Mixed(seed)&optional)
	if seed%3 == 2 {
		shop = flowShop(seed, 6, 3)
	}
	for _, job := range shop.Jobs {
		for operation := job.First; operation < job.Last; operation++ {
			mode := &shop.Operations[operation].Modes[0]
			terms := *mode.Terms()
			terms.MaxWait, mode.Extra = mode.Wait, &terms
		}
	}
	return shop
}

func flowShop(seed uint64, jobs, machines int) *plant.Shop {
	r := rand.New(rand.NewPCG(seed, 0))
	shop := &plant.Shop{Objective: plant.Makespan, Machines: make([]plant.Machine, machines)}
	for job := range jobs {
		first := job * machines
		shop.Jobs = append(shop.Jobs, plant.Job{First: first, Last: first + machines - 1, Due: plant.Never, Deadline: plant.Never})
		for machine := range int32(machines) {
			mode := plant.Mode{Machine: machine, Work: 1 + r.Int64N(20), Wait: r.Int64N(2), Pinned: plant.Never}
			shop.Operations = append(shop.Operations, plant.Operation{Job: job, Modes: []plant.Mode{mode}})
		}
	}
	return shop
}

func TestItMostlyFindsTheOptimum(t *testing.T) {
	t.Parallel()
	var tried, found [3]int
	for seed := range uint64(150) {
		shop := randomShop(seed)
		proof := search.NewRun(model.Settings{}, 64<<20, 0)
		proof.Execute(func(run *search.Run) { exact.New(run, shop, new(exact.State), 64<<20).Turn(run.Meter) })
		run := search.NewRun(model.Settings{WorkLimit: 2_000_000}, 64<<20, 0)
		run.Inherit(search.NoObjective, model.Plan{}, proof.Objective())
		s := New(incumbent.New(run, shop), &State{Random: search.Random(seed)})
		if s == nil {
			continue
		}
		run.Execute(func(run *search.Run) { s.Turn(run.Meter) })
		if run.Objective() == search.NoObjective || run.Objective() < proof.Objective() {
			t.Fatalf("seed %d: %d; the optimum is %d\n%s", seed, run.Objective(), proof.Objective(), planttest.Describe(shop))
		}
		for _, member := range s.Members { // a plan that failed the check would be cheaper than the best
			if member.Cost < run.Objective() {
				t.Fatalf("seed %d: a plan of %d is not valid\n%s", seed, member.Cost, planttest.Describe(shop))
			}
		}
		tried[seed%3]++
		if run.Objective() == proof.Objective() {
			found[seed%3]++
		}
	}
	for kind := range tried {
		if tried[kind] < 25 || found[kind] < tried[kind]*4/5 {
			t.Errorf("the optimum was found in %v of %v", found, tried)
		}
	}
}
