package weighted

import (
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// state is what a checkpoint holds, beside the memo.
type state struct {
	Prices  price.Ascent
	Rota    search.Rota
	Pricing bool // a round is due, or under way
	Ladder  search.Ladder
}

func (f *floor) auto() {
	run := f.run
	f.offer("apparent-tardiness-cost", f.apparentCost())
	if run.Prove("alone", f.aloneBound()); run.Stopped() {
		return
	}
	st, memo, shop := &state{}, search.NewMemo(run.Memory*5/8, false), price.Relax(f.jobs, f.starts)
	run.Keep(st, memo)
	var floors *price.Floors
	for ; !run.Stopped(); st.Pricing = st.Pricing || !run.Stopped() && !shop.Settled(&st.Prices) {
		if st.Pricing || st.Prices.Round == 0 {
			f.price(shop, st)
			floors = nil
		}
		improve := func(meter *search.Meter) { f.anneal(st.Rota.Work, meter) }
		if f.sequenceOnly() {
			improve = f.iterate
		}
		run.Share(&st.Rota, improve, func(meter *search.Meter) {
			if floors == nil {
				floors = shop.Floors(st.Prices.Best, run.Objective()-st.Prices.Bound, run.Memory/8, meter)
			}
			if floors != nil && run.FitsDepth(len(f.jobs)*(1+len(f.starts)/100)) {
				f.prove(floors, memo, &st.Ladder, meter)
			}
		})
	}
}

// sequenceOnly reports whether a schedule is one order, without waiting.
func (f *floor) sequenceOnly() bool { return len(f.starts) == 1 && !f.unreleased }

// aloneBound is what the jobs would cost if each had the first machine to itself.
func (f *floor) aloneBound() (bound int64) {
	opening := slices.Min(f.starts)
	for _, job := range f.jobs {
		bound += job.Cost(max(opening, job.Release) + job.Duration)
	}
	return bound
}

// price runs a round of pricing, and follows the prices to a schedule. The turns that follow are as long as it was.
func (f *floor) price(shop *price.Relaxation, st *state) {
	run, began, finish := f.run, f.run.Used(), make([]int64, len(f.jobs))
	f.total(f.best(), finish)
	wishes := shop.Ascend(&st.Prices, finish, run.Meter)
	if wishes == nil {
		return
	}
	run.Prove("prices", st.Prices.Bound)
	st.Pricing, st.Rota.Work = false, max(2*(run.Used()-began), st.Rota.Work, 200_000)
	machines := f.byWish(wishes)
	f.offer("prices", machines)
	run.Turn(st.Rota.Work/4, func() { f.descend(machines, run.Meter) })
}

func (f *floor) prove(floors *price.Floors, memo *search.Memo, ladder *search.Ladder, meter *search.Meter) {
	all := remaining{floor: f, floors: floors, left: search.Identity(len(f.jobs))}
	explorer := &search.Explorer[int]{Space: &forward{remaining: all, free: slices.Sorted(slices.Values(f.starts))}, Memo: memo, Meter: meter}
	if f.sequenceOnly() {
		work := search.Sum(search.Column(f.jobs, func(job price.Job) int64 { return job.Duration }))
		explorer.Space = &backward{remaining: all, end: f.starts[0] + work}
	}
	explorer.Climb(f.run, "sets", ladder, func(order []int) {
		if f.sequenceOnly() {
			slices.Reverse(order)
		}
		f.offer("sets", f.inOrder(order))
	})
}
