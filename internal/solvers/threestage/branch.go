package threestage

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// decision is about an edge, or about the latest arrival on one side.
type decision struct {
	Kind         int
	Job, Machine int
	Side         side
	Time         int64
}

const (
	useEdge = iota
	barEdge
	allBefore  // every job arrives before Time
	someByThen // some job arrives at Time or later, so cuts up to Time hold
)

// brancher looks for an assignment whose cuts are all within the target. At each node it weighs the cuts into one
// cost, and solves that assignment problem: if even the cheapest passes the target, none meets it. Weights move towards
// the cuts that the cheapest breaks (a subgradient method), and edges too dear to use are dropped on the way.
type brancher struct {
	*line
	*weighing
	run      *search.Run
	meter    *search.Meter
	assigner *assigner
	grain    int64    // the weights are rounded to add up to about this
	heaviest [2]int64 // the greatest load that each side's far machine can have

	target int64
	edges  [][]edge // by job
	holds  [2]int64 // by side: cuts up to this time hold
	passed []pass   // of the last cheapest assignment
}

// weighing is the work on a node so far. It belongs in a checkpoint, as one node of a large instance takes long.
type weighing struct {
	Cuts  []cut // the next node starts from them too
	Steps int
}

func newBrancher(l *line, run *search.Run, w *weighing) *brancher {
	n, lasts := len(l.first), slices.Sorted(slices.Values(l.lastByMachine))
	b := &brancher{line: l, weighing: w, run: run, assigner: newAssigner(n, l.machines), edges: make([][]edge, n)}
	b.heaviest = [2]int64{front: search.Sum(l.lastByJob) + search.Sum(lasts[len(lasts)-n:]), back: search.Sum(l.first)}
	b.grain = min(max(1<<59/(run.Objective()+b.heaviest[front]+1), 1), 1<<30)
	return b
}

func (b *brancher) visit(target int64, path []search.Fork[decision], deeper bool) search.Fork[decision] {
	if deeper && target == b.target {
		path = path[len(path)-1:]
	} else {
		b.reset(target)
	}
	for _, fork := range path {
		b.apply(fork.Taken)
	}
	steps := 15
	if !deeper && len(path) == 0 {
		steps = 100
	}
	open := b.raiseHolds() && b.weigh(steps)
	if !b.meter.Stopped() {
		b.Steps = 0
	}
	if !open {
		return search.Fork[decision]{}
	}
	return b.fork()
}

// reset lists the edges that could be in a schedule that meets target. While one job passes through, every other
// is on the first machine before it or on the last after it.
func (b *brancher) reset(target int64) {
	b.target, b.holds = target, [2]int64{}
	quickest, shadow := slices.Min(b.lastByMachine), int64(0)
	for job, first := range b.first {
		shadow += min(first, b.lastByJob[job]+quickest)
	}
	for job, first := range b.first {
		room := target - shadow + min(first, b.lastByJob[job]+quickest) - first
		b.edges[job] = b.edges[job][:0]
		for machine := range b.machines {
			if middle := b.middle(job, machine); middle != model.Barred && middle+b.last(job, machine) <= room {
				b.edges[job] = append(b.edges[job], edge{machine: int32(machine)})
			}
		}
		b.meter.Spend(b.machines)
	}
}

func (b *brancher) apply(d decision) {
	switch d.Kind {
	case useEdge, barEdge:
		b.edges[d.Job] = slices.DeleteFunc(b.edges[d.Job], func(e edge) bool { return int(e.machine) == d.Machine == (d.Kind == barEdge) })
	case allBefore:
		b.drop(func(job int, e edge) bool { return b.arrival(job, e, d.Side) >= d.Time })
	case someByThen:
		b.holds[d.Side] = max(b.holds[d.Side], d.Time)
	}
}

func (b *brancher) drop(unwanted func(job int, e edge) bool) {
	for job := range b.edges {
		b.meter.Spend(2 * len(b.edges[job]))
		b.edges[job] = slices.DeleteFunc(b.edges[job], func(e edge) bool { return unwanted(job, e) })
	}
}

func (b *brancher) arrival(job int, e edge, s side) int64 {
	arrival, _, _ := b.pass(job, int(e.machine)).seen(s)
	return arrival
}

// raiseHolds notes that some job arrives no earlier than the latest of the jobs' earliest arrivals.
func (b *brancher) raiseHolds() bool {
	for job, edges := range b.edges {
		if len(edges) == 0 || b.meter.Spend(4*len(edges)) {
			return false
		}
		for s := range b.holds {
			earliest := int64(math.MaxInt64)
			for i, e := range edges {
				earliest, edges[i].share = min(earliest, b.arrival(job, e, side(s))), 0
			}
			b.holds[s] = max(b.holds[s], earliest)
		}
	}
	return true
}

// most caps a saving in a cut: one this large meets the target by itself, so more would only blunt the cut.
func (b *brancher) most(c cut) int64 { return max(c.Time+b.heaviest[c.Side]-b.target, 0) }

