package exact

import (
	"math/bits"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/lcg"
)

// formulation is a shop as a solver's variables and constraints: a [network], or with the floor's rules a [floor.Model].
type formulation interface {
	// Next is called once nothing more follows. It takes a decision, and says Unfinished; or finds that the plan is
	// whole, and says Settled; or reports a Conflict.
	Next() lcg.Outcome
	// Plan reads the plan once it is whole.
	Plan() model.Plan
	// Follow makes decisions lean towards a valid plan, and returns its cost.
	Follow(plan model.Plan) (cost int64)
}

// engine searches for a plan whose objective is at most its aim.
type engine struct {
	*lcg.Solver
	formulation
	objective lcg.View
	broken    bool // the constraints cannot hold

	aim    int64 // the first decision, if it is below the objective's upper bound
	memory int64

	beaten    int64 // the cost of the plan that it follows, if there is one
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
	n := newNetwork(s, z)
	return drive(n, n.Solver, n.objective, n.broken, memory)
}

func drive(f formulation, solver *lcg.Solver, objective lcg.View, broken bool, memory int64) *engine {
	return &engine{
		Solver: solver, formulation: f, objective: objective, broken: broken, memory: memory,
		aim: horizon, beaten: search.NoObjective, untilRestart: restartUnit, mostClauses: firstClauses,
	}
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
	outcome := e.Propagate()
	if outcome == lcg.Settled {
		outcome = e.decide()
	}
	switch outcome {
	case lcg.Unfinished:
		return searching
	case lcg.Settled:
		return solved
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

// decide puts the aim before all other decisions.
func (e *engine) decide() lcg.Outcome {
	if e.Level() == 0 && e.aim < e.Upper(e.objective) && e.aim >= e.Lower[e.objective] {
		e.Decide(lcg.Literal{View: e.objective ^ 1, Bound: -e.aim})
		return lcg.Unfinished
	}
	return e.Next()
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

// beat makes the engine look for a plan that costs less than this one, and follow it.
func (e *engine) beat(plan model.Plan) {
	e.undercut(e.Follow(plan))
}

func (e *engine) undercut(cost int64) {
	e.beaten = cost
	e.fix(lcg.Literal{View: e.objective ^ 1, Bound: 1 - cost})
}

// offer reports the plan that the engine has found, and sets it to beat that.
func (e *engine) offer(run Run, method string) {
	plan, limit := e.Plan(), e.Upper(e.objective)
	e.beat(plan)
	if e.beaten > limit {
		panic("the exact search took a plan for better than it is")
	}
	run.Offer(method, e.beaten, plan)
}
