package shop

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/anneal"
	"takt/internal/solvers/shop/bound"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/exact"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/population"
	"takt/internal/solvers/shop/tabu"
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
}

func (s *solver) Solve(run *search.Run) {
	best := incumbent.New(run, s.in.Shop)
	handedOver := handOver(run, s.in.Shop)
	if !handedOver {
		s.search(best)
	}
	// The annealer keeps the second aim in view as it goes, but a proof comes without warning, the weighted solver
	// knows nothing of it, and a replan's last plan may be from any method.
	if reason, _ := run.Outcome(); reason == model.StopOptimal {
		polish(best, 100_000_000)
	} else if handedOver || run.Hint != nil {
		polish(best, 20_000_000)
	}
}

func (s *solver) search(best *incumbent.Incumbent) {
	run, st := best.Run, &state{}
	if !run.Keep(st, nil) {
		st.Dispatch.Random = search.Random(run.Rand.Uint64())
		st.Neighbourhoods.Random = search.Random(run.Rand.Uint64())
		for i := range st.Annealers {
			st.Annealers[i].Random = search.Random(run.Rand.Uint64())
		}
	}
	tuner := dispatch.NewTuner(best, &st.Dispatch)
	start := first(best, tuner)
	bounds := bound.New(best.Shop, best, &st.Bounds, run.Memory/4)
	if clash := bounds.First(); clash != nil {
		run.Infeasible(s.describe(clash.Jobs, string(clash.Cause)))
		return
	}
	if !best.Shop.Objective.Sums() && best.Hint == nil && !run.Stopped() {
		if result := dispatch.ByWindows(best.Shop, run.Bound()); result.Breaches == 0 {
			best.Propose("windows", result.Objective, result.End, result.Plan)
		}
	}
	for tuner.Worthwhile() && !run.Stopped() {
		tuner.Try(run.Meter)
	}

	proof := exact.New(best, best.Shop, &st.Exact, run.Memory/2)
	conclude := func() {
		if jobs := proof.Clash(); jobs != nil {
			run.Infeasible(s.describe(jobs, "cannot all keep their pins and deadlines, even with the shop to themselves"))
		}
	}
	run.Pursue(&st.Portfolio, append(localSearches(best, st, start),
		search.Method{Turn: exact.NewTargeter(best, best.Shop, &st.Targets, run.Memory/8).Turn, Aim: search.Schedules | search.Bounds, Share: 2},
		search.Method{Turn: bounds.Turn, Aim: search.Bounds, Share: 0.3},
		search.Method{Aim: search.Bounds, Share: proofShare(best), Turn: func(meter *search.Meter) bool {
			more := proof.Turn(meter)
			if !more {
				conclude()
			}
			return more
		}})...)
	conclude() // a limit may have come while the clash was being narrowed
}

// localSearches lists the methods that improve the plan. The first of a kind has a thread to itself if it can,
// since one long search does more than two short ones.
func localSearches(best *incumbent.Incumbent, st *state, start model.Plan) (methods []search.Method) {
	shares := [2]float64{2, 0.7}
	if tabu.Suits(best.Shop) && len(best.Shop.Operations) > len(best.Shop.Jobs) && best.Objective() != search.NoObjective {
		walked := population.New(best, &st.Walked, tabu.Life)
		for threads := range max(best.Threads, 2) {
			searcher := tabu.New(best, walked, search.Random(best.Rand.Uint64()))
			methods = append(methods, search.Method{Turn: searcher.Turn, Aim: search.Schedules, Share: 1.2, Threads: threads + 1})
		}
		shares = [2]float64{0.1, 0}
	}
	annealed := population.New(best, &st.Annealed, anneal.Life(best.Shop))
	for i, share := range shares {
		if share > 0 {
			methods = append(methods, search.Method{Turn: anneal.New(best, annealed, &st.Annealers[i], start).Turn, Aim: search.Schedules, Share: share, Threads: i + 1})
		}
	}
	if n := len(best.Shop.Operations); n > max(len(best.Shop.Jobs), 30) && n <= 2500 {
		share := 0.8
		if n > 700 {
			share = 0.15
		}
		methods = append(methods, search.Method{Turn: exact.NewImprover(best, best.Shop, &st.Neighbourhoods, best.Memory/8).Turn, Aim: search.Schedules, Share: share})
	}
	return methods
}

// proofShare is the exact search's claim on the effort: the smaller the shop, the likelier that it ends.
func proofShare(best *incumbent.Incumbent) float64 {
	shop := best.Shop
	switch n := len(shop.Operations); {
	case best.Objective() == search.NoObjective || n <= 30:
		return 2
	case n == len(shop.Jobs):
		return 0.1
	case n <= 230:
		return 1
	case n <= 600 && tabu.Suits(shop):
		return 0.7
	case n <= 600:
		return 0.3
	}
	return 0.05
}

// describe says that some jobs clash.
func (s *solver) describe(jobs []int, cause string) string {
	const most = 12
	names := search.Column(jobs[:min(len(jobs), most)], func(job int) string { return model.Quote(s.in.Jobs.ID(job)) })
	subject := "jobs " + strings.Join(names, ", ")
	if len(jobs) == 1 {
		subject, cause = "job "+names[0], strings.NewReplacer(" all ", " ", "their", "its", "themselves", "itself").Replace(cause)
	} else if len(jobs) > most {
		subject += fmt.Sprintf(" and %d more", len(jobs)-most)
	}
	return subject + " " + cause + "; move a pin or a deadline, make a deadline a due date, or add working time"
}

// first proposes a first plan, and returns one to improve, which may break pins and deadlines.
func first(best *incumbent.Incumbent, tuner *dispatch.Tuner) model.Plan {
	hint, replan := best.Former()
	if !replan {
		return tuner.First().Plan
	}
	if best.Objective() == search.NoObjective {
		tuner.First()
	}
	return follow(best.Shop, hint).Plan
}

// follow is the better way to fit new operations into an old plan.
func follow(shop *plant.Shop, hint model.Plan) *dispatch.Result {
	last := dispatch.Follow(shop, hint, false)
	if rushed := dispatch.Follow(shop, hint, true); rushed.Better(last) {
		return rushed
	}
	return last
}

// polish gives the second aim a last, short effort.
func polish(best *incumbent.Incumbent, most int64) {
	n := int64(len(best.Shop.Operations))
	work := min(20_000*n*n, most)
	if best.Objective() == search.NoObjective || work < 1000*n {
		return
	}
	best.Afterword(2*work, func(meter *search.Meter) {
		anneal.New(best, nil, &anneal.State{Random: search.Random(best.Seed)}, model.Plan{}).Polish(meter, work)
	})
}

func (s *solver) Repair(hint model.Plan) (model.Plan, bool) {
	result := follow(incumbent.Thaw(s.in.Shop), incumbent.Narrow(s.in.Shop, hint))
	return incumbent.Widen(s.in.Shop, result.Plan), result.Breaches == 0
}

// Explain says what it would cost to work by due date, if that breaks no pin or deadline.
func (s *solver) Explain(model.Plan) []model.Fact {
	result := dispatch.ByDueDate(incumbent.Thaw(s.in.Shop))
	if result.Breaches > 0 || !slices.ContainsFunc(s.in.Shop.Jobs, func(job plant.Job) bool { return min(job.Due, job.Deadline) < plant.Never }) {
		return nil
	}
	return []model.Fact{{Name: "by_due_date", Title: "working by due date", Value: s.Scale().Of(result.Objective)}}
}
