package price

import (
	"math"

	"takt/internal/solvers/search"
)

// dual is the bound as a function of the prices.
type dual struct {
	*Relaxation
	integral *integral
	sample   []relaxedJob
	supply   []float64  // the machine time that each knot's price applies to
	beyond   []float64  // scratch: how many jobs run through the whole of each piece, as differences
	wavering []wavering // by job; nil unless a [Tree] wants to know
	meter    *search.Meter
}

func newDual(r *Relaxation, curve Curve, sample int, meter *search.Meter) *dual {
	size := len(curve.Knots)
	d := &dual{Relaxation: r, integral: integrate(curve), sample: r.jobs, meter: meter}
	d.supply, d.beyond = make([]float64, size), make([]float64, size)
	if len(r.jobs) > sample {
		// Steps of the golden ratio choose within each run of similar jobs, so as not to fall in step with their kinds.
		count := float64(len(r.jobs)) / float64(sample)
		d.sample = make([]relaxedJob, sample)
		for i := range d.sample {
			_, offset := math.Modf(float64(i) * math.Phi)
			d.sample[i] = r.jobs[min(int((float64(i)+offset)*count), len(r.jobs)-1)]
			d.sample[i].count = count
		}
		// The sample must want as much time as the jobs do, or prices would chase the difference.
		all, sampled := 0.0, 0.0
		for _, j := range r.jobs {
			all += j.duration
		}
		for _, j := range d.sample {
			sampled += j.duration * count
		}
		for i := range d.sample {
			d.sample[i].count *= (all + 1) / (sampled + 1)
		}
	}
	for _, start := range r.starts {
		d.occupy(d.supply, r.horizon, 1)
		d.occupy(d.supply, start, -1)
	}
	d.settle(d.supply)
	return d
}

// occupy adds count times the gradient of Λ(until) to demand, but for the whole pieces, which settle adds.
func (d *dual) occupy(demand []float64, until, count float64) {
	k := d.integral.piece(until)
	x := until - d.integral.Knots[k]
	far := x * x / (2 * (d.integral.Knots[k+1] - d.integral.Knots[k]))
	demand[k] += count * (x - far)
	demand[k+1] += count * far
	d.beyond[k] += count
}

func (d *dual) settle(demand []float64) {
	through := 0.0
	for k := len(demand) - 1; k > 0; k-- {
		through += d.beyond[k]
		half := through * (d.integral.Knots[k] - d.integral.Knots[k-1]) / 2
		demand[k] += half
		demand[k-1] += half
	}
	clear(d.beyond)
}

// value is the bound, and gradient becomes demand less supply. A machine earns nothing from a negative price, as it
// could stand idle; that keeps the function concave, and steers prices back above zero.
func (d *dual) value(prices, gradient []float64) (total float64) {
	d.integral.setPrices(prices)
	clear(gradient)
	finished := d.minimise(d.integral, d.sample, d.meter, func(j *relaxedJob, candidates []candidate) {
		best := cheapest(candidates)
		if d.wavering != nil {
			d.wavering[j.number].see(best.at)
		}
		total += j.count * best.cost
		d.occupy(gradient, best.at, j.count)
		d.occupy(gradient, best.at-j.duration, -j.count)
	})
	if !finished {
		return math.Inf(-1)
	}
	d.settle(gradient)
	for k, price := range prices {
		if price >= 0 {
			total -= price * d.supply[k]
			gradient[k] -= d.supply[k]
		}
	}
	return total
}
