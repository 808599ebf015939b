// Package population keeps a local search from settling in one valley. It holds the plans at which searches ended, and
// starts the next between two of them, as in path relinking (Peng, Lü and Cheng 2015). Members are kept apart by a
// distance that shrinks as the solve's limit nears (Constantino and Segura 2022).
package population

import (
	"cmp"
	"slices"
	"sync"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

// Shares of the solve's limit.
const (
	growingShare = 0.1  // of what is left, after which a population takes no more members
	lastRenewal  = 0.75 // after which a new population would not catch up with the old
)

const (
	mostEffort     = 1e5
	mostOperations = 500_000 // in all members, as a checkpoint holds them
)

// Life is how large a population is and how long it lives. It lasts for the whole of the solve's limit, and each time
// that it has had its generations, its searches grow longer. With no limit, a new population then takes its place.
type Life struct {
	Members     int
	Generations int     // children for each member
	Growth      float64 // of each search's effort, after those generations
	Renewed     bool    // a new one takes its place under a limit too, while there is time for that
}

// State is what a checkpoint holds of a population.
type State struct {
	Members  []*Member
	Full     bool
	Spacing  float64 // the distance that members keep at first
	Began    float64 // the solve's progress when it began to grow, or else was full
	Progress float64 // when a member was last offered
	Children int
	Effort   float64 // see [Start]
}

// Population is shared by the threads that search. The solve's other daemons get what it gains, and it theirs.
type Population struct {
	mu sync.Mutex
	*State
	best    *incumbent.Incumbent
	life    Life
	mailbox *search.Mailbox
	cross   func(a, b *Member, random *search.Random) model.Plan
	adopted int64 // the last incumbent that needs no search from it
}

// New prepares a population. There must be an incumbent by the first search.
func New(best *incumbent.Incumbent, state *State, life Life) *Population {
	state.Effort = max(state.Effort, 1)
	life.Members = min(life.Members, max(mostOperations/max(len(best.Shop.Operations), 1), 2))
	p := &Population{State: state, best: best, life: life, mailbox: best.NewMailbox(), cross: blend, adopted: search.NoObjective}
	if len(best.Shop.Families) > 0 {
		p.cross = splice
	}
	return p
}

// Start is where a search is to begin.
type Start struct {
	Plan   model.Plan // has no deadlock, but may break pins and deadlines; empty if the search is to begin afresh
	Effort float64    // how many times as long as the first searches it may be
	Work   int        // that it took to make
}

// Next is the incumbent, if another method has found it; else a fresh start, or a child once the population is full.
func (p *Population) Next(random *search.Random) Start {
	work := 50 * len(p.best.Shop.Operations)
	for _, plan := range p.best.Arrivals(p.mailbox) {
		_, took := p.admit(plan)
		work += took
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	start, record := Start{Effort: p.Effort, Work: work}, p.best.Objective()
	switch {
	case p.adopted != record && !slices.ContainsFunc(p.Members, func(m *Member) bool { return m.Objective <= record }):
		p.adopted, start.Plan = record, p.best.Best()
	case p.Full:
		first := random.Below(len(p.Members))
		second := (first + 1 + random.Below(len(p.Members)-1)) % len(p.Members)
		start.Plan = p.cross(p.Members[first], p.Members[second], random)
	}
	return start
}

// Admit offers the plan at which a search ended, and reports whether the population gained by it.
func (p *Population) Admit(plan model.Plan) (gained bool, work int) {
	gained, work = p.admit(plan)
	if gained {
		p.best.Send(p.mailbox, plan)
	}
	return gained, work
}

func (p *Population) admit(plan model.Plan) (gained bool, work int) {
	child := memberOf(p.best.Shop, plan)
	p.mu.Lock()
	defer p.mu.Unlock()
	work = 4 * len(plan.Order) * (len(p.Members) + 25)
	if child == nil {
		return false, work
	}
	progress := p.best.Progress()
	if progress < p.Progress { // the solve has been given more time: take in new members
		p.Full, p.Began = false, progress
	}
	p.Progress = progress
	if !p.Full {
		p.grow(child)
		return true, work
	}
	p.Children++
	over := float64(p.Children) / float64(p.life.Generations*len(p.Members))
	grown := min(p.life.Growth*p.Effort, mostEffort)
	age := (progress - p.Began) / max(1-p.Began, 0.01)
	switch lasts := progress > 0 && !p.life.Renewed; {
	case lasts && over >= 1:
		p.Children, p.Effort = 0, grown
	case !lasts && over >= 1 && progress < lastRenewal:
		*p.State = State{Began: progress, Progress: progress, Effort: grown}
		p.adopted = p.best.Objective() // it would draw the new members into its own valley
		return false, work
	case !lasts:
		age = max(age, over)
	}
	return p.replace(child, p.Spacing*(1-min(age, 1))), work
}

// grow adds a member. The population is full at a size, or when it has had its share of the solve's limit.
func (p *Population) grow(child *Member) {
	p.Members = append(p.Members, child)
	size, most := len(p.Members), p.life.Members
	if size < most && (size < 3 || p.Progress-p.Began < growingShare*(1-p.Began)) {
		return
	}
	p.Full, p.Began, p.Children, p.Spacing = true, p.Progress, 0, 0
	for _, distance := range child.distances(p.Members[:size-1], len(p.best.Shop.Machines)) {
		p.Spacing += distance / float64(size-1) / 2
	}
	if size > most { // it was full before
		slices.SortFunc(p.Members, func(a, b *Member) int { return cmp.Compare(a.Objective, b.Objective) })
		p.Members = p.Members[:size-1]
	}
}

// replace puts a child in the place of the worst member, or of the worst of those too near it if it beats them all.
func (p *Population) replace(child *Member, spacing float64) (gained bool) {
	worst, crowded := -1, false
	for k, distance := range child.distances(p.Members, len(p.best.Shop.Machines)) {
		member, near := p.Members[k], distance <= spacing
		if near && member.Objective < child.Objective {
			return false
		}
		if worst < 0 || near && !crowded || near == crowded && member.Objective > p.Members[worst].Objective {
			worst, crowded = k, near
		}
	}
	gained = child.Objective < p.Members[worst].Objective
	if child.Objective <= p.Members[worst].Objective {
		p.Members[worst] = child
	}
	return gained
}
