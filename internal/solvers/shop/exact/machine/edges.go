// Package machine is what the exact search knows of a machine that does one thing at a time, whatever else the shop
// has: edge finding, and the least setups between two tasks.
package machine

import (
	"math"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// Task is work that a machine may get.
type Task struct {
	Start, On lcg.View
	Offset    int64 // of its start, after the variable
	Work      int64
	Lead      int64 // the least setup before it, unless it is the first
	Pause     bool
}

// Lane is a machine's tasks.
type Lane struct {
	Calendar *calendar.Calendar
	Tasks    []Task
	byHead   [2][]int32 // tasks, as they were last sorted, forward and backward in time
}

// The directions of time.
const (
	forward  = 0
	backward = 1
)

// EdgeFinder does edge finding (Carlier and Pinson 1994), in Nuijten's O(tasks²) form. If a task and a
// set of others cannot all be done by the set's last end, the task comes after the whole set.
//
// It reckons in the machine's working time, in which a task is as long wherever it lies, and lengthens each task by the
// setup that it needs at least. Backward in time, all is negated and heads and ends change places.
type EdgeFinder struct {
	*lcg.Solver
	because []lcg.Literal
	windows []window // by rising head
	byPlace []window
}

// window is the working time within which a task lies.
type window struct {
	head, end, work int64
	task            int32
	sure            bool // it is on this machine
}

// Find draws its conclusions for one machine. It returns false on a conflict.
func (f *EdgeFinder) Find(lane *Lane) bool {
	if len(lane.Tasks) < 3 {
		return true
	}
	f.byPlace = f.byPlace[:0]
	for i := range lane.Tasks {
		t := &lane.Tasks[i]
		w := window{task: int32(i)}
		if !f.Holds(t.On ^ 1) {
			_, finish := lane.Calendar.Place(min(f.Upper(t.Start)+t.Offset, lcg.Horizon), t.Work, t.Pause)
			w.head, w.end = lane.Calendar.Worked(f.Lower[t.Start]+t.Offset)-t.Lead, lane.Calendar.Worked(finish)
			w.work, w.sure = t.Work+t.Lead, f.Holds(t.On)
			if finish >= lcg.Horizon {
				w.end = plant.Never
			}
		}
		f.byPlace = append(f.byPlace, w)
	}
	f.Work += 16 * len(lane.Tasks)
	for direction := range lcg.View(2) {
		f.sortWindows(lane, direction)
		for _, w := range f.windows {
			if w.sure && w.end < plant.Never && !f.findEdgesBy(lane, direction, w.end) {
				return false
			}
		}
	}
	return true
}

// sortWindows sorts by insertion, starting from the last order, which is nearly right.
func (f *EdgeFinder) sortWindows(lane *Lane, direction lcg.View) {
	for place := len(lane.byHead[direction]); place < len(lane.Tasks); place++ {
		lane.byHead[direction] = append(lane.byHead[direction], int32(place))
	}
	order, windows := lane.byHead[direction], f.byPlace
	for i := 0; direction == backward && i < len(windows); i++ {
		windows[i].head, windows[i].end = -windows[i].end, -windows[i].head
	}
	for i, place := range order {
		for ; i > 0 && windows[order[i-1]].head > windows[place].head; i-- {
			order[i] = order[i-1]
		}
		order[i] = place
	}
	f.windows = f.windows[:0]
	for _, place := range order {
		if windows[place].work > 0 {
			f.windows = append(f.windows, windows[place])
		}
	}
}

// findEdgesBy looks at the set of tasks that must end by a limit.
func (f *EdgeFinder) findEdgesBy(lane *Lane, direction lcg.View, limit int64) bool {
	windows := f.windows
	var work, longest int64
	// The earliest that the set can be done, and the first task of the part that decides it.
	done, doneFrom := int64(math.MinInt64), 0
	for i := len(windows) - 1; i >= 0; i-- {
		if w := &windows[i]; !w.sure || w.end > limit {
			if w.head < limit {
				longest = max(longest, w.work)
			}
		} else if work += w.work; w.head+work > done {
			if done, doneFrom = w.head+work, i; done > limit {
				f.explainSet(lane, direction, limit, crowd{i, w.head}, crowd{len(windows), 0}, done-1)
				return f.Fail(f.because)
			}
		}
	}
	f.Work += 2 * len(windows)
	if done+longest <= limit {
		return true
	}
	f.Work += 2 * len(windows)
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
		t, before := &lane.Tasks[w.task], crowd{doneFrom, windows[doneFrom].head}
		conclusion := f.headLiteral(lane, t, direction, done)
		if !w.sure {
			conclusion, before = (t.On ^ 1).Literal(), crowd{len(windows), 0}
		}
		if f.Entails(conclusion) {
			continue
		}
		f.explainSet(lane, direction, limit, with, before, end-1)
		if f.because = append(f.because, f.headLiteral(lane, t, direction, with.head)); w.sure {
			f.because = append(f.because, t.On.Literal())
		} else {
			f.because = append(f.because, f.headLiteral(lane, t, direction^1, 1-end))
		}
		if !f.Imply(conclusion, f.Because(f.because)) {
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
func (f *EdgeFinder) explainSet(lane *Lane, direction lcg.View, limit int64, a, b crowd, by int64) {
	f.because = f.because[:0]
	if a.from > b.from {
		a, b = b, a
	}
	for i := a.from; i < len(f.windows); i++ {
		if w := &f.windows[i]; w.sure && w.end <= limit {
			t, head := &lane.Tasks[w.task], a.head
			if i >= b.from {
				head = b.head
			}
			f.Work += 10
			f.because = append(f.because, t.On.Literal(), f.headLiteral(lane, t, direction, head))
			f.because = append(f.because, f.headLiteral(lane, t, direction^1, -by))
		}
	}
}

// headLiteral is the bound on a task's start which says that its window's head, in that direction, is at least this.
func (f *EdgeFinder) headLiteral(lane *Lane, t *Task, direction lcg.View, head int64) lcg.Literal {
	if direction == forward {
		return lcg.Literal{View: t.Start, Bound: lane.moment(head+t.Lead) - t.Offset}
	} else if head <= -plant.Never {
		return lcg.True.Literal()
	}
	return lcg.Literal{View: t.Start ^ 1, Bound: t.Offset - lane.Calendar.Latest(lane.moment(1-head)-1, t.Work, t.Pause)}
}

// moment is the first time by which the machine has worked so much, as its calendar counts it.
func (lane *Lane) moment(worked int64) int64 {
	if lane.Calendar == nil {
		return worked
	} else if worked <= 0 {
		return -plant.Never
	}
	return lane.Calendar.Advance(-plant.Never/2, worked)
}
