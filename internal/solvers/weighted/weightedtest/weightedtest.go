// Package weightedtest supports the tests of the weighted solver: seeded instances with several kinds of cost, and an
// oracle that uses no dominance rule and no bound.
package weightedtest

import (
	"math"
	"math/rand/v2"
	"slices"

	"takt/internal/solvers/tools/price"
)

// Case is an instance. Its jobs are in no order, and its machines' starts rise from 0.
type Case struct {
	Jobs   []price.Job
	Starts []int64
	Kind   Kind
}

// Kind is how a job's cost grows once it is late.
type Kind int

// The kinds.
const (
	Tardiness Kind = iota
	Shifts         // a break of 50 after each 30 of work
	LateJobs
)

// Cost is that of a job.
func (c *Case) Cost(job int, finish int64) int64 {
	switch j := c.Jobs[job]; c.Kind {
	case Shifts:
		return j.Weight * max(finish+finish/30*50-j.Due-j.Due/30*50, 0)
	case LateJobs:
		return j.Weight * min(max(finish-j.Due, 0), 1)
	default:
		return j.Cost(finish)
	}
}

// Random has ties, duplicates and weights of zero. The seed decides its kind, and whether it has releases, and
// machines that start late. No duration is below shortest.
func Random(seed uint64, n, machines int, shortest int64) *Case {
	random := rand.New(rand.NewPCG(seed, 1))
	c := &Case{Starts: make([]int64, machines), Kind: []Kind{Tardiness, Tardiness, Shifts, LateJobs}[random.IntN(4)]}
	longest := []int64{3, 12, 40}[random.IntN(3)]
	span := int64(n)*(longest+shortest)/2/int64(machines) + 1
	releases, dues, coarse := []int64{0, 0, span / 2, span * 3 / 2}[random.IntN(4)], 1+random.Int64N(span), 1+random.Int64N(2)*longest
	for i := range n {
		job := price.Job{Duration: shortest + random.Int64N(longest), Weight: random.Int64N(5), Release: random.Int64N(releases+1) / coarse * coarse}
		job.Due = job.Release + random.Int64N(dues/(1+releases*4/span)+1)/coarse*coarse
		if i > 0 && random.IntN(6) == 0 {
			job = c.Jobs[random.IntN(i)]
		}
		c.Jobs = append(c.Jobs, job)
	}
	for machine := 1; machine < machines && seed%3 == 0; machine++ {
		c.Starts[machine] = c.Starts[machine-1] + random.Int64N(span/2+1)
	}
	return c
}

// Optimum divides the jobs among the machines in every way. O(3^n) on several machines, and about O(n × 2^n) on one.
func (c *Case) Optimum() int64 {
	best := c.alone(c.Starts[0])
	for _, start := range c.Starts[1:] {
		next := c.alone(start)
		for set := len(best) - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], best[set^part]+next[part])
			}
		}
	}
	return best[len(best)-1]
}

// alone is the least cost of each set of jobs on one machine. For each it keeps the orders that no other beats in both
// end and cost.
func (c *Case) alone(start int64) []int64 {
	type ending struct{ end, cost int64 }
	n := len(c.Jobs)
	least, first := make([]int64, 1<<n), make([]int, 1<<n+1)
	kept := []ending{{start, 0}}
	first[1] = 1
	var front []ending
	for set := 1; set < 1<<n; set++ {
		least[set], front = math.MaxInt64, front[:0]
		for job, j := range c.Jobs {
			if set>>job&1 == 0 {
				continue
			}
			for _, before := range kept[first[set-1<<job]:first[set-1<<job+1]] {
				end := max(before.end, j.Release) + j.Duration
				fresh := ending{end, before.cost + c.Cost(job, end)}
				if !slices.ContainsFunc(front, func(e ending) bool { return e.end <= fresh.end && e.cost <= fresh.cost }) {
					front = append(slices.DeleteFunc(front, func(e ending) bool { return fresh.end <= e.end && fresh.cost <= e.cost }), fresh)
					least[set] = min(least[set], fresh.cost)
				}
			}
		}
		kept = append(kept, front...)
		first[set+1] = len(kept)
	}
	return least
}
