package price

import (
	"math"

	"takt/internal/solvers/search"
)

// dual is the bound as a function of the prices.
type dual struct {
	*Shop
	tariff *tariff
	sample []buyer
	supply []float64 // the machine time that each knot's price applies to
	beyond []float64 // scratch: how many purchases run through the whole of each piece, as differences
	meter  *search.Meter
}

func newDual(s *Shop, curve Curve, sample int, meter *search.Meter) *dual {
	size := len(curve.Knots)
	d := &dual{Shop: s, tariff: newTariff(curve), sample: s.buyers, supply: make([]float64, size), beyond: make([]float64, size), meter: meter}
	if len(s.buyers) > sample {
		// Steps of the golden ratio choose within each run of similar jobs, so as not to fall in step with their kinds.
		count := float64(len(s.buyers)) / float64(sample)
		d.sample = make([]buyer, sample)
		for i := range d.sample {
			_, offset := math.Modf(float64(i) * math.Phi)
			d.sample[i] = s.buyers[min(int((float64(i)+offset)*count), len(s.buyers)-1)]
			d.sample[i].count = count
		}
		// The sample must want as much time as the jobs do, or prices would chase the difference.
		all, sampled := 0.0, 0.0
		for _, b := range s.buyers {
			all += b.duration
		}
		for _, b := range d.sample {
			sampled += b.duration * count
		}
		for i := range d.sample {
			d.sample[i].count *= (all + 1) / (sampled + 1)
		}
	}
	for _, start := range s.starts {
		d.buy(d.supply, s.horizon, 1)
		d.buy(d.supply, start, -1)
	}
	d.settle(d.supply)
	return d
}

// buy adds count times the gradient of Λ(until) to demand, but for the whole pieces, which settle adds.
func (d *dual) buy(demand []float64, until, count float64) {
	k := d.tariff.piece(until)
	x := until - d.tariff.Knots[k]
	far := x * x / (2 * (d.tariff.Knots[k+1] - d.tariff.Knots[k]))
	demand[k] += count * (x - far)
	demand[k+1] += count * far
	d.beyond[k] += count
}

func (d *dual) settle(demand []float64) {
	through := 0.0
	for k := len(demand) - 1; k > 0; k-- {
		through += d.beyond[k]
		half := through * (d.tariff.Knots[k] - d.tariff.Knots[k-1]) / 2
		demand[k] += half
		demand[k-1] += half
	}
	clear(d.beyond)
}

// value is the bound, and gradient becomes demand less supply. A machine earns nothing from a negative price, as it
// could stand idle; that keeps the function concave, and steers prices back above zero.
func (d *dual) value(prices, gradient []float64) (total float64) {
	d.tariff.setPrices(prices)
	clear(gradient)
	finished := d.bargains(d.tariff, d.sample, d.meter, func(b *buyer, offers []dip) {
		best := cheapest(offers)
		total += b.count * best.cost
		d.buy(gradient, best.at, b.count)
		d.buy(gradient, best.at-b.duration, -b.count)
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
