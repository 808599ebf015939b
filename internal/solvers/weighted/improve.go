package weighted

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/dynasearch"
)

// annealState is what a local search keeps in a checkpoint. It starts again from the best schedule.
type annealState struct {
	Random search.Random
	Moves  int64 // tried so far; the more, the longer a round may be
}

// descend runs dynasearch on each machine, near moves first, where it can: it sees no releases, and no other costs.
func (p *problem) descend(machines lanes, meter *search.Meter) {
	if p.unreleased || p.Cost != nil {
		return
	}
	descent := dynasearch.New(p.Jobs)
	for reach := 8; reach < 8*len(p.Jobs); reach *= 8 {
		for machine, jobs := range machines {
			descent.Descend(jobs, p.Starts[machine], reach, meter)
		}
	}
	p.offer("local-search", machines)
}

// improve is the method that improves schedules, round after round. Most rounds anneal a window of time; how wide, how
// hot and how long is drawn afresh whenever a round gains nothing, so that a search that has stalled tries something else.
func (p *problem) improve(c *coroutine, st *annealState) {
	a := &annealer{problem: p, random: &st.Random, spend: c.spend}
	var current lanes
	var next, paid round
	cost, gained := int64(math.MaxInt64), false
	var owed int64 // work for dynasearch, which where it applies gets about four times as much as annealing
	for {
		if p.run.Objective() < cost {
			current = p.best()
			cost = p.total(current, nil)
		}
		if !gained || st.Random.Below(4) == 0 {
			next = p.drawRound(st, paid)
		}
		var trial lanes
		if draft := p.draft.Swap(nil); draft != nil {
			moves := int(min(int64(100*len(p.Jobs)), st.Moves/2+1000))
			trial = a.anneal(*draft, p.opening, p.horizon, round{heat: 0.1, moves: moves})
		} else if p.sequenceOnly() && p.Cost == nil && owed >= 0 {
			began := c.meter.Used()
			trial = lanes{slices.Clone(current[0])}
			c.meter.Finish(func() { dynasearch.New(p.Jobs).Kick(trial[0], p.Starts[0], st.Random.Below, c.meter) })
			owed -= c.meter.Used() - began + 100
		} else {
			start, from, to := p.pickWindow(&st.Random, current, next)
			c.spend(40 * len(p.Jobs))
			if next.list {
				trial = a.annealList(start, from, to, next)
			} else {
				trial = a.anneal(start, from, to, next)
			}
			st.Moves, owed = st.Moves+int64(next.moves), owed+400*int64(next.moves)
		}
		total := p.total(trial, nil)
		gained = total < cost
		if total <= cost {
			current, cost = trial, total
			p.offer("local-search", current)
		}
		if gained && !next.kick {
			paid = next
		}
		c.spend(10 * len(p.Jobs))
	}
}

// round is the settings of one annealing.
type round struct {
	jobs, moves int
	list        bool    // it anneals one order, and not each machine's
	kick        bool    // it begins by carrying a long job far
	heat        float64 // the first temperature, in what it costs to delay a job by the length of another
}

// drawRound draws settings, and half of the time takes those that matter most from a round that has gained.
func (p *problem) drawRound(st *annealState, paid round) (r round) {
	random := &st.Random
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float()) }
	n, m := float64(len(p.Jobs)), len(p.Starts)
	narrowest := float64(12 + 4*m)
	r.jobs = int(min(between(narrowest, max(1.5*n, narrowest)), n))
	r.list = m > 1 && m <= longestList && random.Below(4) > 0 == p.unreleased // mostly with releases, seldom without
	if random.Coin() {
		r.kick, r.heat, r.moves = true, between(0.02, 0.5), int(float64(r.jobs)*between(10, 200))
		return r
	}
	longest := max(float64(st.Moves)/6/float64(r.jobs), 30)
	r.moves = int(float64(r.jobs) * between(max(longest/16, 30), longest))
	switch {
	case paid.heat > 0 && random.Coin():
		r.heat, r.list = min(max(paid.heat*between(0.5, 2), 0.02), 20), paid.list
	case random.Below(5) == 0:
		r.heat = between(1, 20)
	default:
		r.heat = between(0.03, 1)
	}
	return r
}

// pickWindow chooses the times that a round is to work between, half of the time around a costly job.
//
// Where a long job goes decides much, but to move it pays only once the jobs that it passes are in their new order, so
// no single move shows it. A kick moves the longest of some jobs from the window's front to its back, or the other way.
func (p *problem) pickWindow(random *search.Random, machines lanes, r round) (start lanes, from, to int64) {
	finish := p.finishes(machines)
	order := search.Rising(finish)
	n, centre := len(order), random.Below(len(order))
	measure := func(place int) int64 { return p.cost(order[place], finish[order[place]]) }
	if r.kick {
		measure = func(place int) int64 { return p.Jobs[order[place]].Duration }
	}
	if r.kick || random.Coin() {
		for range random.Scaled(max(bits.Len(uint(n)), 1)) {
			if other := random.Below(n); measure(other) > measure(centre) {
				centre = other
			}
		}
	}
	if !r.kick {
		first := min(max(centre-r.jobs/2-random.Below(r.jobs/2+1)+r.jobs/8, 0), n-r.jobs)
		return machines, finish[order[first]], finish[order[first+r.jobs-1]]
	}
	job, distance, margin := order[centre], 1+r.jobs/4+random.Below(r.jobs*3/4+1), 4*len(machines)+r.jobs/8
	target := min(centre+distance, n-1)
	if p.cost(job, finish[job]) > 0 && random.Coin() {
		for target = centre; target > max(centre-distance, 0) && finish[order[target-1]] > p.Jobs[job].Release; {
			target--
		}
	}
	start = search.Column(machines, func(lane []int) []int {
		return slices.DeleteFunc(slices.Clone(lane), func(other int) bool { return other == job })
	})
	lane := &start[random.Below(len(start))]
	byFinish := func(other int, time int64) int { return cmp.Compare(finish[other], time) }
	place, _ := slices.BinarySearchFunc(*lane, finish[order[target]]+1, byFinish)
	*lane = slices.Insert(*lane, place, job)
	from, to = finish[order[max(min(centre, target)-margin, 0)]], finish[order[min(max(centre, target)+margin, n-1)]]
	return start, from - p.Jobs[job].Duration, to + 2*p.Jobs[job].Duration
}
