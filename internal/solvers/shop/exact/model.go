package exact

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// horizon bounds every time and cost.
const horizon = plant.Never - 1

// network is a shop as variables and constraints, and the theory that propagates them.
//
// Each operation has a start: a moment from which nothing but its machine's calendar holds it up. Each job has a
// finish, and one variable bounds the objective from above. A Boolean says that an operation takes a mode, and another
// which of two tasks on a machine goes first, if both are there. Nearly every constraint is an [arc] between two times.
type network struct {
	*lcg.Solver
	shop      *plant.Shop
	jobs      []int // those modelled
	objective lcg.View
	finished  []lcg.View // by job
	steps     []step
	tasks     []task
	resources []resource
	choices   []choice // by variable, from the first Boolean on
	booleans  lcg.View // the first
	broken    bool     // the constraints cannot hold

	graph
	sum
	finder
	stale   []int32 // resources to look at again
	because []lcg.Literal
}

// step is a modelled operation. Its start is variable number 1 + its index.
type step struct {
	operation  int
	start      lcg.View
	tasks, end int32 // its own are those from the one up to the other
}

// task is an operation in one of its modes.
type task struct {
	*plant.Mode
	step      int32
	place     int32 // among its resource's tasks
	class     int32 // of setup
	start, on lcg.View
	timing    int32 // or plain
}

// resource is a machine, with the tasks that it may get.
type resource struct {
	*plant.Machine
	tasks  []int32
	orders []lcg.View // by place, then place: the first goes before the second
	changeovers
	stale  bool
	byHead [2][]int32 // tasks, as edge finding last sorted them, forward and backward in time
}

func (r *resource) order(a, b *task) lcg.View {
	return r.orders[int(a.place)*len(r.tasks)+int(b.place)]
}

// choice is the meaning of a Boolean: that one task goes before the other, or without another, that it is chosen.
type choice struct{ task, other int32 }

// census counts the pairs of tasks that share a machine or an operation, and the tasks, of some jobs.
func census(shop *plant.Shop, jobs []int) (pairs, tasks int) {
	load := make([]int, len(shop.Machines))
	for _, job := range jobs {
		for _, operation := range shop.Operations[shop.Jobs[job].First : shop.Jobs[job].Last+1] {
			for i, mode := range operation.Modes {
				pairs, tasks = pairs+load[mode.Machine]+i, tasks+1
				load[mode.Machine]++
			}
		}
		pairs += len(shop.Jobs[job].After)
	}
	return pairs, tasks
}

// newNetwork models some jobs of a shop, in O(pairs of tasks that share a machine). Without the others it is a
// relaxation: it allows whatever those jobs could do in any plan of the whole shop.
func newNetwork(shop *plant.Shop, all *classes, jobs []int) *network {
	pairs, tasks := census(shop, jobs)
	n := &network{shop: shop, jobs: jobs, finished: make([]lcg.View, len(shop.Jobs)), resources: make([]resource, len(shop.Machines)),
		tasks: make([]task, 0, tasks)}
	n.Solver = lcg.New(n, pairs+2*tasks+len(jobs)+1)
	n.arcs = make([]arc, 0, 4*(pairs+tasks)+4*len(jobs))
	for _, job := range jobs {
		for operation := shop.Jobs[job].First; operation <= shop.Jobs[job].Last; operation++ {
			n.steps = append(n.steps, step{operation: operation, start: n.Integer(shop.Jobs[job].Release, horizon)})
		}
	}
	for _, job := range jobs {
		n.finished[job] = n.Integer(shop.Jobs[job].Release, horizon)
	}
	n.objective = n.Integer(-plant.Never, horizon)
	n.booleans = n.objective + 2
	n.leaving = make([][]bundle, n.booleans)
	for i := range n.steps {
		n.addTasks(int32(i))
	}
	n.addChangeovers(all)
	for m := range n.resources {
		n.addOrders(&n.resources[m])
	}
	for i := range n.steps {
		n.addStep(i)
	}
	for _, job := range jobs {
		n.addJob(job)
	}
	n.index()
	n.Work += 150*pairs + 500*tasks + len(shop.Jobs) + 50*len(shop.Machines)
	for view := range n.booleans {
		n.broken = n.broken || !n.Raised(view)
	}
	return n
}

func (n *network) require(literals ...lcg.Literal) { n.broken = n.broken || !n.Require(literals...) }

