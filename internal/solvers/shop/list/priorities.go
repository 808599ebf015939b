package list

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
)

// Priorities is what a checkpoint holds of a search among dispatching rules.
type Priorities struct {
	Rule   Rule
	Boosts []float64 // by operation
	// Unseated is, by operation, whether it may leave its place in the former plan, where moves have a cost.
	Unseated []bool
	Tries    int
}

// prioritiser anneals what a dispatcher is told: first its rule, and then how urgent each job is. Whatever it is told,
// a dispatcher keeps people and machines busy, where a changed list leaves holes. So in a loaded plant this finds out
// far sooner which jobs had better be late.
type prioritiser struct {
	*Priorities
	*serial.Builder
	shop    *plant.Shop
	goal    *goal
	random  *search.Random
	stop    func() bool
	ranking *ranking

	current verdict
	kept    serial.List // the plan's order and machines
	starts  []int64     // by operation
	step    []int       // by operation: its position in that order
	late    []int       // jobs
	trusted int         // so many of the builder's operations are the kept plan's
}

func newPrioritiser(shop *plant.Shop, goal *goal, state *Priorities, random *search.Random, stop func() bool) *prioritiser {
	n := len(shop.Operations)
	p := &prioritiser{
		Priorities: state, Builder: serial.New(shop), shop: shop, goal: goal, random: random, stop: stop,
		starts: make([]int64, n), step: make([]int, n), current: verdict{worth: math.Inf(1)},
	}
	p.Reach = reach(shop)
	if p.Boosts == nil {
		p.Boosts, p.Unseated = make([]float64, n), make([]bool, n)
	}
	return p
}

// ruleTries is how many rules are tried before the first job is told apart.
const ruleTries = 60

// try makes one change, and keeps it if the plan is worth no more than so much above the last. It reports whether it did,
// and the builder then holds the plan.
func (p *prioritiser) try(tolerance float64) (kept bool) {
	p.Tries++
	switch {
	case p.ranking == nil:
		return p.tryRule(p.Rule)
	case p.Tries < ruleTries:
		return p.tryRule(p.Rule.Varied(p.random))
	}
	job := p.random.Below(len(p.shop.Jobs))
	by := 0.3 * p.goal.work * float64(p.random.Scaled(7))
	if len(p.late) > 0 && p.random.Coin() {
		job = p.late[p.random.Below(len(p.late))]
		if p.random.Below(4) == 0 {
			by = -by
		}
	} else if p.random.Coin() {
		by = -by
	}
	first, last := p.shop.Jobs[job].First, p.shop.Jobs[job].Last
	if p.random.Coin() {
		first += p.random.Below(last - first + 1)
		last = first
	}
	boosts := p.Boosts[first : last+1]
	was := slices.Clone(boosts)
	for i := range boosts {
		boosts[i] = 0.8*boosts[i] + by
	}
	sooner, reseats := boosts[0]-was[0], p.shop.Former != nil && p.random.Below(4) > 0
	if reseats {
		p.toggleSeats(first, last)
		sooner = math.Inf(1)
	}
	kept = p.dispatch(p.ranking, p.firstAffected(first, sooner), tolerance)
	if !kept {
		copy(boosts, was)
	}
	if !kept && reseats {
		p.toggleSeats(first, last)
	}
	return kept
}

// toggleSeats frees some operations from their former places, or binds them to those again.
func (p *prioritiser) toggleSeats(first, last int) {
	for operation := first; operation <= last; operation++ {
		p.Unseated[operation] = !p.Unseated[operation]
		p.ranking.seat(p.shop, operation)
	}
}

func (p *Priorities) clone() Priorities {
	return Priorities{p.Rule, slices.Clone(p.Boosts), slices.Clone(p.Unseated), p.Tries}
}

func (p *prioritiser) tryRule(rule Rule) (kept bool) {
	r := newRanking(p.shop, Priorities{Rule: rule, Boosts: p.Boosts, Unseated: p.Unseated})
	p.Work += 60 * len(p.starts)
	if kept = p.dispatch(r, 0, 0); kept {
		p.Rule, p.ranking = rule, r
	}
	return kept
}

// firstAffected is about the first step at which it could matter that an operation is so much more urgent.
func (p *prioritiser) firstAffected(operation int, sooner float64) int {
	step, ready := p.step[operation], 0
	for before := range p.shop.Predecessors(operation) {
		ready = max(ready, p.step[before]+1)
	}
	from := float64(p.starts[operation]) - 3*sooner - 10*p.goal.work
	for sooner > 0 && step > ready && float64(p.starts[p.kept.Order[step-1]]) >= from {
		step--
	}
	return step
}

// dispatch keeps so many steps of the plan, and dispatches the rest anew.
func (p *prioritiser) dispatch(r *ranking, steps int, tolerance float64) (kept bool) {
	for steps > 0 && tiedToLast(p.shop, p.kept, p.kept.Order[steps]) {
		steps--
	}
	p.Rewind(min(steps, p.trusted))
	for p.Placed() < steps {
		p.Place(p.kept, p.Placed())
	}
	p.trusted = steps
	order := p.Dispatch(r.list, r.rank, p.stop)
	if order == nil {
		return false
	}
	if p.verdict().worth > p.current.worth+tolerance {
		return false
	}
	if p.kept.Choices == nil {
		p.kept = r.list.Clone()
	}
	p.kept.Order = order
	p.keep()
	return true
}

// keep notes the plan that the builder holds, whose order is the kept one.
func (p *prioritiser) keep() {
	p.current, p.trusted, p.late = p.verdict(), len(p.starts), p.late[:0]
	for step, operation := range p.kept.Order {
		p.step[operation], p.kept.Choices[operation].Machine = step, p.Mode(operation).Machine
		p.starts[operation], _ = p.Times(operation)
	}
	for number := range p.shop.Jobs {
		if p.goal.late(number, p.Finished(number)) {
			p.late = append(p.late, number)
		}
	}
}

// adopt goes on from another search's priorities, and their plan.
func (p *prioritiser) adopt(other Priorities, plan serial.List) {
	*p.Priorities, p.kept, p.trusted = other.clone(), plan.Clone(), 0
	p.ranking = newRanking(p.shop, *p.Priorities)
	p.reprice()
}

func (p *prioritiser) verdict() verdict {
	objective := p.Cost()
	worth := float64(objective-p.shop.MainRate()*p.Main) + p.goal.broken(p.Breaches, p.Excess)
	for job := range p.shop.Jobs {
		worth += p.goal.of(job, p.Finished(job))
	}
	return verdict{worth, objective, p.Breaches}
}

// reprice works the plan's worth out again, after the goal has changed.
func (p *prioritiser) reprice() {
	if p.ranking != nil {
		p.Rewind(p.trusted)
		for position := p.trusted; position < len(p.starts); position++ {
			p.Place(p.kept, position)
		}
		p.keep()
	}
}