// weigh takes so many steps, and reports whether the node may still meet the target.
func (b *brancher) weigh(steps int) bool {
	if b.Cuts = slices.DeleteFunc(b.Cuts, func(c cut) bool { return c.Time > b.holds[c.Side] }); len(b.Cuts) == 0 {
		b.Cuts = append(b.Cuts, cut{front, b.holds[front], 0.5}, cut{back, b.holds[back], 0.5})
	}
	for step := min(b.Steps, steps-1); step < steps; step++ {
		b.Steps = step
		slack := b.price()
		total, ok := b.assigner.assign(b.edges, b.meter)
		if slack -= total; !ok || slack < 0 {
			return false
		}
		b.drop(func(job int, e edge) bool { return b.assigner.surplus(job, e) > slack })
		for job, machine := range b.assigner.machineOf {
			b.edges[job][slices.IndexFunc(b.edges[job], func(e edge) bool { return int(e.machine) == machine })].share += float32(step + 1)
		}
		b.passed = b.passes(b.passed[:0], b.assigner.machineOf)
		if b.offer(b.run, "assignment", b.assigner.machineOf) <= b.target || !b.reweigh(float64(slack)/float64(b.grain), step) {
			break
		}
	}
	return true
}

// price sets each edge's cost, and returns what an assignment may cost in all if it is to meet the target.
func (b *brancher) price() (allowed int64) {
	weights, mosts := make([]int64, len(b.Cuts)), make([]int64, len(b.Cuts))
	for i, c := range b.Cuts {
		weights[i], mosts[i] = int64(c.Weight*float64(b.grain)), b.most(c)
		allowed += weights[i] * (b.target - c.Time)
	}
	// Ties go to quick machines, whose cuts are the least likely to break. The nudges add up to a sliver of a tick.
	nudge := b.grain / 64 / int64(len(b.edges))
	allowed += nudge * int64(len(b.edges))
	for job, edges := range b.edges {
		for k := range edges {
			p := b.pass(job, int(edges[k].machine))
			cost := min(int64(float64(nudge)*float64(p.middle)/float64(b.target+1)), nudge)
			for i, c := range b.Cuts {
				cost += weights[i] * c.term(p, mosts[i])
			}
			edges[k].cost = cost
		}
		if b.meter.Spend(len(edges) * (2 + len(b.Cuts))) {
			break
		}
	}
	return allowed
}

// reweigh moves weight to the cuts that the last assignment breaks. It reports whether it breaks any that holds.
func (b *brancher) reweigh(slack float64, step int) (broken bool) {
	for s, until := range b.holds {
		c, value := strongest(b.passed, side(s), until)
		if value > b.target && !slices.ContainsFunc(b.Cuts, func(old cut) bool { return old.Side == c.Side && old.Time == c.Time }) {
			b.Cuts = append(b.Cuts, c)
		}
		broken = broken || value > b.target
	}
	if b.meter.Spend(len(b.passed) * (60 + len(b.Cuts))); !broken {
		return false
	}
	excess, norm := make([]float64, len(b.Cuts)), 0.0
	for i, c := range b.Cuts {
		excess[i] = float64(c.value(b.passed, b.most(c)) - b.target)
		norm += excess[i] * excess[i]
	}
	// Polyak's step towards a weighing under which the assignment would pass the target by a little.
	stride, total := (slack+math.Sqrt(norm)/float64(2*step+6))/norm, 0.0
	for i := range b.Cuts {
		b.Cuts[i].Weight = max(b.Cuts[i].Weight+stride*excess[i], 0)
		total += b.Cuts[i].Weight
	}
	b.Cuts = slices.DeleteFunc(b.Cuts, func(c cut) bool { return c.Weight == 0 })
	for i := range b.Cuts {
		b.Cuts[i].Weight /= total
	}
	return true
}

// fork asks whether a cut holds, if the last assignment breaks one that is not known to. Otherwise it decides on the
// edge that the cheapest assignments used most, of those that they did not always use.
func (b *brancher) fork() search.Fork[decision] {
	for s, holds := range b.holds {
		if c, value := strongest(b.passed, side(s), math.MaxInt64); value > b.target && c.Time > holds {
			time := c.Time - (c.Time-holds)/2
			return search.Fork[decision]{Taken: decision{Kind: allBefore, Side: c.Side, Time: time},
				Other: decision{Kind: someByThen, Side: c.Side, Time: time}, Open: true}
		}
	}
	var fork search.Fork[decision]
	best := float32(-2)
	for job, edges := range b.edges {
		var all float32
		for _, e := range edges {
			all += e.share
		}
		for _, e := range edges {
			score := e.share / all
			if score == 1 {
				score = 0.001
			}
			if score /= float32(len(edges)); len(edges) > 1 && score > best {
				d := decision{Kind: useEdge, Job: job, Machine: int(e.machine)}
				best, fork = score, search.Fork[decision]{Taken: d, Other: decision{Kind: barEdge, Job: job, Machine: d.Machine}, Open: true}
			}
		}
	}
	return fork
}
