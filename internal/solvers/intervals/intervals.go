// Package intervals orders jobs on one machine whose durations are known only to lie in a range, so that the order
// stays optimal for total weighted completion over as much of those ranges as it can (Egorova and Sotskov).
//
// An order is optimal if the jobs' ratios, duration / weight, rise along it. So each job is a range of ratios, and an
// order is admissible (optimal for some durations) unless a job stands before one whose range ends below its own.
// A job's segment is the part of its range in which it keeps its place whatever the others do.
//
// The search rests on one fact: in an admissible order, a job's segment is the part of its range between the end of
// its predecessor's range and the beginning of its successor's. By definition it lies above every earlier range's
// beginning and below every later range's end as well; but admissibility puts those beginnings no higher than the
// predecessor's end, and those ends no lower than the successor's beginning.
package intervals

import (
	"errors"
	"math"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

const penalty, perimeter, expected = "penalty", "perimeter", "expected"

// Problem is interval-durations.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "interval-durations",
		Summary: "one machine, durations known only as ranges; find the order that stays best over the most of them",
		Goals: []model.Goal{
			{Name: penalty, Title: "penalty"},
			{Name: perimeter, Title: "lost perimeter"},
			{Name: expected, Title: "expected weighted completion", Sums: true},
		},
		Tables: model.Tables{
			model.Top: {model.OriginField},
			model.Jobs: {
				{Name: "min_duration", Kind: model.Duration, Sign: model.Positive, Required: true, Help: "the least that the job may take"},
				{Name: "max_duration", Kind: model.Duration, Sign: model.Positive, Required: true, AtLeast: "min_duration", Help: "the most that it may take"},
				{Name: "weight", Kind: model.Weight, Sign: model.Positive, Help: "what it costs for each unit of time until it is finished (1)"},
			},
		},
		Park: model.OneMachine,
	},
	Published: "blocks",
	Version:   2,
	Load:      load,
}

type solver struct {
	in                *model.Instance
	low, high, weight []int64
	middle            []int64 // the midpoints, in ticks of their own
	tick              decimal.Scale
}

func load(in *model.Instance) search.Solver {
	s := &solver{in: in, low: in.Jobs.Ticks("min_duration"), high: in.Jobs.Ticks("max_duration"), weight: in.Jobs.Ticks("weight"), tick: in.Tick}
	for job := range s.low {
		s.middle = append(s.middle, s.low[job]+s.high[job])
	}
	if slices.ContainsFunc(s.middle, func(twice int64) bool { return twice%2 != 0 }) {
		s.tick = s.tick.Times(decimal.Scale{Factor: 5, Places: 1})
	} else {
		s.middle = search.Column(s.middle, func(twice int64) int64 { return twice / 2 })
	}
	return s
}

// millionths is the unit of penalty and perimeter, which are sums of fractions and so are rounded.
const millionths = 1_000_000

func (s *solver) Scale() decimal.Scale {
	if s.in.Goal.Name == expected {
		return s.tick.Times(s.in.WeightTick)
	}
	return decimal.Scale{Factor: 1, Places: 6}
}

func (s *solver) leastRatio(job int) ratio    { return ratio{s.low[job], s.weight[job]} }
func (s *solver) greatestRatio(job int) ratio { return ratio{s.high[job], s.weight[job]} }

// worth is what a whole share is worth at a place.
func (s *solver) worth(place int) int64 {
	if s.in.Goal.Name == penalty {
		return int64(len(s.low) - place)
	}
	return 1
}

// segment is the ratios that a job may take in its place; it is empty unless from ≤ to.
type segment struct{ from, to ratio }

// segments gives one for each place, straight from the definition. O(n).
func (s *solver) segments(order []int) ([]segment, error) {
	floor, ceiling := search.Column(order, s.leastRatio), search.Column(order, s.greatestRatio)
	for k, last := 1, len(order)-1; k <= last; k++ {
		floor[k], ceiling[last-k] = greater(floor[k], floor[k-1]), lesser(ceiling[last-k], ceiling[last-k+1])
	}
	segments := make([]segment, len(order))
	for k := range order {
		if floor[k].compare(ceiling[k]) > 0 {
			return nil, errors.New("no durations make this order optimal")
		}
		segments[k] = segment{floor[k], ceiling[k]}
		if k > 0 {
			segments[k].from = greater(floor[k], ceiling[k-1])
		}
		if k+1 < len(order) {
			segments[k].to = lesser(ceiling[k], floor[k+1])
		}
	}
	return segments, nil
}

