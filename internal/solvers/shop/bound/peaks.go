package bound

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// peak is a lower bound on the greatest finish + tail, and the tasks that it comes from: those from a head and a tail on.
type peak struct{ value, head, tail int64 }

// peak is the highest that a group shows, if that is above floor. O(n log n).
func (g *group) peak(tails []int64, floor int64) peak {
	best := peak{value: floor}
	tasks := slices.DeleteFunc(slices.Clone(g.tasks), func(t task) bool { return tails[t.operation] == free })
	if len(tasks) == 0 {
		return best
	}
	single := len(g.members) == 1 && g.members[0].capacity == 1
	if single {
		best = preemptive(g.members[0], tasks, tails, best)
	}
	if !single || slices.ContainsFunc(tasks, func(t task) bool { return t.extra > 0 }) {
		best = g.load(tasks, tails, best)
	}
	if g.loadLimit > 0 {
		best = g.packLoads(tasks, tails, best)
	}
	return best
}

// preemptive is Jackson's rule, in working time: always work on the task with the longest tail. That is the best
// that one machine could do if tasks could be interrupted.
func preemptive(machine member, tasks []task, tails []int64, best peak) peak {
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, func(t task) int64 { return t.head })))
	opening, left := machine.calendar.Worked(machine.start), search.Column(tasks, func(t task) int64 { return t.work })
	waiting, critical := search.Heap{}, -1
	for i, arrival := range tasks {
		waiting.Push(-tails[arrival.operation], i)
		clock, next := machine.calendar.Worked(arrival.head), plant.Never
		if i+1 < len(tasks) {
			next = machine.calendar.Worked(tasks[i+1].head)
		}
		for len(waiting) > 0 {
			top := waiting[0].Index
			if clock+left[top] > next {
				left[top] -= next - clock
				break
			}
			clock += left[top]
			tail := -waiting.Pop().Rank
			value := plusTail(machine.calendar.Advance(machine.start, clock-opening), tail)
			if value > best.value && tasks[top].work > 0 {
				best, critical = peak{value: value, tail: tail}, i
			}
		}
	}
	// The tasks to blame begin at the head from which the machine is never free of them.
	work, end := int64(0), -plant.Never
	for _, t := range slices.Backward(tasks[:critical+1]) {
		if tails[t.operation] < best.tail {
			continue
		}
		work += t.work
		if done := machine.calendar.Worked(t.head) + work; done > end {
			end, best.head = done, t.head
		}
	}
	return best
}

func plusTail(finish, tail int64) int64 {
	if finish == plant.Never {
		return plant.Never
	}
	return min(finish+tail, plant.Never-1)
}

// thresholds is how many heads, and how many tails, load tries.
const thresholds = 32

// load asks when the members together have worked enough for all tasks from some head and some tail on. From their
// very start, machines must also set up once for each family.
func (g *group) load(tasks []task, tails []int64, best peak) peak {
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, func(t task) int64 { return -tails[t.operation] })))
	sorted, stride := search.Column(tasks, func(t task) int64 { return t.head }), len(tasks)/thresholds+1
	slices.Sort(sorted)
	heads := []int64{-plant.Never}
	for i := 0; i < len(sorted); i += stride {
		heads = append(heads, sorted[i])
	}
	heads = slices.Compact(heads)
	before := search.Column(heads, g.supply)
	work, seen := make([]int64, len(heads)), map[int32]bool{}
	for i, t := range tasks {
		at, exact := slices.BinarySearch(heads, t.head)
		if !exact {
			at--
		}
		work[at] += t.work
		if t.extra > 0 && !seen[t.family] {
			work[0], seen[t.family] = work[0]+t.extra, true
		}
		if (len(tasks)-1-i)%stride != 0 {
			continue
		}
		needed, head, total, tail := int64(0), int64(0), int64(0), tails[t.operation]
		for k := range slices.Backward(heads) {
			total += work[k]
			if total > 0 && before[k]+total > needed {
				needed, head = min(before[k]+total, plant.Never), heads[k]
			}
		}
		best = g.raise(best, needed, head, tail)
		if best.value == plant.Never {
			break
		}
	}
	return best
}

// raise is the peak of tasks that are done only when the members have worked so much, if that is higher than best.
func (g *group) raise(best peak, needed, head, tail int64) peak {
	short := min(max(best.value-tail, -plant.Never), plant.Never) // an end by then would not be higher
	if g.supply(short) >= needed {
		return best
	}
	enough := least(short, plant.Never, func(time int64) bool { return g.supply(time) >= needed })
	return peak{plusTail(enough, tail), head, tail}
}

// supply is how much the members can have worked by a moment, or Never if that is less.
func (g *group) supply(until int64) (total int64) {
	for _, m := range g.members {
		if until > m.start {
			worked := m.calendar.Worked(until) - m.calendar.Worked(m.start)
			total += min(product(worked, m.capacity), plant.Never-total)
		}
	}
	return total
}

// least is the first value above low that is enough, or else high. Whatever is above one that is enough is so too.
func least(low, high int64, enough func(int64) bool) int64 {
	for low+1 < high {
		if middle := low + int64(uint64(high-low)/2); enough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// culprits is the jobs of a peak above 0: as few of its tasks, longest first, as still overload the group.
func (r *routes) culprits(g *group, tails []int64, p peak) []int {
	outside := func(t task) bool { return t.head < p.head || tails[t.operation] < p.tail }
	tasks := slices.DeleteFunc(slices.Clone(g.tasks), outside)
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, func(t task) int64 { return -t.work })))
	count := least(0, int64(len(tasks)), func(count int64) bool {
		some := *g
		some.tasks = tasks[:count]
		return p.value < plant.Never && some.peak(tails, 0).value > 0
	})
	return search.Column(tasks[:count], func(t task) int { return r.Operations[t.operation].Job })
}
