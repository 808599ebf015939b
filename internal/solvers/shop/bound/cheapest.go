package bound

import (
	"math"
	"slices"
	"sort"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// step is a stretch of a pool's working time with one price. It lasts until the next begins.
type step struct {
	from          int64
	price, before float64 // before is the price of all earlier time
}

// curve is a pool's steps. The last with a price of 0 lasts for ever, and one more stands behind it to mark that.
type curve []step

func newCurve(knots []int64, prices []float64) curve {
	c := curve{{}}
	for k, knot := range knots {
		last, price := &c[len(c)-1], 0.0
		if k < len(prices) {
			price = prices[k]
		}
		if k == 0 {
			last.price = price
		} else if price != last.price {
			c = append(c, step{knot, price, last.before + last.price*float64(knot-last.from)})
		}
	}
	return append(c, step{from: math.MaxInt64})
}

// router finds the cheapest way through the shop for one tree of jobs: their own costs, plus the price of the working
// time that they take. The dynamic program runs over piecewise-linear functions of time, so it is exact, and its work
// depends on the number of steps, not on the unit of time.
type router struct {
	*network
	curves    []curve // by pool
	deadlines []int64 // by job
	work      int     // done since it was last taken
	drawing
	finishes []falling // by job: the cost of having finished it
	by       []int64   // scratch, by job
	ways     []falling // for each option of each operation in the tree, in order: the cost of being ready to go on
}

func newRouter(n *network) router {
	return router{network: n, finishes: make([]falling, len(n.Jobs)), by: make([]int64, len(n.Jobs))}
}

func (r *router) takeWork() (work int) {
	work, r.work = r.work, 0
	return work
}

// routingCap is the most work that one tree may take, as it cannot be interrupted.
const routingCap = 10_000_000

// cheapest is the least priced cost of a tree, or limit if that is less; found is false if there is no route
// to trace. Ok is false if it would take too long.
func (r *router) cheapest(tree []int, limit float64) (cost float64, found, ok bool) {
	r.pieces, r.ways = r.pieces[:0], r.ways[:0]
	began := r.work
	var ready falling
	for _, j := range tree {
		job := &r.Jobs[j]
		r.pieces = append(r.pieces, piece{from: job.Release})
		ready = r.pieces[len(r.pieces)-1:]
		for _, other := range r.linked[j] {
			ready = r.sum(ready, r.finishes[other])
		}
		for o := job.First; o <= job.Last && len(ready) > 0; o++ {
			by, next := min(r.deadlines[j], r.affordable(job, limit-ready[len(ready)-1].value)), falling(nil)
			if o < job.Last && by != plant.Never {
				by -= r.rest[o+1]
			}
			for i := range r.options[o] {
				way := r.operate(ready, &r.options[o][i], by)
				r.ways, next = append(r.ways, way), r.cheaper(next, way)
				if r.work += 20 + 2*len(next); r.work > began+routingCap {
					return 0, false, false
				}
			}
			ready = next
		}
		if ready = r.finish(ready, j); len(ready) == 0 {
			return limit, false, true
		}
		r.finishes[j] = ready
	}
	return min(ready[len(ready)-1].value, limit), true, true
}

// affordable is a time after which the job would cost more than budget.
func (r *router) affordable(job *plant.Job, budget float64) int64 {
	curve := r.Objective.Curve(job)
	if curve.Jump > 0 && budget < float64(curve.Jump) {
		return curve.Due
	}
	span := max(budget, 0)/float64(curve.Slope)*(1+0x1p-40) + 1
	if r.Objective.Sums() && span < 0x1p61 {
		return min(curve.Due+int64(span), plant.Never)
	}
	return plant.Never
}

// operate is the cost of being ready to go on after an option, by each time up to by. Its decisions are the starts.
func (r *router) operate(ready falling, o *option, by int64) falling {
	pool, steps := &r.pools[o.pool], r.curves[o.pool]
	start, setup := max(o.earliest, ready[0].from), o.setup
	if o.work == 0 {
		steps, setup = curve{{}, {from: math.MaxInt64}}, 0
	}
	if by = min(by, plant.Never-1); o.pinned {
		_, finish := pool.calendar.Place(o.earliest, o.work, o.pause)
		by = min(by, finish+o.wait)
	}
	r.begin()
	for f, first, last := 0, 0, 0; ; {
		var finish int64
		if start, finish = pool.calendar.Place(start, o.work, o.pause); finish+o.wait > by || o.pinned && start != o.earliest {
			return r.end()
		}
		// Until the start or the finish meets a break, the two move together.
		shift, end, head := finish+o.wait-start, start+by-finish-o.wait+1, max(pool.worked(start)-setup, 0)
		if o.work > 0 {
			end = start + min(end-start, closes(pool.open, start)-start, closes(pool.open, finish-1)-finish+1)
		}
		for r.work += 20; start < end; r.work += 5 {
			tail := head + setup + o.work
			for f+1 < len(ready) && ready[f+1].from <= start {
				f++
			}
			for steps[first+1].from <= head {
				first++
			}
			for steps[last+1].from <= tail {
				last++
			}
			a, b := &steps[first], &steps[last]
			ticks := min(min(end, ready.until(f))-start, steps[first+1].from-head, steps[last+1].from-tail)
			bill := b.before - a.before + b.price*float64(tail-b.from) - a.price*float64(head-a.from)
			r.lower(piece{start + shift, ready[f].at(start) + bill, ready[f].slope + (b.price - a.price), start}, ticks)
			if first+2 == len(steps) && f+1 == len(ready) { // nothing gets cheaper from here on
				return r.end()
			}
			start, head = start+ticks, head+ticks
		}
	}
}

// closes is the end of the stretch that holds a working moment.
func closes(open []calendar.Stretch, moment int64) int64 {
	return open[sort.Search(len(open), func(i int) bool { return open[i].To > moment })].To
}

// finish adds the job's own cost. Its decisions are the times by which the last operation is over.
func (r *router) finish(ready falling, j int) falling {
	job := &r.Jobs[j]
	r.begin()
	for i := range ready {
		for time, until := ready[i].from, ready.until(i); time < until; r.work += 3 {
			line, end := piece{time, ready[i].at(time) + r.own(j, time), ready[i].slope, time}, until
			if r.Objective == plant.FlowTime || r.Objective == plant.WeightedTardiness && time > job.Due {
				line.slope += float64(job.Weight)
			} else if time <= job.Due {
				end = min(until, job.Due+1)
			}
			r.lower(line, end-time)
			time = end
		}
	}
	return r.end()
}

// own is what a job adds to a sum. A greatest cost is handled by deadlines.
func (n *routes) own(j int, finished int64) float64 {
	curve := n.Curve(j)
	if !n.Objective.Sums() || finished <= curve.Due && !curve.Straight {
		return 0
	}
	return float64(curve.Jump) + float64(curve.Slope)*float64(finished-curve.Due)
}

// trace follows the decisions of the last call of cheapest back, and lists the places of the tree's operations in order.
func (r *router) trace(tree []int) (places []place) {
	ways, by := r.ways, r.by
	by[tree[len(tree)-1]] = plant.Never
	for _, j := range slices.Backward(tree) {
		_, time := r.finishes[j].at(by[j])
		for o := r.Jobs[j].Last; o >= r.Jobs[j].First; o-- {
			first, best, lowest := len(ways)-len(r.options[o]), place{Start: r.options[o][0].earliest}, math.Inf(1)
			for i, way := range ways[first:] {
				if value, start := way.at(time); value < lowest {
					best, lowest = place{int32(i), start}, value
				}
			}
			ways, places, time = ways[:first], append(places, best), best.Start
			r.work += 15 * len(r.options[o])
		}
		for _, other := range r.linked[j] {
			by[other] = time
		}
	}
	slices.Reverse(places)
	return places
}
