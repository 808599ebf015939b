package bound

import (
	"math"
	"slices"
)

// master mixes the routes found so far, so that they fit the machines' time at the least cost. That is the linear
// program of column generation (Dantzig and Wolfe, 1960), and its dual values are the next prices.
//
// It is solved by the method of multipliers. A cell's price is its centre plus a penalty for its overload. One tree at
// a time shifts weight from its dearest route to its cheapest, as far as pays, and the centres follow the prices.
// Pricing a known route is hundreds of times quicker than finding one, so many such sweeps go to each search for more.
type master struct {
	cells   []cell
	prices  []float64  // by cell
	columns [][]column // by tree; the weights of each add up to 1
	shift   []float64  // scratch, by cell
}

// cell is a stretch of a pool's working time that has one price.
type cell struct{ centre, penalty, supply, demand float64 }

func (c *cell) price() float64 { return max(c.centre+c.penalty*(c.demand-c.supply), 0) }

// column is one route for a tree.
type column struct {
	cost, weight float64
	uses         []use
	places       []place
	idle         int // searches since it last had weight
}

// use is time that a route takes in a cell.
type use struct {
	cell  int32
	ticks float32
}

func (m *master) priced(c *column) float64 {
	cost := c.cost
	for _, u := range c.uses {
		cost += m.prices[u.cell] * float64(u.ticks)
	}
	return cost
}

// balance takes one step for a tree, and returns the work that it took.
func (m *master) balance(tree int) (work int) {
	columns := m.columns[tree]
	if len(columns) < 2 {
		return 1
	}
	var cheap, dear *column
	low, high := math.Inf(1), math.Inf(-1)
	for i := range columns {
		c := &columns[i]
		cost := m.priced(c)
		if work += 3 + len(c.uses)/2; cost < low {
			cheap, low = c, cost
		}
		if c.weight > 0 && cost > high {
			dear, high = c, cost
		}
	}
	if cheap == nil || dear == nil || high-low <= 1e-9*high {
		return work
	}
	for _, u := range cheap.uses {
		m.shift[u.cell] += float64(u.ticks)
	}
	for _, u := range dear.uses {
		m.shift[u.cell] -= float64(u.ticks)
	}
	curvature := 0.0
	for _, u := range cheap.uses {
		curvature += m.cells[u.cell].penalty * m.shift[u.cell] * float64(u.ticks)
	}
	for _, u := range dear.uses {
		curvature -= m.cells[u.cell].penalty * m.shift[u.cell] * float64(u.ticks)
	}
	weight := dear.weight
	if curvature*weight > high-low {
		weight = (high - low) / curvature
	}
	m.add(cheap, weight)
	m.add(dear, -weight)
	return work + 10 + 3*(len(cheap.uses)+len(dear.uses))
}

// add changes a column's weight.
func (m *master) add(c *column, weight float64) {
	c.weight += weight
	for _, u := range c.uses {
		cell := &m.cells[u.cell]
		cell.demand += weight * float64(u.ticks)
		m.prices[u.cell], m.shift[u.cell] = cell.price(), 0
	}
}

// recentre moves each centre halfway to its price, and a share of the way back to the anchor.
func (m *master) recentre(anchor []float64, pull float64) {
	for k := range m.cells {
		cell := &m.cells[k]
		cell.centre += (m.prices[k]-cell.centre)/2 + pull*(anchor[k]-cell.centre)
		m.prices[k] = cell.price()
	}
}

// prune drops a tree's routes that have long been of no use.
func (m *master) prune(tree int) {
	for i := range m.columns[tree] {
		c := &m.columns[tree][i]
		if c.idle++; c.weight > 0 {
			c.idle = 0
		}
	}
	m.columns[tree] = slices.DeleteFunc(m.columns[tree], func(c column) bool { return c.idle > 4 })
}
