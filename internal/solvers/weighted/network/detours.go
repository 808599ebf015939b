package network

import "math/bits"

// detours says, for each node and job, how much longer the shortest path from the node gets if it must run the job
// just once, and if it must not run it. They let a bound see which jobs a partial schedule has run.
type detours struct {
	jobs   int
	coarse int // a detour is in units of 2^coarse, rounded down
	rows   []detour
}

type detour struct{ with, without uint16 }

// farthest caps a detour. It is more than the gap.
const farthest = 1<<16 - 1

func (d *detours) row(node int32) []detour { return d.rows[int(node)*d.jobs:][:d.jobs] }

// detours works them out for a gap. It follows a call of relax. O(nodes × jobs).
func (s *Search) detours(n *network, gap int64) *detours {
	d := &detours{jobs: len(s.Duration), coarse: max(bits.Len64(uint64(gap))-15, 0)}
	d.rows = make([]detour, len(n.nodes)*d.jobs)
	for job := range d.jobs {
		d.row(dead)[job], d.row(end)[job] = detour{farthest, farthest}, detour{farthest, 0}
	}
	for i := end + 1; i < len(n.nodes); i++ {
		v, row := &n.nodes[i], d.row(int32(i))
		skipped, taken := d.row(v.skip)[:len(row)], d.row(v.take)[:len(row)]
		skip := int(min((s.onward[v.skip]-s.onward[i])>>d.coarse, farthest))
		take := int(min((v.cost-s.multipliers[v.job]+s.onward[v.take]-s.onward[i])>>d.coarse, farthest))
		for job := range row {
			row[job] = detour{uint16(min(int(skipped[job].with)+skip, int(taken[job].with)+take, farthest)),
				uint16(min(int(skipped[job].without)+skip, int(taken[job].without)+take, farthest))}
		}
		if job := int(v.job); job < d.jobs {
			row[job] = detour{uint16(min(int(skipped[job].with)+skip, int(taken[job].without)+take, farthest)),
				uint16(min(int(skipped[job].without)+skip, farthest))}
		}
		s.Spend(d.jobs)
	}
	return d
}

// longest is the greatest detour that one job forces on machines at these nodes: none may run a job that is done, and
// just one must run each other.
func (d *detours) longest(nodes []int32, done *jobSet) (longest int64) {
	var rows [mostMachines][]detour
	for machine, node := range nodes {
		rows[machine] = d.row(node)
	}
	for job := range d.jobs {
		without, switched := 0, farthest
		for _, row := range rows[:len(nodes)] {
			without, switched = without+int(row[job].without), min(switched, int(row[job].with)-int(row[job].without))
		}
		if !done.has(int32(job)) {
			without += switched
		}
		longest = max(longest, int64(without))
	}
	return longest << d.coarse
}
