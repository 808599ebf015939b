package weighted

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// sets is the method that solves by dynamic programming over sets of jobs, pruned by the prices. It takes exponential
// time in the jobs, but none in the unit of time, and its memo goes into a checkpoint.
func (p *problem) sets(ladder *search.Ladder, memo *search.Memo) func(*search.Meter) bool {
	var floors *price.Floors
	var used *pricing
	return func(meter *search.Meter) bool {
		if latest := p.priced.Load(); latest != used {
			fresh := latest.relaxation.Floors(latest.curve, p.run.Objective()-latest.bound, p.run.Memory/16, meter)
			if fresh == nil {
				return true
			}
			floors, used = fresh, latest
		}
		if floors == nil {
			return true
		}
		all := remaining{problem: p, floors: floors, left: search.Identity(len(p.Jobs)), key: p.key}
		space := &forward{remaining: all, free: slices.Sorted(slices.Values(p.Starts))}
		explorer := &search.Explorer[int]{Space: space, Memo: memo, Meter: meter}
		if p.sequenceOnly() {
			explorer.Space = &backward{remaining: all, end: p.Starts[0] + p.work}
		}
		explorer.Climb(p.run, "sets", ladder, func(order []int) {
			if p.sequenceOnly() {
				slices.Reverse(order)
			}
			p.offer("sets", p.inOrder(order))
		})
		return true
	}
}

// remaining is the jobs still to be placed, which is most of a state of either dynamic program.
type remaining struct {
	*problem
	floors *price.Floors
	left   []int // in rising order
	key    search.Key
}

func (r *remaining) take(job int) {
	at, _ := slices.BinarySearch(r.left, job)
	r.left, r.key = slices.Delete(r.left, at, at+1), r.key.Plus(search.KeyOf(0, int64(job)))
}

func (r *remaining) restore(job int) {
	at, _ := slices.BinarySearch(r.left, job)
	r.left, r.key = slices.Insert(r.left, at, job), r.key.Minus(search.KeyOf(0, int64(job)))
}

// priced is the bound on all the jobs but one, given their reduced costs and the worth of the machine time they have.
func (r *remaining) priced(but int, reduced []int32, worth float64) int64 {
	balance, total := -worth, int64(0)
	for _, job := range r.left {
		if job != but {
			balance, total = balance+r.floors.Least[job], total+int64(reduced[job])
		}
	}
	return r.floors.Bound(balance, total)
}

// backward picks the last job first, on one machine that never waits. The costly choices are those near the end.
type backward struct {
	remaining
	end int64
}

func (b *backward) Key() search.Key { return b.key }

func (b *backward) Moves(meter *search.Meter, yield func(job int, cost, floor int64)) {
	// A job that costs nothing at the very end may as well go there.
	candidates := b.left
	if at := slices.IndexFunc(b.left, func(job int) bool { return b.cost(job, b.end) == 0 }); at >= 0 {
		candidates = b.left[at : at+1]
	}
	for _, job := range candidates {
		if meter.Spend(len(b.left)) {
			return
		}
		if j := &b.Jobs[job]; len(candidates) == 1 || b.Cost != nil || !b.precedesAnother(job) {
			end := b.end - j.Duration
			yield(job, b.cost(job, b.end), b.priced(job, b.floors.UpTo(end, meter), b.floors.Worth(end)))
		}
	}
}

// precedesAnother is Emmons' rule, with weights: a job that is no longer, no lighter and due no later goes first.
func (b *backward) precedesAnother(job int) bool {
	j := &b.Jobs[job]
	return slices.ContainsFunc(b.left, func(other int) bool {
		k := &b.Jobs[other]
		return j.Duration <= k.Duration && j.Weight >= k.Weight && j.Due <= k.Due &&
			(job < other || j.Duration < k.Duration || j.Weight > k.Weight || j.Due < k.Due)
	})
}

func (b *backward) Do(job int)   { b.take(job); b.end -= b.Jobs[job].Duration }
func (b *backward) Undo(job int) { b.restore(job); b.end += b.Jobs[job].Duration }

// forward gives a job to the machine that is free first. Some order of such moves is optimal.
type forward struct {
	remaining
	free []int64 // rising
	past [][]int64
}

func (f *forward) Key() search.Key {
	key := f.key
	for _, time := range f.free {
		key = key.Plus(search.KeyOf(1, time))
	}
	return key
}

func (f *forward) Moves(meter *search.Meter, yield func(job int, cost, floor int64)) {
	// The machine need not wait for a job if another could be done in the meantime.
	firstFinish, worth, second := int64(math.MaxInt64), 0.0, int64(math.MaxInt64)
	for _, job := range f.left {
		firstFinish = min(firstFinish, max(f.free[0], f.Jobs[job].Release)+f.Jobs[job].Duration)
	}
	for _, time := range f.free[1:] {
		worth, second = worth+f.floors.WorthFrom(time), min(second, time)
	}
	for _, job := range f.left {
		j := &f.Jobs[job]
		if meter.Spend(2 * len(f.left)) {
			return
		}
		finish := max(f.free[0], j.Release) + j.Duration
		if j.Release >= firstFinish && finish > firstFinish {
			continue
		}
		next, alone := min(finish, second), int64(0)
		for _, other := range f.left {
			if k := &f.Jobs[other]; other != job {
				alone += f.cost(other, max(next, k.Release)+k.Duration)
			}
		}
		yield(job, f.cost(job, finish), max(alone, f.priced(job, f.floors.From(next, meter), worth+f.floors.WorthFrom(finish))))
	}
}

func (f *forward) Do(job int) {
	f.take(job)
	f.past, f.free = append(f.past, f.free), slices.Clone(f.free)
	f.free[0] = max(f.free[0], f.Jobs[job].Release) + f.Jobs[job].Duration
	slices.Sort(f.free)
}

func (f *forward) Undo(job int) {
	f.restore(job)
	f.free, f.past = f.past[len(f.past)-1], f.past[:len(f.past)-1]
}
