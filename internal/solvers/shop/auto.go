package shop

import (
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/anneal"
	"takt/internal/solvers/shop/bound"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/exact"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/list"
	"takt/internal/solvers/shop/pack"
	"takt/internal/solvers/shop/population"
)

// state is what a checkpoint holds.
type state struct {
	Portfolio        search.Portfolio
	Dispatch         dispatch.State
	Annealers        [2]anneal.State
	Walked, Annealed population.State // by tabu searches, and by annealers
	Bounds           bound.State
	Exact            exact.State
	Neighbourhoods   exact.Neighbourhoods
	Targets          exact.Targets
	Packed           [2]pack.State
	Lists            [2]list.State
}

// team is the methods at work on one shop, and what they hand to each other.
type team struct {
	*solver
	best     *incumbent.Incumbent
	features plant.Features // of the shop that the methods see

	saved *state
	tuner *dispatch.Tuner
	start model.Plan // for the annealers; it may break pins and deadlines
	lists *list.Team
	bound *bound.Bounds

	hasTabu    bool
	packed     bool
	handedOver bool
	settled    bool     // no further method need join
	afterwards []func() // when the search has stopped
}

func (s *solver) Solve(run *search.Run) { s.solveWith(run, methods) }

func (s *solver) solveWith(run *search.Run, methods []method) {
	best := incumbent.New(run, s.in.Shop)
	t := &team{solver: s, best: best, features: best.Shop.Features()}
	t.refusePastPins()
	var turns []search.Method
	for _, method := range methods {
		if !t.settled && method.suits(t.features) {
			turns = append(turns, method.join(t)...)
		}
	}
	if !t.settled {
		run.Pursue(&t.state().Portfolio, turns...)
	}
	for _, step := range t.afterwards {
		step()
	}
	t.polish()
	t.delaySetups()
	t.removeIdling()
}

// state is what the checkpoint holds. It is made on first use, as a solver that takes the shop over keeps its own.
func (t *team) state() *state {
	if t.saved != nil {
		return t.saved
	}
	t.saved = &state{}
	if !t.best.Keep(t.saved, nil) {
		t.saved.Dispatch.Random = t.seed()
		t.saved.Neighbourhoods.Random = t.seed()
		for i := range t.saved.Annealers {
			t.saved.Annealers[i].Random = t.seed()
		}
		for i := range t.saved.Lists {
			t.saved.Lists[i].Random = search.Random(t.best.Seed) + search.Random(t.best.Seat<<8+i)<<32
		}
	}
	return t.saved
}

func (t *team) seed() search.Random { return search.Random(t.best.Rand.Uint64()) }

// polish gives the second aim a last, short effort. The annealer keeps that aim in view as it goes, but a proof comes
// without warning, the weighted solver knows nothing of it, and a replan's last plan may be from any method.
func (t *team) polish() {
	best := t.best
	var most int64
	if reason, _ := best.Outcome(); reason == model.StopOptimal {
		most = 100_000_000
	} else if t.handedOver || best.Hint != nil {
		most = 20_000_000
	}
	n := int64(len(best.Shop.Operations))
	work := min(20_000*n*n, most)
	if best.Objective() == search.NoObjective || work < 1000*n || !t.features.Within(plant.Ordinary) {
		return
	}
	best.Epilogue(2*work, func(meter *search.Meter) {
		anneal.New(best, nil, &anneal.State{Random: search.Random(best.Seed)}, model.Plan{}).Polish(meter, work)
	})
}
