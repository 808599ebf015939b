package bound

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Prices is where the search for prices stands: all that a later run needs to go on from there.
type Prices struct {
	Knots      [][]int64 // by pool
	Anchor     []float64 // by cell: the best prices so far
	Centres    []float64 // by cell: the master's
	Columns    columns
	RouteCosts []float64 // by the root of each tree: what it paid at the anchor

	Best   float64 // the value of the anchor
	Before float64 // the best value on earlier grids
	Gained float64 // what the last of those added
	Pull   float64 // how hard the master's centres are drawn to the anchor
	Work   int     // that the last round took
	Rounds int     // on this grid
	Stalls int     // grids in a row that gained next to nothing

	Refuted int64 // how many targets, from that of the jobs alone on, the prices have shown to be out of reach

	Begun bool // a round has ended, so every tree has a column
	Exact bool // only machines that do the same work are pooled
	Done  bool
}

// pricer bounds the objective by Lagrangian relaxation of capacity (Fisher, 1973). Each tree of jobs takes its
// cheapest route at the going prices. A real plan uses no more than there is, so it costs at least those routes, less
// the worth of all capacity. For a greatest cost, jobs get the deadlines that a target sets and pay only for what they
// use; if that comes to more than all of it is worth, the target is out of reach.
//
// The prices come from column generation, in phases that can each stop at any tree and go on later:
//
//	layColumns  after a change of grid, works out what the known routes use of each cell
//	routeTrees  a round: finds each tree's cheapest route, which gives a bound and new columns
//	sweep       lets the [master] mix the columns, which gives the next prices
//	refine      when rounds gain little, cuts the cells in which the routes crowd
type pricer struct {
	*Bounds
	*Prices
	grid   *grid
	master master
	router router
	round  round

	phase func(*search.Meter)
	tree  int // the next in this phase

	useCount     int     // in the master's columns, when they were last laid
	typicalPrice float64 // of a tick
	sweeps       int     // that the master has made since the last round
	sweepBudget  int     // the work that it has left
}

// round is one routing of all trees.
type round struct {
	prices []float64
	target int64     // Never for a sum
	leap   int64     // how far above the bound the target is, when prices that have just succeeded are tried again
	paid   []float64 // by the root of each tree
	total  float64   // what the trees have paid so far
	regret float64   // what they would save by leaving their mixes of columns for their cheapest routes
	work   int
}

// costTolerance is the share by which two routes' costs must differ to count as different.
const costTolerance = 1e-6

// pricing is the pricer's stage, or nil if the run was stopped before it was ready.
func (b *Bounds) pricing() stage {
	likeness := b.routes.similarWork
	if b.state.Prices.Exact {
		likeness = b.routes.sameWork
	}
	n := b.network(likeness)
	if n == nil {
		return nil
	}
	return newPricer(b, n).turn
}

// network is nil if the run was stopped before it was ready.
func (b *Bounds) network(likeness func() []search.Key) *network {
	var n *network
	if !b.prepare(func() { n = newNetwork(b.routes, likeness()) }) {
		return nil
	}
	return n
}

func newPricer(b *Bounds, n *network) *pricer {
	p := &pricer{Bounds: b, Prices: &b.state.Prices}
	if p.Anchor == nil || len(p.Knots) != len(n.pools) {
		p.Knots = n.firstKnots()
		p.Anchor = make([]float64, newGrid(n, p.Knots).size())
		p.Columns = nil
	}
	if len(p.Columns) != len(n.trees) {
		p.forgetColumns(n)
	}
	p.router = newRouter(n)
	centres := p.Centres
	p.regrid(newGrid(n, p.Knots), p.Anchor)
	copy(p.Centres, centres)
	return p
}

func (p *pricer) forgetColumns(n *network) {
	p.Columns = make(columns, len(n.trees))
	p.Begun = false
	p.Gained = 0
	p.Pull = hardestPull
	if !n.Objective.Sums() {
		p.Pull /= 4
	}
}

func (p *pricer) turn(meter *search.Meter) (more bool) {
	for !p.Done && !meter.Spend(1) && !meter.Stopped() {
		p.phase(meter)
	}
	return !p.Done
}

// enter begins a phase at the first tree.
func (p *pricer) enter(phase func(*search.Meter)) { p.phase, p.tree = phase, 0 }

