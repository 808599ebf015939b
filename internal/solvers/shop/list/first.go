package list

import (
	"cmp"
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
)

// Built is a list, and the plan that it gives.
type Built struct {
	serial.List
	Times     *plant.Timetable
	Objective int64
	Breaches  int
}

// Better reports whether a plan breaks fewer rules than another, or as many and costs less. Any is better than none.
func (b *Built) Better(other *Built) bool {
	return b != nil && (other == nil || b.Breaches < other.Breaches || b.Breaches == other.Breaches && b.Objective < other.Objective)
}

// Dispatcher makes plans by rule, each in about O(n log n).
type Dispatcher struct {
	shop    *plant.Shop
	builder *serial.Builder
	// Stop, if it is set, says when to give up. The plan is then nil.
	Stop func() bool
}

// NewDispatcher prepares to make plans.
func NewDispatcher(shop *plant.Shop) *Dispatcher {
	d := &Dispatcher{shop: shop, builder: serial.New(shop)}
	d.builder.Reach = reach(shop)
	return d
}

// Work is the steps taken since the last call.
func (d *Dispatcher) Work() (work int) {
	work, d.builder.Work = d.builder.Work, 0
	return work
}

func (d *Dispatcher) build(list serial.List) *Built {
	list.Order = d.builder.Arrange(list, d.Stop)
	if list.Order == nil {
		return nil
	}
	built := &Built{List: list, Times: d.builder.Timetable(), Objective: d.builder.Cost(), Breaches: d.builder.Breaches}
	for operation, machine := range built.Times.Machine {
		built.Choices[operation].Machine = int32(machine)
	}
	return built
}

// freeChoices leaves all to the builder, except that a job waits rather than be early at a cost.
func freeChoices(shop *plant.Shop) []serial.Choice {
	choices := slices.Repeat([]serial.Choice{serial.Free}, len(shop.Operations))
	for _, job := range shop.Jobs {
		choices[job.Last].Punctual = job.EarlyRate > 0
	}
	return choices
}

// Rule ranks operations by when they should start. Its numbers are free of the unit of time.
type Rule struct {
	Allowance float64 // the clock time allowed for each tick of work that is still to come in a job
	Value     float64 // the slack, in mean operations, that weighs as much as a factor of e in a job's weight ÷ work
	Anchors   bool    // pinned operations are placed before all others
}

// Rules are fair guesses, the most likely first.
var Rules = []Rule{{2, 4, true}, {0, 0, true}, {1, 30, true}, {4, 12, true}, {1, 300, true}, {1, 0, false}, {8, 2, true}}

// ByDueDate is how a shop would work without takt: the job that is due first goes first.
var ByDueDate = Rule{Anchors: true}

// Dispatch makes the plan of a rule.
func (d *Dispatcher) Dispatch(rule Rule) *Built {
	keys := rule.keys(d.shop)
	order := search.Identity(len(keys))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	return d.build(serial.List{Order: order, Choices: freeChoices(d.shop)})
}

// keys is when each operation should start, by the rule.
func (rule Rule) keys(shop *plant.Shop) []float64 {
	keys, followers, mean := make([]float64, len(shop.Operations)), shop.Followers(), meanWork(shop)
	latest := 0.0 // of the due dates
	for _, job := range shop.Jobs {
		if due := min(job.Due, job.Deadline); due != plant.Never {
			latest = max(latest, float64(due))
		}
	}
	for _, number := range slices.Backward(shop.JobOrder()) {
		job := &shop.Jobs[number]
		key := rule.due(shop, job, latest, mean)
		for _, follower := range followers[number] {
			key = min(key, keys[shop.Jobs[follower].First])
		}
		for operation := job.Last; operation >= job.First; operation-- {
			mode := shop.Operations[operation].Quickest()
			key = min(key, float64(mode.Pinned)-1000*mean) // a hard limit outranks any weight
			key -= rule.Allowance * float64(mode.Work+mode.Wait)
			keys[operation] = key
		}
	}
	for operation := range keys {
		if rule.Anchors && serial.Anchored(shop, operation) {
			keys[operation] = math.Inf(-1)
		}
	}
	return keys
}

// due is when a job should be finished: sooner if it weighs much for its work, and much sooner if it has a deadline.
func (rule Rule) due(shop *plant.Shop, job *plant.Job, latest, mean float64) float64 {
	due := min(float64(job.Due), 2*latest+mean)
	switch shop.Objective {
	case plant.FlowTime:
		due = float64(job.Release)
	case plant.Makespan:
		due = 0
	default:
	}
	if shop.Objective.Sums() && rule.Value > 0 {
		work := mean / 100
		for _, operation := range shop.Operations[job.First : job.Last+1] {
			if mode := operation.Quickest(); !shop.Machines[mode.Machine].Unlimited {
				work += float64(mode.Work)
			}
		}
		due -= rule.Value * mean * math.Log((float64(job.Weight)+1e-9)/work*mean)
	}
	if job.Deadline != plant.Never {
		due = min(due, float64(job.Deadline)-latest-100*rule.Value*mean)
	}
	return due
}
