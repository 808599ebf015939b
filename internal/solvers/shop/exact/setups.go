package exact

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// changeovers is the setups of one machine, between classes of modes that are set up alike.
//
// A detour through other work may be quicker than a direct setup. So an arc charges only the lag: the least working
// time between two tasks, whatever comes between. The rest is charged once no such work can come between them.
type changeovers struct {
	classes int32
	setups  []int64 // by class before, then class; the last row is from the machine's start
	lags    []int64 // likewise
	leads   []int64 // by task's place: the least lag before it, if it is not the first
	detours bool    // some lag is shorter than its setup
}

func (c *changeovers) initial() int32            { return c.classes }
func (c *changeovers) lag(from, to int32) int64  { return c.lags[from*c.classes+to] }
func (c *changeovers) full(from, to int32) int64 { return c.setups[from*c.classes+to] }

// mostClassesInPaths keeps the cubic search for the quickest detours to about a millisecond on each machine.
const mostClassesInPaths = 128

// class is modes that are set up alike, how many they are, and the least work of any of them.
type class struct {
	*plant.Mode
	members int
	work    int64
}

// classes sorts modes into classes, machine by machine.
type classes struct {
	of      [][]class // by machine
	numbers map[classKey]int32
}

type classKey struct {
	machine, family int32
	setup           int64
}

func keyOf(mode *plant.Mode) classKey { return classKey{mode.Machine, mode.Family, mode.Setup} }

func newClasses(shop *plant.Shop) *classes {
	return &classes{make([][]class, len(shop.Machines)), make(map[classKey]int32)}
}

// allClasses holds every mode of a shop.
func allClasses(shop *plant.Shop) *classes {
	all := newClasses(shop)
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			all.add(&operation.Modes[i])
		}
	}
	return all
}

func (c *classes) add(mode *plant.Mode) (number int32) {
	number, known := c.numbers[keyOf(mode)]
	if !known {
		number = int32(len(c.of[mode.Machine]))
		c.numbers[keyOf(mode)], c.of[mode.Machine] = number, append(c.of[mode.Machine], class{mode, 0, mode.Work})
	}
	joined := &c.of[mode.Machine][number]
	joined.members, joined.work = joined.members+1, min(joined.work, mode.Work)
	return number
}

func (n *network) addChangeovers() {
	own := newClasses(n.shop)
	for i := range n.tasks {
		if t := &n.tasks[i]; t.place >= 0 {
			t.class = own.add(t.Mode)
		}
	}
	for m := range n.resources {
		r := &n.resources[m]
		if len(r.tasks) == 0 {
			continue
		}
		var strangers []class // those with modes that are not modelled
		if n.all != nil {
			strangers = slices.DeleteFunc(slices.Clone(n.all.of[m]), func(c class) bool {
				number, known := own.numbers[keyOf(c.Mode)]
				return known && own.of[m][number].members == c.members
			})
		}
		n.Work += r.measure(own.of[m], strangers)
		for _, i := range r.tasks {
			lead := plant.Never
			for _, j := range r.tasks {
				if i != j {
					lead = min(lead, r.lag(n.tasks[j].class, n.tasks[i].class))
				}
			}
			r.leads = append(r.leads, lead%plant.Never) // none for a task that is alone
		}
	}
}

// measure fills in the setups and lags, and returns the work that took.
func (r *resource) measure(classes, strangers []class) (work int) {
	size := len(classes)
	r.classes = int32(size)
	// A detour through strangers is no quicker than the best way to one of them and the best way back from one.
	back := make([]int64, size)
	for to, c := range classes {
		back[to] = plant.Never / 2
		for _, stranger := range strangers {
			back[to] = min(back[to], r.Setup(stranger.Family, c.Mode))
		}
	}
	for from := range size + 1 {
		family, away := r.Family, plant.Never/2
		if from < size {
			family = classes[from].Family
		}
		for _, stranger := range strangers {
			away = min(away, r.Setup(family, stranger.Mode)+stranger.work)
		}
		for to, c := range classes {
			r.setups = append(r.setups, min(r.Setup(family, c.Mode), away+back[to]))
		}
	}
	r.shorten(classes)
	r.detours = !slices.Equal(r.lags, r.setups)
	return size * (10*len(strangers) + 5*size + size*min(size, mostClassesInPaths)/2)
}

