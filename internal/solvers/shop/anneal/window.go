package anneal

import (
	"takt/internal/calendar"
	"takt/internal/plant"
)

// windowSize is the most operations that a window holds. Beyond it, a delay is priced by the flow.
const windowSize = 200

// window is a stretch of one machine's order, copied to an array, in a shop whose jobs have one operation each.
// There a machine's times depend on nothing else, and sums over the array price most moves in O(1).
type window struct {
	machine *plant.Machine
	side    int     // which of an item's modes is its own
	slots   []slot  // the first stands for what is before the window
	beyond  float64 // what a tick's delay of the window's end costs
	matrix
	tight bool // the machine is never idle in it
}

type item struct {
	modes     [2]*plant.Mode // on the machines of the two windows; nil where it cannot run
	release   int64
	operation int32
	job       int32
}

type slot struct {
	item
	family                     int32
	mode                       *plant.Mode
	start, finish, setup       int64
	worked, slack              int64   // its finish, and what is left of it until its due date, in working time
	cost, costs, slope, slopes float64 // its own, and summed up to it
}

// piece is the slots from and before to, in a window.
type piece struct {
	*window
	from, to int
}

// clock times operations one after another on a machine.
type clock struct {
	machine *plant.Machine
	stretch calendar.Stretch
	free    int64
	family  int32
}

func (w *window) clockAt(k int) clock {
	return clock{w.machine, w.machine.Calendar.Around(w.slots[k].finish), w.slots[k].finish, w.slots[k].mode.Family}
}

func (c *clock) run(mode *plant.Mode, setup, release int64) (start int64) {
	if start = max(c.free+setup, release); c.free >= c.stretch.From && start+mode.Work <= c.stretch.To {
		c.free = start + mode.Work
	} else {
		start, c.free = c.machine.Place(c.free, setup, release, mode)
		c.stretch = c.machine.Calendar.Around(c.free)
	}
	c.family = mode.Family
	return start
}

// open copies the operations behind a node. Other is the machine of the second window.
func (w *window) open(g *graph, known *matrices, side int, before int32, other int32) {
	first := &g.nodes[before]
	w.machine, w.side = &g.shop.Machines[first.mode.Machine], side
	w.matrix = known.of(g.shop, first.mode.Machine)
	w.slots = append(w.slots[:0], slot{item: item{operation: before}, mode: first.mode, family: first.mode.Family, finish: first.finish, worked: w.machine.Calendar.Worked(first.finish)})
	i := first.next
	for ; i < g.n && len(w.slots) <= windowSize; i = g.nodes[i].next {
		it := item{release: g.nodes[i].earliest, operation: i, job: g.nodes[i].job}
		it.modes[side], it.modes[1-side] = g.nodes[i].mode, g.shop.Operations[i].On(int(other))
		w.slots = append(w.slots, slot{item: it})
	}
	if w.beyond = 0; i < g.n {
		w.beyond = float64(g.nodes[i].flow)
	}
	w.time(g, 1)
}

// time works the window out from a slot on.
func (w *window) time(g *graph, from int) {
	c, hours := w.clockAt(from-1), w.machine.Calendar
	for k := from; k < len(w.slots); k++ {
		s, prev := &w.slots[k], &w.slots[k-1]
		s.mode, s.family = s.modes[w.side], s.modes[w.side].Family
		s.setup = w.setup(c.family, s.mode)
		s.start = c.run(s.mode, s.setup, s.release)
		t := &g.goal.terms[s.job]
		s.finish, s.worked, s.slope = c.free, hours.Worked(c.free), t.slope
		s.cost, s.slack = g.goal.jobCost(s.job, s.finish+s.mode.Wait), hours.Worked(t.due-s.mode.Wait)-s.worked
		if s.costs, s.slopes = prev.costs+s.cost, prev.slopes; s.slack < 0 {
			s.slopes += t.slope
		}
	}
	w.tight = true
	for k := 1; k < len(w.slots) && w.tight; k++ {
		s := &w.slots[k]
		w.tight = s.worked == w.slots[k-1].worked+s.setup+s.mode.Work
	}
	g.work += 12*(len(w.slots)-from) + len(w.slots)
}

