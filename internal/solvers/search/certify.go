package search

import "takt/internal/model"

// Priced is a bound that rests on prices alone, so that it can be checked without the search.
type Priced struct {
	Bound  int64 // as the search reckons it; it only says which of two is the better
	Prices func() model.Prices
}

// Certify hands over the prices behind a bound, in the instance's own machines and times. It proves nothing: call
// [Run.Prove] too. Only the best are kept, and seldom asked for, so it is cheap at every improvement. Prices may be
// called at any later time, on another goroutine, and must read nothing that changes.
func (r *Run) Certify(bound int64, prices func() model.Prices) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.priced == nil || bound > r.priced.Bound {
		r.priced = &Priced{bound, prices}
	}
}

// Priced is the best that this run has handed to [Run.Certify], or nil.
func (r *Run) Priced() *Priced {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.priced
}
