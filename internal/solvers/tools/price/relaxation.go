package price

import (
	"math"
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
)

// Job costs Weight for each tick that it finishes after Due.
type Job struct{ Duration, Due, Weight, Release int64 }

// Cost is the job's weighted tardiness.
func (j Job) Cost(finish int64) int64 { return j.Weight * max(finish-j.Due, 0) }

// Relaxation is jobs on identical machines, with the machines' capacity priced instead of enforced.
//
// Its times, and the knots of its curves, are multiples of grain: a power of two that leaves the horizon about
// exactBits long. So they and their sums are exact in a float64, and no comparison of two times can go wrong. Each is
// rounded so that it relaxes further: a job becomes shorter, ready sooner and due later, and the machines run longer.
type Relaxation struct {
	opening int64   // when the first machine starts
	horizon float64 // some optimal schedule has ended by then
	grain   float64 // 1, unless the horizon is 2^exactBits ticks or more
	starts  []float64
	jobs    []relaxedJob // by duration, weight and due date
}

const exactBits = 48

// relaxedJob is a job in the curve's time. In a sample it stands for count jobs.
type relaxedJob struct {
	number                       int
	duration, weight, due, count float64
	first, last                  float64 // its earliest and its latest finish
}

// Relax prepares to price the jobs on machines that start at the given times. O(n log n).
func Relax(jobs []Job, starts []int64) *Relaxation {
	r := &Relaxation{opening: slices.Min(starts), jobs: make([]relaxedJob, len(jobs))}
	ready, work, longest := slices.Max(starts), int64(0), int64(0)
	for _, job := range jobs {
		ready, work, longest = max(ready, job.Release), work+job.Duration, max(longest, job.Duration)
	}
	// Once all are ready, a job that starts later than an even share of the other work would do better elsewhere.
	horizon := max(ready-r.opening+(work-longest)/int64(len(starts))+longest, 1)
	grain := int64(1) << max(bits.Len64(uint64(horizon))-exactBits, 0)
	down := func(ticks int64) int64 { return ticks & -grain }
	up := func(ticks int64) int64 { return down(ticks + grain - 1) }
	r.horizon, r.grain = float64(up(horizon)), float64(grain)
	for _, start := range starts {
		r.starts = append(r.starts, float64(down(start-r.opening)))
	}
	durations := search.Column(jobs, func(job Job) int64 { return down(job.Duration) })
	weights := search.Column(jobs, func(job Job) int64 { return job.Weight })
	dues := search.Column(jobs, func(job Job) int64 { return job.Due })
	for i, number := range search.Rising(durations, weights, dues) {
		job := jobs[number]
		r.jobs[i] = relaxedJob{
			number: number, duration: float64(down(job.Duration)), weight: float64(job.Weight), count: 1,
			due:   float64(up(min(job.Due-r.opening, horizon))),
			first: float64(down(max(job.Release-r.opening, 0) + job.Duration)), last: r.horizon,
		}
	}
	return r
}

// seed is the curve under which a schedule's tardy jobs would stay where they are: going back in time, the price
// rises by a job's weight while that job runs. O(n log n).
func (r *Relaxation) seed(finish []int64) Curve {
	type bend struct{ at, slope float64 }
	var bends []bend
	for _, j := range r.jobs {
		if end := min(float64(finish[j.number]-r.opening), r.horizon); end > j.due && j.duration > 0 {
			slope := j.weight / j.duration / float64(len(r.starts))
			bends = append(bends, bend{end, slope}, bend{max(end-j.duration, 0), -slope})
		}
	}
	bends = append(bends, bend{})
	curve, slope := Curve{Knots: []float64{r.horizon}, Prices: []float64{0}}, 0.0
	for _, i := range search.Rising(search.Column(bends, func(b bend) int64 { return -int64(b.at) })) {
		if last := len(curve.Knots) - 1; bends[i].at < curve.Knots[last] {
			curve.Prices = append(curve.Prices, curve.Prices[last]+max(slope, 0)*(curve.Knots[last]-bends[i].at))
			curve.Knots = append(curve.Knots, bends[i].at)
		}
		slope += bends[i].slope
	}
	slices.Reverse(curve.Knots)
	slices.Reverse(curve.Prices)
	return curve
}

