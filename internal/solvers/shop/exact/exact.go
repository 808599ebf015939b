// Package exact proves a shop's plan optimal, or that there is none, by lazy clause generation over "a before b"
// literals, choices of machine and bounds on times, in the manner of Tempo (Hebrard 2025) and Aries (Bit-Monnot 2023).
//
// A [Search] asks for a plan within a limit above the bound, and raises the limit with each no until it reaches the
// incumbent, so the bound keeps rising where no proof is in reach. An [Improver] puts the same engine to work on parts
// of the incumbent.
package exact

import (
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/exact/floor"
	"takt/internal/solvers/shop/exact/machine"
	"takt/internal/solvers/tools/lcg"
)

// Method is the search's name in a solve's history.
const Method = "clause-learning"

// Run is what the search reports to. Others may improve the objective and the bound at any time.
type Run interface {
	Objective() int64
	Bound() int64
	Best() model.Plan
	Offer(method string, objective int64, plan model.Plan) (kept bool)
	Prove(method string, bound int64)
}

// Search is the exact search of one shop.
type Search struct {
	*State
	run       Run
	shop      *plant.Shop
	memory    int64
	classes   *machine.Classes
	jobs      []int // all
	limited   []int // see limitedJobs
	sets      *sets // nil unless the shop suits it, and it has memory left
	sequenced bool  // the machines' orders give the times, so a network serves
	tooLarge  bool
}

// New prepares a search that holds no more than so many bytes. It goes on from the state, and keeps that up to date.
func New(run Run, shop *plant.Shop, state *State, memory int64) *Search {
	s := &Search{State: state, run: run, shop: shop, memory: memory, jobs: everyJob(shop)}
	s.sequenced = shop.Features().Within(plant.Ordinary)
	if s.sequenced {
		s.sets = newSets(shop, memory/2)
	}
	s.tooLarge = !s.fits(s.jobs)
	return s
}

// fits reports whether the search has room for some jobs.
func (s *Search) fits(jobs []int) bool {
	if s.sequenced {
		return (&scope{shop: s.shop, jobs: jobs}).measure().fits(s.memory)
	}
	return floor.Measure(s.shop, jobs).Fits(s.memory)
}

// TooLarge reports whether the whole shop is beyond the search's memory. It then proves no bound, but while there is no
// plan it still looks for one, or for a clash, among the jobs that have pins and deadlines.
func (s *Search) TooLarge() bool { return s.tooLarge }

// Turn searches until the meter says stop, and reports whether there is more to do.
func (s *Search) Turn(meter *search.Meter) (more bool) {
	for more = true; more; {
		switch planned := s.run.Objective() != search.NoObjective; {
		case s.progress.Clash != nil:
			more = s.narrow(meter)
		case !planned && s.progress.Stage != wholeShop:
			s.screen(meter)
		case s.sets != nil && (s.progress.Sets <= setsShare*s.progress.Spent || s.tooLarge):
			more = s.searchSets(meter)
		case s.tooLarge:
			s.engine = nil
			return false
		default:
			more = s.improve(meter)
		}
		if meter.Spend(1) {
			break
		}
	}
	return more
}

// setsShare is the dynamic program's work for each unit of the engine's. Where it serves, it is usually the one to end.
const setsShare = 8

func (s *Search) searchSets(meter *search.Meter) (more bool) {
	before := meter.Used()
	answer := s.sets.search(s.run, meter)
	if s.progress.Sets += meter.Used() - before; answer != searching {
		s.sets = nil
	}
	return answer != refuted || s.conclude(SetsMethod, s.run.Objective())
}

// conclude reports that nothing beats an objective. If there is none, there is a clash to narrow down.
func (s *Search) conclude(method string, objective int64) (more bool) {
	if s.engine = nil; objective == search.NoObjective {
		s.suspect(s.jobs)
		return true
	}
	s.run.Prove(method, objective)
	return false
}

// start makes the engine for some jobs, if they fit. It takes the nogoods of the checkpoint, if they still hold.
func (s *Search) start(jobs []int) (fits bool) {
	if !s.fits(jobs) {
		return false
	}
	s.engine = s.newEngine(jobs)
	if len(jobs) == len(s.jobs) && s.run.Objective() != search.NoObjective {
		s.engine.beat(s.run.Best()) // before the nogoods, which may rule it out
	}
	if nogoods := s.nogoods; nogoods != nil && s.progress.Ceiling >= min(s.run.Objective()-1, horizon) {
		s.engine.broken = s.engine.broken || !s.engine.Recall(nogoods, s.engine.clauseBytes())
		s.engine.mostClauses += len(nogoods.Sizes)
	}
	s.nogoods = nil
	return true
}

func (s *Search) newEngine(jobs []int) *engine {
	if !s.sequenced {
		m := floor.New(s.shop, jobs)
		return drive(m, m.Solver, m.Objective, m.Broken, s.memory)
	}
	scope := &scope{shop: s.shop, jobs: jobs}
	if len(jobs) < len(s.jobs) {
		if s.classes == nil {
			s.classes = machine.AllClasses(s.shop)
		}
		scope.all = s.classes
	}
	return newEngine(scope, scope.measure(), s.memory)
}

// improve searches the whole shop until the meter says stop, or the search ends.
func (s *Search) improve(meter *search.Meter) (more bool) {
	if s.progress.Stage != wholeShop {
		s.progress.Stage, s.engine, s.nogoods = wholeShop, nil, nil
	}
	if s.engine == nil {
		s.start(s.jobs)
	}
	e := s.engine
	for {
		work := e.takeWork()
		s.progress.Spent += int64(work)
		s.progress.Probe.Current += int64(work)
		if meter.Spend(work) {
			return true
		}
		s.catchUp()
		switch e.advance() {
		case solved:
			e.offer(s.run, Method)
		case refuted:
			return s.conclude(Method, e.beaten)
		case exhausted:
			s.tooLarge = true
			return true
		case searching:
		}
	}
}

// catchUp takes in the incumbent, trades bounds with the run, and sets the engine's aim.
func (s *Search) catchUp() {
	e := s.engine
	if s.run.Objective() < e.beaten {
		e.beat(s.run.Best())
	}
	if e.broken {
		return
	}
	bound := s.run.Bound()
	if own := e.Root(e.objective); own > bound && own > -plant.Never {
		s.run.Prove(Method, own)
		bound = own
	} else if own < bound && e.Level() == 0 {
		e.fix(lcg.Literal{View: e.objective, Bound: bound})
	}
	if e.beaten == search.NoObjective || bound == search.NoBound {
		return
	}
	if aim := s.progress.Probe.aim(bound, e.beaten); aim != e.aim {
		e.aim = aim
		e.Backtrack(0)
	}
}
