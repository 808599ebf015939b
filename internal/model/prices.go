package model

// Prices puts a price on machines' working time. Any prices that are nowhere negative give a lower bound, and
// package certificate works it out.
type Prices struct {
	Curves []PriceCurve // a machine is in one at most; in none, its time is free
	Stock  []StockPrices
	// Target is for objectives that are a greatest cost, not a sum: the value that the prices show to be out of reach.
	Target int64
	// Links are pairs of jobs, the second with the first in its after, that the bound keeps in order. No job is first in two.
	Links [][2]int
}

// PriceCurve is a step function of the clock. Time before its first step and after its last is free.
type PriceCurve struct {
	Machines  []int     // nil for all, unless it is for resources
	Resources []int32   // rising; a resource may be in several curves
	Times     []int64   // in ticks, rising; one more than there are prices
	Prices    []float64 // of a tick of one machine's working time, in the objective's ticks
}

// StockPrices is what a unit of a material costs for being taken before each of some times, or for not being made before it.
type StockPrices struct {
	Material int
	Times    []int64 // in ticks, rising
	Prices   []float64
}
