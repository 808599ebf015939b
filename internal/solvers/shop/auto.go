package shop

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/anneal"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/tabu"
)

// state is what a checkpoint holds.
type state struct {
	Portfolio search.Portfolio
	Dispatch  dispatch.State
	Annealers [2]anneal.State
	Tabu      tabu.State
}

func (s *solver) Solve(run *search.Run) {
	best := incumbent.New(run, s.in.Shop)
	st := &state{}
	if !run.Keep(st, nil) {
		st.Dispatch.Random, st.Tabu.Random = search.Random(run.Rand.Uint64()), search.Random(run.Rand.Uint64())
		for i := range st.Annealers {
			st.Annealers[i].Random = search.Random(run.Rand.Uint64())
		}
	}
	tuner := dispatch.NewTuner(best, &st.Dispatch)
	start := first(best, tuner)

	methods := []search.Method{}
	for i := range st.Annealers {
		methods = append(methods, search.Method{Turn: anneal.New(best, &st.Annealers[i], start).Turn, Aim: search.Schedules, Threads: i + 1})
	}
	if tabu.Suits(best.Shop) && best.Objective() != search.NoObjective && 1 > 0 {
		population := tabu.New(best, &st.Tabu)
		methods = methods[:0]
		for threads := range run.Threads {
			methods = append(methods, search.Method{Turn: population.Searcher(), Aim: search.Schedules, Threads: threads + 1})
		}
	}
	for tuner.Tries < 30 && !run.Stopped() {
		tuner.Try(run.Meter)
	}
	run.Pursue(&st.Portfolio, methods...)
	polish(best)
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

// polish gives the second aim a short effort after a proof, which ends the search before its own rounds can.
func polish(best *incumbent.Incumbent) {
	if reason, _ := best.Outcome(); reason != model.StopOptimal {
		return
	}
	n := int64(len(best.Shop.Operations))
	work := min(20_000*n*n, 100_000_000)
	best.Afterword(2*work, func(meter *search.Meter) {
		anneal.New(best, &anneal.State{Random: search.Random(best.Seed)}, model.Plan{}).Polish(meter, work)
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
