package price

import (
	"math"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Steps is a curve as a certificate has it: a price for each of some steps, on every machine, in the jobs' own time.
// The bound loses a little, which falls with the number of steps, and nothing if there is one for each tick.
// A check takes O(jobs × steps), so many jobs get fewer.
func (r *Relaxation) Steps(curve Curve) model.Prices {
	count := float64(min(max(1<<24/len(r.jobs), 128), 64*len(r.jobs), 4096))
	// A piece loses about its length × its change in price ÷ its steps, so they go by the root of that product.
	shares, total := make([]float64, len(curve.Knots)-1), 0.0
	for k := range shares {
		shares[k] = math.Sqrt((curve.Knots[k+1] - curve.Knots[k]) * math.Abs(curve.Prices[k+1]-curve.Prices[k]))
		total += shares[k]
	}
	steps := model.PriceCurve{Times: []int64{r.opening}}
	for k, share := range shares {
		from, length := curve.Knots[k], curve.Knots[k+1]-curve.Knots[k]
		parts := min(math.Floor(count*share/max(total, 1e-300))+1, length)
		if r.horizon <= count {
			parts = length
		}
		for part, at := 1.0, 0.0; part <= parts; part++ {
			next := math.Round(length * part / parts)
			steps.Times = append(steps.Times, r.opening+int64(from+next))
			steps.Prices, at = append(steps.Prices, curve.Prices[k]+(curve.Prices[k+1]-curve.Prices[k])*(at+next)/2/length), next
		}
	}
	return model.Prices{Curves: []model.PriceCurve{steps}}
}

// Certify hands a run the best curve of an ascent, if it has one.
func (r *Relaxation) Certify(run *search.Run, a *Ascent) {
	if best := a.Best; best.Knots != nil {
		run.Certify(a.Bound, func() model.Prices { return r.Steps(best) })
	}
}
