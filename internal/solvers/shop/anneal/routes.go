package anneal

import (
	"math"

	"takt/internal/plant"
)

// The moves that take a job's other steps along. They need not be sure to make no cycle, as timing finds one.

// moveJob takes a job earlier, from an operation back, or later, from an operation on.
func (a *Annealer) moveJob(i int32) {
	job, by := &a.shop.Jobs[a.nodes[i].job], a.spread()
	if whole := a.random.Coin(); whole && by < 0 {
		i = int32(job.Last)
	} else if whole {
		i = int32(job.First)
	}
	if by < 0 {
		a.pull(i, a.nodes[i].done()+by)
	} else {
		a.push(i, a.nodes[i].start+by)
	}
}

// swapJobs lets two jobs that share a machine change places in time.
func (a *Annealer) swapJobs(i int32) {
	j := a.locate(a.anyMode(i).Machine, a.nodes[i].start+a.spread())
	if j >= a.n || a.nodes[j].job == a.nodes[i].job || !a.routed {
		return
	}
	if a.nodes[j].start < a.nodes[i].start {
		i, j = j, i
	}
	early, late := &a.shop.Jobs[a.nodes[i].job], &a.shop.Jobs[a.nodes[j].job]
	by, from := a.nodes[early.Last].done(), a.nodes[late.First].start
	a.push(int32(early.First), from)
	a.pull(int32(late.Last), by)
}

// reinsert puts an operation in the best place near its own, or near the time that its job is ready.
func (a *Annealer) reinsert(i int32) {
	ready, _ := a.ready(i, &a.nodes[i])
	a.insert(i, a.nearby(i), ready)
}

// pull moves an operation, and what it follows, so that it is done by a time if it can be. It returns about when it is.
func (a *Annealer) pull(i int32, by int64) (done int64) {
	v := &a.nodes[i]
	if v.done() <= by || v.pinned || len(a.relocations) >= mostRelocations {
		return v.done()
	}
	at := v.calendar.Latest(by-v.wait, v.work, v.mode.Pause)
	ready := a.pullBefore(i, at)
	return a.insert(i, max(at, ready), ready)
}

func (a *Annealer) pullBefore(i int32, by int64) (ready int64) {
	v := &a.nodes[i]
	if !v.first {
		return max(v.earliest, a.pull(i-1, by))
	}
	ready = v.earliest
	for _, job := range a.shop.Jobs[v.job].After {
		if a.pulls++; a.pulls < mostRelocations {
			ready = max(ready, a.pull(int32(a.shop.Jobs[job].Last), by))
		}
	}
	return ready
}

// push moves an operation, and what follows it, so that it starts no earlier than a time.
func (a *Annealer) push(i int32, from int64) {
	if v := &a.nodes[i]; v.start < from && !v.pinned && len(a.relocations) < mostRelocations {
		a.pushAfter(i, a.insert(i, from, from))
	}
}

func (a *Annealer) pushAfter(i int32, done int64) {
	v := &a.nodes[i]
	if !v.last {
		a.push(i+1, done)
		return
	}
	for _, job := range a.followers[v.job] {
		if a.pulls++; a.pulls < mostRelocations {
			a.push(int32(a.shop.Jobs[job].First), done)
		}
	}
}

// insert puts an operation where it looks cheapest among a few places near a time, and returns about when it is done.
// A place costs the setups, work and idleness that it adds to its machine, and its distance from that time.
func (a *Annealer) insert(i int32, at, ready int64) (done int64) {
	modes, v := a.shop.Operations[i].Modes, &a.nodes[i]
	var best struct {
		mode  *plant.Mode
		after int32
		start int64
	}
	least, first := math.Inf(1), a.random.Below(len(modes))
	for k := range min(len(modes), 3) {
		mode := &modes[(first+k)%len(modes)]
		machine, after := &a.shop.Machines[mode.Machine], a.locate(mode.Machine, at)
		if after < a.n && (v.first || a.nodes[after].start > ready) {
			after = a.nodes[after].prev
		}
		for range 3 {
			if after == i {
				after = v.prev
			}
			prev, next := &a.nodes[after], a.nodes[after].next
			if next == i {
				next = v.next
			}
			setup := machine.Setup(prev.mode.Family, mode)
			start := max(ready, prev.finish+setup)
			cost := float64(mode.Work+setup) + 0.5*math.Abs(float64(start-at)) + 0.3*a.goal.scale*a.random.Float()
			if next < a.n {
				follower := &a.nodes[next]
				changeover := machine.Setup(mode.Family, follower.mode)
				delay := machine.Calendar.Worked(start) - machine.Calendar.Worked(follower.start) + mode.Work + changeover
				cost += float64(changeover-follower.setup) + float64(max(delay, 0))
			}
			if a.work += 20; cost < least {
				least, best.mode, best.after, best.start = cost, mode, after, start
			}
			if after = next; next >= a.n {
				break
			}
		}
	}
	a.relocate(i, best.mode, best.after, best.start)
	_, finish := v.calendar.Place(best.start, v.work, v.mode.Pause)
	return min(finish+v.wait, plant.Never)
}
