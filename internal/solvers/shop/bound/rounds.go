package bound

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// The range of the pull to the anchor. It plays the part of a bundle method's proximal term.
const softestPull, hardestPull = 0.001, 0.02

// conclude reports what a round has proved, and chooses what to do next.
func (p *pricer) conclude() {
	g, asked, target := p.grid, p.asked, p.target
	value, worth := p.value()
	report := func(bound int64) {
		p.host.Certify(bound, func() model.Prices { return g.published(asked, target) })
		p.Done = !p.prove("prices", bound)
	}
	if math.IsNaN(p.best) {
		p.best, p.before = max(value-1, -1), max(value, 0)
	}
	settled := p.regret <= worth/1000
	switch {
	case g.Objective.Sums():
		promised := value + p.regret - p.best // what the known routes made of these prices
		if value > p.best {
			p.best, p.Anchor = value, asked
			copy(p.routeCosts, p.paid)
			report(int64(math.Ceil(min(max(value, 0), 0x1p62))))
		}
		if p.regret < 0.7*promised {
			p.pull = max(p.pull*0.3, softestPull)
		} else if p.regret > 2*promised {
			p.pull = min(p.pull*2, hardestPull)
		}
		settled = max(promised, p.regret) <= max(0.15*max(p.best-p.before, p.gained/2), 1e-5*p.total)
	case value > 0:
		report(target + 1)
		p.best, p.rounds = max(p.best, p.before)+1, 0
		p.ask(asked, min(2*p.leap+1, p.ceiling-target))
		return
	case p.leap > 1:
		p.ask(asked, p.leap/4)
		return
	}
	p.suggest()
	if p.rounds++; p.rounds >= 16*(1+p.Stalls) || settled && p.rounds >= 3 {
		p.phase = p.refine
	} else if longer, anchor := g.extend(p.Anchor, asked); longer.size() > g.size() {
		p.regrid(longer, anchor)
	} else {
		p.mix()
	}
}

// mix sets the penalties, and begins the master's sweeps. They may take half as long as the routing did.
func (p *pricer) mix() {
	m := &p.master
	var squares, worth float64
	for k, price := range p.Anchor {
		squares, worth = squares+price*price*m.cells[k].supply, worth+price*m.cells[k].supply
	}
	if p.scale = p.grid.guess(); worth > 0 {
		p.scale = max(squares/worth, p.scale/3)
	}
	stiffness := 1.6 * p.scale * math.Sqrt(float64(len(p.grid.pools))/float64(len(m.cells)))
	for k := range m.cells {
		m.cells[k].penalty = stiffness / m.cells[k].supply
		m.prices[k] = m.cells[k].price()
	}
	p.sweeps, p.cursor, p.phase, p.work = 0, 0, p.sweep, p.work/2
}

// guess is a typical price, before there are any: what waiting costs the jobs that a machine holds up.
func (n *network) guess() float64 {
	weight, work := 1.0, 1.0
	for _, job := range n.Jobs {
		weight, work = weight+float64(job.Weight), work+float64(n.rest[job.First])
	}
	switch {
	case !n.Objective.Sums():
		return 1
	case n.Objective == plant.LateJobs:
		return weight / work
	}
	return weight / float64(len(n.Machines)) / 4
}

func (p *pricer) sweep(meter *search.Meter) {
	m := &p.master
	for p.sweeps < 4 || p.work > 0 && p.sweeps < 200 {
		work := m.balance(p.cursor)
		if p.cursor++; p.cursor == len(m.columns) {
			p.cursor, p.sweeps, work = 0, p.sweeps+1, work+2*len(m.cells)
			m.recentre(p.Anchor, p.pull)
		}
		if p.work -= work; meter.Spend(work) {
			return
		}
	}
	p.ask(m.prices, 0)
}

// suggest publishes each operation's mean finish in the mix.
func (p *pricer) suggest() {
	g, finishes := p.grid, make([]int64, len(p.grid.Operations))
	for t, columns := range p.master.columns {
		for _, c := range columns {
			if c.weight > 0 {
				g.follow(g.trees[t], c.places, func(operation int, o *option, start int64) {
					_, finish := g.pools[o.pool].calendar.Place(start, o.work, o.pause)
					finishes[operation] += int64(c.weight * float64(finish))
				})
			}
		}
	}
	p.finishes = finishes
}

// mostCells keeps the prices small enough for a checkpoint and a certificate.
const mostCells = 1 << 15

// refine moves on to a finer grid. When that no longer pays, it gives machines that are only similar prices of their
// own. When nothing has paid for a while, it is done.
func (p *pricer) refine(meter *search.Meter) {
	g, score := p.grid, p.crowding()
	meter.Spend(10*p.uses + 50*g.size())
	p.gained, p.before, p.rounds = max(p.best-p.before, 0), max(p.best, p.before), 0
	if p.Stalls++; p.gained > 1e-4*p.best {
		p.Stalls = 0
	}
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(score)), func(s float64) bool { return s == 0 })
	full := len(sorted) == 0 || g.size() > mostCells || int64(p.uses)*32 > p.memory
	switch {
	case !p.Exact && (full || p.Stalls > 1) && p.separate():
	case p.Stalls > 6:
		p.Done = true
	case full:
		p.mix()
	default:
		cut := sorted[len(sorted)*3/5]
		finer, parents := g.split(func(cell int) bool { return score[cell] >= cut })
		p.regrid(finer, search.Pick(p.Anchor, parents))
	}
}

// crowding says what cutting each cell in two promises: much, if one half is overloaded and prices are uneven.
func (p *pricer) crowding() []float64 {
	g := p.grid
	halves, parents := g.split(func(int) bool { return true })
	spare, score, uneven := halves.supplies(), make([]float64, g.size()), g.unevenness(p.asked)
	var uses []use
	for t, columns := range p.master.columns {
		for _, c := range columns {
			if c.weight > 0 {
				uses = halves.uses(uses[:0], g.trees[t], c.places)
				for _, u := range uses {
					spare[u.cell] -= c.weight * float64(u.ticks)
				}
			}
		}
	}
	for k := 1; k < len(parents); k++ {
		cell, overload := parents[k], max(-spare[k], -spare[k-1], 0)
		if supply := p.master.cells[cell].supply; cell == parents[k-1] && (overload > 1e-4*supply || p.asked[cell] > 0) {
			score[cell] = (overload + supply/20) * (uneven[cell] + p.scale/50)
		}
	}
	return score
}

// separate pools only machines that do the same work, if that makes more pools and they fit.
// Each begins with the prices that it had.
func (p *pricer) separate() bool {
	g, n := p.grid, newNetwork(p.routes, p.routes.sameWork())
	was := make([]int, len(n.Machines))
	for at, pool := range g.pools {
		for _, m := range pool.machines {
			was[m] = at
		}
	}
	var knots [][]int64
	var anchor []float64
	for _, pool := range n.pools {
		at := was[pool.machines[0]]
		own, prices := []int64{0}, p.Anchor[g.first[at]:g.first[at+1]]
		for k, price := range prices {
			if end := g.knots[at][k+1] + g.pools[at].opening - pool.opening; end > own[len(own)-1] && pool.calendar == g.pools[at].calendar {
				own, anchor = append(own, end), append(anchor, price)
			}
		}
		knots = append(knots, own)
	}
	if len(n.pools) <= len(g.pools) || len(anchor) > 4*mostCells {
		return false
	}
	p.Exact, p.Stalls = true, 0
	p.restart(newGrid(n, knots), anchor)
	return true
}
