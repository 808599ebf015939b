package bound

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Prices is where the search for prices stands. Routes are not saved: a few rounds find them again.
type Prices struct {
	Knots  [][]int64 // by pool
	Anchor []float64 // by cell: the best prices so far
	Exact  bool      // only machines that do the same work are pooled
	Stalls int       // grids in a row that gained next to nothing
	Done   bool
}

// pricer bounds the objective by Lagrangian relaxation of the machines' capacity (Fisher, 1973). Each tree of jobs takes
// its cheapest route at the going prices. A real plan uses no more time than the machines have, so it costs at least
// those routes, less the worth of all machine time. For a greatest cost, jobs get the deadlines that a target sets and
// pay only for time; if that comes to more than all time is worth, the target is out of reach.
//
// A round routes every tree, and then lets the [master] find new prices. When rounds gain little, the cells in which
// the routes crowd are cut in two.
type pricer struct {
	*Bounds
	*Prices
	grid   *grid
	master master
	router router
	uses   int // in the master's columns, when they were last laid

	phase  func(*search.Meter) // what to do next; each returns early when the meter says so, and goes on from cursor
	cursor int

	// Of the round in hand:
	asked         []float64 // its prices
	paid          []float64 // by the root of each tree
	target        int64     // or Never, for a sum
	leap          int64     // how far above the bound the target is, when prices that have just succeeded are tried again
	total, regret float64   // of the trees routed so far; what they would save by leaving their mixes for those routes
	work, sweeps  int       // of its routing, and then what is left for the master; that the master has made

	rounds         int     // on this grid
	best           float64 // of all rounds, or NaN before the first
	before, gained float64 // the best of earlier grids, and how much the last of them added
	scale, pull    float64 // a typical price; how hard the master's centres are drawn to the anchor
}

func newPricer(b *Bounds) *pricer {
	p := &pricer{Bounds: b, Prices: &b.state.Prices, paid: make([]float64, len(b.shop.Jobs))}
	likeness := b.routes.similarWork
	if p.Exact {
		likeness = b.routes.sameWork
	}
	n := newNetwork(b.routes, likeness())
	if len(p.Knots) != len(n.pools) {
		p.Knots = n.firstKnots()
		p.Anchor = make([]float64, newGrid(n, p.Knots).size())
	}
	p.restart(newGrid(n, p.Knots), p.Anchor)
	return p
}

// restart begins with no routes.
func (p *pricer) restart(g *grid, anchor []float64) {
	p.router = router{network: g.network, finishes: make([]falling, len(g.Jobs)), by: make([]int64, len(g.Jobs))}
	if p.master.columns, p.best, p.gained, p.pull = make([][]column, len(g.trees)), math.NaN(), 0, hardestPull; !g.Objective.Sums() {
		p.pull /= 4
	}
	p.regrid(g, anchor)
}

func (p *pricer) turn(meter *search.Meter) (more bool) {
	for !p.Done && !meter.Spend(1) {
		p.phase(meter)
	}
	return !p.Done
}

// regrid moves to another grid.
func (p *pricer) regrid(g *grid, anchor []float64) {
	p.grid, p.Knots, p.Anchor, p.uses = g, g.knots, anchor, 0
	m := &p.master
	m.cells, m.prices, m.shift = make([]cell, g.size()), slices.Clone(anchor), make([]float64, g.size())
	for k, supply := range g.supplies() {
		m.cells[k] = cell{centre: anchor[k], supply: supply}
	}
	p.cursor, p.phase = 0, p.relay
}

// relay lays the known routes on a new grid.
func (p *pricer) relay(meter *search.Meter) {
	for p.cursor < len(p.grid.trees) {
		work := 1
		for i := range p.master.columns[p.cursor] {
			c := &p.master.columns[p.cursor][i]
			weight := c.weight
			c.uses, c.weight = p.grid.uses(c.uses[:0], p.grid.trees[p.cursor], c.places), 0
			p.master.add(c, weight)
			work, p.uses = work+20*len(c.places)+4*len(c.uses), p.uses+len(c.uses)
		}
		if p.cursor++; meter.Spend(work) {
			return
		}
	}
	if math.IsNaN(p.best) {
		p.ask(p.Anchor, 0)
	} else {
		p.mix()
	}
}

