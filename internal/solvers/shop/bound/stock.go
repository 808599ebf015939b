package bound

import (
	"cmp"
	"slices"
	"sort"

	"takt/internal/plant"
)

// arrivals is, by material, how much can have come by each time at most: the receipts, with their amounts added up.
type arrivals [][]plant.Receipt

// newArrivals counts what a job makes from its earliest finish. Without those, it counts it from the first.
func newArrivals(shop *plant.Shop, finished []int64) arrivals {
	all := make(arrivals, len(shop.Materials))
	for material := range all {
		all[material] = slices.Clone(shop.Materials[material].Receipts)
	}
	for j, job := range shop.Jobs {
		if job.Makes == nil {
			continue
		}
		made := plant.Receipt{At: -plant.Never, Amount: job.Makes.Amount}
		if finished != nil {
			made.At = finished[j]
		}
		all[job.Makes.Material] = append(all[job.Makes.Material], made)
	}
	for _, receipts := range all {
		slices.SortFunc(receipts, func(a, b plant.Receipt) int { return cmp.Compare(a.At, b.At) })
		for i := 1; i < len(receipts); i++ {
			receipts[i].Amount += min(receipts[i-1].Amount, plant.Never-receipts[i].Amount)
		}
	}
	return all
}

// enoughFor is when an operation could have its materials, if no other took any. A material of which there is never
// enough is left to [plant.Shop.Shortages], which can say more.
func (a arrivals) enoughFor(operation *plant.Operation) int64 {
	ready := -plant.Never
	for _, taken := range operation.Takes {
		receipts := a[taken.Material]
		i := sort.Search(len(receipts), func(i int) bool { return receipts[i].Amount >= taken.Amount })
		if i < len(receipts) && taken.Amount > 0 {
			ready = max(ready, receipts[i].At)
		}
	}
	return ready
}

// before is how much of a material has come before a time.
func (a arrivals) before(material int, time int64) int64 {
	receipts := a[material]
	i := sort.Search(len(receipts), func(i int) bool { return receipts[i].At >= time })
	if i == 0 {
		return 0
	}
	return receipts[i-1].Amount
}

// ledger is the times at which one material's stock is priced. Each is a cell, for this rule: what is taken before the
// time, and what is not made before it, add up to no more than the receipts before it and all that is ever made.
type ledger struct {
	times    []int64   // rising
	supplies []float64 // by time
	first    int       // the number of its first cell, among those for stock
	// A unit of the material counts as so many ticks, so that a typical order takes as much stock as it takes time.
	// The master can then treat all cells alike.
	unit float64
}

// How many times a material's stock is priced at: before deliveries, and spread over the time in which it is made.
const mostDeliveries, timesInMaking, mostStockCells = 32, 32, 1 << 13

// openLedgers chooses the times at which stock could run short, up to a horizon.
func (n *network) openLedgers(horizon int64) {
	taken, takers := make([]float64, len(n.Materials)), make([]float64, len(n.Materials))
	for _, operation := range n.Operations {
		for _, portion := range operation.Takes {
			taken[portion.Material] += float64(portion.Amount)
			takers[portion.Material]++
		}
	}
	firstMade := slices.Repeat([]int64{plant.Never}, len(n.Materials))
	for j, job := range n.Jobs {
		if job.Makes != nil {
			firstMade[job.Makes.Material] = min(firstMade[job.Makes.Material], n.finished[j])
		}
	}
	stock := newArrivals(n.Shop, nil)
	n.ledgers = make([]ledger, len(n.Materials))
	for material, from := range firstMade {
		l := &n.ledgers[material]
		l.first = n.stockCells
		if taken[material] == 0 || n.stockCells > mostStockCells {
			continue
		}
		for _, receipt := range n.Materials[material].Receipts {
			short := from != plant.Never || float64(stock.before(material, receipt.At)) < taken[material]
			if short && receipt.At > n.origin && len(l.times) < mostDeliveries && !slices.Contains(l.times, receipt.At) {
				l.times = append(l.times, receipt.At)
			}
		}
		for k := int64(0); k < timesInMaking && from != plant.Never; k++ {
			l.times = append(l.times, from+k*max((horizon-from)/timesInMaking, 1))
		}
		slices.Sort(l.times)
		l.times = slices.Compact(l.times)
		l.unit = n.typicalJob * takers[material] / taken[material]
		for _, time := range l.times {
			l.supplies = append(l.supplies, l.unit*float64(stock.before(material, time)))
		}
		n.stockCells += len(l.times)
	}
}

// stockUses appends what an operation takes from the cells for stock, which are numbered from offset.
func (n *network) stockUses(uses []use, offset, operation int, o *option, start int64) []use {
	book := func(portion plant.Portion, counts func(time int64) bool) {
		l := &n.ledgers[portion.Material]
		for k, time := range l.times {
			if counts(time) {
				uses = append(uses, use{int32(offset + l.first + k), float32(l.unit * float64(portion.Amount))})
			}
		}
	}
	for _, taken := range n.Operations[operation].Takes {
		book(taken, func(time int64) bool { return start < time })
	}
	if job := &n.Jobs[n.Operations[operation].Job]; job.Makes != nil && operation == job.Last {
		finished := n.finishOf(o, start) + o.wait
		book(*job.Makes, func(time int64) bool { return finished >= time })
	}
	return uses
}

// stockBill is what a portion costs, by when it is taken. It falls, as each of the ledger's times passes.
func (r *router) stockBill(taken plant.Portion) falling {
	l, first := &r.ledgers[taken.Material], len(r.pieces)
	amount, bill := l.unit*float64(taken.Amount), 0.0
	for k, time := range slices.Backward(l.times) {
		if price := r.stockPrices[l.first+k]; price > 0 {
			r.pieces = append(r.pieces, piece{from: time, value: bill})
			bill += amount * price
		}
	}
	r.pieces = append(r.pieces, piece{from: r.origin, value: bill})
	slices.Reverse(r.pieces[first:])
	r.work += 10 + 2*len(l.times)
	return r.pieces[first:]
}

// makingBill is what a job pays for making its part no sooner than it is finished, and until when that holds.
func (r *router) makingBill(made *plant.Portion, finished int64) (bill float64, until int64) {
	l := &r.ledgers[made.Material]
	for k, time := range l.times {
		price := r.stockPrices[l.first+k]
		if time > finished && price > 0 {
			return bill, time
		}
		bill += l.unit * float64(made.Amount) * price
	}
	return bill, plant.Never
}
