package bound

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// ovenTask is the least that an operation asks of a load.
type ovenTask struct {
	length, size int64
	family       int32
}

// describeLoads gives a group of machines that all work in loads what [group.packLoads] needs.
func (r *routes) describeLoads(g *group) {
	limits := search.Column(g.machines, func(m int) int64 { return r.Machines[m].LoadLimit })
	if len(limits) == 0 || slices.Min(limits) == 0 {
		return
	}
	g.loadLimit = slices.Max(limits)
	g.inLoads = make(map[int]ovenTask)
	for _, t := range g.tasks {
		least, oneFamily := ovenTask{plant.Never, plant.Never, t.family}, true
		r.usable(t.operation, func(mode *plant.Mode, _ int) {
			least.length, least.size = min(least.length, mode.Work), min(least.size, mode.Terms().Size)
			oneFamily = oneFamily && mode.Family == t.family
		})
		if oneFamily {
			g.inLoads[t.operation] = least
		}
	}
}

// packLoads asks when the ovens together can be through with all tasks from some tail on. Unlike the tasks' shares, it
// sees that loads are whole, that families do not mix, and that a load lasts as long as its longest member.
// O(n log n + n × thresholds).
func (g *group) packLoads(tasks []task, tails []int64, best peak) peak {
	length := func(t task) int64 { return -g.inLoads[t.operation].length }
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, length)))
	loads := search.Column(tasks, func(t task) ovenTask { return g.inLoads[t.operation] })
	levels := search.Column(tasks, func(t task) int64 { return tails[t.operation] })
	slices.Sort(levels)
	levels = slices.Compact(levels)
	for i := 0; i < len(levels) && best.value < plant.Never; i += len(levels)/(2*thresholds) + 1 {
		tail, head := levels[i], plant.Never
		var chosen []ovenTask
		for k, t := range tasks {
			if tails[t.operation] >= tail {
				chosen, head = append(chosen, loads[k]), min(head, t.head)
			}
		}
		if time := ovenTime(chosen, g.loadLimit); time > 0 {
			best = g.raise(best, min(g.supply(head)+time, plant.Never), head, tail)
		}
	}
	return best
}

// ovenTime is the least working time of loads that hold some tasks, given longest first. The tasks of a family from
// some length up need as many loads as their sizes fill, and as there are tasks of over half a load. Each of those
// loads is at least that long (after Uzsoy, 1994).
func ovenTime(tasks []ovenTask, limit int64) (time int64) {
	type packing struct{ size, large, loads int64 }
	families := make(map[int32]packing)
	for _, t := range tasks {
		p := families[t.family]
		p.size = min(p.size+t.size, plant.Never/2)
		if 2*t.size > limit {
			p.large++
		}
		loads := max((p.size+limit-1)/limit, p.large)
		time += (loads - p.loads) * t.length
		p.loads = loads
		families[t.family] = p
	}
	return time
}