// addedSetups is how much more setup the pieces need, run in this window behind a slot, than where they are.
// It is plant.Never if one cannot begin or end on this machine.
func (w *window) addedSetups(behind int, pieces []piece) (added int64) {
	family := w.slots[behind].mode.Family
	for _, p := range pieces {
		if p.from == p.to {
			continue
		}
		first, last := p.slots[p.from].modes[w.side], p.slots[p.to-1].modes[w.side]
		if first == nil || last == nil {
			return plant.Never
		}
		added += w.setup(family, first) - p.slots[p.from].setup + first.Work - p.slots[p.from].mode.Work
		family = last.Family
	}
	return added
}

// estimate fills in what each piece's shift in working time adds to the cost. Late jobs pay for all of a shift and
// the others, in a long piece, for none, so without calendars it is a lower bound.
func (w *window) estimate(behind int, pieces []piece, estimates []float64) (total float64) {
	family, at := w.slots[behind].mode.Family, w.slots[behind].worked
	for k, p := range pieces {
		if estimates[k] = 0; p.from == p.to {
			continue
		}
		first, last := &p.slots[p.from], &p.slots[p.to-1]
		shift := at + w.setup(family, first.modes[w.side]) + first.modes[w.side].Work - first.worked
		if p.to-p.from > 3 {
			estimates[k] = float64(shift) * (last.slopes - p.slots[p.from-1].slopes)
		} else {
			for j := p.from; j < p.to; j++ {
				s := &p.slots[j]
				estimates[k] += s.slope * float64(max(shift-s.slack, 0)-max(-s.slack, 0))
			}
		}
		total, at, family = total+estimates[k], last.worked+shift, last.modes[w.side].Family
	}
	return total + w.beyond*float64(at-w.slots[len(w.slots)-1].worked)
}

// change is what it adds to the cost to run the pieces behind a slot; the last piece is the rest of this window.
// It gives up once that, with the estimates of the pieces to come, passes the limit.
func (w *window) change(g *graph, behind int, pieces []piece, estimates []float64, limit float64) (change float64, ok bool) {
	c, toCome := w.clockAt(behind), 0.0
	for _, estimate := range estimates {
		toCome += estimate
	}
	for k, p := range pieces {
		toCome -= estimates[k]
		for j := p.from; j < p.to; j++ {
			s := &p.slots[j]
			mode, setup := s.modes[w.side], s.setup
			if mode == nil {
				return 0, false
			} else if j == p.from || p.window != w {
				setup = w.setup(c.family, mode)
			}
			c.run(mode, setup, s.release)
			if g.work += 3; c.free >= plant.Never {
				return 0, false
			}
			change += g.goal.jobCost(s.job, c.free+mode.Wait) - s.cost
			// The rest of a piece that is no earlier than it was costs no less.
			if c.free >= s.finish && p.window == w {
				if change+toCome > limit {
					return 0, false
				} else if c.free == s.finish {
					c = w.clockAt(p.to - 1)
					break
				}
			}
		}
	}
	if w.beyond > 0 {
		change += w.beyond * float64(w.machine.Calendar.Worked(c.free)-w.slots[len(w.slots)-1].worked)
	}
	return change, change <= limit
}

// matrix is a machine's setups by family, from and then to, with no family first; -1 stands for the operation's own.
// It is empty where it would be too large.
type matrix struct {
	setups []int64
	width  int32
}

func (w *window) setup(family int32, mode *plant.Mode) int64 {
	if w.width == 0 {
		return w.machine.Setup(family, mode)
	} else if setup := w.setups[(family+1)*w.width+mode.Family+1]; setup >= 0 {
		return setup
	}
	return mode.Setup
}

// matrices makes each machine's matrix when it is first needed, while they fit in a few megabytes.
type matrices struct {
	byMachine map[int32]matrix
	cells     int
}

func (m *matrices) of(shop *plant.Shop, machine int32) matrix {
	width := int32(len(shop.Families) + 1)
	known, made := m.byMachine[machine]
	if made || m.cells+int(width)*int(width) > 1<<20 {
		return known
	}
	known = matrix{make([]int64, 0, width*width), width}
	for from := range width {
		for to := range width {
			known.setups = append(known.setups, shop.Machines[machine].Setup(from-1, &plant.Mode{Family: to - 1, Setup: -1}))
		}
	}
	m.byMachine[machine], m.cells = known, m.cells+len(known.setups)
	return known
}
