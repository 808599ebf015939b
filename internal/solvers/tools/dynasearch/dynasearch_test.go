package dynasearch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// bestGain is the most that moves and swaps within reach, and not overlapping, can gain. It costs each one in full.
func bestGain(jobs []price.Job, order []int, start int64, reach int) int64 {
	gains, cost := make([]int64, len(order)+1), Cost(jobs, order, start)
	for j := range order {
		gains[j+1] = gains[j]
		for i := max(j-reach, 0); i < j; i++ {
			later, earlier, swapped := slices.Clone(order), slices.Clone(order), slices.Clone(order)
			search.Move(later, i, j)
			search.Move(earlier, j, i)
			swapped[i], swapped[j] = swapped[j], swapped[i]
			gains[j+1] = max(gains[j+1], gains[i]+cost-min(Cost(jobs, later, start), Cost(jobs, earlier, start), Cost(jobs, swapped, start)))
		}
	}
	return gains[len(order)]
}

func randomJobs(random *rand.Rand, n int) []price.Job {
	jobs, longest := make([]price.Job, n), []int64{3, 10, 100}[random.IntN(3)]
	for i := range jobs {
		jobs[i] = price.Job{Duration: random.Int64N(longest), Due: random.Int64N(longest*int64(n)/2+1) - longest, Weight: random.Int64N(5)}
		if i > 0 && random.IntN(6) == 0 {
			jobs[i] = jobs[random.IntN(i)]
		}
	}
	return jobs
}

func TestEachPassMakesTheBestSetOfChanges(t *testing.T) {
	search.NewRun(model.Settings{}, 0, 0).Execute(func(run *search.Run) {
		for seed := range uint64(500) {
			random := rand.New(rand.NewPCG(seed, 0))
			jobs := randomJobs(random, 1+random.IntN(20))
			order, start, reach, descent := random.Perm(len(jobs)), random.Int64N(9)-4, 1+random.IntN(len(jobs)), New(jobs)
			for gain := int64(1); gain > 0 && !t.Failed(); {
				before, want := Cost(jobs, order, start), bestGain(jobs, order, start, reach)
				if gain = descent.Pass(order, start, reach, run.Meter); gain != want || gain != before-Cost(jobs, order, start) {
					t.Errorf("seed %d: a pass claims %d and gains %d; the best is %d", seed, gain, before-Cost(jobs, order, start), want)
				}
			}
		}
	})
}

func TestAStoppedDescentLeavesAnOrderAndItsCost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	jobs := randomJobs(random, 600)
	order := random.Perm(len(jobs))
	before, run := Cost(jobs, order, 0), search.NewRun(model.Settings{WorkLimit: 100_000}, 0, 0)
	var cost int64
	run.Execute(func(run *search.Run) { cost = New(jobs).Descend(order, 0, len(order), run.Meter) })
	if reason, _ := run.Outcome(); reason != model.StopWorkLimit || cost != Cost(jobs, order, 0) || cost >= before {
		t.Errorf("stopped for %s with the cost %d, from %d; the order costs %d", reason, cost, before, Cost(jobs, order, 0))
	}
	if slices.Sort(order); !slices.Equal(order, search.Identity(len(jobs))) {
		t.Error("the order has lost a job")
	}
}