func (s *solver) share(job int, in segment) float64 {
	if s.low[job] == s.high[job] {
		return 1
	}
	return max(in.to.minus(in.from), 0) * float64(s.weight[job]) / float64(s.high[job]-s.low[job])
}

// objective is the goal's value for an order and its segments.
func (s *solver) objective(order []int, segments []segment) (total int64) {
	if s.in.Goal.Name == expected {
		return s.expectedCost(order)
	}
	fractions := 0.0 // kept apart, so that a large total does not round them away
	for place, job := range order {
		whole, fraction := math.Modf(s.share(job, segments[place]) * float64(s.worth(place)))
		total, fractions = total+s.worth(place)-int64(whole), fractions+fraction
	}
	return max(total*millionths-int64(math.Round(fractions*millionths)), 0)
}

func (s *solver) expectedCost(order []int) (total int64) {
	var clock int64
	for _, job := range order {
		clock += s.middle[job]
		total += s.weight[job] * clock
	}
	return total
}

func (s *solver) Evaluate(plan model.Plan) (int64, *model.Schedule, error) {
	segments, err := s.segments(plan.Order)
	if err != nil {
		return 0, nil, err
	}
	schedule, _ := search.Timetable(s.in, plan, s.middle)
	n, tick := len(s.low), s.in.Tick.Of(1).Float()
	from, to, share := make([]decimal.Decimal, n), make([]decimal.Decimal, n), make([]decimal.Decimal, n)
	for place, job := range plan.Order {
		share[job] = "0"
		if in := segments[place]; s.low[job] == s.high[job] {
			from[job], to[job], share[job] = s.in.Tick.Of(s.low[job]), s.in.Tick.Of(s.low[job]), "1"
		} else if in.from.compare(in.to) < 0 {
			scale := float64(s.weight[job]) * tick
			from[job], to[job] = decimal.FromFloat(in.from.float()*scale), decimal.FromFloat(in.to.float()*scale)
			share[job] = decimal.FromFloat(s.share(job, in))
		}
	}
	schedule.Tick, schedule.Columns = s.tick, []model.Column{
		{Name: "segment_min", Timed: true, Values: from}, {Name: "segment_max", Timed: true, Values: to}, {Name: "share", Values: share}}
	return s.objective(plan.Order, segments), schedule, nil
}

// Repair holds each job back only until no later one is sure to have a lower ratio.
func (s *solver) Repair(hint model.Plan) (model.Plan, bool) {
	ratios, floor := make([]ratio, len(s.low)), ratio{0, 1}
	for _, job := range hint.Order {
		ratios[job] = lesser(greater(floor, s.leastRatio(job)), s.greatestRatio(job))
		floor = ratios[job]
	}
	slices.SortStableFunc(hint.Order, func(a, b int) int { return ratios[a].compare(ratios[b]) })
	return hint, true
}

func (s *solver) midpointOrder() []int {
	return search.Rising(rankRatios(search.Column(search.Identity(len(s.low)), func(job int) ratio { return ratio{s.middle[job], s.weight[job]} })))
}

func (s *solver) offer(run *search.Run, method string, order []int) {
	segments, err := s.segments(order)
	if err != nil {
		run.Fail(method + ": " + err.Error())
		return
	}
	run.Offer(method, s.objective(order, segments), model.Plan{Order: order})
}

func (s *solver) Solve(run *search.Run) {
	midpoint := s.midpointOrder()
	if s.offer(run, "midpoint", midpoint); s.in.Goal.Name == expected {
		run.Prove("midpoint", s.expectedCost(midpoint)) // Smith's rule
		return
	}
	run.Prove("blocks", 0)
	if !run.Stopped() {
		s.solveGroups(run, midpoint)
	}
}
