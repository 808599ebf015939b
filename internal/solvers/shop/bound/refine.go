package bound

import (
	"slices"

	"takt/internal/solvers/search"
)

// How the pricer moves to finer prices.

// mostCells keeps the prices small enough for a checkpoint and a certificate.
const mostCells = 1 << 15

// useBytes is about what the master holds for each use of a cell.
const useBytes = 32

// refine moves on to a finer grid. When that does not pay, it gives machines that are only similar prices of their
// own. When nothing has paid for a while, it is done.
func (p *pricer) refine(meter *search.Meter) {
	g, scores := p.grid, p.crowding()
	meter.Spend(10*p.useCount + 50*g.size())
	p.Gained = max(p.Best-p.Before, 0)
	p.Before = max(p.Best, p.Before)
	p.Rounds = 0
	p.Stalls++
	if p.Gained > 1e-4*p.Best {
		p.Stalls = 0
	}
	ranked := slices.DeleteFunc(slices.Sorted(slices.Values(scores)), func(score float64) bool { return score == 0 })
	full := len(ranked) == 0 || g.size() > mostCells || int64(p.useCount)*useBytes > p.memory
	if !p.Exact && (full || p.Stalls > 1) && p.separate() {
		return
	}
	switch {
	case p.Stalls > 6:
		p.Done = true
	case full:
		p.beginSweeps()
	default:
		threshold := ranked[len(ranked)*3/5]
		finer, parents := g.split(func(cell int) bool { return scores[cell] >= threshold })
		p.regrid(finer, search.Pick(p.Anchor, parents))
	}
}

// crowding says what cutting each cell in two promises: much, if one half is overloaded and prices are uneven.
func (p *pricer) crowding() []float64 {
	g := p.grid
	halves, parents := g.split(func(int) bool { return true })
	spare := halves.supplies()
	var uses []use
	for tree, c := range p.Columns.inUse() {
		uses = halves.uses(uses[:0], g.trees[tree], c.Places)
		for _, u := range uses {
			spare[u.cell] -= c.Weight * float64(u.amount)
		}
	}
	scores, uneven := make([]float64, g.size()), g.unevenness(p.round.prices)
	for second := 1; second < len(parents); second++ {
		cell := parents[second]
		if cell != parents[second-1] {
			continue
		}
		overload := max(-spare[second], -spare[second-1], 0)
		supply := p.master.cells[cell].supply
		if overload > 1e-4*supply || p.round.prices[cell] > 0 {
			scores[cell] = (overload + supply/20) * (uneven[cell] + p.typicalPrice/50)
		}
	}
	return scores
}

// separate pools only machines that do the same work, if that makes more pools and they fit.
// Each begins with the prices that it had.
func (p *pricer) separate() bool {
	n := p.network(p.routes.sameWork)
	if n == nil { // the run is over, and the next will try again
		return true
	}
	if len(n.pools) <= len(p.grid.pools) {
		return false
	}
	g, anchor := p.grid.carryOver(n, p.Anchor)
	if g.size() > 4*mostCells {
		return false
	}
	p.Exact, p.Stalls = true, 0
	p.router = newRouter(n)
	p.forgetColumns(n)
	p.regrid(g, anchor)
	return true
}

// carryOver lays the grid and its prices on a network whose pools each lie within one of its own.
func (g *grid) carryOver(n *network, prices []float64) (_ *grid, carried []float64) {
	was := make([]int, len(n.Machines))
	for number, pool := range g.pools {
		for _, machine := range pool.machines {
			was[machine] = number
		}
	}
	var knots [][]int64
	for number, pool := range n.pools {
		old := number - n.machinePools + g.machinePools // the pools of resources are the same in both
		if number < n.machinePools {
			old = was[pool.machines[0]]
		}
		own := []int64{0}
		for k, price := range g.of(old, prices) {
			end := g.knots[old][k+1] + g.pools[old].opening - pool.opening
			if end > own[len(own)-1] {
				own, carried = append(own, end), append(carried, price)
			}
		}
		knots = append(knots, own)
	}
	if n.stockCells == g.stockCells {
		return newGrid(n, knots), append(carried, prices[g.timeCells():]...)
	}
	return newGrid(n, knots), append(carried, make([]float64, n.stockCells)...)
}
