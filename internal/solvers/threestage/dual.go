package threestage

import (
	"math"
	"slices"

	"takt/internal/solvers/tools/assign"
)

// multipliers is the work on a node so far. It belongs in a checkpoint, as one node of a large instance takes long.
type multipliers struct {
	Cuts  [2][]cut // by side, in order of time; the next node starts from them too
	Steps int
}

// patience is the steps after which an ascent that gains little gives way to branching.
const patience = 25

// ascend takes up to so many subgradient steps, and reports whether the node may still meet the target.
func (b *brancher) ascend(steps int) bool {
	b.inherit()
	least, gained := int64(math.MaxInt64), 0
	for step := min(b.Steps, steps-1); step < steps; step++ {
		b.Steps = step
		slack := b.price()
		total, ok := b.assigner.Solve(b.edges, b.meter.Spend)
		if slack -= total; !ok || slack < 0 {
			return false
		}
		if slack < least-least/8 {
			least, gained = slack, step
		}
		b.drop(func(job int, e assign.Edge) bool { return b.assigner.ReducedCost(job, e) > slack })
		b.passed = b.passed[:0]
		for job, machine := range b.assigner.ColumnOf {
			used := slices.IndexFunc(b.edges[job], func(e assign.Edge) bool { return int(e.Column) == machine })
			b.edges[job][used].Mark += float32(step + 1)
			b.passed = append(b.passed, b.coarse(job, machine))
		}
		if b.offer(b.run, "assignment", b.assigner.ColumnOf) <= b.target || step >= gained+patience || !b.reweigh(slack, step) {
			break
		}
	}
	return true
}

// inherit starts from the last node's cuts. Those that do not hold here become the latest one that does.
func (b *brancher) inherit() {
	holds, first := b.span>>b.shift, len(b.Cuts[front])+len(b.Cuts[back]) == 0
	for s, cuts := range b.Cuts {
		latest := cut{Time: holds}
		for ; len(cuts) > 0 && cuts[len(cuts)-1].Time >= holds; cuts = cuts[:len(cuts)-1] {
			latest.Weight += cuts[len(cuts)-1].Weight
		}
		if first {
			latest.Weight = 0.5
		}
		b.Cuts[s] = append(cuts, latest)
	}
}

// coarse is a job's times in the cuts' unit. Rounding down only relaxes the problem.
func (b *brancher) coarse(job, machine int) pass {
	p := b.pass(job, machine)
	return pass{p.first >> b.shift, p.middle >> b.shift, p.last >> b.shift}
}

// combine sums the cuts under their present weights.
func (b *brancher) combine() {
	for s := range b.sums {
		b.sums[s].side = side(s)
		b.sums[s].set(b.Cuts[s], max((b.target>>b.shift)-(b.heaviest[s]>>b.shift), 0), float64(b.grain))
	}
}

// price sets each edge's cost, and returns what an assignment may cost in all if it is to meet the target.
func (b *brancher) price() (allowed int64) {
	b.combine()
	target := b.target >> b.shift
	for s := range b.sums {
		allowed += b.sums[s].weights[0]*target - b.sums[s].moments[0]
	}
	// Ties go to quick machines, whose cuts are the least likely to break. The nudges add up to a sliver of a tick.
	nudge := b.grain / 64 / int64(len(b.edges))
	perTick := float64(nudge) / float64(target+1)
	for job, edges := range b.edges {
		for k := range edges {
			p := b.coarse(job, int(edges[k].Column))
			edges[k].Cost = min(int64(perTick*float64(p.middle)), nudge) + b.sums[front].term(p) + b.sums[back].term(p)
		}
		if b.meter.Spend(7 * len(edges)) {
			break
		}
	}
	return allowed + nudge*int64(len(b.edges))
}

// separate adds the greatest cut that the last assignment breaks, and any others that have no close neighbour yet.
func (b *brancher) separate(s side) (broken bool) {
	target, holds, old := b.target>>b.shift, b.span>>b.shift, b.Cuts[s]
	greatest, broken := strongest(b.passed, s, holds, target)
	apart := (holds - b.sums[s].earliest) / int64(4*len(b.passed))
	cuts := make([]cut, 0, len(old)+8)
	brokenCuts(b.passed, s, holds, target, func(time, _ int64) {
		for ; len(old) > 0 && old[0].Time <= time; old = old[1:] {
			cuts = append(cuts, old[0])
		}
		before, after := int64(math.MaxInt64), int64(math.MaxInt64)
		if len(cuts) > 0 {
			before = time - cuts[len(cuts)-1].Time
		}
		if len(old) > 0 {
			after = old[0].Time - time
		}
		if before > 0 && (time == greatest || min(before, after) > apart) {
			cuts = append(cuts, cut{Time: time})
		}
	})
	b.Cuts[s] = append(cuts, old...)
	return broken
}

// reweigh moves weight to the cuts that recent assignments break, and reports whether the last breaks any that holds.
// With many cuts the subgradient zigzags, so it is averaged, as in the volume algorithm (Barahona and Anbil, 2000).
func (b *brancher) reweigh(slack int64, step int) (broken bool) {
	brokenFront, brokenBack := b.separate(front), b.separate(back)
	if b.meter.Spend(60*len(b.passed) + 15*(len(b.Cuts[front])+len(b.Cuts[back]))); !brokenFront && !brokenBack {
		return false
	}
	b.combine()
	norm, worst, fresh := 0.0, 0.0, max(1/float64(step+1), 0.2, min(4/float64(len(b.Cuts[front])+len(b.Cuts[back])), 1))
	for s, cuts := range b.Cuts {
		for i, value := range b.sums[s].values(b.passed) {
			c, excess := &cuts[i], float64(value-(b.target>>b.shift))
			if c.Weight == 0 {
				c.Excess = 0
			}
			c.Excess += fresh * (excess - c.Excess)
			norm, worst = norm+c.Excess*c.Excess, max(worst, c.Excess)
		}
	}
	// Polyak's step towards weights under which the assignments would pass the target by a little.
	stride, total := fresh*(float64(slack)/float64(b.grain)+worst/float64(2*step+6))/max(norm, 1e-9), 0.0
	for s, cuts := range b.Cuts {
		for i := range cuts {
			cuts[i].Weight = max(cuts[i].Weight+stride*cuts[i].Excess, 0)
			total += cuts[i].Weight
		}
		b.Cuts[s] = slices.DeleteFunc(cuts, func(c cut) bool { return c.Weight == 0 })
	}
	for _, cuts := range b.Cuts {
		for i := range cuts {
			cuts[i].Weight /= total
		}
	}
	return true
}
