package anneal

import "takt/internal/plant"

// goal is what the annealer minimises: the objective, smoothed so that it has a slope where the objective is flat,
// plus a penalty for each broken pin and deadline. Its unit is a tick of lateness at the mean weight.
type goal struct {
	terms            []term // by job
	scale            float64
	fade             float64   // if above 0, lateness counts for less and less: half of all it ever will at this much
	penalty          float64   // for a tick past a deadline
	pinPenalty       []float64 // likewise for a pin, by operation
	origin           int64
	completionWeight float64 // for each tick until a job is finished, late or not
	target           int64   // each tick by which a job is finished after this costs 1

	home  []home // by operation, in a replan
	upset float64

	lossFactor, gainFactor float64 // what an estimated loss, and an estimated gain, count for
}

// term is a job's cost: past due, step, and slope for each tick.
type term struct {
	due, deadline int64
	safe          int64 // the least of them and the target
	step, slope   float64
}

func (o *goal) cost(i int32, v *node) (cost float64) {
	if v.pinned && v.start != v.mode.Pinned {
		cost = o.pinPenalty[i] * float64(v.start-v.mode.Pinned)
	}
	if o.home != nil {
		cost += o.upset * float64(o.home[i].upset(v))
	}
	if !v.last {
		return cost
	}
	return cost + o.jobCost(v.job, v.done())
}

func (o *goal) jobCost(job int32, done int64) float64 {
	t := &o.terms[job]
	cost := o.completionWeight * float64(done-o.origin)
	if done <= t.safe {
		return cost
	}
	cost += float64(max(done, o.target) - o.target)
	if done > t.due {
		late := float64(done - t.due)
		if o.fade > 0 {
			late *= o.fade / (late + o.fade)
		}
		cost += t.step + t.slope*late
	}
	if done > t.deadline {
		cost += o.penalty * (o.scale + float64(done-t.deadline))
	}
	return cost
}

// slope is what the next tick's delay of an operation would add to its own cost, leaving out the
// weight on its completion time.
func (o *goal) slope(i int32, v *node) (slope float64) {
	if v.pinned && v.start != v.mode.Pinned {
		slope = o.pinPenalty[i]
	}
	if !v.last {
		return slope
	}
	t, done := &o.terms[v.job], v.done()
	if done > t.due && o.fade > 0 {
		share := o.fade / (float64(done-t.due) + o.fade)
		slope += t.slope * share * share
	} else if done > t.due {
		slope += t.slope
	}
	if done > o.target {
		slope++
	}
	if done > t.deadline {
		slope += o.penalty
	}
	return slope
}

// aim sets the terms for the shop's objective. Where that is a greatest lateness, each job pays for what it has
// above level, so that all the paths that are nearly critical are shortened, and not one at a time.
func (o *goal) aim(shop *plant.Shop, level int64) {
	if o.terms == nil {
		o.terms = make([]term, len(shop.Jobs))
	}
	weight := 0.0
	for i := range shop.Jobs {
		weight += float64(shop.Jobs[i].Weight) / float64(len(shop.Jobs))
	}
	o.fade, o.target = 0, plant.Never
	for i := range shop.Jobs {
		job := &shop.Jobs[i]
		t := term{due: job.Due, deadline: job.Deadline, slope: float64(job.Weight) / max(weight, 1e-9)}
		switch shop.Objective {
		case plant.WeightedTardiness:
		case plant.FlowTime:
			t.due = job.Release
		case plant.LateJobs:
			// A step alone would give no reason to bring a late job nearer, and a plain slope none to give one up.
			o.fade = 12 * o.scale
			t.step = t.slope * o.fade * 0.3
		case plant.Makespan:
			t.due, t.slope = level, 1
		case plant.MaxLateness:
			if t.slope = 1; job.Due != plant.Never {
				t.due += level
			}
		}
		o.terms[i] = t
	}
}

// forbidLoss makes any lateness dearer than all that the second aim could gain at a low temperature.
func (o *goal) forbidLoss() {
	for i := range o.terms {
		o.terms[i].step, o.terms[i].slope = o.terms[i].step*1000, o.terms[i].slope*max(100, o.scale)
	}
}

// price sets every operation's cost, after a load or a change of goal.
func (g *graph) price() {
	for i := range g.goal.terms {
		t := &g.goal.terms[i]
		t.safe = min(t.due, t.deadline, g.goal.target)
	}
	for i := range g.n {
		g.nodes[i].cost = g.goal.cost(i, &g.nodes[i])
	}
	g.work += 3 * int(g.n)
}

// flows is the working space of [graph.measureFlows], and what it finds.
type flows struct {
	parent, children []int32
	late             []float32
	critical         []int32 // the operations that something late waits for
}

// measureFlows sets each operation's flow. Each has one critical predecessor, so the critical arcs make a forest,
// and a flow is the sum of the slopes in a subtree. Flows are left to go stale between calls. O(n).
func (g *graph) measureFlows(f *flows) {
	if f.parent == nil {
		f.parent, f.children, f.late = make([]int32, g.n), make([]int32, g.n), make([]float32, g.n)
	}
	for i := range g.n {
		v, parent := &g.nodes[i], g.nodes[i].prev
		if v.byJob {
			_, parent = g.ready(i, v)
		} else if parent >= g.n {
			parent = -1
		}
		if f.parent[i] = parent; parent >= 0 {
			f.children[parent]++
		}
		if f.late[i] = float32(g.goal.slope(i, v)); v.last {
			v.flow = f.late[i] + float32(g.goal.completionWeight)
		} else {
			v.flow = f.late[i]
		}
	}
	f.critical = f.critical[:0]
	for leaf := range g.n {
		for i := leaf; i <= leaf && f.children[i] == 0; {
			if f.late[i] > 0 {
				f.critical = append(f.critical, i)
			}
			parent := f.parent[i]
			if parent < 0 {
				break
			}
			g.nodes[parent].flow += g.nodes[i].flow
			f.late[parent] += f.late[i]
			f.children[parent]--
			i = parent
		}
	}
	g.work += 8 * int(g.n)
}
