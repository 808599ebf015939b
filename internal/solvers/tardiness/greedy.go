package tardiness

import (
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/dynasearch"
)

// greedy is the published method ("A greedy algorithm for the classical NP-hard problem of minimising total
// tardiness", 2021). For each job it costs the pairwise order of the others, followed by that job. It fixes the
// cheapest as last, and repeats until the rest can all be on time. It is not exact, whatever the paper says.
//
// The paper's scan for each next job makes that O(n⁴). But its pairwise test is a total order, by max(due, finish)
// and then due date, so two heaps give the same order; and leaving a job out changes nothing before its place.
// That makes it O(n³ log n).
func (b *book) greedy(f *fixing) {
	if f.Order == nil {
		f.Order, f.Left = search.Identity(len(b.jobs)), len(b.jobs)
	}
	for dynasearch.Cost(b.jobs, f.Order[:f.Left], b.start) > 0 {
		if len(b.jobs) > search.QuickJobs {
			b.offer("greedy", f.Order)
		}
		last, ok := b.cheapestLast(f.Order[:f.Left])
		if !ok {
			break
		}
		f.Left--
		search.Move(f.Order, last, f.Left)
	}
	b.offer("greedy", f.Order)
}

// fixing is the greedy method's progress: the first Left jobs, by due date, are still to be placed.
type fixing struct {
	Order []int
	Left  int
}

// cheapestLast is the place, among jobs in due-date order, of the one to fix as last. On a tie the job listed first wins.
func (b *book) cheapestLast(jobs []int) (place int, ok bool) {
	end := b.start
	for _, job := range jobs {
		end += b.jobs[job].Duration
	}
	all, others := pairwise{book: b, waiting: jobs, clock: b.start}, pairwise{}
	chosen, least := 0, int64(search.NoObjective)
	for range jobs {
		before := all
		job := all.take()
		others = pairwise{b, all.waiting, append(others.overdue[:0], all.overdue...), before.clock, before.cost + b.jobs[job].Cost(end)}
		for others.cost <= least && len(others.waiting)+len(others.overdue) > 0 {
			others.take()
		}
		if others.cost < least || others.cost == least && b.original[job] < b.original[chosen] {
			chosen, least = job, others.cost
		}
		if b.run.Spend(10 * len(jobs)) {
			return 0, false
		}
	}
	return slices.Index(jobs, chosen), true
}

// pairwise is the pairwise order, part-way through.
type pairwise struct {
	*book
	waiting     []int       // by due date
	overdue     search.Heap // by duration
	clock, cost int64
}

func (p *pairwise) take() (job int) {
	for len(p.waiting) > 0 && p.jobs[p.waiting[0]].Due < p.clock+p.jobs[p.waiting[0]].Duration {
		p.overdue.Push(p.jobs[p.waiting[0]].Duration, p.waiting[0])
		p.waiting = p.waiting[1:]
	}
	if len(p.waiting) == 0 || len(p.overdue) > 0 && p.clock+p.overdue[0].Rank <= p.jobs[p.waiting[0]].Due {
		job = p.overdue.Pop().Index
	} else {
		job, p.waiting = p.waiting[0], p.waiting[1:]
	}
	p.clock += p.jobs[job].Duration
	p.cost += p.jobs[job].Cost(p.clock)
	return job
}
