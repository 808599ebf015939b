package anneal

import (
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/population"
)

// breed is how the rounds go that improve a population's children. The figures are from trials on each kind of shop.
type breed struct {
	life      population.Life
	length    float64 // work, for each pair of operations
	leastHeat float64 // a round begins at this or a doubling of it
	cooling   float64 // and ends so many times colder
}

var (
	// Short rounds find a job shop's valleys, and new populations the narrow ones.
	jobShop = breed{population.Life{Members: 20, Generations: 12, Growth: 1.3}, 100, 0.06, 8}
	// Where each job is one operation, plans differ by a setup or two, which much heat would hide.
	orderTable = breed{population.Life{Members: 16, Generations: 100, Growth: 2}, 300, 0.01, 2}
	// Batches along routes take long to form.
	plantFloor = breed{population.Life{Members: 16, Generations: 100, Growth: 2}, 4000, 0.06, 4}
)

func breedOf(shop *plant.Shop) *breed {
	switch {
	case len(shop.Operations) == len(shop.Jobs):
		return &orderTable
	case len(shop.Families) > 0 || shop.Features().Has(plant.Calendars):
		return &plantFloor
	}
	return &jobShop
}

// Life suits a population of annealers in a shop.
func Life(shop *plant.Shop) population.Life { return breedOf(shop).life }

// fewestChildren is how many rounds a population needs to beat one long round.
const fewestChildren = 50

func (a *Annealer) childLength() float64 {
	return breedOf(a.shop).length * float64(a.n) * float64(max(a.n, 20))
}

// mayBreed says whether there is time for a population, once the rounds so far have taken so much work.
// A solve with no limit is taken to have as much again.
func (a *Annealer) mayBreed(spent float64) bool {
	progress := a.best.Progress()
	if progress == 0 {
		progress = 0.5
	}
	return spent > a.childLength() && spent*(1-progress)/progress > fewestChildren*a.childLength()
}

// beginChild sets the length and temperatures of a round for the population, and returns its first plan.
func (a *Annealer) beginChild() model.Plan {
	start := a.pool.Next(&a.random)
	a.work += start.Work
	a.Length = int64(min(a.childLength()*start.Effort, 1<<60))
	if start.Plan.Order == nil {
		a.Heat, a.Hot, a.Cold = -1, hottest*a.stride, coldest
		return dispatch.Build(a.shop, dispatch.Blurred(a.shop, &a.random), nil).Plan
	}
	breed := breedOf(a.shop)
	a.Heat = a.drawHeat()
	a.Hot = breed.leastHeat * a.stride * float64(int(1)<<a.Heat)
	a.Cold = a.Hot / breed.cooling
	return start.Plan
}

// drawHeat favours the heats that have paid of late.
func (a *Annealer) drawHeat() (heat int) {
	total := 0.0
	for level, paid := range a.Paid {
		if total += paid + 0.25; a.random.Float()*total <= paid+0.25 {
			heat = level
		}
	}
	return heat
}

// endChild offers the population the plan at which a round has ended.
func (a *Annealer) endChild() {
	gained, work := a.pool.Admit(a.plan())
	if a.work += work; a.Heat < 0 {
		return
	}
	if a.Paid[a.Heat] *= 0.8; gained {
		a.Paid[a.Heat]++
	}
}
