package anneal

import (
	"slices"

	"takt/internal/plant"
)

// sequencer anneals one or two windows for a while, and then writes them back as one move. Its one kind of move
// exchanges two blocks, of which one may be empty. Nearly all are turned down in O(1): by the setups that they add
// (Subramanian and Farias 2017), or else by an estimate of their cost.
type sequencer struct {
	windows  [2]window
	items    [2][]item
	matrices matrices
	ceiling  [2]float64 // the added setup that few accepted moves pass: within a window, and between the two
}

// resequence is one spell of the sequencer.
func (a *Annealer) resequence(temperature float64) {
	q, i := a.sequencer, int32(a.random.Below(int(a.n)))
	own, other := a.nodes[i].mode.Machine, a.anyMode(i).Machine
	before := a.nodes[i].prev
	for k := 0; k < windowSize*3/4 && before < a.n; k++ {
		before = a.nodes[before].prev
	}
	x, y := &q.windows[0], &q.windows[1]
	x.open(a.graph, &q.matrices, 0, before, other)
	windows := []*window{x}
	if other != own {
		y.open(a.graph, &q.matrices, 1, a.locate(other, a.nodes[before].start), own)
		windows = append(windows, y)
	}
	change := 0.0
	for until := a.work + 600*(len(x.slots)+4); a.work < until; {
		if a.work += 14; len(windows) == 2 && a.random.Coin() {
			k := a.random.Below(2)
			change += a.exchangeBetween(windows[k], windows[1-k], temperature)
		} else if w := windows[a.random.Below(len(windows))]; len(w.slots) <= 2 {
			continue
		} else if a.changeovers && a.random.Coin() {
			change += a.scan(w, temperature)
		} else {
			change += a.exchangeWithin(w, temperature)
		}
	}
	for _, w := range windows {
		for k := 1; k < len(w.slots); k++ {
			a.relocate(w.slots[k].operation, w.slots[k].mode, w.slots[k-1].operation, 0)
		}
	}
	if len(a.relocations) == 0 {
		return
	}
	for _, w := range windows {
		for k := 1; k < len(w.slots); k++ {
			a.seed(w.slots[k].operation)
			a.nodes[w.slots[k].operation].start = w.slots[k].start
		}
	}
	a.settle(max(change, 0) + temperature)
}

// blockSize is mostly small.
func (a *Annealer) blockSize(bits uint64) int {
	if bits&1 == 0 {
		return 1
	}
	least := 1 << (bits >> 1 & 3)
	return least + int(bits>>3)&(least-1)
}

// snap moves a cut back to where its batch begins.
func (w *window) snap(k int) int {
	for k > 1 && k < len(w.slots) && w.slots[k].setup == 0 && w.slots[k].mode.Family == w.slots[k-1].mode.Family && w.slots[k].mode.Family != plant.NoFamily {
		k--
	}
	return k
}

func (a *Annealer) exchangeWithin(w *window, temperature float64) (change float64) {
	bits, end := a.random.Uint64(), len(w.slots)
	first, middle, second := a.blockSize(bits), a.random.Scaled(a.reach)-1, a.blockSize(bits>>8)
	switch bits >> 16 & 3 {
	case 0:
		first, middle = first+middle, 0
	case 1:
		second, middle = second+middle, 0
	default:
	}
	if first+middle+second >= end {
		return 0
	}
	cuts := [4]int{1 + a.random.Below(end-first-middle-second)}
	cuts[1], cuts[2], cuts[3] = cuts[0]+first, cuts[0]+first+middle, cuts[0]+first+middle+second
	if a.batches && bits>>18&1 == 0 {
		for k := range cuts {
			if bits>>(20+2*k)&3 != 0 || k == 2 && middle == 0 {
				cuts[k] = w.snap(cuts[k])
			}
		}
		if middle == 0 {
			cuts[1] = cuts[2]
		}
		if a.work += 10; cuts[0] >= cuts[1] || cuts[1] > cuts[2] || cuts[2] >= cuts[3] {
			return 0
		}
	}
	pieces := w.exchanged(cuts)
	if weight, added := a.screen(0, w.addedSetups(cuts[0]-1, pieces[:]), bits>>32); weight > 0 {
		change, _ = a.tryWithin(w, cuts, temperature, added, weight)
	}
	return change
}

