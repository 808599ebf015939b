package exact

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/shop/exact/machine"
	"takt/internal/solvers/tools/lcg"
)

// horizon bounds every time and cost.
const horizon = lcg.Horizon

// network is a shop as variables and constraints, and the theory that propagates them.
//
// Each operation has a start: a moment from which nothing but its machine's calendar holds it up. Each job has a
// finish, and one variable bounds the objective from above. A Boolean says that an operation takes a mode, and another
// which of two tasks on a machine goes first, if both are there. Nearly every constraint is an [arc] between two times.
type network struct {
	*lcg.Solver
	*scope
	objective lcg.View
	finished  []lcg.View // by job
	steps     []step
	tasks     []task
	resources []resource
	choices   []choice // by variable, from the first Boolean on
	booleans  lcg.View // the first
	broken    bool     // the constraints cannot hold

	graph
	sum      *lcg.Sum // of the jobs' costs, if the objective is one
	sumStale bool
	finder   machine.EdgeFinder
	grain    int64   // see split
	guide    *guide  // nil until there is a plan
	stale    []int32 // resources to look at again
	because  []lcg.Literal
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
	operation int
	step      int32
	place     int32 // among its resource's tasks; -1 if it is chained, and so not one of them
	class     int32 // of setup
	start, on lcg.View
	timing    int32 // or plain

	undercharged []int32 // the tasks to which its arcs charge less than the direct setup
}

// resource is a machine, with the tasks that it may get.
type resource struct {
	plant.Machine
	tasks       []int32
	orders      []lcg.View // by place, then place: the first goes before the second
	changeovers machine.Changeovers
	lane        machine.Lane
	stale       bool
}

func (r *resource) order(a, b *task) lcg.View {
	return r.orders[int(a.place)*len(r.tasks)+int(b.place)]
}

// choice is the meaning of a Boolean: that one task goes before the other, or without another, that it is chosen.
type choice struct{ task, other int32 }

