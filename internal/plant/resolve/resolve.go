// Package resolve turns a shop's tables into a [plant.Shop], with a file for each table. It checks all that takes
// reasoning across rows, which SQL leaves to it. O(n log n).
package resolve

import (
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// Resolver works in two steps: [Resolver.FindRoutes] before the instance's tick is settled, and [Resolver.Resolve] after.
type Resolver struct {
	*model.Review
	in   *model.Instance
	wall Wall

	routes   []*route           // by job; nil where the job is its own operation
	batches  []decimal.Number   // quantity × each, for every operation's row that has a rate
	members  map[string][]int32 // the machines that an id or a group stands for, rising
	all      []int32
	families map[string]int32

	daysAhead  int64 // how far shifts are laid out
	mixedSteps bool  // that caution has been given
}

// New prepares to resolve the instance under review.
func New(review *model.Review) *Resolver {
	return &Resolver{Review: review, in: review.Instance(), families: make(map[string]int32)}
}

// Resolve makes the instance's Shop, once its times are ticks.
func (r *Resolver) Resolve(wall Wall) {
	r.wall = wall
	r.in.Shop = &plant.Shop{Objective: plant.Objective(r.in.Goal.Name)}
	steps := []func(){r.addMachines, r.addJobs, r.checkAfter, r.addChangeovers, r.addCalendars, r.checkFit, r.addFrozen}
	for _, step := range steps {
		step()
		if r.Failed() {
			return
		}
	}
}

// ticks counts a time that [Resolver.FindRoutes] returned.
func (r *Resolver) ticks(time decimal.Number) int64 {
	digits, _ := time.At(r.in.Tick.Places) // the tick was chosen so that it fits
	return digits / r.in.Tick.Factor
}
