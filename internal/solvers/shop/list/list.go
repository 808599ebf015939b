// Package list improves a plan of any shop, under every rule, by annealing (Kirkpatrick, Gelatt and Vecchi 1983).
//
// A round has two parts. The first anneals the priorities of a dispatcher, which settles the plan's outline. The second
// anneals the list of operations itself, which package serial times from a move's first change on. Lists may break
// rules at a price; only plans that pass the check are offered.
package list

import (
	"sync"

	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

// State is what a checkpoint holds of a search.
type State struct {
	Random       search.Random
	Round        int
	Length, Used int64   // of the round, in work
	Began, Ends  float64 // the solve's progress when the round began, and by which it is to end; 0: whenever
	Split        float64 // the share of the round that its first part has
	Hot          float64 // the first temperature of its second

	Dispatching bool // the round is in its first part
	Priorities  Priorities
	List        serial.List // where its second part stood at the end of a turn
}

// Team is what the searches of one shop share.
type Team struct {
	best  *incumbent.Incumbent
	first *Built // to begin from while there is no incumbent; it need not be valid
	rule  Rule   // the best that has been tried

	mu         sync.Mutex
	leader     Priorities // the best that any has found
	leaderPlan serial.List
	leading    int64 // their objective
}

// NewTeam proposes first plans, by a few rules or from the plan that the solve starts from.
func NewTeam(best *incumbent.Incumbent) *Team {
	t := &Team{best: best, rule: firstRules[0], leading: search.NoObjective}
	dispatcher := NewDispatcher(best.Shop)
	if best.Hint != nil {
		t.propose(dispatcher, dispatcher.Follow(*best.Hint))
	}
	given := best.Objective() != search.NoObjective && best.Shop.Former == nil
	for _, rule := range firstRules {
		large := len(best.Shop.Operations) > 3000 && best.Objective() != search.NoObjective // the first bound must not wait
		if given || t.first != nil && (large || best.Stopped()) {
			break
		}
		if t.propose(dispatcher, dispatcher.Dispatch(rule)) {
			t.rule = rule
		}
		dispatcher.Stop = best.Stopped
	}
	return t
}

func (t *Team) propose(dispatcher *Dispatcher, built *Built) (better bool) {
	if built != nil && built.Breaches == 0 {
		t.best.OfferTimes("dispatch", built.Times)
	}
	t.best.Spend(dispatcher.Work())
	better = built.Better(t.first)
	if better {
		t.first = built
	}
	return better
}

// Searcher is one search, for one thread.
type Searcher struct {
	*State
	*Team
	shop   *plant.Shop
	random search.Random
	goal   *goal

	prioritiser *prioritiser
	annealer    *annealer

	stale  int   // work since the goal was set
	aimed  int64 // the objective that it was then set for
	looked look
}

// Searcher prepares one more search.
func (t *Team) Searcher(state *State) *Searcher {
	return &Searcher{State: state, Team: t, shop: t.best.Shop}
}

// prepare is left to the first turn, as a second search may never have one.
func (s *Searcher) prepare() {
	s.goal, s.random = newGoal(s.shop), s.Random
	s.prioritiser = newPrioritiser(s.shop, s.goal, &s.Priorities, &s.random, s.best.Stopped)
	s.annealer = newAnnealer(s.best, s.goal, &s.random)
	switch {
	case s.Round == 0:
		s.Priorities.Rule = s.rule
		s.nextRound()
	case s.Dispatching:
	case len(s.List.Order) == 0: // the checkpoint came before the end of a turn
		s.beginList()
	default:
		s.annealer.restart(s.List)
	}
}

// Turn searches until the meter says stop.
func (s *Searcher) Turn(meter *search.Meter) (more bool) {
	if s.goal == nil {
		s.prepare()
	}
	for !meter.Spend(s.take()) {
		if s.cooled() >= 1 && !s.Dispatching {
			s.nextRound()
		}
		s.followWinner()
		if s.Dispatching {
			s.dispatch()
		} else {
			s.anneal()
		}
	}
	s.annealer.offer()
	s.Random, s.List = s.random, s.annealer.Clone()
	return true
}

// take moves the work done to the round's account, and returns it.
func (s *Searcher) take() (work int) {
	work = s.prioritiser.Work + s.annealer.take()
	s.prioritiser.Work = 0
	s.Used += int64(work)
	s.stale += work
	return work
}
