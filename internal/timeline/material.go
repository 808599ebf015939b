package timeline

import (
	"cmp"
	"slices"
	"sort"

	"takt/internal/plant"
)

// Material is a material's stock over time.
type Material struct {
	*plant.Material
	Movements []*Movement // by time; at one moment, what comes is before what is taken
}

// Movement is something that comes into stock, or is taken from it.
type Movement struct {
	Material *Material
	At       int64
	Amount   int64 // negative if it is taken
	Stock    int64 // what there is afterwards

	Receipt *plant.Receipt // what arrives, or
	Maker   *Job           // the job that is finished, or
	Taker   *Operation     // the operation that starts

	// For what is taken.
	Sources []Share   // the oldest stock goes first
	Enough  int64     // from when on it could have been taken, and left all others theirs
	Awaited *Movement // what came then
}

// Share is the part of a supply that goes to one operation.
type Share struct {
	Supply *Movement
	Amount int64
}

// Waited reports whether it is taken by an operation that was there before there was enough.
func (m *Movement) Waited() bool { return m.Taker != nil && m.Enough > m.Taker.released() }

func (t *Timeline) addMaterials() {
	shop := t.Instance.Shop
	t.Materials = make([]Material, len(shop.Materials))
	add := func(material int32, movement *Movement) {
		movement.Material = &t.Materials[material]
		movement.Material.Movements = append(movement.Material.Movements, movement)
	}
	for index := range t.Materials {
		t.Materials[index].Material = &shop.Materials[index]
		for i := range shop.Materials[index].Receipts {
			receipt := &shop.Materials[index].Receipts[i]
			add(int32(index), &Movement{At: receipt.At, Amount: receipt.Amount, Receipt: receipt})
		}
	}
	for index := range t.Jobs {
		job, planned := &t.Jobs[index], &shop.Jobs[index]
		made := planned.Makes
		if made != nil {
			add(made.Material, &Movement{At: job.Finished, Amount: made.Amount, Maker: job})
		}
		for i, o := range job.Route {
			for _, portion := range shop.Operations[planned.First+i].Takes {
				taken := &Movement{At: o.Start, Amount: -portion.Amount, Taker: o, Enough: -plant.Never}
				o.Takes = append(o.Takes, taken)
				add(portion.Material, taken)
			}
		}
	}
	for index := range t.Materials {
		t.Materials[index].addUp()
		t.Materials[index].findSources()
		t.Materials[index].findWaits()
	}
}

func (m *Material) addUp() {
	turn := func(movement *Movement) int {
		if movement.Taker != nil {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(m.Movements, func(a, b *Movement) int {
		return cmp.Or(cmp.Compare(a.At, b.At), turn(a)-turn(b))
	})
	var stock int64
	for _, movement := range m.Movements {
		stock += movement.Amount
		movement.Stock = stock
	}
}

// findSources gives the supplies out in the order in which they came.
func (m *Material) findSources() {
	var left []Share
	for _, movement := range m.Movements {
		if movement.Amount > 0 {
			left = append(left, Share{movement, movement.Amount})
		}
		for wanted := -movement.Amount; wanted > 0 && len(left) > 0; {
			share := Share{left[0].Supply, min(left[0].Amount, wanted)}
			movement.Sources = append(movement.Sources, share)
			wanted -= share.Amount
			left[0].Amount -= share.Amount
			if left[0].Amount == 0 {
				left = left[1:]
			}
		}
	}
}

// findWaits finds, for each take, the last moment before it at which there was too little. Only a moment with less
// stock than all later ones can be that, so those are kept on a stack, where the stock rises. O(n log n).
func (m *Material) findWaits() {
	type low struct {
		stock int64
		next  *Movement // the first of the moment after
	}
	var lows []low
	var stock int64
	for i, movement := range m.Movements {
		if i == 0 || m.Movements[i-1].At < movement.At {
			for len(lows) > 0 && lows[len(lows)-1].stock >= stock {
				lows = lows[:len(lows)-1]
			}
			lows = append(lows, low{stock, movement})
		}
		stock = movement.Stock
		tooLow := sort.Search(len(lows), func(k int) bool { return lows[k].stock >= -movement.Amount })
		if movement.Taker != nil && tooLow > 0 {
			movement.Awaited = lows[tooLow-1].next
			movement.Enough = movement.Awaited.At
		}
	}
}
