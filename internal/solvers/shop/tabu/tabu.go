// Package tabu shortens the critical path of a shop that has no calendars, pins or deadlines, for makespan and
// maximum lateness. Tabu searches improve the plans that lie between members of a population, as in path relinking
// (Peng, Lü and Cheng 2015). Members are kept apart by a distance that shrinks as the solve's limit nears
// (Constantino and Segura 2022).
package tabu

import (
	"cmp"
	"slices"
	"sync"

	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
)

const method = "tabu"

const (
	firstPatience = 4000
	mostMembers   = 30
	generations   = 100
	growingShare  = 0.1    // of the solve's limit, after which the population takes no more members
	mostToBreed   = 20_000 // operations; on more, no search from afresh would catch up with the incumbent
)

// Suits reports whether heads and tails are exact in a shop, so that the search can work on it.
func Suits(shop *plant.Shop) bool {
	return !shop.Objective.Sums() && !slices.ContainsFunc(shop.Machines, func(m plant.Machine) bool { return m.Calendar != nil }) &&
		!slices.ContainsFunc(shop.Jobs, func(job plant.Job) bool { return job.Deadline != plant.Never }) &&
		!shop.HasPins()
}

// State is the population, which a checkpoint holds.
type State struct {
	Random   search.Random
	Members  []*Solution // each in the order of its starts
	Full     bool
	Spacing  float64 // the distance that members keep at first
	Began    float64 // the solve's progress when the population began to grow, or else was full
	Progress float64 // when a member was last offered
	Children int
	Patience int // steps without a gain that end a tabu search
}

// Population is shared by the threads that search.
type Population struct {
	mu sync.Mutex
	*State
	best    *incumbent.Incumbent
	adopted int64 // the last incumbent that a walk began from
}

// New prepares a population. There must be an incumbent by the first turn.
func New(best *incumbent.Incumbent, state *State) *Population {
	if state.Patience == 0 {
		state.Patience = min(8*len(best.Shop.Operations), firstPatience)
	}
	return &Population{State: state, best: best, adopted: search.NoObjective}
}

// Searcher returns the turn of one more thread.
func (p *Population) Searcher() func(*search.Meter) (more bool) {
	var w *walk
	patience := 0
	return func(meter *search.Meter) bool {
		if w == nil {
			p.mu.Lock()
			w = newWalk(p.best.Shop, search.Random(p.Random.Uint64()))
			p.mu.Unlock()
			patience = p.breed(w)
		}
		for !meter.Spend(w.work) {
			if w.work = 0; !w.advance() || w.stalled > patience || w.best.Objective <= p.best.Bound() {
				p.propose(w)
				p.admit(w)
				patience = p.breed(w)
			}
		}
		w.work = 0
		p.propose(w)
		return true
	}
}

func (p *Population) propose(w *walk) {
	if w.best.Objective < p.best.Objective() {
		p.best.Offer(method, w.best.Objective, w.best.plan())
	}
}

// breed sets a walk at its next start, and returns its patience.
func (p *Population) breed(w *walk) (patience int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	n := int(w.n)
	switch {
	case n > mostToBreed, !slices.ContainsFunc(p.Members, func(s *Solution) bool { return s.Objective <= p.best.Objective() }) && p.adopted != p.best.Objective():
		p.adopted = p.best.Objective()
		plan := p.best.Best()
		times, _ := w.shop.Time(plan.Order, plan.Machine) // an incumbent is valid
		w.begin(solutionOf(times.Order, plan.Machine))
	case !p.Full:
		result := dispatch.Build(w.shop, dispatch.Blurred(w.shop, &w.random), nil)
		w.begin(solutionOf(result.Plan.Order, result.Plan.Machine))
		w.work += 200 * n
	default:
		first := w.random.Below(len(p.Members))
		second := (first + 1 + w.random.Below(len(p.Members)-1)) % len(p.Members)
		w.begin(between(p.Members[first], p.Members[second], &w.random))
		w.work += 50 * n
	}
	return p.Patience
}

