package bound

import (
	"math"
	"slices"
	"sort"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// grid divides each pool's working time into cells, numbered through all pools. Time after a pool's last knot is free.
// It does not change once it is made.
type grid struct {
	*network
	knots [][]int64 // by pool, rising from 0
	first []int     // by pool: the number of its first cell; one more ends the list
}

func newGrid(n *network, knots [][]int64) *grid {
	g := &grid{network: n, knots: knots, first: make([]int, len(knots)+1)}
	for p := range knots {
		g.first[p+1] = g.first[p] + len(knots[p]) - 1
	}
	return g
}

func (g *grid) size() int { return g.first[len(g.knots)] }

// firstKnots spreads a few cells over the time in which each pool would get through its share of the work.
func (n *network) firstKnots() [][]int64 {
	const cells = 12
	load, latest, knots := make([]float64, len(n.pools)), make([]int64, len(n.pools)), make([][]int64, len(n.pools))
	for _, options := range n.options {
		machines := 0
		for _, o := range options {
			machines += len(n.pools[o.pool].machines)
		}
		for _, o := range options {
			load[o.pool] += float64(o.setup+o.work) / float64(machines)
			latest[o.pool] = max(latest[o.pool], n.pools[o.pool].worked(o.earliest)+o.work)
		}
	}
	for p := range knots {
		end := min(max(1.2*load[p], float64(latest[p])), float64(n.pools[p].worked(plant.Never))*0.99)
		for k := range cells + 1 {
			knots[p] = append(knots[p], int64(end*float64(k)/cells))
		}
		knots[p] = slices.Compact(knots[p])
	}
	return knots
}

// supplies is the working time that the machines have in each cell.
func (g *grid) supplies() []float64 {
	supplies := make([]float64, g.size())
	for p, knots := range g.knots {
		pool, own := &g.pools[p], supplies[g.first[p]:g.first[p+1]]
		begins := search.Column(pool.machines, func(m int) int64 { return pool.worked(g.Machines[m].Start) })
		slices.Sort(begins)
		for k, begun := 0, 0; k < len(own); k++ {
			own[k] = float64(begun) * float64(knots[k+1]-knots[k])
			for ; begun < len(begins) && begins[begun] < knots[k+1]; begun++ {
				own[k] += float64(knots[k+1] - begins[begun])
			}
		}
	}
	return supplies
}

// uses appends the time that a tree's route takes in each cell.
func (g *grid) uses(uses []use, tree []int, places []place) []use {
	g.follow(tree, places, func(_ int, o *option, start int64) {
		knots, worked := g.knots[o.pool], g.pools[o.pool].worked(start)
		from, to := worked-o.setup, worked+o.work
		for k := sort.Search(len(knots), func(k int) bool { return knots[k] > from }); o.work > 0 && k < len(knots) && knots[k-1] < to; k++ {
			uses = append(uses, use{int32(g.first[o.pool] + k - 1), float32(min(to, knots[k]) - max(from, knots[k-1]))})
		}
	})
	return uses
}

// curves lays out a price for each cell.
func (g *grid) curves(prices []float64) []curve {
	curves := make([]curve, len(g.pools))
	for p := range curves {
		curves[p] = newCurve(g.knots[p], prices[g.first[p]:g.first[p+1]])
	}
	return curves
}

// published is the prices on the clock, as a certificate has them.
func (g *grid) published(prices []float64, target int64) model.Prices {
	published := model.Prices{Target: target}
	for p, steps := range g.curves(prices) {
		pool := &g.pools[p]
		if steps = steps[:len(steps)-1]; len(steps) > 1 {
			published.Curves = append(published.Curves, model.PriceCurve{Machines: pool.machines,
				Times:  search.Column(steps, func(s step) int64 { return pool.calendar.Advance(pool.start, s.from) }),
				Prices: search.Column(steps[:len(steps)-1], func(s step) float64 { return s.price })})
		}
	}
	for job, others := range g.linked {
		for _, other := range others {
			published.Links = append(published.Links, [2]int{other, job})
		}
	}
	return published
}

// split is the grid with the chosen cells cut in two, and for each of its cells the one that it lies in.
func (g *grid) split(chosen func(cell int) bool) (finer *grid, parents []int) {
	all := make([][]int64, len(g.knots))
	for p, knots := range g.knots {
		for k, knot := range knots[:len(knots)-1] {
			all[p], parents = append(all[p], knot), append(parents, g.first[p]+k)
			if knots[k+1]-knot > 1 && chosen(g.first[p]+k) {
				all[p], parents = append(all[p], g.pools[p].middle(knot, knots[k+1])), append(parents, g.first[p]+k)
			}
		}
		all[p] = append(all[p], knots[len(knots)-1])
	}
	return newGrid(g.network, all), parents
}

// middle is where to cut a cell: at a break near its middle if there is one, since costs jump there.
func (p *pool) middle(from, to int64) int64 {
	middle := from + (to-from)/2
	at, best, distance := p.calendar.Advance(p.start, middle), middle, to-from
	k := sort.Search(len(p.open)-1, func(i int) bool { return p.open[i].To >= at })
	for _, edge := range []int64{p.open[k].From, p.open[k].To} {
		if cut := p.worked(max(edge, p.start)); from < cut && cut < to && max(cut-middle, middle-cut) < distance {
			best, distance = cut, max(cut-middle, middle-cut)
		}
	}
	return best
}

// extend adds a cell to each pool whose last one has an asking price, since work may be fleeing past it. It lays
// prices on the longer grid too.
func (g *grid) extend(prices, asked []float64) (longer *grid, _ []float64) {
	all, extended := slices.Clone(g.knots), []float64(nil)
	for p, knots := range all {
		own, end := prices[g.first[p]:g.first[p+1]], knots[len(knots)-1]
		extended = append(extended, own...)
		if more := min(end/4+1, g.pools[p].worked(plant.Never-1)-end); len(own) > 0 && asked[g.first[p+1]-1] > 0 && more > 0 {
			all[p], extended = append(slices.Clip(knots), end+more), append(extended, 0)
		}
	}
	return newGrid(g.network, all), extended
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