// shorten finds the lags, by Floyd and Warshall's shortest paths. Among very many classes it counts only a detour's
// first leg.
func (c *changeovers) shorten(classes []class) {
	size := len(classes)
	c.lags = slices.Clone(c.setups)
	if size > mostClassesInPaths {
		for row := range slices.Chunk(c.lags, size) {
			away := plant.Never
			for via, setup := range row {
				away = min(away, setup+classes[via].work)
			}
			for to := range row {
				row[to] = min(row[to], away)
			}
		}
		return
	}
	for via := range classes {
		onward := c.lags[via*size:][:size]
		for row := range slices.Chunk(c.lags, size) {
			there := row[via] + classes[via].work
			for to := range row {
				row[to] = min(row[to], there+onward[to])
			}
		}
	}
}

// chargeDirectSetups delays each task by its whole setup after another, or after the machine's start, if none of the
// tasks that offer a quicker detour can come between. O(tasks²), and O(tasks) more for each pair that is too close.
func (n *network) chargeDirectSetups(r *resource) bool {
	for _, i := range r.tasks {
		a := &n.tasks[i]
		if n.Work += 3; !n.Holds(a.on) {
			continue
		}
		if !n.chargeDirectSetup(r, nil, a, r.initial(), r.Start) {
			return false
		}
		_, free := r.Calendar.Place(n.Lower[a.start], a.Work, a.Pause)
		n.Work += 10 + 3*len(a.undercharged)
		for _, j := range a.undercharged {
			if b := &n.tasks[j]; n.Holds(b.on) && n.Holds(r.order(a, b)) && !n.chargeDirectSetup(r, a, b, a.class, free) {
				return false
			}
		}
	}
	return true
}

// chargeDirectSetup does that for b after a, which is of a class and leaves the machine free at a time.
func (n *network) chargeDirectSetup(r *resource, a, b *task, from int32, free int64) bool {
	setup := r.full(from, b.class)
	ready := r.Calendar.Advance(free, setup)
	if n.Work += 5; ready <= n.Lower[b.start] || !n.noDetour(r, a, b, from) {
		return true
	}
	ready = min(ready, n.Upper(b.start)+1)
	if n.because = appendHolding(n.because, b.on); a != nil {
		direct := arc{length: a.Work + setup, from: a.start, timing: a.timing}
		n.because = append(appendHolding(appendHolding(n.because, a.on), r.order(a, b)), n.origin(&direct, ready))
	}
	return n.Imply(lcg.Literal{View: b.start, Bound: ready}, n.Because(n.because))
}

// noDetour reports whether every task that would shorten the way from a to b is elsewhere, and leaves why in
// n.because. Without a, the way is from the machine's start.
func (n *network) noDetour(r *resource, a, b *task, from int32) bool {
	n.because = n.because[:0]
	for _, i := range r.tasks {
		n.Work += 3
		switch c := &n.tasks[i]; {
		case c == a || c == b || r.lag(from, c.class)+c.Work+r.lag(c.class, b.class) >= r.full(from, b.class):
		case n.Holds(c.on ^ 1):
			n.because = appendHolding(n.because, c.on^1)
		case n.Holds(r.order(b, c)): // which says nothing if c is on another machine, but then it is no detour either
			n.because = appendHolding(n.because, r.order(b, c))
		case a != nil && n.Holds(r.order(c, a)):
			n.because = appendHolding(n.because, r.order(c, a))
		default:
			return false
		}
	}
	return true
}