// between is a solution on the way from one to another. Each operation's rank is a weighted mean of its two, so
// every order that they share, the routes' among them, is kept.
func between(a, b *Solution, random *search.Random) *Solution {
	weight, rank := int64(300+random.Below(400)), make([]int64, len(a.Order))
	machine := make([]int, len(a.Order))
	for k := range a.Order {
		rank[a.Order[k]] += weight * int64(k)
		rank[b.Order[k]] += (1000 - weight) * int64(k)
		if machine[k] = int(b.Machine[k]); int64(random.Below(1000)) < weight {
			machine[k] = int(a.Machine[k])
		}
	}
	return solutionOf(search.Rising(rank), machine)
}

// admit offers a walk's best to the population.
func (p *Population) admit(w *walk) {
	w.load(&w.best)
	starts := make([]int64, w.n)
	for k, i := range w.order {
		starts[k] = w.nodes[i].head()
	}
	child := &Solution{Objective: w.objective, Order: search.Pick(w.order, search.Rising(starts)), Machine: slices.Clone(w.best.Machine)}

	p.mu.Lock()
	defer p.mu.Unlock()
	w.work += 4 * int(w.n) * (len(p.Members) + 10)
	progress := p.best.Progress()
	if progress < p.Progress { // the solve has been given more time: take in new members
		p.Full, p.Began = false, progress
	}
	if p.Progress = progress; !p.Full {
		p.grow(w, child)
		return
	}
	p.Children++
	over := float64(p.Children) / (generations * float64(len(p.Members)))
	if progress > 0 {
		byLimit := min((progress-p.Began)/max(1-p.Began, 0.01), 1)
		if over > byLimit+0.02 { // there is time for more generations than pay, so each search may be longer
			p.Children, p.Patience = p.Children-1, p.Patience+p.Patience/100
		}
		over = byLimit
	} else if over >= 1 { // with no limit in sight, begin again with longer searches
		p.Members, p.Full, p.Patience = nil, false, min(3*p.Patience, 1<<30)
		return
	}
	p.replace(w, child, p.Spacing*(1-over))
}

// grow adds a member. The population is full at a size, or when it has had its share of the solve's limit.
func (p *Population) grow(w *walk, child *Solution) {
	p.Members = append(p.Members, child)
	size, most := len(p.Members), min(mostMembers, max(500_000/int(w.n), 2)) // a checkpoint holds them
	if size < most && (size < 3 || p.Progress-p.Began < growingShare*(1-p.Began)) {
		return
	}
	p.Full, p.Began, p.Children, p.Spacing = true, p.Progress, 0, 0
	for _, other := range p.Members[:size-1] {
		p.Spacing += float64(w.distance(other)) / float64(size-1) / 2
	}
	if size > most { // it was full before
		slices.SortFunc(p.Members, func(a, b *Solution) int { return cmp.Compare(a.Objective, b.Objective) })
		p.Members = p.Members[:size-1]
	}
}

// replace puts a child in the place of the worst member, or of the worst of those too near it if it beats them all.
func (p *Population) replace(w *walk, child *Solution, spacing float64) {
	worst, crowded := -1, false
	for k, member := range p.Members {
		near := float64(w.distance(member)) <= spacing
		if near && member.Objective < child.Objective {
			return
		}
		if worst < 0 || near && !crowded || near == crowded && member.Objective > p.Members[worst].Objective {
			worst, crowded = k, near
		}
	}
	if p.Members[worst].Objective >= child.Objective {
		p.Members[worst] = child
	}
}

// distance is how many places the operations are from those that they have in another solution.
func (g *graph) distance(other *Solution) (places int) {
	counts := make([]int32, len(g.lanes))
	for _, i := range other.Order {
		if machine := other.Machine[i]; machine != g.modes[i].Machine {
			places += 4
		} else {
			places += int(max(counts[machine]-g.place[i], g.place[i]-counts[machine]))
		}
		counts[other.Machine[i]]++
	}
	return places
}
