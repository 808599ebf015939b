// Package tabu shortens the critical path of a shop that has no calendars, pins or deadlines, for makespan and
// maximum lateness. Its tabu searches improve the children of a population.
package tabu

import (
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/population"
)

const method = "tabu"

// Life suits a population of tabu searches.
var Life = population.Life{Members: 30, Generations: 100, Growth: 3}

const (
	// The steps without a gain that end one of the first searches: for each operation, and at most.
	patienceEach, mostPatience = 8, 4000
	mostToBreed                = 20_000 // operations; on more, no search from afresh would catch up with the incumbent
)

// Searcher is one thread's tabu searches.
type Searcher struct {
	*walk
	best     *incumbent.Incumbent
	pool     *population.Population
	seed     search.Random
	patience int
}

// New prepares a searcher. There must be an incumbent by its first turn.
func New(best *incumbent.Incumbent, pool *population.Population, seed search.Random) *Searcher {
	return &Searcher{best: best, pool: pool, seed: seed}
}

// Turn searches until the meter says stop.
func (s *Searcher) Turn(meter *search.Meter) (more bool) {
	if s.walk == nil {
		s.walk = newWalk(s.best.Shop, s.seed)
		s.restart()
	}
	for !meter.Spend(s.work) {
		if s.work = 0; !s.advance() || s.stalled > s.patience || s.record.Objective <= s.best.Bound() {
			s.propose()
			_, work := s.pool.Admit(s.record.plan())
			s.work += work
			s.restart()
		}
	}
	s.work = 0
	s.propose()
	return true
}

func (s *Searcher) propose() {
	if s.record.Objective < s.best.Objective() {
		s.best.Offer(method, s.record.Objective, s.record.plan())
	}
}

func (s *Searcher) restart() {
	n, start := int(s.n), s.pool.Next(&s.random)
	if n > mostToBreed {
		start.Plan = s.best.Best()
	} else if start.Plan.Order == nil {
		start.Plan = dispatch.Build(s.shop, dispatch.Blurred(s.shop, &s.random), nil).Plan
		start.Work += 200 * n
	}
	times, _ := s.shop.Decode(start.Plan.Order, start.Plan.Machine) // there is no rule for it to break
	s.begin(solutionOf(times.Order, start.Plan.Machine))
	s.work += start.Work + 50*n
	s.patience = int(start.Effort * float64(min(patienceEach*n, mostPatience)))
}
