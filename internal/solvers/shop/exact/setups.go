package exact

import (
	"takt/internal/plant"
	"takt/internal/solvers/shop/exact/machine"
	"takt/internal/solvers/tools/lcg"
)

// addChangeovers measures each machine's setups, and tells edge finding what each task takes at least.
func (n *network) addChangeovers() {
	own := machine.NewClasses(n.shop)
	for i := range n.tasks {
		if t := &n.tasks[i]; t.place >= 0 {
			t.class = own.Add(t.Mode)
		}
	}
	for m := range n.resources {
		r := &n.resources[m]
		if len(r.tasks) == 0 {
			continue
		}
		var work int
		r.changeovers, work = own.Measure(m, &r.Machine, n.all)
		n.Work += work
		r.lane = machine.Lane{Calendar: r.Calendar, Tasks: make([]machine.Task, len(r.tasks))}
		for place, i := range r.tasks {
			t, lead := &n.tasks[i], plant.Never
			for _, j := range r.tasks {
				if i != j {
					lead = min(lead, r.changeovers.Lag(n.tasks[j].class, t.class))
				}
			}
			lead %= plant.Never // none for a task that is alone
			r.lane.Tasks[place] = machine.Task{Start: t.start, On: t.on, Work: t.Work, Lead: lead, Pause: t.Pause}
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
		if !n.chargeDirectSetup(r, nil, a, r.changeovers.Initial(), r.Start) {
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
	setup := r.changeovers.Direct(from, b.class)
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
		case c == a || c == b || r.changeovers.Lag(from, c.class)+c.Work+r.changeovers.Lag(c.class, b.class) >= r.changeovers.Direct(from, b.class):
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