// newNetwork takes time and memory in proportion to the size.
func newNetwork(s *scope, z size) *network {
	shop := s.shop
	n := &network{scope: s, finished: make([]lcg.View, len(shop.Jobs)), resources: make([]resource, len(shop.Machines)), tasks: make([]task, 0, z.tasks)}
	n.Solver = lcg.New(n, z.pairs+2*z.tasks+len(s.jobs)+1)
	n.arcs = make([]arc, 0, 4*(z.pairs+z.tasks+len(s.jobs)))
	for _, job := range s.jobs {
		for operation, ready := s.route(job); operation <= shop.Jobs[job].Last; operation++ {
			n.steps = append(n.steps, step{operation: operation, start: n.Integer(ready, horizon)})
		}
	}
	for _, job := range s.jobs {
		_, ready := s.route(job)
		n.finished[job] = n.Integer(ready, horizon)
	}
	n.objective = n.Integer(-plant.Never, horizon)
	n.booleans = n.objective + 2
	n.sum, n.finder.Solver, n.grain = n.NewSum(n.objective), n.Solver, int64(1.5*shop.MeanWork())
	n.leaving = make([][]bundle, n.booleans)
	for m := range n.resources {
		n.resources[m].Machine = s.machine(m)
	}
	for i := range n.steps {
		n.addTasks(int32(i))
	}
	n.addChangeovers()
	for i := range n.steps {
		n.addStep(&n.steps[i])
	}
	for m := range n.resources {
		n.addOrders(&n.resources[m])
		n.addMachineArcs(&n.resources[m])
	}
	for _, job := range s.jobs {
		n.addJob(job)
	}
	n.index()
	n.Work += 100*z.pairs + 400*z.tasks + 10*z.squares + len(shop.Jobs) + 50*len(shop.Machines)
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

// stepOf is the step of an operation that is modelled.
func (n *network) stepOf(operation int) *step {
	i, _ := slices.BinarySearchFunc(n.steps, operation, func(s step, operation int) int { return s.operation - operation })
	return &n.steps[i]
}

func (n *network) addTasks(index int32) {
	s := &n.steps[index]
	modes := n.modes(s.operation)
	s.tasks, s.end = int32(len(n.tasks)), int32(len(n.tasks)+len(modes))
	for i := range modes {
		r := &n.resources[modes[i].Machine]
		t := task{Mode: &modes[i], operation: s.operation, step: index, place: -1, start: s.start, on: lcg.True}
		if len(modes) == 2 && i == 1 {
			t.on = n.tasks[s.tasks].on ^ 1
		} else if len(modes) > 1 {
			t.on = n.boolean(1, choice{int32(len(n.tasks)), -1})
		}
		if !n.chained(s.operation) {
			t.place, r.tasks = int32(len(r.tasks)), append(r.tasks, int32(len(n.tasks)))
		}
		t.timing = n.timed(timing{r.Calendar, t.Work, 0, t.Pause})
		n.tasks = append(n.tasks, t)
	}
}

// addStep gives an operation one mode, and its place in the route.
func (n *network) addStep(s *step) {
	number := n.shop.Operations[s.operation].Job
	job, next, tasks := &n.shop.Jobs[number], s.start+2, n.tasks[s.tasks:s.end]
	if s.operation == job.Last {
		next = n.finished[number]
	}
	// Whichever mode it takes, it is no sooner and no quicker than this.
	earliest, least := plant.Never, timing{n.resources[tasks[0].Machine].Calendar, plant.Never, plant.Never, false}
	var some []lcg.Literal
	for i := range tasks {
		t := &tasks[i]
		if earliest = min(earliest, n.addLimits(t)); least.calendar != n.resources[t.Machine].Calendar {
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
	n.link(s.start, next, lcg.True, least, 0)
	for _, t := range tasks {
		if own := (timing{n.resources[t.Machine].Calendar, t.Work, t.Wait, t.Pause}); own != least {
			n.link(s.start, next, t.on, own, 0)
		}
	}
	for _, other := range job.After {
		if s.operation == job.First && n.finished[other] != 0 {
			n.link(n.finished[other], s.start, lcg.True, timing{}, 0)
		}
	}
}

// addLimits holds a task to its pin, and behind what is sure to precede it on its machine. It returns its earliest start.
func (n *network) addLimits(t *task) (ready int64) {
	r := &n.resources[t.Machine]
	if ready = r.Start; t.place >= 0 {
		ready = r.Calendar.Advance(r.Start, r.changeovers.Lag(r.changeovers.Initial(), t.class))
	} else {
		previous := &n.tasks[n.stepOf(n.base.previous[t.operation]).tasks]
		n.link(previous.start, t.start, lcg.True, timing{r.Calendar, previous.Work, 0, previous.Pause}, n.base.Setup[t.operation])
	}
	if t.Pinned != plant.Never {
		if start, _ := r.Calendar.Place(t.Pinned, t.Work, t.Pause); start != t.Pinned {
			ready = plant.Never
		}
		ready = max(ready, t.Pinned)
		n.require((t.on ^ 1).Literal(), lcg.Literal{View: t.start ^ 1, Bound: -t.Pinned})
	}
	n.require((t.on ^ 1).Literal(), lcg.Literal{View: t.start, Bound: ready})
	return ready
}

// addOrders gives each two of a machine's tasks an order. At first, long tasks are branched on before short ones.
func (n *network) addOrders(r *resource) {
	size, longest := len(r.tasks), int64(1)
	for _, i := range r.tasks {
		longest = max(longest, n.tasks[i].Work)
	}
	r.orders = make([]lcg.View, size*size)
	for k, i := range r.tasks {
		for l, j := range r.tasks[:k] {
			a, b, order := &n.tasks[j], &n.tasks[i], lcg.True
			if given, first := n.ordered(a.operation, b.operation); !given {
				order = n.boolean(float64(min(a.Work, b.Work))/float64(longest), choice{j, i})
			} else if !first {
				order = lcg.False
			}
			r.orders[l*size+k], r.orders[k*size+l] = order, order^1
		}
		r.orders[k*size+k] = lcg.False
	}
}

// addMachineArcs keeps a machine's tasks apart.
func (n *network) addMachineArcs(r *resource) {
	for _, i := range r.tasks {
		for direction := range lcg.View(2) {
			from, first := &n.tasks[i], len(n.arcs)
			for _, j := range r.tasks {
				to := &n.tasks[j]
				a, b := from, to
				if direction == backward {
					a, b = to, from
				}
				if order := r.order(a, b); order != lcg.False && (order != lcg.True || !n.parted(a.operation, b.operation)) {
					lag := r.changeovers.Lag(a.class, b.class)
					n.arcs = append(n.arcs, arc{a.Work + lag, from.start ^ direction, to.start ^ direction, order, from.on, to.on, a.timing})
					if direction == forward && lag < r.changeovers.Direct(a.class, b.class) {
						from.undercharged = append(from.undercharged, j)
					}
				}
			}
			n.bundle(from.start^direction, from.on, first)
		}
	}
}

// addJob ties a job's finish to its deadline and to the objective.
func (n *network) addJob(number int) {
	job, finished := &n.shop.Jobs[number], n.finished[number]
	n.require(lcg.Literal{View: finished ^ 1, Bound: -job.Deadline})
	switch curve := n.shop.Curve(number); {
	case n.all != nil: // only whether they can be planned is of interest
	case curve.Due == plant.Never:
	case !n.shop.Objective.Sums():
		n.link(finished, n.objective, lcg.True, timing{wait: -curve.Due}, 0)
	case curve.Jump > 0:
		n.addTerm(lcg.Term{View: finished, Threshold: curve.Due, Weight: curve.Jump, Flat: true})
	case curve.Slope > 0:
		n.addTerm(lcg.Term{View: finished, Threshold: curve.Due, Weight: curve.Slope})
	}
}
