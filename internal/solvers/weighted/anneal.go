package weighted

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// annealer is simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on the jobs of one window of time. What comes
// before the window stays as it is, and what comes after is only shifted, so a move costs no more than the window's width.
type annealer struct {
	*problem
	random *search.Random
	spend  func(work int)
	window []stretch // by machine
	edits  [2]edit
	steps  int // of timing, since work was last reported
}

// slot is a job in its place, with a copy of what timing it takes.
type slot struct {
	duration, release, due, weight int64
	finish, cost                   int64
	job                            int
}

// stretch is one machine's part of the window.
type stretch struct {
	before, after []int
	start         int64
	slots         []slot
	kept          []int // its jobs in the best schedule of the round

	// The cost of the jobs after, as a function of when the stretch ends, is interpolated between samples.
	origin, spacing int64
	samples         []int64 // -1 until it is first wanted
	tail            int64   // at its end as it stands
}

const tailSamples = 256

// exponential is quantiles of that distribution: how many times the temperature a move may add.
var exponential = func() (quantiles [1024]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()

// free is when the machine is free for a place.
func (s *stretch) free(place int) int64 {
	if place == 0 {
		return s.start
	}
	return s.slots[place-1].finish
}

// cool tries a round's moves at falling temperatures, in units of scale. Try makes a random move unless it would add
// more than allowed, and returns what it added; it calls leaving before one that adds anything. Keep saves the schedule.
func (a *annealer) cool(r round, scale float64, try func(allowed int64, leaving func()) int64, keep func()) {
	const levels = 32
	temperature, cooling := r.heat*scale, math.Pow(min(0.005/r.heat, 0.2), 1.0/levels)
	var change, record int64
	leaving := func() {
		if change <= record {
			keep()
		}
	}
	for level := range levels + 2 {
		temperature *= cooling
		if level >= levels {
			temperature = 0
		}
		for range r.moves / levels {
			a.steps += 45
			if a.steps > 2000 {
				a.spend(a.steps)
				a.steps = 0
			}
			change += try(int64(min(temperature*exponential[a.random.Below(len(exponential))], 1<<62)), leaving)
			record = min(record, change)
		}
	}
	leaving()
}

func (a *annealer) slot(job int, finish int64) slot {
	j := &a.Jobs[job]
	return slot{duration: j.Duration, release: j.Release, due: j.Due, weight: j.Weight, finish: finish, job: job}
}

// delayCost is about what it costs to delay one of some jobs by the length of another. Those that are late count most.
func (a *annealer) delayCost(slots []slot) float64 {
	cost, count := 0.0, 1e-9
	for _, s := range slots {
		share := 0.05
		if s.cost > 0 {
			share = 1
		}
		cost, count = cost+share*a.slope(s.job, min(max(s.due, s.release)+4*a.meanDuration(), a.horizon)), count+share
	}
	return cost / count * float64(a.meanDuration())
}

// anneal works on the jobs that finish from one time to another. It returns the best schedule that it meets, or on a
// tie the last.
func (a *annealer) anneal(machines lanes, from, to int64, r round) lanes {
	a.cool(r, a.delayCost(a.open(machines, from, to)), func(allowed int64, leaving func()) int64 {
		edits := a.draw()
		added := a.weigh(edits, allowed)
		if added > allowed {
			return 0
		} else if added > 0 {
			leaving()
		}
		return added - a.apply(edits)
	}, a.keep)
	result := make(lanes, len(machines))
	for machine := range result {
		s := &a.window[machine]
		result[machine] = slices.Concat(s.before, s.kept, s.after)
	}
	return result
}

func (a *annealer) keep() {
	for machine := range a.window {
		s := &a.window[machine]
		s.kept = s.kept[:0]
		for i := range s.slots {
			s.kept = append(s.kept, s.slots[i].job)
		}
		a.steps += len(s.kept)
	}
}

// open sets up a window. It returns its jobs.
func (a *annealer) open(machines lanes, from, to int64) (all []slot) {
	finish := a.finishes(machines)
	a.window = make([]stretch, len(machines))
	for machine, lane := range machines {
		s, place := &a.window[machine], 0
		for s.start = a.Starts[machine]; place < len(lane) && finish[lane[place]] < from; place++ {
			s.start = finish[lane[place]]
		}
		for s.before = lane[:place]; place < len(lane) && finish[lane[place]] <= to; place++ {
			next := a.slot(lane[place], finish[lane[place]])
			next.cost = a.costOf(&next, next.finish)
			s.slots = append(s.slots, next)
		}
		all = append(all, s.slots...)
		s.after, s.spacing = lane[place:], a.meanDuration()/16+1
		s.origin = s.free(len(s.slots)) - tailSamples/2*s.spacing
		s.samples = slices.Repeat([]int64{-1}, min(len(s.after), 1)*(tailSamples+1))
		s.tail = a.tailCost(s, s.free(len(s.slots)))
	}
	a.spend(10*len(finish) + tailSamples*len(machines)/4)
	return all
}

// tailCost is about what the jobs after a stretch cost, if it ends at a time.
func (a *annealer) tailCost(s *stretch, end int64) int64 {
	if len(s.after) == 0 {
		return 0
	}
	exact := func(clock int64) (cost int64) {
		for _, job := range s.after {
			clock = min(max(clock, a.Jobs[job].Release)+a.Jobs[job].Duration, a.horizon)
			cost += a.cost(job, clock)
		}
		a.steps += len(s.after)
		return cost
	}
	sample := func(k int) int64 {
		if s.samples[k] < 0 {
			s.samples[k] = exact(max(s.origin+int64(k)*s.spacing, a.opening))
		}
		return s.samples[k]
	}
	at := max(float64(end-s.origin)/float64(s.spacing), 0)
	if at >= tailSamples {
		return exact(end)
	}
	k := int(at)
	return sample(k) + int64((at-float64(k))*float64(sample(k+1)-sample(k)))
}
