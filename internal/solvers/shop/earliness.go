package shop

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/punctual"
)

// annealEarlyLate has a search for each thread. Where it applies it does far more than the list search.
func (t *team) annealEarlyLate() (turns []search.Method) {
	if !t.features.Has(plant.EarlinessCost) || !punctual.Suits(t.best.Shop) || t.best.Times() == nil {
		return nil
	}
	for thread := range t.best.Threads {
		annealer := punctual.New(t.best, t.seed())
		turns = append(turns, search.Method{Turn: annealer.Turn, Aim: search.Schedules, Share: 8, Threads: thread + 1})
	}
	return turns
}