func (n *network) boolean(priority float64, meaning choice) lcg.View {
	n.choices = append(n.choices, meaning)
	return n.Boolean(priority)
}

func (n *network) addTasks(index int32) {
	s := &n.steps[index]
	modes := n.shop.Operations[s.operation].Modes
	s.tasks, s.end = int32(len(n.tasks)), int32(len(n.tasks)+len(modes))
	for i := range modes {
		r := &n.resources[modes[i].Machine]
		t := task{Mode: &modes[i], step: index, place: int32(len(r.tasks)), start: s.start, on: lcg.True}
		if len(modes) == 2 && i == 1 {
			t.on = n.tasks[s.tasks].on ^ 1
		} else if len(modes) > 1 {
			t.on = n.boolean(1, choice{int32(len(n.tasks)), -1})
		}
		t.timing = n.timed(timing{n.shop.Machines[t.Machine].Calendar, t.Work, 0, t.Pause})
		r.tasks, n.tasks = append(r.tasks, int32(len(n.tasks))), append(n.tasks, t)
	}
}

// addOrders keeps a machine's tasks apart.
func (n *network) addOrders(r *resource) {
	size, longest := len(r.tasks), int64(1)
	for _, i := range r.tasks {
		longest = max(longest, n.tasks[i].Work)
	}
	r.orders = make([]lcg.View, size*size)
	for k, i := range r.tasks {
		for l, j := range r.tasks[:k] {
			a, b, order := &n.tasks[j], &n.tasks[i], lcg.True
			if n.jobOf(a) != n.jobOf(b) {
				order = n.boolean(float64(min(a.Work, b.Work))/float64(longest), choice{j, i})
			}
			r.orders[l*size+k], r.orders[k*size+l] = order, order^1
		}
		r.orders[k*size+k] = lcg.False
	}
	for _, i := range r.tasks {
		for direction := range lcg.View(2) {
			from, first := &n.tasks[i], len(n.arcs)
			for _, j := range r.tasks {
				to := &n.tasks[j]
				a, b := from, to
				if direction == backward {
					a, b = to, from
				}
				// The route keeps a job's own operations apart, but for their setups.
				if order, lag := r.order(a, b), r.lag(a.class, b.class); order != lcg.False && (order != lcg.True || lag > 0) {
					n.arcs = append(n.arcs, arc{a.Work + lag, from.start ^ direction, to.start ^ direction, order, from.on, to.on, a.timing})
				}
			}
			n.bundle(from.start^direction, from.on, first)
		}
	}
}

func (n *network) jobOf(t *task) int { return n.shop.Operations[n.steps[t.step].operation].Job }

// addStep gives an operation one mode, the limits of that mode, and its place in the route.
func (n *network) addStep(index int) {
	s, job := &n.steps[index], n.jobOf(&n.tasks[n.steps[index].tasks])
	next, tasks := s.start+2, n.tasks[s.tasks:s.end]
	if s.operation == n.shop.Jobs[job].Last {
		next = n.finished[job]
	}
	// Whichever mode it takes, it is no quicker than this.
	least, earliest := timing{n.resources[tasks[0].Machine].Calendar, plant.Never, plant.Never, false}, plant.Never
	var some []lcg.Literal
	for i, t := range tasks {
		r := &n.resources[t.Machine]
		ready := r.Calendar.Advance(r.Start, r.lag(r.initial(), t.class))
		if t.Pinned != plant.Never {
			if start, _ := r.Calendar.Place(t.Pinned, t.Work, t.Pause); start != t.Pinned {
				ready = plant.Never
			}
			ready = max(ready, t.Pinned)
			n.require((t.on ^ 1).Literal(), lcg.Literal{View: s.start ^ 1, Bound: -t.Pinned})
		}
		n.require((t.on ^ 1).Literal(), lcg.Literal{View: s.start, Bound: ready})
		if earliest = min(earliest, ready); least.calendar != r.Calendar {
			least.calendar = nil
		}
		least.work, least.wait, least.pause = min(least.work, t.Work), min(least.wait, t.Wait), least.pause || t.Pause
		if len(tasks) > 2 {
			some = append(some, t.on.Literal())
			for _, other := range tasks[:i] {
				n.require((t.on ^ 1).Literal(), (other.on ^ 1).Literal())
			}
		}
	}
	if n.require(lcg.Literal{View: s.start, Bound: earliest}); some != nil {
		n.require(some...)
	}
	n.link(s.start, next, lcg.True, least)
	for _, t := range tasks {
		own := timing{n.resources[t.Machine].Calendar, t.Work, t.Wait, t.Pause}
		if own != least {
			n.link(s.start, next, t.on, own)
		}
	}
	for _, other := range n.shop.Jobs[job].After {
		if s.operation == n.shop.Jobs[job].First && n.finished[other] != 0 {
			n.link(n.finished[other], s.start, lcg.True, timing{})
		}
	}
}

