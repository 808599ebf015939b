package exact

import (
	"math"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// finder is the scratch space of edge finding (Carlier and Pinson 1994), in Nuijten's O(tasks²) form. If a task and a
// set of others cannot all be done by the set's last end, the task comes after the whole set.
//
// It reckons in the machine's working time, in which a task is as long wherever it lies, and lengthens each task by the
// setup that it needs at least. Backward in time, all is negated and heads and ends change places.
type finder struct {
	windows []window // by rising head
	byPlace []window
}

// window is the working time within which a task lies.
type window struct {
	head, end, work int64
	task            int32
	sure            bool // it is on this machine
}

func (n *network) findEdges(r *resource) bool {
	if len(r.tasks) < 3 {
		return true
	}
	n.byPlace = n.byPlace[:0]
	for place, i := range r.tasks {
		t := &n.tasks[i]
		w := window{task: i}
		if !n.Holds(t.on ^ 1) {
			_, finish := r.Calendar.Place(n.Upper(t.start), t.Work, t.Pause)
			w = window{r.Calendar.Worked(n.Lower[t.start]) - r.leads[place], r.Calendar.Worked(finish), t.Work + r.leads[place], i, n.Holds(t.on)}
			if finish >= horizon {
				w.end = plant.Never
			}
		}
		n.byPlace = append(n.byPlace, w)
	}
	n.Work += 16 * len(r.tasks)
	for direction := range lcg.View(2) {
		n.sortWindows(r, direction)
		for _, w := range n.windows {
			if w.sure && w.end < plant.Never && !n.findEdgesBy(r, direction, w.end) {
				return false
			}
		}
	}
	return true
}

// sortWindows sorts by insertion, starting from the last order, which is nearly right.
func (n *network) sortWindows(r *resource, direction lcg.View) {
	for place := len(r.byHead[direction]); place < len(r.tasks); place++ {
		r.byHead[direction] = append(r.byHead[direction], int32(place))
	}
	order, windows := r.byHead[direction], n.byPlace
	for i := 0; direction == backward && i < len(windows); i++ {
		windows[i].head, windows[i].end = -windows[i].end, -windows[i].head
	}
	for i, place := range order {
		for ; i > 0 && windows[order[i-1]].head > windows[place].head; i-- {
			order[i] = order[i-1]
		}
		order[i] = place
	}
	n.windows = n.windows[:0]
	for _, place := range order {
		if windows[place].work > 0 {
			n.windows = append(n.windows, windows[place])
		}
	}
}

// findEdgesBy looks at the set of tasks that must end by a limit.
func (n *network) findEdgesBy(r *resource, direction lcg.View, limit int64) bool {
	windows := n.windows
	var work, longest int64
	done, doneFrom := int64(math.MinInt64), 0 // the earliest that the set can be done, and the first task of the part that decides it
	for i := len(windows) - 1; i >= 0; i-- {
		if w := &windows[i]; !w.sure || w.end > limit {
			if w.head < limit {
				longest = max(longest, w.work)
			}
		} else if work += w.work; w.head+work > done {
			if done, doneFrom = w.head+work, i; done > limit {
				n.explainSet(r, direction, limit, crowd{i, w.head}, crowd{len(windows), 0}, done-1)
				return n.Fail(n.because)
			}
		}
	}
	n.Work += 2 * len(windows)
	if done+longest <= limit {
		return true
	}
	n.Work += 2 * len(windows)
	busy, busyFrom := int64(math.MinInt64), 0 // as done, among the parts that begin before the task in hand
	for i := range windows {
		w := &windows[i]
		if w.head >= done {
			break
		} else if w.sure && w.end <= limit {
			if w.head+work > busy {
				busy, busyFrom = w.head+work, i
			}
			work -= w.work
			continue
		}
		with, end := crowd{i, w.head}, w.head+work+w.work
		if busy > w.head+work {
			with, end = crowd{busyFrom, windows[busyFrom].head}, busy+w.work
		}
		if end <= limit || !w.sure && w.end >= end {
			continue
		}
		t, before := &n.tasks[w.task], crowd{doneFrom, windows[doneFrom].head}
		conclusion := n.headLiteral(r, t, direction, done)
		if !w.sure {
			conclusion, before = (t.on ^ 1).Literal(), crowd{len(windows), 0}
		}
		if n.Entails(conclusion) {
			continue
		}
		n.explainSet(r, direction, limit, with, before, end-1)
		if n.because = append(n.because, n.headLiteral(r, t, direction, with.head)); w.sure {
			n.because = appendHolding(n.because, t.on)
		} else {
			n.because = append(n.because, n.headLiteral(r, t, direction^1, 1-end))
		}
		if !n.Imply(conclusion, n.Because(n.because)) {
			return false
		}
	}
	return true
}

// crowd is the part of a set from one of the windows on, none of which begins before head.
type crowd struct {
	from int
	head int64
}

// explainSet says, of two parts of the set that ends by the limit, that they begin where they do, and end by a time.
func (n *network) explainSet(r *resource, direction lcg.View, limit int64, a, b crowd, by int64) {
	n.because = n.because[:0]
	if a.from > b.from {
		a, b = b, a
	}
	for i := a.from; i < len(n.windows); i++ {
		if w := &n.windows[i]; w.sure && w.end <= limit {
			t, head := &n.tasks[w.task], a.head
			if i >= b.from {
				head = b.head
			}
			n.Work += 10
			n.because = append(appendHolding(n.because, t.on), n.headLiteral(r, t, direction, head), n.headLiteral(r, t, direction^1, -by))
		}
	}
}

// headLiteral is the bound on a task's start which says that its window's head, in that direction, is at least this.
func (n *network) headLiteral(r *resource, t *task, direction lcg.View, head int64) lcg.Literal {
	if direction == forward {
		return lcg.Literal{View: t.start, Bound: r.moment(head + r.leads[t.place])}
	} else if head <= -plant.Never {
		return lcg.True.Literal()
	}
	return lcg.Literal{View: t.start ^ 1, Bound: -r.Calendar.Latest(r.moment(1-head)-1, t.Work, t.Pause)}
}

// moment is the first time by which the machine has worked so much, as its calendar counts it.
func (r *resource) moment(worked int64) int64 {
	if r.Calendar == nil {
		return worked
	} else if worked <= 0 {
		return -plant.Never
	}
	return r.Calendar.Advance(-plant.Never/2, worked)
}
