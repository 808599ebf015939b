// Package incumbent is where a shop's methods meet: it holds the best plan, and breaks ties between plans of equal
// cost. It also hides frozen work from them, so that no method need know of it.
package incumbent

import (
	"slices"
	"sync"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Incumbent is a run, as the methods of one shop see it.
type Incumbent struct {
	*search.Run
	Shop *plant.Shop // to search in; its plans are those that Best returns and Offer takes

	whole *plant.Shop // as submitted

	mu             sync.Mutex
	objective, end int64 // of the best plan, when its end was last known
}

// New prepares a run on a shop.
func New(run *search.Run, shop *plant.Shop) *Incumbent {
	return &Incumbent{Run: run, Shop: Thaw(shop), whole: shop, objective: search.NoObjective}
}

// Best is the best plan, which the caller must not change. It is empty until there is one.
func (b *Incumbent) Best() model.Plan { return Narrow(b.whole, b.Run.Best()) }

// Former is the plan that the solve starts from, if any, with what it does not place left unassigned.
func (b *Incumbent) Former() (plan model.Plan, ok bool) {
	if b.Hint == nil {
		return plan, false
	}
	return Narrow(b.whole, *b.Hint), true
}

// Offer reports a valid plan. It is kept if it costs less than the best.
func (b *Incumbent) Offer(method string, objective int64, plan model.Plan) (kept bool) {
	return objective < b.Objective() && b.Run.Offer(method, objective, Widen(b.whole, plan))
}

// Refine puts a plan in the place of the best, if it costs the same.
func (b *Incumbent) Refine(method string, objective int64, plan model.Plan) {
	b.Run.Refine(method, objective, Widen(b.whole, plan))
}

// Propose is Offer for a plan that is known to end at a time. Of two that cost the same, the one that ends sooner is
// kept; except after a replan, where the one that is there has the better claim.
func (b *Incumbent) Propose(method string, objective, end int64, plan model.Plan) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.Offer(method, objective, plan) {
		if objective > b.Objective() || b.Hint != nil || end >= b.bestEnd() {
			return
		}
		b.Refine(method, objective, plan)
	}
	b.objective, b.end = objective, end
}

// End is when the best plan's last job is finished. There must be one.
func (b *Incumbent) End() int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.bestEnd()
}

func (b *Incumbent) bestEnd() int64 {
	if b.objective != b.Objective() {
		plan := b.Run.Best()
		if times, err := b.whole.Decode(plan.Order, plan.Machine); err == nil {
			b.objective, b.end = b.whole.Total(times.Finished), slices.Max(times.Finished)
		}
	}
	return b.end
}
