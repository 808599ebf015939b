package price

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// Job costs Weight for each tick that it finishes after Due.
type Job struct{ Duration, Due, Weight, Release int64 }

// Cost is the job's weighted tardiness.
func (j Job) Cost(finish int64) int64 { return j.Weight * max(finish-j.Due, 0) }

// Shop is jobs and identical machines.
type Shop struct {
	opening int64   // when the first machine starts
	horizon float64 // some optimal schedule has ended by then
	starts  []float64
	buyers  []buyer // sorted, so that jobs which are alike are together
}

// buyer is a job in the curve's time. In a sample it stands for count jobs.
type buyer struct {
	job                                 int
	duration, weight, due, first, count float64 // first is its earliest finish
}

// NewShop prepares to price the jobs on machines that start at the given times. O(n log n).
func NewShop(jobs []Job, starts []int64) *Shop {
	s := &Shop{opening: slices.Min(starts), buyers: make([]buyer, len(jobs))}
	ready, work, longest := slices.Max(starts), int64(0), int64(0)
	for _, job := range jobs {
		ready, work, longest = max(ready, job.Release), work+job.Duration, max(longest, job.Duration)
	}
	// Once all are ready, a job that starts later than an even share of the other work would do better elsewhere.
	horizon := max(ready-s.opening+(work-longest)/int64(len(starts))+longest, 1)
	s.horizon = float64(horizon)
	for _, start := range starts {
		s.starts = append(s.starts, float64(start-s.opening))
	}
	for i, j := range search.Rising(search.Column(jobs, func(job Job) int64 { return job.Duration }),
		search.Column(jobs, func(job Job) int64 { return job.Weight }), search.Column(jobs, func(job Job) int64 { return job.Due })) {
		job := jobs[j]
		s.buyers[i] = buyer{job: j, duration: float64(job.Duration), weight: float64(job.Weight), due: float64(min(job.Due-s.opening, horizon)),
			first: float64(max(job.Release-s.opening, 0) + job.Duration), count: 1}
	}
	return s
}

// seed is the curve under which a schedule's tardy jobs would stay where they are: going back in time, the price
// rises by a job's weight while that job runs. O(n log n).
func (s *Shop) seed(finish []int64) Curve {
	type turn struct{ at, slope float64 }
	var turns []turn
	for _, b := range s.buyers {
		if end := min(float64(finish[b.job]-s.opening), s.horizon); end > b.due && b.duration > 0 {
			slope := b.weight / b.duration / float64(len(s.starts))
			turns = append(turns, turn{end, slope}, turn{max(end-b.duration, 0), -slope})
		}
	}
	turns = append(turns, turn{})
	curve, slope := Curve{Knots: []float64{s.horizon}, Prices: []float64{0}}, 0.0
	for _, i := range search.Rising(search.Column(turns, func(t turn) int64 { return -int64(t.at) })) {
		if last := len(curve.Knots) - 1; turns[i].at < curve.Knots[last] {
			curve.Prices = append(curve.Prices, curve.Prices[last]+max(slope, 0)*(curve.Knots[last]-turns[i].at))
			curve.Knots = append(curve.Knots, turns[i].at)
		}
		slope += turns[i].slope
	}
	slices.Reverse(curve.Knots)
	slices.Reverse(curve.Prices)
	return curve
}

func (b *buyer) bill(t *tariff, finish float64) float64 {
	bill := t.sum(finish) - t.sum(finish-b.duration)
	if finish > b.due {
		bill += b.weight * (finish - b.due)
	}
	return bill
}

// bargains finds, for each buyer, every finish at which its bill may be least, in order of time. Jobs of one duration
// and weight share a walk along the curve. O(kinds × pieces + n). It returns false if the meter stopped it.
func (s *Shop) bargains(t *tariff, buyers []buyer, meter *search.Meter, visit func(b *buyer, offers []dip)) bool {
	var early, late, offers []dip
	for len(buyers) > 0 {
		kind, size := buyers[0], 0
		for size < len(buyers) && buyers[size].duration == kind.duration && buyers[size].weight == kind.weight {
			kind.first = min(kind.first, buyers[size].first)
			size++
		}
		early = t.dips(early[:0], kind.duration, 0, kind.first, buyers[size-1].due)
		late = t.dips(late[:0], kind.duration, kind.weight, max(kind.first, kind.due), s.horizon)
		for i := range size {
			b := &buyers[i]
			offers = append(offers[:0], dip{b.first, b.bill(t, b.first)})
			for _, d := range early {
				if b.first < d.at && d.at < b.due {
					offers = append(offers, d)
				}
			}
			if b.first < b.due {
				offers = append(offers, dip{b.due, b.bill(t, b.due)})
			}
			for _, d := range late {
				if b.first < d.at && b.due < d.at {
					offers = append(offers, dip{d.at, d.cost - b.weight*b.due})
				}
			}
			visit(b, append(offers, dip{s.horizon, b.bill(t, s.horizon)}))
			if meter.Spend(25 + len(early) + len(late)) {
				return false
			}
		}
		meter.Spend(len(t.Knots)/3 + 10*(len(early)+len(late)))
		buyers = buyers[size:]
	}
	return true
}

func cheapest(offers []dip) dip {
	best := offers[0]
	for _, offer := range offers[1:] {
		if offer.cost < best.cost {
			best = offer
		}
	}
	return best
}

// quote is the curve's lower bound, and the finish that each job would buy: its due date, if it would be on time.
// It returns no wishes if the meter stopped it.
func (s *Shop) quote(curve Curve, meter *search.Meter) (bound int64, wishes []int64) {
	t, total := newTariff(curve), 0.0
	wishes = make([]int64, len(s.buyers))
	finished := s.bargains(t, s.buyers, meter, func(b *buyer, offers []dip) {
		best := cheapest(offers)
		total += best.cost
		wishes[b.job] = s.opening + int64(max(best.at, b.due))
	})
	if !finished {
		return 0, nil
	}
	for _, start := range s.starts {
		total -= t.sum(s.horizon) - t.sum(start)
	}
	return int64(max(math.Ceil(total-s.margin(t)), 0)), wishes
}

// margin covers the rounding in any bound from this tariff. Each job's bill and each machine's worth takes a few
// operations on numbers no larger than scale, and each is within 2^-53 of its result; this allows for 64 of them.
func (s *Shop) margin(t *tariff) float64 {
	scale := slices.Max(t.Prices) * s.horizon * float64(len(s.starts))
	for _, b := range s.buyers {
		scale = max(scale, b.weight*(s.horizon+math.Abs(b.due)))
	}
	overdue := 0.0 // it adds to the running total, whatever the prices
	for _, b := range s.buyers {
		overdue += b.weight * max(s.horizon-b.due, 0)
	}
	return float64(len(s.buyers)+len(s.starts)+len(t.Knots)) * (scale*0x1p-47 + overdue*0x1p-52)
}
