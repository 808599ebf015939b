// Package resolve turns a shop's tables into a [plant.Shop], with a file for each table. It checks all that takes
// reasoning across rows, which SQL leaves to it. O(n log n).
package resolve

import (
	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// Resolver works in three steps: [Resolver.FindRoutes] on the cells as written, [Resolver.WorkingTimes] once the unit
// of time is settled, and [Resolver.Resolve] once the tick is.
type Resolver struct {
	*model.Review
	in     *model.Instance
	wall   Wall
	stated model.Unit

	routes   []*route           // by job; nil where the job is its own operation
	finished map[string]bool    // the ids of the jobs that have no step left
	members  map[string][]int32 // the machines that an id or a group stands for, rising
	all      []int32
	listed   map[tableRow][]int32 // the machines of a row that names several
	families map[string]int32
	posts    map[string][]int32 // the resources that an id, a group or a post's name stands for, rising
	terms    map[termsKey]*plant.Terms
	joint    calendar.Joint

	firstDay, daysAhead   int64 // from when and how far shifts are laid out
	shortened             bool  // they are less than the limit, as the tick is so fine
	cramped               bool  // the work comes near their end
	places                int   // the decimals that working times are rounded up to
	mixedSteps, strayStep bool  // those cautions have been given
}

// New prepares to resolve the instance under review.
func New(review *model.Review) *Resolver {
	return &Resolver{
		Review: review, in: review.Instance(),
		finished: make(map[string]bool), families: make(map[string]int32), terms: make(map[termsKey]*plant.Terms),
		listed: make(map[tableRow][]int32),
	}
}

// Resolve makes the instance's Shop, once its times are ticks. Stated is the unit that the instance names, if any.
func (r *Resolver) Resolve(wall Wall, stated model.Unit) {
	r.wall, r.stated = wall, stated
	r.in.Shop = &plant.Shop{Objective: plant.Objective(r.in.Goal.Name)}
	steps := []func(){
		r.addMachines, r.addSizes, r.addJobs, r.checkAfter, r.addChangeovers, r.addFormer, r.addCosts,
		r.addCalendars, r.addNeeds, r.addStock, r.checkHorizon, r.checkFit, r.addFrozen,
	}
	for _, step := range steps {
		step()
		if r.Failed() {
			return
		}
	}
}

var one = decimal.Number{Digits: 1}

// quantity is how many pieces a job has.
func (r *Resolver) quantity(job int) decimal.Number { return r.in.Jobs.NumberOr("quantity", job, one) }

// exact is the result of some arithmetic, and notes a fault if it did not fit.
func (r *Resolver) exact(number decimal.Number, fits bool) decimal.Number {
	if !fits {
		r.FailTooLarge()
	}
	return number
}

// commonScale is the greatest unit of some amounts. It notes a fault unless their sum fits.
func (r *Resolver) commonScale(amounts []decimal.Number) decimal.Scale {
	scale, fits := decimal.CommonScale(amounts...)
	var total float64
	for _, amount := range amounts {
		total += float64(scale.Count(amount))
	}
	if !fits || total >= model.MaxTicks/2 {
		r.FailTooLarge()
	}
	return scale
}
