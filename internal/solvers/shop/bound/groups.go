package bound

import (
	"encoding/binary"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// group is some machines, and work that can be done nowhere else.
type group struct {
	machines []int
	tasks    []task
}

// task is the least that an operation asks of its machine, setup included.
type task struct {
	operation  int
	head, work int64 // head is the earliest that its setup, if left to the last moment, begins
	extra      int64 // what the first operation of its family needs besides
	family     int32
}

// findGroups makes a group of each set of machines that some operation chooses from, and of each set that such
// choices link together. So an operation is in two at most. O(modes).
func (r *routes) findGroups() (groups []group) {
	groups = make([]group, len(r.Machines))
	for m := range groups {
		groups[m].machines = []int{m}
	}
	root, known := search.Identity(len(r.Machines)), map[string]int{}
	find := func(m int) int {
		for ; root[m] != m; m = root[m] {
			root[m] = root[root[m]]
		}
		return m
	}
	var machines []int
	var key []byte
	for o := range r.Operations {
		machines, key = machines[:0], key[:0]
		r.usable(o, func(mode *plant.Mode, _ int) {
			machines, key = append(machines, int(mode.Machine)), binary.AppendUvarint(key, uint64(mode.Machine))
		})
		at, found := machines[0], len(machines) == 1
		if !found {
			at, found = known[string(key)]
		}
		if !found {
			at, known[string(key)] = len(groups), len(groups)
			groups = append(groups, group{machines: slices.Clone(machines)})
			for _, m := range machines {
				root[find(m)] = find(machines[0])
			}
		}
		if t := r.task(o); t.work > 0 || t.extra > 0 {
			groups[at].tasks = append(groups[at].tasks, t)
		}
	}
	linked := make([]group, len(r.Machines))
	for m := range linked {
		linked[find(m)].machines = append(linked[find(m)].machines, m)
	}
	for i := range groups {
		if whole := &linked[find(groups[i].machines[0])]; len(whole.machines) > 1 {
			if whole.tasks = append(whole.tasks, groups[i].tasks...); len(whole.machines) == len(groups[i].machines) {
				groups[i].tasks = nil
			}
		}
	}
	return slices.DeleteFunc(append(groups, linked...), func(g group) bool { return len(g.tasks) == 0 })
}

func (r *routes) task(operation int) task {
	t := task{operation: operation, head: plant.Never, work: plant.Never, extra: plant.Never, family: r.Operations[operation].Modes[0].Family}
	r.usable(operation, func(mode *plant.Mode, number int) {
		setup := r.setups[number]
		t.head = min(t.head, r.calendar(mode).Latest(r.starts[number], setup.always, true))
		if t.work, t.extra = min(t.work, mode.Work+setup.always), min(t.extra, setup.extra); mode.Family != t.family {
			t.extra = 0
		}
	})
	return t
}

// peak is a lower bound on the greatest finish + tail, and the tasks that it comes from: those from a head and a tail on.
type peak struct{ value, head, tail int64 }

// peak is the highest that a group shows, if that is above floor. O(n log n).
func (r *routes) peak(g *group, tails []int64, floor int64) peak {
	best := peak{value: floor}
	tasks := slices.DeleteFunc(slices.Clone(g.tasks), func(t task) bool { return tails[t.operation] == free })
	if len(tasks) == 0 {
		return best
	}
	if len(g.machines) == 1 {
		best = preemptive(&r.Machines[g.machines[0]], tasks, tails, best)
	}
	if len(g.machines) > 1 || slices.ContainsFunc(tasks, func(t task) bool { return t.extra > 0 }) {
		best = r.load(g.machines, tasks, tails, best)
	}
	return best
}

// preemptive is Jackson's rule, in working time: always work on the task with the longest tail. That is the best
// that one machine could do if tasks could be interrupted.
func preemptive(machine *plant.Machine, tasks []task, tails []int64, best peak) peak {
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, func(t task) int64 { return t.head })))
	opening, left := machine.Calendar.Worked(machine.Start), search.Column(tasks, func(t task) int64 { return t.work })
	waiting, critical := search.Heap{}, -1
	for i, arrival := range tasks {
		waiting.Push(-tails[arrival.operation], i)
		clock, next := machine.Calendar.Worked(arrival.head), plant.Never
		if i+1 < len(tasks) {
			next = machine.Calendar.Worked(tasks[i+1].head)
		}
		for len(waiting) > 0 {
			top := waiting[0].Index
			if clock+left[top] > next {
				left[top] -= next - clock
				break
			}
			clock += left[top]
			tail := -waiting.Pop().Rank
			if value := plusTail(machine.Calendar.Advance(machine.Start, clock-opening), tail); value > best.value && tasks[top].work > 0 {
				best, critical = peak{value: value, tail: tail}, i
			}
		}
	}
	// The tasks to blame begin at the head from which the machine is never free of them.
	work, end := int64(0), -plant.Never
	for _, t := range slices.Backward(tasks[:critical+1]) {
		if tails[t.operation] >= best.tail {
			if work += t.work; machine.Calendar.Worked(t.head)+work > end {
				end, best.head = machine.Calendar.Worked(t.head)+work, t.head
			}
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

// load asks when the machines together have worked enough for all tasks from some head and some tail on. From their
// very start, they must also set up once for each family.
func (r *routes) load(machines []int, tasks []task, tails []int64, best peak) peak {
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, func(t task) int64 { return -tails[t.operation] })))
	sorted, stride := search.Column(tasks, func(t task) int64 { return t.head }), len(tasks)/thresholds+1
	slices.Sort(sorted)
	heads := []int64{-plant.Never}
	for i := 0; i < len(sorted); i += stride {
		heads = append(heads, sorted[i])
	}
	heads = slices.Compact(heads)
	before := search.Column(heads, func(head int64) int64 { return r.supply(machines, head) })
	work, seen := make([]int64, len(heads)), map[int32]bool{}
	for i, t := range tasks {
		at, exact := slices.BinarySearch(heads, t.head)
		if !exact {
			at--
		}
		if work[at] += t.work; t.extra > 0 && !seen[t.family] {
			work[0], seen[t.family] = work[0]+t.extra, true
		}
		if (len(tasks)-1-i)%stride != 0 {
			continue
		}
		needed, head, total, tail := int64(0), int64(0), int64(0), tails[t.operation]
		for k := range slices.Backward(heads) {
			if total += work[k]; total > 0 && before[k]+total > needed {
				needed, head = min(before[k]+total, plant.Never), heads[k]
			}
		}
		if short := min(max(best.value-tail, -plant.Never), plant.Never); r.supply(machines, short) < needed {
			enough := least(short, plant.Never, func(time int64) bool { return r.supply(machines, time) >= needed })
			best = peak{plusTail(enough, tail), head, tail}
		}
		if best.value == plant.Never {
			break
		}
	}
	return best
}

// supply is the machines' working time up to a moment, or Never if that is less.
func (r *routes) supply(machines []int, until int64) (total int64) {
	for _, m := range machines {
		if machine := &r.Machines[m]; until > machine.Start {
			total += min(machine.Calendar.Worked(until)-machine.Calendar.Worked(machine.Start), plant.Never-total)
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
	tasks := slices.DeleteFunc(slices.Clone(g.tasks), func(t task) bool { return t.head < p.head || tails[t.operation] < p.tail })
	tasks = search.Pick(tasks, search.Rising(search.Column(tasks, func(t task) int64 { return -t.work })))
	count := least(0, int64(len(tasks)), func(count int64) bool {
		return p.value < plant.Never && r.peak(&group{g.machines, tasks[:count]}, tails, 0).value > 0
	})
	return search.Column(tasks[:count], func(t task) int { return r.Operations[t.operation].Job })
}
