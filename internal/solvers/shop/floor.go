package shop

import (
	"fmt"
	"strings"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/list"
)

// How the methods for the rules of the floor join a team, and what effort each claims.

// shortages ends the solve if there can never be enough of a material.
func (t *team) shortages() []search.Method {
	const most = 5
	shop := t.best.Shop
	var lines []string
	shortages := shop.Shortages()
	for _, short := range shortages[:min(len(shortages), most)] {
		material := &shop.Materials[short.Material]
		lines = append(lines, fmt.Sprintf("there is never enough %s for %s: the shortfall is %s",
			model.Quote(material.Name), t.nameJobs(short.Jobs), material.Scale.Of(short.Shortfall)))
	}
	if len(shortages) > most {
		lines = append(lines, fmt.Sprintf("%d more materials are short", len(shortages)-most))
	}
	if lines != nil {
		t.best.Infeasible(strings.Join(lines, "; ") + "; add a receipt to the stock, or leave out a job")
		t.settled = true
	}
	return nil
}

// dispatchList proposes first plans, and leaves one for the list searches to improve.
func (t *team) dispatchList() []search.Method {
	best := t.best
	dispatcher := list.NewDispatcher(best.Shop)
	propose := func(built *list.Built) (better bool) {
		if built != nil && built.Breaches == 0 {
			best.OfferTimes("dispatch", built.Times)
		}
		best.Spend(dispatcher.Work())
		if better = built.Better(t.first); better {
			t.first = built
		}
		return better
	}
	t.rule = list.Rules[0]
	if best.Hint != nil {
		propose(dispatcher.Follow(*best.Hint))
	}
	for i, rule := range list.Rules {
		if best.Objective() != search.NoObjective && (best.Stopped() || i == 0) {
			break // a plan that was given, or stored, is where the search goes on
		}
		if propose(dispatcher.Dispatch(rule)) {
			t.rule = rule
		}
		dispatcher.Stop = best.Stopped
	}
	return nil
}

// searchLists has a search for each thread. The quicker timer has most of the effort where it suits the shop.
func (t *team) searchLists() (turns []search.Method) {
	queues := list.Queues(t.best.Shop) && list.Tune.A == 0
	states := &t.state().Lists
	for i := range states {
		if states[i].Round == 0 {
			states[i].Priorities.Rule = t.rule
		}
		searcher := list.New(t.best, &states[i], t.first, queues && i < 2)
		turn := search.Method{Turn: searcher.Turn, Aim: search.Schedules, Share: 2, Threads: i + 1}
		switch {
		case i == 2 && (!queues || list.Tune.B == 0):
			continue
		case i == 2:
			turn.Share, turn.Threads = 0.1+list.Tune.B, 1
		}
		turns = append(turns, turn)
	}
	return turns
}
