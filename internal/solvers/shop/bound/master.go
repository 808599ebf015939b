package bound

import (
	"math"
	"slices"
)

// master mixes the routes found so far, so that they fit the capacity at the least cost. That is the linear program
// of column generation (Dantzig and Wolfe, 1960), and its dual values are the next prices.
//
// It is solved by the method of multipliers. A cell's price is its centre plus a penalty for its overload. One tree at
// a time shifts weight from its dearest route to its cheapest, as far as pays, and the centres follow the prices.
// Pricing a known route is hundreds of times quicker than finding one, so many such sweeps go to each search for more.
type master struct {
	cells           []cell
	centres, prices []float64 // by cell
	columns         columns
	shift           []float64 // scratch, by cell; all 0 between steps
}

// cell is capacity that has one price, such as a stretch of a pool's working time.
type cell struct {
	supply, demand float64
	size           float64 // what an overload is measured against; as a rule, the supply
	penalty        float64
}

// reprice sets a cell's price by its demand.
func (m *master) reprice(k int) {
	c := &m.cells[k]
	m.prices[k] = max(m.centres[k]+c.penalty*(c.demand-c.supply), 0)
}

// newMaster works on the caller's columns and centres. The caller books the columns.
func newMaster(known columns, centres, supplies []float64) master {
	m := master{columns: known, centres: centres, prices: slices.Clone(centres), shift: make([]float64, len(centres))}
	for _, supply := range supplies {
		m.cells = append(m.cells, cell{supply: supply, size: supply})
	}
	return m
}

// stiffen sets the penalties, so that an overload of a cell's own size raises its price by so much.
func (m *master) stiffen(rise float64) {
	for k := range m.cells {
		m.cells[k].penalty = rise / m.cells[k].size
		m.reprice(k)
	}
}

func (m *master) priced(c *column) float64 {
	cost := c.Cost
	for _, u := range c.uses {
		cost += m.prices[u.cell] * float64(u.amount)
	}
	return cost
}

// appraise is what a tree pays for the cheapest of its columns, and for its mix of them.
func (m *master) appraise(tree int) (cheapest, mixed float64, work int) {
	cheapest = math.Inf(1)
	for i := range m.columns[tree] {
		c := &m.columns[tree][i]
		cost := m.priced(c)
		cheapest = min(cheapest, cost)
		mixed += c.Weight * cost
		work += 3 + len(c.uses)/2
	}
	return cheapest, mixed, work
}

// admit gives a tree a new column. Its first has all the weight. The prices stay, as a round is under way.
func (m *master) admit(tree int, c column) {
	if len(m.columns[tree]) == 0 {
		c.Weight = 1
		for _, u := range c.uses {
			m.cells[u.cell].demand += float64(u.amount)
		}
	}
	m.columns[tree] = append(m.columns[tree], c)
}

// balance takes one step for a tree, and returns the work that it took.
func (m *master) balance(tree int) (work int) {
	own := m.columns[tree]
	if len(own) < 2 {
		return 1
	}
	var cheap, dear *column
	low, high := math.Inf(1), math.Inf(-1)
	for i := range own {
		c := &own[i]
		cost := m.priced(c)
		work += 3 + len(c.uses)/2
		if cost < low {
			cheap, low = c, cost
		}
		if c.Weight > 0 && cost > high {
			dear, high = c, cost
		}
	}
	saving := high - low
	if cheap == nil || dear == nil || saving <= 1e-9*high {
		return work
	}
	weight, curvature := dear.Weight, m.curvature(cheap, dear)
	if curvature*weight > saving {
		weight = saving / curvature // there the two cost the same
	}
	cheap.Weight += weight
	dear.Weight -= weight
	m.book(cheap, weight)
	m.book(dear, -weight)
	return work + 10 + 3*(len(cheap.uses)+len(dear.uses))
}

// curvature is how fast the costs of two columns draw together, as weight goes from the dear one to the cheap one.
func (m *master) curvature(cheap, dear *column) (curvature float64) {
	for _, u := range cheap.uses {
		m.shift[u.cell] += float64(u.amount)
	}
	for _, u := range dear.uses {
		m.shift[u.cell] -= float64(u.amount)
	}
	for _, uses := range [...][]use{cheap.uses, dear.uses} {
		for _, u := range uses {
			curvature += m.cells[u.cell].penalty * m.shift[u.cell] * m.shift[u.cell]
			m.shift[u.cell] = 0
		}
	}
	return curvature
}

// book adds so much of a column to the demand.
func (m *master) book(c *column, weight float64) {
	for _, u := range c.uses {
		m.cells[u.cell].demand += weight * float64(u.amount)
		m.reprice(int(u.cell))
	}
}

// recentre moves each centre halfway to its price, and a share of the way back to the anchor.
func (m *master) recentre(anchor []float64, pull float64) {
	for k, centre := range m.centres {
		m.centres[k] += (m.prices[k]-centre)/2 + pull*(anchor[k]-centre)
		m.reprice(k)
	}
}

// prune drops a tree's routes that have long been of no use.
func (m *master) prune(tree int) {
	const mostIdleRounds = 4
	for i := range m.columns[tree] {
		c := &m.columns[tree][i]
		c.Idle++
		if c.Weight > 0 {
			c.Idle = 0
		}
	}
	m.columns[tree] = slices.DeleteFunc(m.columns[tree], func(c column) bool { return c.Idle > mostIdleRounds })
}
