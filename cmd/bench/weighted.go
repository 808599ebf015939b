//go:build unix

package main

import "takt/internal/sample"

func weighted(n, machines int, releases float64) func(uint64) sample.Row {
	return func(seed uint64) sample.Row { return sample.Weighted(seed, n, machines, releases) }
}

func arrivals(n, machines int, uneven bool) func(uint64) sample.Row {
	return func(seed uint64) sample.Row { return sample.Arrivals(seed, n, machines, uneven) }
}

func orderBook(n, machines int) func(uint64) sample.Row {
	return func(seed uint64) sample.Row { return sample.OrderBook(seed, n, machines) }
}

var weightedCases = []benchCase{
	{"weighted-tardiness 40", 0, weighted(40, 1, 0)},
	{"weighted-tardiness 150", 0, weighted(150, 1, 0)},
	{"weighted-tardiness 300", 0, weighted(300, 1, 0)},
	{"weighted-tardiness 1,000", 0, weighted(1000, 1, 0)},
	{"weighted-tardiness 80, releases", 0, weighted(80, 1, 0.3)},
	{"weighted-tardiness 50, 2 machines", 0, weighted(50, 2, 0)},
	{"weighted-tardiness 100, 4 machines", 0, weighted(100, 4, 0)},
	{"weighted-tardiness 200, 4 machines", 0, weighted(200, 4, 0)},
	{"weighted-tardiness 1,000, 10 machines, releases", 0, weighted(1000, 10, 0.3)},
	{"weighted-tardiness 100,000, 5 machines", 0, weighted(100_000, 5, 0)},
	{"weighted-tardiness 200, steady arrivals", 0, arrivals(200, 1, false)},
	{"weighted-tardiness 100, uneven arrivals", 0, arrivals(100, 1, true)},
	{"weighted-tardiness 500, uneven arrivals, 3 machines", 0, arrivals(500, 3, true)},
	{"shop, 100 orders on one machine with shifts", 0, orderBook(100, 1)},
	{"shop, 300 orders on 4 machines with shifts", 0, orderBook(300, 4)},
}
