package shop

import (
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/anneal"
	"takt/internal/solvers/shop/bound"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/exact"
	"takt/internal/solvers/shop/population"
	"takt/internal/solvers/shop/tabu"
)

// How the methods that search among machines' orders join a team, and what effort each claims.

func (t *team) handOver() []search.Method {
	t.handedOver = handOver(t.best.Run, t.best.Shop)
	t.settled = t.handedOver
	return nil
}

// dispatch proposes a first plan, and leaves one for the annealers to improve.
func (t *team) dispatch() []search.Method {
	t.tuner = dispatch.NewTuner(t.best, &t.state().Dispatch)
	hint, replan := t.best.Former()
	if !replan {
		t.start = t.tuner.First().Plan
		return nil
	}
	if t.best.Objective() == search.NoObjective {
		t.tuner.First()
	}
	t.start = follow(t.best.Shop, hint).Plan
	return nil
}

// follow is the better way to fit new operations into an old plan.
func follow(shop *plant.Shop, hint model.Plan) *dispatch.Result {
	last := dispatch.Follow(shop, hint, false)
	if rushed := dispatch.Follow(shop, hint, true); rushed.Better(last) {
		return rushed
	}
	return last
}

func (t *team) firstBound() []search.Method {
	t.bound = bound.New(t.best.Shop, t.best, &t.state().Bounds, t.best.Memory/4)
	if clash := t.bound.First(); clash != nil {
		t.infeasible(clash.Jobs, string(clash.Cause))
	}
	if t.best.Bound() == search.NoBound { // the run was stopped first, and the methods below count on a bound
		t.settled = true
	}
	return nil
}

func (t *team) windows() []search.Method {
	if t.best.Hint != nil || t.best.Stopped() {
		return nil
	}
	if result := dispatch.ByWindows(t.best.Shop, t.best.Bound()); result.Breaches == 0 {
		t.best.Propose("windows", result.Objective, result.End, result.Plan)
	}
	return nil
}

func (t *team) tuneDispatch() []search.Method {
	for t.tuner.Worthwhile() && !t.best.Stopped() {
		t.tuner.Try(t.best.Meter)
	}
	return nil
}

// tabu has a search for each thread. The first has a thread to itself if it can, since one long search does more than
// two short ones.
func (t *team) tabu() (turns []search.Method) {
	if !t.features.Has(plant.Routes) || t.best.Objective() == search.NoObjective {
		return nil
	}
	t.hasTabu = true
	walked := population.New(t.best, &t.state().Walked, tabu.Life)
	for thread := range max(t.best.Threads, 2) {
		searcher := tabu.New(t.best, walked, t.seed())
		turns = append(turns, search.Method{Turn: searcher.Turn, Aim: search.Schedules, Share: 1.2, Threads: thread + 1})
	}
	return turns
}

func (t *team) anneal() (turns []search.Method) {
	shares := []float64{2, 0.7}
	if t.hasTabu {
		shares = []float64{0.1}
	}
	annealed := population.New(t.best, &t.state().Annealed, anneal.Life(t.best.Shop))
	for i, share := range shares {
		annealer := anneal.New(t.best, annealed, &t.state().Annealers[i], t.start)
		turns = append(turns, search.Method{Turn: annealer.Turn, Aim: search.Schedules, Share: share, Threads: i + 1})
	}
	return turns
}

func (t *team) neighbourhoods() []search.Method {
	n := len(t.best.Shop.Operations)
	if !t.features.Has(plant.Routes) || n <= 30 || n > 2500 {
		return nil
	}
	share := 0.8
	if n > 700 {
		share = 0.15
	}
	improver := exact.NewImprover(t.best, t.best.Shop, &t.state().Neighbourhoods, t.best.Memory/8)
	return []search.Method{{Turn: improver.Turn, Aim: search.Schedules, Share: share}}
}

func (t *team) targets() []search.Method {
	targeter := exact.NewTargeter(t.best, t.best.Shop, &t.state().Targets, t.best.Memory/8)
	return []search.Method{{Turn: targeter.Turn, Aim: search.Schedules | search.Bounds, Share: 2, Seat: 1}}
}

func (t *team) raiseBounds() []search.Method {
	return []search.Method{{Turn: t.bound.Turn, Aim: search.Bounds, Share: 0.3}}
}

func (t *team) exact() []search.Method {
	proof := exact.New(t.exactRun(), t.best.Shop, &t.state().Exact, t.best.Memory/2)
	conclude := func() {
		if jobs := proof.Clash(); jobs != nil {
			t.reportClash(jobs)
		}
	}
	t.afterwards = append(t.afterwards, conclude) // a limit may come while the clash is being narrowed
	turn := func(meter *search.Meter) bool {
		more := proof.Turn(meter)
		if !more {
			conclude()
		}
		return more
	}
	return []search.Method{{Turn: turn, Aim: search.Bounds, Share: t.proofShare()}}
}

// exactRun is what the exact search reports to. With the floor's rules nothing is thawed, and plans keep their times.
func (t *team) exactRun() exact.Run {
	if t.features.Has(plant.Floor) {
		return t.best.Run
	}
	return t.best
}

// proofShare is the exact search's claim on the effort: the smaller the shop, the likelier that it ends.
func (t *team) proofShare() float64 {
	switch n := len(t.best.Shop.Operations); {
	case t.best.Objective() == search.NoObjective || n <= 30:
		return 2
	case t.features.Has(plant.Resources) && t.features.Has(plant.Maxima) && n <= 70:
		return 1.5
	case !t.features.Has(plant.Routes):
		return 0.1
	case t.features.Has(plant.Floor) && t.features.Has(plant.Sums) && n > 40:
		return 0.2
	case n <= 230:
		return 1
	case n <= 600 && t.hasTabu:
		return 0.7
	case n <= 600:
		return 0.3
	}
	return 0.05
}
