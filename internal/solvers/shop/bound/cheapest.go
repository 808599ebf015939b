package bound

import (
	"math"
	"slices"

	"takt/internal/plant"
)

// router finds the cheapest way through the shop for one tree of jobs: their own costs, plus the price of what they
// use. The dynamic program runs over piecewise-linear functions of time, so it is exact, and its work depends on the
// number of steps, not on the unit of time.
type router struct {
	*network
	poolPrices  []clockCurve
	stockPrices []float64 // by cell for stock
	deadlines   []int64   // by job

	curves       []curve // by tariff; nil until it is needed
	heldSteps    int     // in those
	longestCurve int     // at these prices
	work         int     // done since it was last taken

	drawing
	finishes []falling // by job: the cost of having finished it
	ways     []falling // for each option of each operation in the tree, in order: the cost of being ready to go on
	by       []int64   // scratch, by job
}

func newRouter(n *network) router {
	return router{
		network: n, curves: make([]curve, len(n.tariffs)),
		finishes: make([]falling, len(n.Jobs)), by: make([]int64, len(n.Jobs)),
	}
}

// setPrices begins a round.
func (r *router) setPrices(g *grid, prices []float64, target int64) {
	r.poolPrices, r.stockPrices = g.clockCurves(prices), prices[g.timeCells():]
	r.deadlines = r.network.deadlines(target)
	clear(r.curves)
	r.heldSteps, r.longestCurve = 0, 0
}

// mostHeldSteps keeps the tariffs' curves to about 24 MB.
const mostHeldSteps = 1 << 20

func (r *router) curve(tariff int32) curve {
	if r.curves[tariff] != nil {
		return r.curves[tariff]
	}
	if r.heldSteps > mostHeldSteps {
		clear(r.curves)
		r.heldSteps = 0
	}
	c := r.tariffs[tariff].curve(r.poolPrices)
	r.curves[tariff] = c
	r.heldSteps += len(c)
	r.longestCurve = max(r.longestCurve, len(c)+len(r.tariffs[tariff].charges))
	r.work += len(c) * (4 + len(r.tariffs[tariff].charges))
	return c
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
	mostWork := r.work + routingCap
	var ready falling
	for _, j := range tree {
		r.pieces = append(r.pieces, piece{from: r.origin}) // the options know the release
		ready = r.pieces[len(r.pieces)-1:]
		for _, other := range r.linked[j] {
			ready = r.sum(ready, r.finishes[other])
		}
		for o := r.Jobs[j].First; o <= r.Jobs[j].Last && len(ready) > 0; o++ {
			ready = r.pass(ready, o, limit, mostWork)
			if r.work > mostWork {
				return 0, false, false
			}
		}
		ready = r.finish(ready, j)
		if len(ready) == 0 {
			return limit, false, true
		}
		r.finishes[j] = ready
	}
	return min(ready.least(), limit), true, true
}

// pass is the cost of being ready to go on after an operation, by whichever option. It leaves out the times at which
// the tree would cost more than limit.
func (r *router) pass(ready falling, operation int, limit float64, mostWork int) (next falling) {
	j := r.Operations[operation].Job
	by := min(r.deadlines[j], r.costs[j].latest(limit-ready.least()))
	if operation < r.Jobs[j].Last && by != plant.Never {
		by -= r.rest[operation+1]
	}
	for _, taken := range r.Operations[operation].Takes {
		ready = r.sum(ready, r.stockBill(taken))
	}
	for i := 0; i < len(r.options[operation]) && r.work <= mostWork; i++ {
		way := r.operate(ready, &r.options[operation][i], &r.Jobs[j], min(by, plant.Never-1))
		r.ways = append(r.ways, way)
		next = r.cheaper(next, way)
		r.work += 20 + 2*len(next)
	}
	return next
}

