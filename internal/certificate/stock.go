package certificate

import (
	"math/big"
	"slices"
	"sort"

	"takt/internal/plant"
)

// At each of a material's priced times, what is taken before then, and what is not made before then, add up to at most
// the receipts before then and all that is ever made.

// mostForStock caps what one portion pays, and so keeps a job's cost within a [wide]. Paying less keeps a bound true.
var mostForStock = widen(1 << 45).times(1 << 45)

// addUpReceipts lists, by material, how much has come by each receipt. All that is made comes first.
func (m *pricedShop) addUpReceipts() [][]plant.Receipt {
	all := make([][]plant.Receipt, len(m.Materials))
	for material := range all {
		all[material] = append([]plant.Receipt{{At: -plant.Never}}, m.Materials[material].Receipts...)
	}
	for _, job := range m.Jobs {
		if job.Makes != nil {
			all[job.Makes.Material][0].Amount += job.Makes.Amount
		}
	}
	for _, receipts := range all {
		for i := 1; i < len(receipts); i++ {
			receipts[i].Amount += min(receipts[i-1].Amount, plant.Never-receipts[i].Amount)
		}
	}
	return all
}

func (m *pricedShop) worthOfStock() *big.Int {
	worth := new(big.Int)
	for material, stock := range m.stock {
		receipts := m.receipts[material]
		for k, time := range stock.Times {
			later := sort.Search(len(receipts), func(i int) bool { return receipts[i].At >= time })
			worth.Add(worth, widen(stock.Prices[k]).times(receipts[later-1].Amount).big())
		}
	}
	return worth
}

// taking is the cost of taking a portion at each tick, from when there can first be so much.
func (m *pricedShop) taking(taken plant.Portion) (c costs) {
	stock, receipts := &m.stock[taken.Material], m.receipts[taken.Material]
	from := -plant.Never / 2
	enough := sort.Search(len(receipts), func(i int) bool { return receipts[i].Amount >= taken.Amount })
	if enough < len(receipts) {
		from = max(from, receipts[enough].At)
	}
	level := line{from: from, to: forever}
	for k, time := range slices.Backward(stock.Times) {
		if from < time && time <= level.to {
			c = append(c, level.part(time, level.to))
			level.to = time - 1
		}
		if from < time {
			level.value = level.value.plus(widen(stock.Prices[k]).times(taken.Amount)).min(mostForStock)
		}
	}
	c = append(c, level)
	slices.Reverse(c)
	return c
}

// making is what a job pays for making a portion only when it is finished, and the last tick for which that holds.
func (m *pricedShop) making(made *plant.Portion, finished int64) (bill wide, until int64) {
	stock := &m.stock[made.Material]
	for k, time := range stock.Times {
		if time > finished {
			return bill, time - 1
		}
		bill = bill.plus(widen(stock.Prices[k]).times(made.Amount)).min(mostForStock)
	}
	return bill, forever
}