// regrid moves to another grid, on which anchor is the best prices.
func (p *pricer) regrid(g *grid, anchor []float64) {
	p.grid, p.Knots, p.Anchor = g, g.knots, anchor
	p.Centres = slices.Clone(anchor)
	p.master = newMaster(p.Columns, p.Centres, g.supplies())
	for k := g.timeCells(); k < g.size(); k++ { // there may be no stock at all before a delivery
		p.master.cells[k].size = max(p.master.cells[k].size, g.typicalJob)
	}
	p.useCount = 0
	p.enter(p.layColumns)
}

func (p *pricer) layColumns(meter *search.Meter) {
	for p.tree < len(p.grid.trees) {
		work := 1
		for i := range p.Columns[p.tree] {
			c := &p.Columns[p.tree][i]
			c.uses = p.grid.uses(c.uses[:0], p.grid.trees[p.tree], c.Places)
			p.master.book(c, c.Weight)
			p.useCount += len(c.uses)
			work += 20*len(c.Places) + 4*len(c.uses)
		}
		p.tree++
		if meter.Spend(work) {
			return
		}
	}
	if p.Begun {
		p.beginSweeps()
	} else {
		p.beginRound(p.Anchor, 0)
	}
}

// beginRound tries some prices. Under a greatest cost, it aims leap above the bound.
func (p *pricer) beginRound(prices []float64, leap int64) {
	p.round = round{prices: slices.Clone(prices), leap: leap, target: plant.Never}
	p.round.paid = make([]float64, len(p.grid.Jobs))
	if !p.grid.Objective.Sums() {
		p.round.target = p.lowestTarget() + leap
	}
	copy(p.master.prices, p.round.prices)
	p.router.setPrices(p.grid, p.round.prices, p.round.target)
	p.enter(p.routeTrees)
}

// lowestTarget is the least greatest cost that is worth refuting. Under the rules of the floor the first bound has no
// certificate, so the prices also go over the ground that it has won.
func (p *pricer) lowestTarget() int64 {
	if !p.routes.features.Has(plant.Floor) {
		return p.nextTarget()
	}
	return p.routes.Total(p.routes.finished) + p.Refuted
}

func (p *pricer) routeTrees(meter *search.Meter) {
	for p.tree < len(p.grid.trees) {
		if !p.routeTree() {
			p.Done = true
			return
		}
		work := p.router.takeWork()
		p.round.work += work
		p.tree++
		if meter.Spend(work) {
			return
		}
	}
	meter.Spend(10*len(p.master.cells) + len(p.grid.Jobs))
	p.conclude()
}

// routeTree finds the next tree's cheapest route, and gives it to the master if it is new.
// It fails if the tree has no route, or would take too long.
func (p *pricer) routeTree() (ok bool) {
	tree := p.grid.trees[p.tree]
	known, mixed, work := p.master.appraise(p.tree)
	p.router.work += work
	cost, found, ok := p.router.cheapest(tree, known*(1+costTolerance))
	if !ok || math.IsInf(cost, 1) {
		return false
	}
	p.round.total += cost
	p.round.regret += mixed - cost
	p.round.paid[tree[len(tree)-1]] = cost
	if p.round.leap > 0 {
		return true // the master's columns are for the bound itself, and this route may be too late for that
	}
	p.master.prune(p.tree)
	if found && cost < known*(1-costTolerance) {
		c := p.grid.column(tree, p.router.trace(tree))
		p.master.admit(p.tree, c)
		p.router.work += 100 + 40*len(c.Places) + 4*len(c.uses)
	}
	return true
}

// value is what the round has proved: the routes, less the worth of all capacity, less a margin for rounding.
func (p *pricer) value() (value, worth float64) {
	for k, price := range p.round.prices {
		worth += price * p.master.cells[k].supply
	}
	return p.round.total - worth - p.roundingMargin(worth), worth
}

// roundingMargin covers the errors of floating point. Each addition or product errs by at most 2^-53 of a number that
// is no larger than the routes' cost or the worth of all capacity. The margin allows 16 of those for each term.
func (p *pricer) roundingMargin(worth float64) float64 {
	longestTree, earliness := largestTree, 0.0
	for _, job := range p.grid.Jobs {
		longestTree = max(longestTree, job.Last+1-job.First)
		earliness = max(earliness, float64(job.EarlyRate)*(float64(job.EarlyBefore)-float64(p.grid.origin)))
	}
	worth += earliness // a route's cost may pass through that on its way down
	operations := float64(len(p.grid.Operations))
	termsInRoute := float64(p.router.longestCurve + longestTree + p.grid.stockCells)
	termsInTotals := operations + termsInRoute + float64(len(p.round.prices)+len(p.grid.Machines))
	return 0x1p-49 * (operations*termsInRoute*worth + termsInTotals*(p.round.total+worth))
}
