package shop

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/exact"
	"takt/internal/solvers/shop/pack"
)

// pack has a thread to itself if it can, where it suits the shop.
func (t *team) pack() (turns []search.Method) {
	shares := [...]float64{5, 0.5}
	for i := range shares {
		state := &t.state().Packed[i]
		if state.Size == 0 {
			state.Random = t.seed()
		}
		searcher := pack.New(t.best, state)
		if searcher == nil {
			return nil
		}
		turn := search.Method{Turn: searcher.Turn, Aim: search.Schedules, Share: shares[i], Threads: i + 1}
		turns = append(turns, turn)
	}
	t.packed = len(t.best.Shop.Operations) <= 500 // on more, a population gets too few passes to be relied on alone
	return turns
}

// unlessPacked has a general method leave a shop to [team.pack], if that has taken it.
func unlessPacked(join func(*team) []search.Method) func(*team) []search.Method {
	return func(t *team) []search.Method {
		if t.packed {
			return nil
		}
		return join(t)
	}
}

// revise searches neighbourhoods exactly. That pays most where one job decides the objective, and no single move helps it.
func (t *team) revise() []search.Method {
	n := len(t.best.Shop.Operations)
	reviser := exact.NewReviser(t.exactRun(), t.best.Shop, &t.state().Neighbourhoods, t.best.Memory/4)
	if reviser == nil {
		return nil
	}
	share := 0.1
	switch {
	case t.features.Has(plant.Maxima) && !t.features.Has(plant.Calendars):
		share = 2
	case n <= 100:
		share = 0.5
	}
	return []search.Method{{Turn: reviser.Turn, Aim: search.Schedules, Share: share}}
}