// scan tries one block in each place within reach, until one is accepted. What taking it out saves is the same for
// them all, so a place is screened with two look-ups.
func (a *Annealer) scan(w *window, temperature float64) float64 {
	bits, slots := a.random.Uint64(), w.slots
	from := 1 + a.random.Below(len(slots)-1)
	to := min(from+a.blockSize(bits), len(slots))
	if a.batches && bits>>8&1 == 0 {
		if from, to = w.snap(from), w.snap(to); from == to {
			return 0
		}
	}
	first, last, saved := slots[from].mode, slots[to-1].family, slots[from].setup
	if to < len(slots) {
		saved += slots[to].setup - w.setup(slots[from-1].family, slots[to].mode)
	}
	ceiling, weight := int64(a.sequencer.ceiling[0]), 1.0
	if bits>>9%unscreened == 0 {
		ceiling, weight = plant.Never, unscreened
	}
	reach := 4 * a.random.Scaled(a.reach)
	place, end := to+1, min(to+reach, len(slots))
	if bits>>20&1 == 0 {
		place, end = max(from-reach, 1), from-1
	}
	for a.work += 10 + 2*max(end-place, 0); place <= end; place++ {
		added := w.setup(slots[place-1].family, first) - saved
		if place < len(slots) {
			added += w.setup(last, slots[place].mode) - slots[place].setup
		}
		if added > ceiling {
			continue
		}
		cuts := [4]int{from, to, to, place}
		if place < from {
			cuts = [4]int{place, from, from, to}
		}
		if change, accepted := a.tryWithin(w, cuts, temperature, float64(added), weight); accepted {
			return change
		}
	}
	return 0
}

// exchanged is the order of a window from the first cut on, once the blocks at either end of the cuts have changed places.
func (w *window) exchanged(cuts [4]int) [4]piece {
	return [4]piece{{w, cuts[2], cuts[3]}, {w, cuts[1], cuts[2]}, {w, cuts[0], cuts[1]}, {w, cuts[3], len(w.slots)}}
}

func (a *Annealer) tryWithin(w *window, cuts [4]int, temperature, added, weight float64) (change float64, accepted bool) {
	pieces, behind := w.exchanged(cuts), cuts[0]-1
	limit, estimates := a.tolerance(temperature), [4]float64{}
	if a.work += 15; w.tight && a.goal.fade == 0 {
		if a.optimistic(w.estimate(behind, pieces[:], estimates[:])) > limit {
			return 0, false
		}
		for k := range estimates {
			estimates[k] = a.optimistic(estimates[k])
		}
	} else {
		estimates[1] = w.slots[cuts[1]-1].costs - w.slots[cuts[2]-1].costs // at best it costs nothing; what goes later gains nothing
	}
	if change, accepted = w.change(a.graph, behind, pieces[:], estimates[:], limit); !accepted {
		return 0, false
	}
	a.learn(0, added, weight)
	a.rewrite(w, behind, a.collect(0, pieces[:]))
	return change, true
}

