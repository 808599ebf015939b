package exact

import (
	"cmp"
	"math/bits"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/lcg"
)

// engine searches a network for a plan whose objective is at most its aim.
type engine struct {
	*network
	aim    int64 // the first decision, if it is below the objective's upper bound
	memory int64
	grain  int64 // see split

	guide     *guide // nil until there is a plan
	conflicts int

	restarts, untilRestart int
	mostClauses            int
}

// verdict is where a search stands.
type verdict int

const (
	searching verdict = iota
	solved            // the plan can be read
	refuted           // there is no plan within the objective's upper bound
	exhausted         // its memory is
)

const (
	restartUnit  = 100  // conflicts
	firstClauses = 2000 // learned before the first are forgotten
	moreClauses  = 100  // each time after that
)

func newEngine(s *scope, z size, memory int64) *engine {
	return &engine{network: newNetwork(s, z), aim: horizon, memory: memory,
		grain: int64(1.5 * s.shop.MeanWork()), untilRestart: restartUnit, mostClauses: firstClauses}
}

func (e *engine) clauseBytes() int64 { return e.memory / 4 }

// takeWork is the work done since it was last asked.
func (e *engine) takeWork() (work int) {
	work, e.Work = e.Work, 0
	return work
}

// advance propagates, then learns from a conflict or takes a decision.
func (e *engine) advance() verdict {
	if e.broken {
		return refuted
	} else if e.TrailBytes() > max(e.memory/5, 1<<16) {
		return exhausted
	}
	switch e.Propagate() {
	case lcg.Unfinished:
		return searching
	case lcg.Settled:
		if e.decide() {
			return searching
		} else if e.acyclic() {
			return solved
		}
	case lcg.Conflict:
	}
	e.broken = !e.Learn()
	e.conflicts++
	if count, bytes := e.Learned(); !e.broken && count > 0 && (count > e.mostClauses || bytes > e.clauseBytes()) {
		e.broken, e.mostClauses = !e.Reduce(), e.mostClauses+moreClauses
	}
	if e.untilRestart--; e.untilRestart <= 0 {
		e.restarts++
		e.untilRestart = restartUnit * luby(e.restarts+1)
		e.Backtrack(0)
	}
	return searching
}

// luby is the term of the sequence 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman 1993), from 1.
func luby(i int) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return (i + 1) / 2
}

// fix makes a literal true for good.
func (e *engine) fix(l lcg.Literal) {
	e.Backtrack(0)
	e.broken = e.broken || !e.Fix(l)
}

// decide takes the next decision, if any is left. An order is decided only once both tasks are on the machine.
func (e *engine) decide() bool {
	if e.Level() == 0 && e.aim < e.Upper(e.objective) && e.aim >= e.Lower[e.objective] {
		e.Decide(lcg.Literal{View: e.objective ^ 1, Bound: -e.aim})
		return true
	}
	for {
		view, found := e.MostActive()
		if e.Work += 10; !found {
			return false
		}
		if view < e.booleans {
			if decision, worthwhile := e.split(view, e.grain); worthwhile {
				e.Decide(decision)
				return true
			}
			e.Park()
			continue
		}
		c := e.choices[(view-e.booleans)/2]
		a, b := &e.tasks[c.task], &e.tasks[max(c.other, 0)]
		switch {
		case e.Holds(a.on^1) || c.other >= 0 && e.Holds(b.on^1):
			e.Park()
			continue
		case !e.Holds(a.on):
			view = e.mode(a.step)
		case !e.Holds(b.on):
			view = e.mode(b.step)
		case !e.goesFirst(a, b):
			view ^= 1
		}
		e.Decide(view.Literal())
		return true
	}
}

// mode is the guiding plan's, if that is still open, and else the one on the machine with the least to do meanwhile.
func (e *engine) mode(index int32) (on lcg.View) {
	s, least := &e.steps[index], plant.Never
	for i := s.tasks; i < s.end && e.guide != nil; i++ {
		if t := &e.tasks[i]; int(t.Machine) == e.guide.machine[s.operation] && !e.Holds(t.on^1) {
			return t.on
		}
	}
	for _, t := range e.tasks[s.tasks:s.end] {
		if e.Holds(t.on ^ 1) {
			continue
		}
		load, others := t.Work, e.resources[t.Machine].tasks
		for _, i := range others {
			if other := &e.tasks[i]; e.Holds(other.on) && e.Lower[other.start] <= e.Upper(s.start) && e.Lower[s.start] <= e.Upper(other.start) {
				load += other.Work
			}
		}
		if e.Work += 3 * len(others); load < least {
			least, on = load, t.on
		}
	}
	return on
}

// goesFirst follows the guiding plan. Without one, it takes the order that leaves more slack.
func (e *engine) goesFirst(a, b *task) bool {
	if e.guide != nil {
		return e.guide.rank[a.operation] < e.guide.rank[b.operation]
	}
	return e.Upper(b.start)-e.Upper(a.start) >= e.Lower[a.start]+a.Work-e.Lower[b.start]-b.Work
}

// beat makes the engine look for a plan that costs less than this one, and follow it.
func (e *engine) beat(g *guide) {
	e.guide = g
	e.fix(lcg.Literal{View: e.objective ^ 1, Bound: 1 - g.objective})
}

// plan reads the decisions once the engine has solved. The operations of jobs that it does not model come last, unassigned.
func (e *engine) plan() model.Plan {
	starts := slices.Clone(e.sorted)
	slices.Reverse(starts)
	slices.SortStableFunc(starts, func(a, b lcg.View) int { return cmp.Compare(e.Lower[a], e.Lower[b]) }) // not every order has an arc
	plan := model.Plan{Order: search.Column(starts, func(start lcg.View) int { return e.steps[start/2-1].operation }),
		Machine: slices.Repeat([]int{model.Unassigned}, len(e.shop.Operations))}
	if e.base != nil {
		plan = model.Plan{Order: slices.Concat(e.base.Order[:e.from], plan.Order), Machine: slices.Clone(e.base.machine)}
	}
	for _, t := range e.tasks {
		if e.Holds(t.on) {
			plan.Machine[t.operation] = int(t.Machine)
		}
	}
	for operation, machine := range plan.Machine {
		if machine == model.Unassigned {
			plan.Order = append(plan.Order, operation)
		}
	}
	return plan
}