// operate is the cost of being ready to go on after an option, by each time up to by. Its decisions are the starts.
func (r *router) operate(ready falling, o *option, job *plant.Job, by int64) falling {
	tariff := &r.tariffs[o.run]
	run, setup := window{steps: r.curve(o.run)}, window{}
	ownSetup := o.setup > 0 && o.before != o.run // if not, one window does for both
	if ownSetup {
		setup.steps = r.curve(o.before)
	}
	r.begin()
	start, latest, at := max(o.earliest, ready[0].from), plant.Never, 0
	if o.pinned {
		latest = o.earliest
	}
	for {
		var lag, end int64
		start, lag, end = stretchOfStarts(tariff, o, start)
		end = min(end, latest+1, by-lag+1)
		if start >= end {
			return r.end()
		}
		worked := tariff.worked(start)
		run.head, run.tail = worked-o.setup, worked+o.work
		if ownSetup {
			run.head = worked
			setup.tail = r.tariffs[o.before].worked(start)
			setup.head = setup.tail - o.setup
		}
		for r.work += 20; start < end; r.work += 5 {
			for ready.until(at) <= start {
				at++
			}
			cost, slope, ticks := run.bill()
			line := piece{start + lag, ready[at].at(start) + cost + o.fee, ready[at].slope + slope, start}
			ticks = min(ticks, min(end, ready.until(at))-start)
			if ownSetup {
				cost, slope, lasts := setup.bill()
				line.value, line.slope, ticks = line.value+cost, line.slope+slope, min(ticks, lasts)
			}
			early := o.early && line.from < job.EarlyBefore
			if early {
				line.value += float64(job.EarlyRate) * float64(job.EarlyBefore-line.from)
				line.slope -= float64(job.EarlyRate)
				ticks = min(ticks, job.EarlyBefore-line.from)
			}
			r.lower(line, ticks)
			if at+1 == len(ready) && run.spent() && setup.spent() && !early { // nothing gets cheaper from here on
				return r.end()
			}
			start += ticks
			run.slide(ticks)
			setup.slide(ticks)
		}
	}
}

// stretchOfStarts is an option's first start from some time on, and how long after it the job can go on. Until end,
// no start, first lot or finish meets a break, so they all move together. If there is no start, end is start.
func stretchOfStarts(t *tariff, o *option, from int64) (start, lag, end int64) {
	start, finish := t.calendar.Place(from, o.work, o.pause)
	if finish == plant.Never {
		return start, 0, start
	}
	sent, ticks := finish, plant.Never-finish
	if o.lot < o.work {
		sent = t.calendar.Advance(start, o.lot)
	}
	if t.calendar != nil {
		ticks = min(t.calendar.Around(start).To-start, t.calendar.Around(finish-1).To-finish+1)
		if start < sent && sent < finish {
			ticks = min(ticks, t.calendar.Around(sent-1).To-sent+1)
		}
	}
	return start, sent + o.wait - start, start + ticks
}

// finish adds the job's own cost. Its decisions are the times by which the last operation is over.
func (r *router) finish(ready falling, j int) falling {
	own, made := &r.costs[j], r.Jobs[j].Makes
	r.begin()
	for i := range ready {
		for time := ready[i].from; time < ready.until(i); r.work += 3 {
			line, end := piece{time, ready[i].at(time) + own.at(time), ready[i].slope, time}, ready.until(i)
			if time > own.due {
				line.slope += own.slope
			} else {
				end = min(end, own.due+1)
			}
			if made != nil && r.ledgers != nil {
				bill, until := r.makingBill(made, time)
				line.value, end = line.value+bill, min(end, until)
				r.work += 20
			}
			r.lower(line, end-time)
			time = end
		}
	}
	return r.end()
}

// trace follows the decisions of the last call of cheapest back, and lists the places of the tree's operations in order.
func (r *router) trace(tree []int) (places []place) {
	ways := r.ways
	r.by[tree[len(tree)-1]] = plant.Never
	for _, j := range slices.Backward(tree) {
		_, time := r.finishes[j].at(r.by[j])
		for o := r.Jobs[j].Last; o >= r.Jobs[j].First; o-- {
			first := len(ways) - len(r.options[o])
			best, lowest := place{Start: r.options[o][0].earliest}, math.Inf(1)
			for i, way := range ways[first:] {
				if value, start := way.at(time); value < lowest {
					best, lowest = place{int32(i), start}, value
				}
			}
			places = append(places, best)
			ways, time = ways[:first], best.Start
			r.work += 15 * len(r.options[o])
		}
		for _, other := range r.linked[j] {
			r.by[other] = time
		}
	}
	slices.Reverse(places)
	return places
}
