package exact

import (
	"flag"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random shops")

// outcome is where a solve stands after some runs.
type outcome struct {
	objective, bound, work int64
	plan                   model.Plan
	clash                  []int
	checkpoint             []byte
	ended                  bool
	withSets               bool // or else the engine is on its own
}

func fresh() *outcome { return &outcome{objective: search.NoObjective, bound: search.NoBound} }

// run goes on from the checkpoint for so much work, or to the end if that is 0.
func (o *outcome) run(t *testing.T, shop *plant.Shop, work, memory int64) *outcome {
	t.Helper()
	settings := model.Settings{}
	if work > 0 {
		settings.WorkLimit = o.work + work
	}
	run := search.NewRun(settings, memory, 0)
	run.Resume(1, o.checkpoint, o.work)
	run.Inherit(o.objective, o.plan, o.bound)
	run.Execute(func(run *search.Run) {
		var state struct{ Exact State }
		if resumed := run.Keep(&state, nil); resumed != (o.checkpoint != nil) {
			t.Error("the checkpoint was not taken up")
		}
		s := New(run, shop, &state.Exact, memory)
		if !o.withSets {
			s.sets = nil
		}
		for o.ended = false; !o.ended && !run.Stopped(); {
			run.Turn(30_000, func() { o.ended = !s.Turn(run.Meter) })
		}
		o.clash = s.Clash()
	})
	reason, message := run.Outcome()
	if reason == model.StopError {
		t.Fatalf("%s\n%s", message, planttest.Describe(shop))
	}
	var err error
	if o.checkpoint, err = run.Checkpoint(); err != nil {
		t.Fatal(err)
	}
	o.objective, o.bound, o.plan, o.work, o.ended = run.Objective(), run.Bound(), run.Best(), run.Work(), o.ended || reason == model.StopOptimal
	return o
}

const plenty = 256 << 20

func solve(t *testing.T, shop *plant.Shop) *outcome {
	t.Helper()
	return fresh().run(t, shop, 0, plenty)
}

func (o *outcome) check(t *testing.T, shop *plant.Shop, optimum int64) {
	t.Helper()
	if infeasible := optimum == planttest.Infeasible; o.objective != optimum || (o.clash != nil) != infeasible || !infeasible && o.bound != optimum {
		t.Fatalf("objective %d, bound %d, clash %v; the optimum is %d\n%s", o.objective, o.bound, o.clash, optimum, planttest.Describe(shop))
	}
}

// only is the shop with just some of its jobs.
func only(shop *plant.Shop, jobs []int) *plant.Shop {
	part := *shop
	part.Jobs, part.Operations = nil, nil
	for _, number := range jobs {
		job, first := shop.Jobs[number], len(part.Operations)
		for _, operation := range shop.Operations[job.First : job.Last+1] {
			part.Operations = append(part.Operations, plant.Operation{Job: len(part.Jobs), Modes: operation.Modes})
		}
		job.First, job.Last, job.After = first, len(part.Operations)-1, nil
		for _, other := range shop.Jobs[number].After {
			if i := slices.Index(jobs, other); i >= 0 {
				job.After = append(job.After, i)
			}
		}
		part.Jobs = append(part.Jobs, job)
	}
	return &part
}

func feasible(shop *plant.Shop) bool {
	optimum, _, _ := planttest.Optimum(shop)
	return optimum != planttest.Infeasible
}

func TestSmallShopsAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range 3000 * *rounds {
		shop := planttest.Small(seed)
		optimum, _, _ := planttest.Optimum(shop)
		got := solve(t, shop)
		if got.check(t, shop, optimum); got.clash == nil {
			continue
		}
		if feasible(only(shop, got.clash)) {
			t.Fatalf("the jobs %v do not clash\n%s", got.clash, planttest.Describe(shop))
		}
		// With setups, a job that is left out may still offer a detour, so a clash may name more than it seems to need.
		for i := 0; i < len(got.clash) && len(got.clash) > 1 && shop.Families == nil; i++ {
			if !feasible(only(shop, slices.Delete(slices.Clone(got.clash), i, i+1))) {
				t.Fatalf("the jobs %v clash without job %d\n%s", got.clash, got.clash[i], planttest.Describe(shop))
			}
		}
	}
}