// addJob ties a job's finish to its deadline and to the objective.
func (n *network) addJob(number int) {
	job, finished := &n.shop.Jobs[number], n.finished[number]
	n.require(lcg.Literal{View: finished ^ 1, Bound: -job.Deadline})
	switch objective := n.shop.Objective; {
	case len(n.jobs) < len(n.shop.Jobs): // only whether they can be planned is of interest
	case objective == plant.Makespan:
		n.link(finished, n.objective, lcg.True, timing{})
	case objective == plant.MaxLateness && job.Due != plant.Never:
		n.link(finished, n.objective, lcg.True, timing{wait: -job.Due})
	case objective == plant.FlowTime && job.Weight > 0:
		n.addTerm(term{finished, job.Release, job.Weight, false})
	case objective.Sums() && job.Weight > 0 && job.Due != plant.Never:
		n.addTerm(term{finished, job.Due, job.Weight, objective == plant.LateJobs})
	}
}

// The kinds of reason.
const (
	byArc     = iota // A pushed the bound
	byClash          // A cannot hold, so the last of its conditions is false
	byClashes        // nor can B, which has the two tasks the other way round, so one of them is elsewhere
	bySum            // A is the term that has no more room, or -1 for the objective itself
)

// Raised implements [lcg.Theory].
func (n *network) Raised(view lcg.View) bool {
	if view >= n.booleans {
		if c := n.choices[(view-n.booleans)/2]; c.other < 0 {
			n.touch(n.tasks[c.task].step)
		} else if machine := n.tasks[c.task].Machine; n.resources[machine].detours {
			n.touchResource(machine)
		}
		return n.wake(view)
	}
	if index := int(view/2 - 1); index >= len(n.steps) {
		n.sumStale = n.sumStale || view&1 == forward || view == n.objective^1
	} else if index >= 0 {
		n.touch(int32(index))
	}
	return n.push(view)
}

func (n *network) touch(index int32) {
	for i := n.steps[index].tasks; i < n.steps[index].end; i++ {
		if t := &n.tasks[i]; !n.Holds(t.on^1) || n.resources[t.Machine].detours { // a task that is gone offers no detour
			n.touchResource(t.Machine)
		}
	}
}

func (n *network) touchResource(machine int32) {
	if r := &n.resources[machine]; !r.stale {
		r.stale, n.stale = true, append(n.stale, machine)
	}
}

// Settle implements [lcg.Theory].
func (n *network) Settle() bool {
	before := n.Moment()
	if n.sumStale && !n.limitSum() {
		return false
	}
	for len(n.stale) > 0 && n.Moment() == before {
		r := &n.resources[n.stale[0]]
		r.stale, n.stale = false, slices.Delete(n.stale, 0, 1)
		if r.detours && !n.chargeDirectSetups(r) || n.Moment() == before && !n.findEdges(r) {
			return false
		}
	}
	if n.Moment() == before {
		n.pushes = 0
	}
	return true
}

// Explain implements [lcg.Theory].
func (n *network) Explain(into []lcg.Literal, literal lcg.Literal, reason lcg.Reason, moment int32) []lcg.Literal {
	if reason.Kind == bySum {
		return n.explainSum(into, literal, int(reason.A), moment)
	}
	a := &n.arcs[reason.A]
	if reason.Kind == byArc {
		return append(a.conditions(into, lcg.True), n.origin(a, literal.Bound))
	}
	into = n.explainClash(into, a, moment)
	if reason.Kind == byClash {
		return a.conditions(into, literal.View^1)
	}
	return appendHolding(n.explainClash(into, &n.arcs[reason.B], moment), a.fromOn^a.toOn^literal.View^1)
}

// appendHolding adds a Boolean to an explanation, unless it always holds.
func appendHolding(into []lcg.Literal, view lcg.View) []lcg.Literal {
	if view == lcg.True {
		return into
	}
	return append(into, view.Literal())
}