// cost is the job's priced cost: its weighted tardiness, plus the price of the time that it takes.
func (j *relaxedJob) cost(t *integral, finish float64) float64 {
	cost := t.sum(finish) - t.sum(finish-j.duration)
	if finish > j.due {
		cost += j.weight * (finish - j.due)
	}
	return cost
}

// minimise finds, for each job, every finish at which its priced cost may be least, in order of time: the ends of its
// range, its due date, and the local minima on either side of that. Neighbours of one duration and weight share a walk
// along the curve. O(kinds × pieces + n). It returns false if the meter stopped it.
func (r *Relaxation) minimise(t *integral, jobs []relaxedJob, meter *search.Meter, visit func(*relaxedJob, []candidate)) bool {
	var early, late, candidates []candidate
	for len(jobs) > 0 {
		kind, lastDue, size := jobs[0], jobs[0].due, 1
		for ; size < len(jobs) && jobs[size].duration == kind.duration && jobs[size].weight == kind.weight; size++ {
			j := &jobs[size]
			if j.first < kind.first {
				kind.first = j.first
			}
			if j.due > lastDue {
				lastDue = j.due
			} else if j.due < kind.due { // two weights past 2^53 may be one float
				kind.due = j.due
			}
		}
		early = t.minima(early[:0], kind.duration, 0, kind.first, lastDue)
		late = t.minima(late[:0], kind.duration, kind.weight, max(kind.first, kind.due), r.horizon)
		for i := range size {
			j := &jobs[i]
			candidates = append(candidates[:0], candidate{j.first, j.cost(t, j.first)})
			for _, c := range early {
				if j.first < c.at && c.at < j.due {
					candidates = append(candidates, c)
				}
			}
			if j.first < j.due {
				candidates = append(candidates, candidate{j.due, j.cost(t, j.due)})
			}
			for _, c := range late {
				if j.first < c.at && j.due < c.at {
					candidates = append(candidates, candidate{c.at, c.cost - j.weight*j.due})
				}
			}
			for len(candidates) > 1 && candidates[len(candidates)-1].at > j.last {
				candidates = candidates[:len(candidates)-1]
			}
			candidates = append(candidates, candidate{j.last, j.cost(t, j.last)})
			visit(j, candidates)
			if meter.Spend(25 + len(early) + len(late)) {
				return false
			}
		}
		meter.Spend(len(t.Knots)/3 + 4*t.walked + 4*(len(early)+len(late)))
		t.walked = 0
		jobs = jobs[size:]
	}
	return true
}

func cheapest(candidates []candidate) candidate {
	best := candidates[0]
	for _, c := range candidates[1:] {
		if c.cost < best.cost {
			best = c
		}
	}
	return best
}

// evaluate is the curve's lower bound, and each job's finish in the relaxation: its due date, if it would be on time.
// It returns no finishes if the meter stopped it.
func (r *Relaxation) evaluate(curve Curve, meter *search.Meter) (bound int64, finish []int64) {
	t, total := integrate(curve), 0.0
	finish = make([]int64, len(r.jobs))
	finished := r.minimise(t, r.jobs, meter, func(j *relaxedJob, candidates []candidate) {
		best := cheapest(candidates)
		total += best.cost
		finish[j.number] = r.opening + int64(max(best.at, j.due))
	})
	if !finished {
		return 0, nil
	}
	for _, start := range r.starts {
		total -= t.sum(r.horizon) - t.sum(start)
	}
	return wholeBound(total - r.margin(t)), finish
}

// wholeBound rounds a lower bound up, as costs are whole. What is not a positive number proves only 0.
func wholeBound(bound float64) int64 {
	if bound > 0 {
		return int64(math.Ceil(min(bound, 1<<62)))
	}
	return 0
}

// margin covers the rounding in any bound from this curve. A job's priced cost and a machine's worth each take a few
// operations on numbers no larger than scale, and each is within 2^-53 of its result. A finish that is misplaced by
// rounding, or by a slope whose sign is lost in it, changes the cost by as little. This allows for 64 such errors.
func (r *Relaxation) margin(t *integral) float64 {
	scale := t.highest * r.horizon * float64(len(r.starts))
	overdue := 0.0 // it adds to the running total, whatever the prices
	for _, j := range r.jobs {
		scale = max(scale, j.weight*(r.horizon+math.Abs(j.due)))
		overdue += j.weight * (r.horizon - j.due)
	}
	return float64(len(r.jobs)+len(r.starts)+len(t.Knots)) * (scale*0x1p-47 + overdue*0x1p-52)
}
