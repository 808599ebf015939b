package bound

import (
	"math"
	"slices"
	"sort"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// grid divides each pool's working time into cells. Time after a pool's last knot is free. The cells are numbered
// through all pools, and those for stock come last. It does not change once it is made.
type grid struct {
	*network
	knots  [][]int64 // by pool: in its working time, rising from 0
	clocks [][]int64 // the same on the clock
	first  []int     // by pool: the number of its first cell; one more ends the list
}

func newGrid(n *network, knots [][]int64) *grid {
	g := &grid{network: n, knots: knots, first: make([]int, len(knots)+1)}
	for p := range knots {
		g.first[p+1] = g.first[p] + len(knots[p]) - 1
		g.clocks = append(g.clocks, search.Column(knots[p], n.pools[p].clock))
	}
	return g
}

func (g *grid) timeCells() int { return g.first[len(g.knots)] }

func (g *grid) size() int { return g.timeCells() + g.stockCells }

// of is a pool's part of something that is by cell.
func (g *grid) of(pool int, byCell []float64) []float64 {
	return byCell[g.first[pool]:g.first[pool+1]]
}

// firstKnots spreads a few cells over the time in which each pool is busy.
func (n *network) firstKnots() [][]int64 {
	const cells = 12
	knots := make([][]int64, len(n.pools))
	for p, span := range n.busySpans() {
		for k := range cells + 1 {
			knots[p] = append(knots[p], int64(span*float64(k)/cells))
		}
		knots[p] = slices.Compact(knots[p])
	}
	return knots
}

// supplies is how much there is in each cell.
func (g *grid) supplies() []float64 {
	supplies := make([]float64, g.timeCells(), g.size())
	for p, knots := range g.knots {
		pool, own := &g.pools[p], g.of(p, supplies)
		begins := search.Column(pool.machines, func(m int) int64 { return pool.worked(g.Machines[m].Start) })
		slices.Sort(begins)
		heads := pool.heads - float64(len(begins)) // that are there from the first; each machine joins at its start
		for k := range own {
			own[k] = heads * float64(knots[k+1]-knots[k])
			for ; len(begins) > 0 && begins[0] < knots[k+1]; begins = begins[1:] {
				own[k] += float64(knots[k+1] - begins[0])
				heads++
			}
		}
	}
	for _, l := range g.ledgers {
		supplies = append(supplies, l.supplies...)
	}
	return supplies
}

// uses appends what a tree's route takes of each cell.
func (g *grid) uses(uses []use, tree []int, places []place) []use {
	g.follow(tree, places, func(operation int, o *option, start int64) {
		setupStart := g.tariffs[o.before].calendar.Latest(start, o.setup, true)
		if o.before == o.run {
			uses = g.timeUses(uses, &g.tariffs[o.run], setupStart, g.finishOf(o, start))
		} else {
			uses = g.timeUses(uses, &g.tariffs[o.before], setupStart, start)
			uses = g.timeUses(uses, &g.tariffs[o.run], start, g.finishOf(o, start))
		}
		if g.stockCells > 0 {
			uses = g.stockUses(uses, g.timeCells(), operation, o, start)
		}
	})
	return uses
}

// timeUses appends what work at a tariff takes of each cell, between two moments on the clock.
func (g *grid) timeUses(uses []use, t *tariff, from, to int64) []use {
	for _, c := range t.charges {
		clocks := g.clocks[c.pool]
		k := sort.Search(len(clocks), func(k int) bool { return clocks[k] > from })
		for k = max(k, 1); k < len(clocks) && clocks[k-1] < to; k++ {
			if ticks := t.worked(min(to, clocks[k])) - t.worked(max(from, clocks[k-1])); ticks > 0 {
				uses = append(uses, use{int32(g.first[c.pool] + k - 1), float32(c.amount * float64(ticks))})
			}
		}
	}
	return uses
}

// clockCurve is a pool's prices on the clock. Each holds from its time until the next, and all other time is free.
type clockCurve struct {
	times  []int64 // one more than there are prices, unless there are none
	prices []float64
}

// clockCurves lays out a price for each cell, with like neighbours joined.
func (g *grid) clockCurves(prices []float64) []clockCurve {
	curves := make([]clockCurve, len(g.pools))
	for p := range curves {
		c, own, last := &curves[p], g.of(p, prices), 0.0
		for k, time := range g.clocks[p] {
			price := 0.0
			if k < len(own) {
				price = own[k]
			}
			if price != last {
				c.times, c.prices, last = append(c.times, time), append(c.prices, price), price
			}
		}
		c.prices = c.prices[:max(len(c.prices)-1, 0)]
	}
	return curves
}

// published is the prices as a certificate has them.
func (g *grid) published(prices []float64, target int64) model.Prices {
	published := model.Prices{Target: target}
	for p, c := range g.clockCurves(prices) {
		pool := &g.pools[p]
		if len(c.prices) == 0 {
			continue
		}
		curve := model.PriceCurve{Machines: pool.machines, Resources: pool.resources, Times: c.times, Prices: c.prices}
		published.Curves = append(published.Curves, curve)
	}
	for material, l := range g.ledgers {
		stock := model.StockPrices{Material: material}
		for k, time := range l.times {
			if price := prices[g.timeCells()+l.first+k]; price > 0 {
				stock.Times, stock.Prices = append(stock.Times, time), append(stock.Prices, price*l.unit)
			}
		}
		if stock.Times != nil {
			published.Stock = append(published.Stock, stock)
		}
	}
	for job, others := range g.linked {
		for _, other := range others {
			published.Links = append(published.Links, [2]int{other, job})
		}
	}
	return published
}

// split is the grid with the chosen cells of time cut in two, and for each of its cells the one that it lies in.
func (g *grid) split(chosen func(cell int) bool) (finer *grid, parents []int) {
	all := make([][]int64, len(g.knots))
	for p, knots := range g.knots {
		for k, knot := range knots[:len(knots)-1] {
			cell := g.first[p] + k
			all[p], parents = append(all[p], knot), append(parents, cell)
			if knots[k+1]-knot > 1 && chosen(cell) {
				all[p], parents = append(all[p], g.pools[p].middle(knot, knots[k+1])), append(parents, cell)
			}
		}
		all[p] = append(all[p], knots[len(knots)-1])
	}
	for cell := g.timeCells(); cell < g.size(); cell++ {
		parents = append(parents, cell)
	}
	return newGrid(g.network, all), parents
}

// middle is where to cut a cell: at a break near its middle if there is one, since costs jump there.
func (t *timeline) middle(from, to int64) int64 {
	middle := from + (to-from)/2
	best, distance := middle, to-from
	stretch := t.calendar.Around(t.clock(middle) - 1)
	for _, edge := range []int64{stretch.From, stretch.To} {
		cut := t.worked(max(edge, t.start))
		if away := max(cut-middle, middle-cut); from < cut && cut < to && away < distance {
			best, distance = cut, away
		}
	}
	return best
}

// extend adds a cell to each pool whose last one has an asking price, since work may be fleeing past it. It lays
// prices on the longer grid too.
func (g *grid) extend(prices, asked []float64) (longer *grid, extended []float64) {
	all := slices.Clone(g.knots)
	for p, knots := range all {
		own, end := g.of(p, asked), knots[len(knots)-1]
		more := min(end/4+1, g.pools[p].worked(plant.Never-1)-end)
		extended = append(extended, g.of(p, prices)...)
		if len(own) > 0 && own[len(own)-1] > 0 && more > 0 {
			all[p], extended = append(slices.Clip(knots), end+more), append(extended, 0)
		}
	}
	if len(extended) == g.timeCells() {
		return g, prices
	}
	return newGrid(g.network, all), append(extended, prices[g.timeCells():]...)
}

// unevenness is how far each cell's price stands from its neighbours'. Jobs crowd to the cheap end of a cell, and the
// bound loses about that much on each tick that they do.
func (g *grid) unevenness(prices []float64) []float64 {
	uneven := make([]float64, len(prices))
	for p := range g.knots {
		for k := g.first[p]; k < g.first[p+1]; k++ {
			before, after := prices[max(k-1, g.first[p])], 0.0
			if k+1 < g.first[p+1] {
				after = prices[k+1]
			}
			uneven[k] = math.Abs(before-prices[k]) + math.Abs(after-prices[k])
		}
	}
	return uneven
}