// ask begins a round. Under a greatest cost, it aims leap above the bound.
func (p *pricer) ask(prices []float64, leap int64) {
	p.asked, p.leap, p.target = slices.Clone(prices), leap, plant.Never
	if !p.grid.Objective.Sums() {
		p.target = p.host.Bound() + leap
	}
	copy(p.master.prices, p.asked)
	p.router.curves, p.router.deadlines = p.grid.curves(p.asked), p.grid.deadlines(p.target)
	p.total, p.regret, p.work, p.cursor, p.phase = 0, 0, 0, 0, p.route
}

// route finds each tree's cheapest route, and gives the master those that are new.
func (p *pricer) route(meter *search.Meter) {
	m := &p.master
	for p.cursor < len(p.grid.trees) {
		tree, known, mixed := p.grid.trees[p.cursor], math.Inf(1), 0.0
		for i := range m.columns[p.cursor] {
			c := &m.columns[p.cursor][i]
			cost := m.priced(c)
			known, mixed, p.router.work = min(known, cost), mixed+c.weight*cost, p.router.work+3+len(c.uses)/2
		}
		cost, found, ok := p.router.cheapest(tree, known*(1+1e-6))
		if !ok || math.IsInf(cost, 1) {
			p.Done = true
			return
		}
		if p.total, p.regret = p.total+cost, p.regret+mixed-cost; p.leap == 0 {
			if m.prune(p.cursor); found && cost < known*(1-1e-6) {
				m.columns[p.cursor] = append(m.columns[p.cursor], p.column(tree, len(m.columns[p.cursor]) == 0))
			}
		}
		p.paid[tree[len(tree)-1]] = cost
		work := p.router.work
		if p.cursor, p.work, p.router.work = p.cursor+1, p.work+work, 0; meter.Spend(work) {
			return
		}
	}
	meter.Spend(10*len(m.cells) + len(p.grid.Jobs))
	p.conclude()
}

func (p *pricer) column(tree []int, first bool) column {
	g := p.grid
	c := column{places: p.router.trace(tree)}
	c.uses = g.uses(nil, tree, c.places)
	g.follow(tree, c.places, func(operation int, o *option, start int64) {
		if job := g.Operations[operation].Job; operation == g.Jobs[job].Last {
			_, finish := g.pools[o.pool].calendar.Place(start, o.work, o.pause)
			c.cost += g.own(job, finish+o.wait)
		}
	})
	if first {
		c.weight = 1
		for _, u := range c.uses {
			p.master.cells[u.cell].demand += float64(u.ticks)
		}
	}
	p.router.work += 100 + 40*len(c.places) + 4*len(c.uses)
	return c
}

// value is what the round has proved: the routes, less the worth of all time, less a margin for rounding.
//
// A route's cost takes a few operations for each step of a curve and each operation in its tree. Each errs by 2^-53
// of a number no larger than that cost or the worth of all time. The margin allows for 16 of them.
func (p *pricer) value() (value, worth float64) {
	for k, price := range p.asked {
		worth += price * p.master.cells[k].supply
	}
	operations, steps, longest := float64(len(p.grid.Operations)), 0, 0
	for _, c := range p.router.curves {
		steps = max(steps, len(c))
	}
	for _, job := range p.grid.Jobs {
		longest = max(longest, job.Last+1-job.First)
	}
	count := float64(steps + max(longest, largestTree))
	return p.total - worth - 0x1p-49*(operations*count*worth+(operations+count+float64(len(p.asked)+len(p.grid.Machines)))*(p.total+worth)), worth
}
