package weighted

import (
	"flag"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
	"takt/internal/solvers/weighted/weightedtest"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random instances")

// within runs step on a case that has its first schedule and bound. A false claim fails the run, and so the test.
func within(t *testing.T, c *weightedtest.Case, work int64, step func(p *problem)) *search.Run {
	t.Helper()
	in := Instance{Jobs: c.Jobs, Starts: c.Starts}
	if c.Kind != weightedtest.Tardiness {
		in.Cost, in.Under = c.Cost, c.Jobs
	}
	if c.Kind == weightedtest.LateJobs {
		in.Under = search.Column(c.Jobs, func(job price.Job) price.Job { job.Weight = 0; return job })
	}
	run := search.NewRun(model.Settings{WorkLimit: work, Seed: 1}, 256<<20, 0)
	run.Execute(func(run *search.Run) {
		p := newProblem(run, in)
		p.offer("first", p.apparentCost())
		run.Prove("alone", p.aloneBound())
		step(p)
	})
	if reason, message := run.Outcome(); reason == model.StopError {
		t.Fatalf("%s\n%+v", message, c)
	}
	return run
}

func straight(p *problem, body func(c *coroutine)) {
	c := newCoroutine(body)
	defer c.stop()
	c.turn(p.run.Meter)
}

func TestEachWayToBoundAgainstSets(t *testing.T) {
	flat := price.Curve{Knots: []float64{0, 1}, Prices: []float64{0, 0}}
	raised, closed := map[string]int{}, map[string]int{}
	for seed := range 48 * *rounds {
		c := weightedtest.Random(seed, 14+int(seed%2*(seed%3)), 2-int(seed%2), int64(seed/2%2))
		optimum := c.Optimum()
		for name, step := range map[string]func(p *problem){
			"the whole search": func(p *problem) { Solve(p.run, p.Instance) },
			"a coarse grid": func(p *problem) {
				straight(p, func(c *coroutine) { p.searchGrid(c, flat, 2+int64(seed%3), true, 1<<18) })
			},
			"busy periods": func(p *problem) {
				ps := &parts{problem: p, partsState: &partsState{}, memo: search.NewMemo(1<<20, false)}
				defer ps.leave()
				ps.turn(p.run.Meter)
			},
		} {
			work := int64(10_000_000)
			if name == "the whole search" {
				work *= 200
			}
			run, alone := within(t, c, work, step), within(t, c, 1, func(*problem) {}).Bound()
			if run.Bound() > optimum || run.Objective() < optimum || name == "the whole search" && run.Bound() != run.Objective() {
				t.Fatalf("seed %d: %s gives %d and the bound %d; the optimum is %d", seed, name, run.Objective(), run.Bound(), optimum)
			}
			if run.Bound() > alone {
				raised[name]++
				if run.Bound() == optimum {
					closed[name]++
				}
			}
		}
	}
	if raised["a coarse grid"] < 10 || closed["busy periods"] < 5 {
		t.Errorf("the bounds seldom bite: raised %v, closed %v", raised, closed)
	}
}

// With no heat and no jobs beyond the window, an annealer's running total is exact, so it never returns anything worse.
// Left to run, local search alone finds the optimum.
func TestLocalSearchFindsTheOptimum(t *testing.T) {
	for seed := range 24 * *rounds {
		c := weightedtest.Random(seed, 12, 1+int(seed%3), 0)
		optimum := c.Optimum()
		run := within(t, c, 200_000_000, func(p *problem) {
			random := search.Random(seed)
			a := &annealer{problem: p, random: &random, spend: func(int) {}}
			for _, anneal := range []func(lanes, int64, int64, round) lanes{a.anneal, a.annealList} {
				machines := anneal(p.best(), 0, p.horizon, round{moves: 3000, heat: 1})
				jobs := slices.Sorted(slices.Values(slices.Concat(machines...)))
				if !slices.Equal(jobs, search.Identity(len(c.Jobs))) || p.total(machines, nil) > p.run.Objective() {
					t.Errorf("seed %d: annealing turned a cost of %d into %v, at %d", seed, p.run.Objective(), machines, p.total(machines, nil))
				}
			}
			p.run.Prove("oracle", optimum)
			straight(p, func(c *coroutine) { p.improve(c, &annealState{Random: random}) })
		})
		if run.Objective() != optimum {
			t.Errorf("seed %d: local search ends at %d; the optimum is %d", seed, run.Objective(), optimum)
		}
	}
}

// A dispatch rule starts the long job at once. It belongs after a stream of urgent jobs, with the machine idle meanwhile.
func TestLocalSearchCarriesALongJobFar(t *testing.T) {
	c := &weightedtest.Case{Starts: []int64{0}, Jobs: []price.Job{{Duration: 400, Due: 400, Weight: 1}}}
	for i := range int64(150) {
		c.Jobs = append(c.Jobs, price.Job{Duration: 9, Release: 1 + 10*i, Due: 20 + 10*i, Weight: 2})
	}
	run := within(t, c, 20_000_000, func(p *problem) {
		straight(p, func(c *coroutine) { p.improve(c, &annealState{}) })
	})
	if run.Objective() != 1500 {
		t.Errorf("it ends at %d, not 1500", run.Objective())
	}
}
