package shop

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/serial"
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

func (t *team) dispatchLists() []search.Method {
	t.lists = list.NewTeam(t.best)
	return nil
}

// searchLists has a search for each of two threads.
func (t *team) searchLists() (turns []search.Method) {
	states := &t.state().Lists
	for i := range states {
		searcher := t.lists.Searcher(&states[i])
		turns = append(turns, search.Method{Turn: searcher.Turn, Aim: search.Schedules, Share: 2, Threads: i + 1})
	}
	return turns
}

// delaySetups brings the best plan's setups near to their runs, whichever method found it.
func (t *team) delaySetups() {
	run, shop := t.best.Run, t.in.Shop
	if !t.features.Has(plant.Resources) || run.Objective() == search.NoObjective {
		return
	}
	run.Epilogue(1, func(*search.Meter) {
		plan := run.Best()
		times := *plan.Times
		times.SetupStart, times.SetupFinish = slices.Clone(times.SetupStart), slices.Clone(times.SetupFinish)
		serial.DelaySetups(shop, &times)
		if !slices.Equal(times.SetupStart, plan.Times.SetupStart) && shop.Check(&times) == nil {
			plan.Times = &times
			run.Refine("late setups", shop.Costs(&times).Sum(), plan)
		}
	})
}
