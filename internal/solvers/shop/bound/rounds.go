package bound

import (
	"math"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// What the pricer does between two rounds.

// The range of the pull to the anchor. It plays the part of a bundle method's proximal term.
const softestPull, hardestPull = 0.001, 0.02

// conclude reports what a round has proved, and chooses what to do next.
func (p *pricer) conclude() {
	value, worth := p.value()
	p.Work = p.round.work
	if !p.Begun {
		p.Begun, p.Best, p.Before = true, max(value-1, -1), max(value, 0)
	}
	switch leap := p.round.leap; {
	case p.grid.Objective.Sums():
		p.goOn(p.concludeSum(value))
	case value > 0: // the target is out of reach, and the same prices may show that of a higher one
		p.reportRefuted()
		p.Best = max(p.Best, p.Before) + 1
		p.Rounds = 0
		p.beginRound(p.round.prices, min(2*leap+1, p.ceiling-p.round.target))
	case leap > 1:
		p.beginRound(p.round.prices, leap/4)
	default:
		p.goOn(p.round.regret <= worth/1000)
	}
}

// concludeSum keeps the round's prices if they are the best, and reports whether the grid has little more to give.
func (p *pricer) concludeSum(value float64) (settled bool) {
	regret := p.round.regret
	predicted := value + regret - p.Best // the gain, had no tree found a new route
	if value > p.Best {
		p.Best, p.Anchor, p.RouteCosts = value, p.round.prices, p.round.paid
		certified := int64(math.Ceil(min(max(value, 0), 0x1p62))) + p.routes.uncounted() + p.added.lostSeats
		p.report(certified, certified+p.added.firstSetups)
	}
	// Where the known columns predict well, the master may go further from the anchor.
	if regret < 0.7*predicted {
		p.Pull = max(p.Pull*0.3, softestPull)
	} else if regret > 2*predicted {
		p.Pull = min(p.Pull*2, hardestPull)
	}
	gridsGain := max(p.Best-p.Before, p.Gained/2)
	return max(predicted, regret) <= max(0.15*gridsGain, 1e-5*p.round.total)
}

func (p *pricer) reportRefuted() {
	main := p.round.target + 1
	p.Refuted = main - p.routes.Total(p.routes.finished)
	p.report(p.shop.MainRate()*main, p.whole(main))
}

// report hands over the round's prices, with the bound that they show by themselves, and the one that they lead to.
func (p *pricer) report(certified, bound int64) {
	g, prices, target := p.grid, p.round.prices, p.round.target
	p.host.Certify(certified, func() model.Prices { return g.published(prices, target) })
	p.Done = !p.prove("prices", bound)
}

// goOn chooses between a finer grid, a longer one, and another round on this one.
func (p *pricer) goOn(settled bool) {
	p.finishes = p.meanFinishes()
	p.Rounds++
	if p.Rounds >= 16*(1+p.Stalls) || settled && p.Rounds >= 3 {
		p.enter(p.refine)
		return
	}
	longer, anchor := p.grid.extend(p.Anchor, p.round.prices)
	if longer.size() > p.grid.size() {
		p.regrid(longer, anchor)
	} else {
		p.beginSweeps()
	}
}

// beginSweeps sets the master's penalties. Its sweeps may take half as long as the routing did.
func (p *pricer) beginSweeps() {
	var squares, worth float64
	for k, price := range p.Anchor {
		squares += price * price * p.master.cells[k].supply
		worth += price * p.master.cells[k].supply
	}
	p.typicalPrice = p.grid.guessPrice()
	if worth > 0 {
		p.typicalPrice = max(squares/worth, p.typicalPrice/3)
	}
	cellsInPool := float64(max(p.grid.timeCells(), 1)) / float64(max(len(p.grid.pools), 1))
	p.master.stiffen(1.6 * p.typicalPrice / math.Sqrt(cellsInPool))
	p.sweeps, p.sweepBudget = 0, p.Work/2
	p.enter(p.sweep)
}

// guessPrice is a typical price, before there are any: what waiting costs the jobs that a machine holds up.
func (n *network) guessPrice() float64 {
	weight, work := 1.0, 1.0
	for _, job := range n.Jobs {
		weight += float64(job.Weight) * float64(n.MainRate())
		work += float64(n.rest[job.First])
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
	const fewestSweeps, mostSweeps = 4, 200
	for p.sweeps < fewestSweeps || p.sweepBudget > 0 && p.sweeps < mostSweeps {
		work := p.master.balance(p.tree)
		p.tree++
		if p.tree == len(p.Columns) {
			p.master.recentre(p.Anchor, p.Pull)
			p.tree = 0
			p.sweeps++
			work += 2 * len(p.master.cells)
		}
		p.sweepBudget -= work
		if meter.Spend(work) {
			return
		}
	}
	p.beginRound(p.master.prices, 0)
}

// meanFinishes is each operation's mean finish in the master's mix.
func (p *pricer) meanFinishes() []int64 {
	g := p.grid
	finishes := make([]int64, len(g.Operations))
	for tree, c := range p.Columns.inUse() {
		g.follow(g.trees[tree], c.Places, func(operation int, o *option, start int64) {
			finishes[operation] += int64(c.Weight * float64(g.finishOf(o, start)))
		})
	}
	return finishes
}
