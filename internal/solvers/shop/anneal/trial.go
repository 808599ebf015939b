package anneal

import "takt/internal/plant"

// mostVisits is how often a trial may time one operation. Around a cycle it would go on for ever.
const mostVisits = 5

// save keeps what a trial may change of an operation, once.
func (g *graph) save(i int32, v *node) {
	if v.trial != g.trial {
		v.trial, v.visits = g.trial, 0
		g.saved = append(g.saved, saved{v.start, v.finish, v.setup, v.mode, v.cost, i, v.byJob})
	}
}

// seed marks an operation as one whose arcs the trial has changed.
func (g *graph) seed(i int32) {
	if i < g.n {
		g.save(i, &g.nodes[i])
		g.nodes[i].seed = true
	}
}

// relocate is the one step of which moves are made: it puts an operation, in a mode, behind a node of that mode's
// machine. Its start becomes a guess near at, which keeps the machine's starts in order until it is timed.
func (g *graph) relocate(i int32, mode *plant.Mode, after int32, at int64) {
	v := &g.nodes[i]
	if after == i {
		after = v.prev
	}
	if after == v.prev && mode == v.mode {
		return
	}
	g.seed(i)
	g.seed(v.next)
	if mode.Wait != v.wait {
		g.successors(i, g.seed)
	}
	g.relocations = append(g.relocations, relocation{i, v.prev, v.mode})
	g.detach(i)
	g.attach(i, mode, after)
	if v.start = max(at, g.nodes[after].start+1); v.next < g.n {
		g.seed(v.next)
		v.start = min(v.start, g.nodes[v.next].start-1)
	}
	g.work += 20
}

// retime times what the trial's relocations have changed, and no more, and returns the change in cost. It gives up,
// with ok false, at a cycle, or once the change looks sure to pass the limit.
//
// The flows say what the delays still queued will cost. Without calendars that is a lower bound, as a plan's cost is
// convex in them. With calendars it is an estimate, and to give up wrongly only loses a move.
func (g *graph) retime(limit float64) (change float64, ok bool) {
	nodes, seeds, estimate := g.nodes, len(g.saved), 0.0
	for k := range g.saved {
		i := g.saved[k].operation
		g.setSetup(i)
		nodes[i].credit = 0
		g.queue.push(nodes, i)
	}
	for g.queue.size > 0 {
		if seeds == 0 && change+min(estimate*g.goal.lossFactor, estimate*g.goal.gainFactor) > limit {
			return 0, false
		}
		i := g.queue.pop(nodes)
		v := &nodes[i]
		estimate -= float64(v.credit)
		if v.seed {
			v.seed = false
			seeds--
		}
		g.save(i, v)
		g.work += 9
		before := v.finish
		v.start, v.finish = g.time(i, v)
		if v.visits++; v.visits > mostVisits || v.finish >= plant.Never {
			return 0, false
		}
		if v.last || v.pinned || v.cost != 0 || g.goal.home != nil {
			cost := g.goal.cost(i, v)
			change, v.cost = change+cost-v.cost, cost
		}
		if v.finish == before {
			continue
		}
		delay := float32(v.finish - before)
		if before < v.stretch.From || before > v.stretch.To || v.finish > v.stretch.To {
			delay = float32(v.calendar.Worked(v.finish) - v.calendar.Worked(before))
		}
		if v.next < g.n {
			if next := &nodes[v.next]; !next.byJob {
				estimate += g.wake(v.next, next, delay)
			} else if v.finish+next.setup > next.start || v.calendar != nil && v.calendar.Advance(v.finish, next.setup) > next.start {
				estimate += g.wake(v.next, next, 0)
			}
		}
		if !v.last {
			if next := &nodes[i+1]; next.byJob {
				estimate += g.wake(i+1, next, delay)
			} else if v.done() > next.start {
				estimate += g.wake(i+1, next, 0)
			}
		} else if v.joined {
			for _, job := range g.followers[v.job] {
				first := int32(g.shop.Jobs[job].First)
				estimate += g.wake(first, &nodes[first], min(delay, 0))
			}
		}
	}
	return change, change <= limit && !g.closesEmptyCycle()
}

// wake queues an operation whose critical predecessor has been delayed, and returns what that adds to the estimate.
func (g *graph) wake(i int32, v *node, delay float32) float64 {
	if !v.queued {
		v.credit = 0
		g.queue.push(g.nodes, i)
	}
	credit := delay * v.flow
	v.credit += credit
	return float64(credit)
}

// closesEmptyCycle finds the only kind of cycle that timing does not: one of operations that take no time.
// A new cycle holds a relocated operation. After many steps it gives up, and says yes.
func (g *graph) closesEmptyCycle() (found bool) {
	for _, moved := range g.relocations {
		if g.nodes[moved.operation].work > 0 {
			continue
		}
		at, steps := g.nodes[moved.operation].start, 0
		var follow func(int32)
		follow = func(i int32) {
			if !found && g.nodes[i].finish == at {
				if steps++; i == moved.operation || steps > 200 {
					found = true
				}
				g.successors(i, follow)
			}
		}
		g.successors(moved.operation, follow)
	}
	return found
}

// undo takes the trial back.
func (g *graph) undo() {
	for g.queue.size > 0 {
		g.queue.pop(g.nodes)
	}
	for k := len(g.relocations) - 1; k >= 0; k-- {
		moved := &g.relocations[k]
		g.detach(moved.operation)
		g.attach(moved.operation, moved.mode, moved.prev)
	}
	for k := range g.saved {
		was := &g.saved[k]
		v := &g.nodes[was.operation]
		v.start, v.finish, v.setup, v.cost, v.byJob, v.seed = was.start, was.finish, was.setup, was.cost, was.byJob, false
	}
	g.begin()
}

// begin starts a trial, and so keeps the last.
func (g *graph) begin() {
	g.saved, g.relocations = g.saved[:0], g.relocations[:0]
	if g.trial++; g.trial == 0 {
		for i := range g.nodes {
			g.nodes[i].trial = 0
		}
		g.trial = 1
	}
}
