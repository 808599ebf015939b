package weighted

import (
	"testing"

	"takt/internal/solvers/tools/price"
	"takt/internal/solvers/weighted/weightedtest"
)

// The tree is given an objective far above the optimum, so that it cannot hide a bound that is too high.
func TestBranchingOnWindowsAgainstSets(t *testing.T) {
	var open, halved int
	for seed := range 60 * *rounds {
		c := weightedtest.Random(seed, 9, 1+int(seed%4/3), int64(seed%2))
		c.Kind = weightedtest.Tardiness
		c.Jobs[0].Duration *= 6
		c.Jobs[1].Duration *= 4
		unit := []int64{1, 1009, 1<<40 + 1}[seed%5%3] // with the last, the relaxation must round its times
		for i := range c.Jobs {
			job := &c.Jobs[i]
			job.Duration, job.Due, job.Release = unit*job.Duration, unit*job.Due, unit*job.Release
		}
		for i := range c.Starts {
			c.Starts[i] *= unit
		}
		optimum := c.Optimum()
		var priced, branched int64
		within(t, c, 1e9, func(p *problem) {
			relaxation, ascent, tree := price.Relax(p.Jobs, p.Starts), &price.Ascent{}, &price.Tree{}
			for range 4 {
				relaxation.Ascend(ascent, p.finishes(p.best()), p.run.Meter)
			}
			tree.Plant(ascent.Best, ascent.Bound)
			ceiling := 2*optimum + 10
			for more := true; more && tree.Nodes < 40 && !p.run.Stopped(); {
				_, more = relaxation.Branch(tree, ceiling, p.run.Meter)
			}
			priced, branched = ascent.Bound, tree.Bound(ceiling)
		})
		if branched > optimum {
			t.Fatalf("seed %d: the bound is %d, and the optimum %d\n%+v", seed, branched, optimum, c)
		}
		if priced > 0 && optimum-priced > optimum/50 {
			open++
			if optimum-branched < (optimum-priced)/2 {
				halved++
			}
		}
	}
	t.Logf("of %d gaps that the prices leave, %d are halved", open, halved)
	if open < 5 || 2*halved < open {
		t.Error("the tree seldom bites")
	}
}