func (a *Annealer) exchangeBetween(x, y *window, temperature float64) float64 {
	bits := a.random.Uint64()
	if len(x.slots) == 1 {
		return 0
	}
	from := 1 + a.random.Below(len(x.slots)-1)
	// About as far along as the first, which is about as late.
	otherFrom := from*len(y.slots)/len(x.slots) + (a.random.Scaled(a.reach)-1)*(int(bits>>19&2)-1)
	if otherFrom < 1 || otherFrom > len(y.slots) {
		otherFrom = 1 + a.random.Below(len(y.slots))
	}
	to, otherTo := min(from+a.blockSize(bits), len(x.slots)), min(otherFrom+a.blockSize(bits>>8), len(y.slots))
	if a.batches && bits>>18&1 == 0 {
		from, otherFrom, to, otherTo = x.snap(from), y.snap(otherFrom), x.snap(to), y.snap(otherTo)
		a.work += 10
	}
	switch kind := bits >> 24 & 31; {
	case kind < 10:
		otherTo = otherFrom
	case kind == 10:
		to, otherTo = len(x.slots), len(y.slots)
	}
	into, out := [2]piece{{y, otherFrom, otherTo}, {x, to, len(x.slots)}}, [2]piece{{x, from, to}, {y, otherTo, len(y.slots)}}
	addedX, addedY := x.addedSetups(from-1, into[:]), y.addedSetups(otherFrom-1, out[:])
	if from == to || max(addedX, addedY) == plant.Never {
		return 0
	}
	weight, added := a.screen(1, addedX+addedY, bits>>32)
	if weight == 0 {
		return 0
	}
	limit, gainY := a.tolerance(temperature), y.slots[len(y.slots)-1].costs-y.slots[otherTo-1].costs+x.slots[to-1].costs-x.slots[from-1].costs
	var estimates [2]float64
	if a.work += 15; x.tight && y.tight && a.goal.fade == 0 && x.machine.Calendar == y.machine.Calendar {
		estimateY := y.estimate(otherFrom-1, out[:], estimates[:])
		if a.optimistic(x.estimate(from-1, into[:], estimates[:])+estimateY) > limit {
			return 0
		}
		gainY = -a.optimistic(estimateY)
	}
	estimates = [2]float64{}
	changeX, ok := x.change(a.graph, from-1, into[:], estimates[:], limit+gainY)
	if !ok {
		return 0
	}
	changeY, ok := y.change(a.graph, otherFrom-1, out[:], estimates[:], limit-changeX)
	if !ok {
		return 0
	}
	a.learn(1, added, weight)
	itemsX, itemsY := a.collect(0, into[:]), a.collect(1, out[:])
	a.rewrite(x, from-1, itemsX)
	a.rewrite(y, otherFrom-1, itemsY)
	return changeX + changeY
}

// optimistic turns an estimate in working time into one on the clock that errs towards trying the move.
func (a *Annealer) optimistic(estimate float64) float64 {
	return min(estimate, estimate*a.stride)
}

// unscreened is one in how many moves is tried although it adds more setup than the ceiling.
const unscreened = 32

// screen lets through the moves that add no more setup than the ceiling, and a few of the rest, so that the ceiling
// can be learned. It returns how many moves this one stands for, or 0.
func (a *Annealer) screen(kind int, setups int64, bits uint64) (weight, added float64) {
	if added = float64(setups); added <= a.sequencer.ceiling[kind] {
		return 1, added
	} else if bits%unscreened == 0 {
		return unscreened, added
	}
	return 0, added
}

// learn moves the ceiling towards the level that four in five accepted moves keep to.
func (a *Annealer) learn(kind int, added, weight float64) {
	ceiling, step := &a.sequencer.ceiling[kind], a.goal.scale/2000
	if added > *ceiling {
		*ceiling = min(*ceiling+step*weight*4, added)
	} else {
		*ceiling = max(*ceiling-step, 0)
	}
}

func (a *Annealer) collect(buffer int, pieces []piece) []item {
	items := a.sequencer.items[buffer][:0]
	for _, p := range pieces {
		for k := p.from; k < p.to; k++ {
			items = append(items, p.slots[k].item)
		}
	}
	a.sequencer.items[buffer] = items
	return items
}

func (a *Annealer) rewrite(w *window, behind int, items []item) {
	w.slots = slices.Grow(w.slots[:behind+1], len(items))[:behind+1+len(items)]
	for k := range items {
		w.slots[behind+1+k].item = items[k]
	}
	w.time(a.graph, behind+1)
}
