package list

import (
	"cmp"
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
)

// Rule is a member of a family of dispatching rules, after apparent tardiness cost (Vepsalainen and Morton 1987). An
// operation's rank is its start, and a little more for its slack, its setup, and being of little weight for its work.
// The numbers are free of the unit of time.
type Rule struct {
	Patience  float64 // how long a machine may wait for a job, for each tick by which that is more urgent; up to 1
	Allowance float64 // the clock time allowed for each tick of work that is still to come in a job
	Value     float64 // the slack, in mean operations, that weighs as much as a factor of e in weight ÷ work
	Thrift    float64 // what a tick of setup weighs against a tick of slack
	Focus     float64 // what the work of later steps counts for in that ratio, against the operation's own
	Fills     bool    // an operation may go into a gap, and pinned ones are placed before all others
}

// firstRules are fair guesses, the most likely first.
var firstRules = []Rule{
	{Patience: 0.05, Allowance: 3, Value: 8, Thrift: 15, Focus: 0.7},
	{Patience: 0.02, Allowance: 1.5, Value: 30, Thrift: 60, Focus: 0.7},
	{Patience: 0.1, Allowance: 6, Value: 2, Thrift: 5, Focus: 1},
	{Patience: 1, Allowance: 1, Value: 1, Thrift: 1, Focus: 1, Fills: true},
}

// ByDueDate is how a shop would work without takt: of what is waiting, the job that is due first goes first.
var ByDueDate = Rule{Patience: 1e-4}

// Varied is a rule near this one.
func (rule Rule) Varied(random *search.Random) Rule {
	for _, number := range []*float64{&rule.Patience, &rule.Allowance, &rule.Value, &rule.Thrift, &rule.Focus} {
		*number *= math.Exp(1.2 * (random.Float() - random.Float()))
	}
	rule.Patience = min(rule.Patience, 1)
	return rule
}

// outlook is what a rule makes of an operation.
type outlook struct {
	due   float64 // when it should start
	limit float64 // and when it must
	value float64 // in ticks of slack
}

// ranking is a rule, worked out for a shop.
type ranking struct {
	Rule
	sums, countsLate bool
	mean             float64
	outlooks         []outlook
	boosts           []float64 // by operation: the ticks by which it is taken to be due sooner, beyond the rule
	unseated         []bool
	list             serial.List
}

func newRanking(shop *plant.Shop, priorities Priorities) *ranking {
	rule := priorities.Rule
	n, mean := len(shop.Operations), meanWork(shop)
	r := &ranking{Rule: rule, mean: mean, outlooks: rule.outlooks(shop, mean), boosts: priorities.Boosts, unseated: priorities.Unseated}
	r.sums, r.countsLate = shop.Objective.Sums(), shop.Objective == plant.LateJobs
	r.list = serial.List{Order: search.Identity(n), Choices: freeChoices(shop)}
	keys, fills := make([]float64, n), rule.Fills || shop.Features().Has(plant.Pins)
	for operation, o := range r.outlooks {
		r.list.Choices[operation].Behind, keys[operation] = !fills, min(o.due-o.value, o.limit)
		if fills && serial.Anchored(shop, operation) {
			keys[operation] = math.Inf(-1)
		}
	}
	slices.SortStableFunc(r.list.Order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	if shop.Former != nil && rule != ByDueDate {
		r.keepSeats(shop)
	}
	return r
}

// keepSeats has each machine keep the work of the former plan, in its order. The rule is left with who goes first for
// people and materials, and where new work goes, which cost no move.
func (r *ranking) keepSeats(shop *plant.Shop) {
	list, seats, positions := r.list, shop.Former.Seats, make([][]int, len(shop.Machines))
	for position, operation := range list.Order {
		if machine := seats[operation].Machine; shop.Operations[operation].On(int(machine)) != nil {
			positions[machine] = append(positions[machine], position)
			r.seat(shop, operation)
		}
	}
	for machine, lane := range shop.Former.Lanes(len(shop.Machines)) {
		lane = slices.DeleteFunc(lane, func(operation int) bool { return shop.Operations[operation].On(machine) == nil })
		for i, position := range positions[machine] {
			list.Order[position] = lane[i]
		}
	}
}

// seat binds an operation to its former place, unless it is unseated or has none.
func (r *ranking) seat(shop *plant.Shop, operation int) {
	choice, machine := &r.list.Choices[operation], shop.Former.Seats[operation].Machine
	choice.Machine = serial.AnyMachine
	if !r.unseated[operation] && shop.Operations[operation].On(int(machine)) != nil {
		choice.Machine, choice.Behind = machine, true
	}
}

// rank is a [serial.Rank].
func (r *ranking) rank(operation int, start, setup int64) float64 {
	o, at := &r.outlooks[operation], float64(start)
	slack := o.due - at
	switch {
	case r.Value == 0 || !r.sums:
	case slack < 0 && r.countsLate: // it is lost, and others may be saved
		slack = min(-8*slack, 1000*r.mean)
	default:
		slack = max(slack, 0)
	}
	slack = min(slack-o.value, o.limit-at-50*r.mean) // a hard limit outranks any weight
	return at + r.Patience*(slack-r.boosts[operation]+r.Thrift*float64(setup))
}

// Dispatch makes the plan of a rule.
func (d *Dispatcher) Dispatch(rule Rule) *Built {
	n := len(d.shop.Operations)
	r := newRanking(d.shop, Priorities{Rule: rule, Boosts: make([]float64, n), Unseated: make([]bool, n)})
	return d.build(r.list, r.rank)
}

// outlooks works back through each job, and through those that it comes after.
func (rule Rule) outlooks(shop *plant.Shop, mean float64) []outlook {
	outlooks, followers := make([]outlook, len(shop.Operations)), shop.Followers()
	latest := 0.0 // of the due dates
	for _, job := range shop.Jobs {
		if job.Due != plant.Never {
			latest = max(latest, float64(job.Due))
		}
	}
	takers := make([]float64, len(shop.Materials)) // when each is first wanted, roughly
	for i := range takers {
		takers[i] = math.Inf(1)
	}
	for _, operation := range shop.Operations {
		for _, taken := range operation.Takes {
			takers[taken.Material] = min(takers[taken.Material], float64(shop.Jobs[operation.Job].Due))
		}
	}
	for _, number := range slices.Backward(shop.JobOrder()) {
		job := &shop.Jobs[number]
		due, limit := min(float64(shop.Curve(number).Due), 2*latest+mean), float64(job.Deadline)
		for _, follower := range followers[number] {
			next := outlooks[shop.Jobs[follower].First]
			due, limit = min(due, next.due), min(limit, next.limit)
		}
		if job.Makes != nil {
			due = min(due, takers[job.Makes.Material])
		}
		later := mean / 100
		for operation := job.Last; operation >= job.First; operation-- {
			mode := shop.Operations[operation].Quickest()
			work, away := float64(mode.Work), float64(mode.Wait)
			if shop.Machines[mode.Machine].Unlimited && len(mode.Terms().Needs) == 0 {
				work, away = 0, away+work
			}
			due -= rule.Allowance * (work + away/max(rule.Allowance, 1))
			limit = min(limit-max(rule.Allowance, 1)*work-away, float64(mode.Pinned))
			outlooks[operation] = outlook{due: due, limit: limit}
			if shop.Objective.Sums() {
				outlooks[operation].value = rule.Value * mean * math.Log((float64(job.Weight)+1e-9)*mean/(work+later))
			}
			later += rule.Focus * work
		}
	}
	return outlooks
}
