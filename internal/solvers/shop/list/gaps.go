package list

import (
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// gaps is the timer that fills gaps, and knows every rule.
type gaps struct {
	*serial.Builder
	shop *plant.Shop
	goal *goal

	kept    []timing  // by operation
	marks   []mark    // by position: how things stand in the builder before it is placed
	worths  []float64 // by position: the worth of the kept list before it
	trusted int       // the builder and the marks are those of the kept list up to this position
}

type mark struct {
	placed int
	jobs   float64 // the worth of the jobs that are finished
	worth  float64
}

func newGaps(shop *plant.Shop, goal *goal) *gaps {
	n := len(shop.Operations)
	g := &gaps{Builder: serial.New(shop), shop: shop, goal: goal}
	g.Reach, g.kept, g.marks, g.worths = reach(shop), make([]timing, n), make([]mark, n+1), make([]float64, n+1)
	return g
}

// reach is how far back a gap may lie: in a very large shop, to look at all would take too long.
func reach(shop *plant.Shop) int {
	if len(shop.Operations) > 5000 && !shop.Features().Has(plant.Pins) {
		return 24
	}
	return 0
}

func (g *gaps) load(list *draft) verdict {
	g.trusted = 0
	g.run(list, 0, len(list.Order), 0)
	return g.keep(list, 0)
}

func (g *gaps) try(list *draft, ceiling float64) (v verdict, kept bool) {
	n, from := len(list.Order), list.firstAffected()
	for _, change := range list.changes {
		for first := change.operation; tiedToLast(g.shop, list.List, first); first-- {
			from = min(from, list.position[first-1])
		}
	}
	start := min(from, g.trusted)
	g.trusted = from
	tolerance := ceiling - g.worths[n] + Tune.GapMargin*g.goal.scale
	if !g.run(list, start, list.to, tolerance) || g.verdict().worth > ceiling {
		return v, false
	}
	return g.keep(list, from), true
}

// tiedToLast reports whether a longest wait may tie an operation to the step before it, so that it is placed with that.
func tiedToLast(shop *plant.Shop, list serial.List, operation int) bool {
	if operation == shop.Jobs[shop.Operations[operation].Job].First {
		return false
	}
	mode := shop.Operations[operation-1].On(int(list.Choices[operation-1].Machine))
	return mode == nil || mode.Terms().MaxWait != plant.Never
}

// run places a list from one position on. Past another, it gives up once it is too far behind the kept list.
func (g *gaps) run(list *draft, from, patient int, tolerance float64) (finished bool) {
	g.Rewind(g.marks[from].placed)
	jobs := g.marks[from].jobs
	for position := from; position < len(list.Order); position++ {
		before := g.Placed()
		g.Place(list.List, position)
		for n := before; n < g.Placed(); n++ {
			operation := g.Nth(n)
			if job := g.shop.Operations[operation].Job; operation == g.shop.Jobs[job].Last {
				jobs += g.goal.of(job, g.Finished(job))
			}
		}
		worth := jobs + float64(g.Added) + g.goal.broken(g.Breaches, g.Excess)
		g.marks[position+1] = mark{g.Placed(), jobs, worth}
		if position >= patient && worth-g.worths[position+1] > tolerance {
			return false
		}
	}
	return true
}

func (g *gaps) verdict() verdict {
	objective := g.Cost()
	moves := objective - g.shop.MainRate()*g.Main - g.Added
	return verdict{g.marks[len(g.kept)].worth + float64(moves), objective, g.Breaches}
}

func (g *gaps) keep(list *draft, from int) verdict {
	for n := g.marks[from].placed; n < g.Placed(); n++ {
		operation := g.Nth(n)
		start, finish := g.Times(operation)
		g.kept[operation] = timing{start, finish, g.Mode(operation).Machine}
	}
	for position := from; position <= len(list.Order); position++ {
		g.worths[position] = g.marks[position].worth
	}
	g.trusted = len(list.Order)
	g.Work += 2 * (len(list.Order) - from)
	return g.verdict()
}

func (g *gaps) timing(operation int) timing { return g.kept[operation] }

func (g *gaps) timetable(list *draft) *plant.Timetable {
	g.load(list)
	return g.Timetable()
}

func (g *gaps) work() (work int) {
	work, g.Work = g.Work, 0
	return work
}
