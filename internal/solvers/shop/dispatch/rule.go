package dispatch

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Rule is a member of a family of dispatching rules, which [Tuner] searches. Its numbers are free of the unit of time.
type Rule struct {
	Lookahead float64 // the slack, in mean operations, that weighs as much as a factor of e in weight ÷ work
	Allowance float64 // the clock time allowed for each tick of work that is still to come in a job
	Thrift    float64 // what a tick of setup weighs against a tick of slack
	Foresight float64 // what work still to come in a job counts for, against the operation's own
	Focus     float64 // the power of a machine's load by which work on it counts for more
}

// DefaultRule is a fair guess for any shop.
var DefaultRule = Rule{Lookahead: 4, Allowance: 3, Thrift: 8, Foresight: 0.5, Focus: 1}

// profile is what the rules need to know of a shop.
type profile struct {
	shop       *plant.Shop
	scale      float64
	order      []int // of jobs, each after those that it waits for
	followers  [][]int
	work, wait []float64 // the least, by operation
	load       []float64 // by operation, of the machines that can take it, as a share of the highest
}

func newProfile(shop *plant.Shop) *profile {
	n := len(shop.Operations)
	p := &profile{shop: shop, scale: shop.MeanWork(), order: shop.JobOrder(), followers: shop.Followers(),
		work: make([]float64, n), wait: make([]float64, n), load: make([]float64, n)}
	loads := make([]float64, len(shop.Machines))
	for i, operation := range shop.Operations {
		quickest := operation.Quickest()
		p.work[i], p.wait[i] = float64(quickest.Work), float64(quickest.Wait)
		for _, mode := range operation.Modes {
			loads[mode.Machine] += float64(quickest.Work+quickest.Setup) / float64(len(operation.Modes))
		}
	}
	for m, machine := range shop.Machines {
		loads[m] = float64(machine.Calendar.Advance(machine.Start, int64(min(loads[m], 1<<61))) - machine.Start)
	}
	highest := max(slices.Max(loads), 1)
	for i, operation := range shop.Operations {
		for _, mode := range operation.Modes {
			p.load[i] += loads[mode.Machine] / highest / float64(len(operation.Modes))
		}
	}
	return p
}

// outlook is what an operation's job still has before it, from the operation's finish on.
type outlook struct {
	due, limit float64 // when it should be finished, and when it must, with allowances taken off
	weight     float64
	work       float64
}

// far is further than any time, yet two such can be subtracted as ticks.
const far = 1 << 60

func ticks(value float64) int64 { return int64(min(max(value, -far), far)) }

func (p *profile) priorities(rule Rule) Priorities {
	shop, n := p.shop, len(p.shop.Operations)
	out := Priorities{Rank: make([]int64, n), Urgent: make([]int64, n), Thrift: rule.Thrift}
	heads := make([]outlook, len(shop.Jobs)) // from the start of each job's first operation
	for _, number := range slices.Backward(p.order) {
		job := &shop.Jobs[number]
		o := p.outlookOf(job)
		for _, next := range p.followers[number] {
			share := 1 / float64(len(shop.Jobs[next].After))
			o = outlook{min(o.due, heads[next].due), min(o.limit, heads[next].limit), o.weight + share*heads[next].weight, o.work}
		}
		for i := job.Last; i >= job.First; i-- {
			own := p.work[i] * math.Pow(p.load[i], rule.Focus)
			o.due, o.limit = o.due-p.wait[i], o.limit-p.wait[i]
			urgent := min(o.due, o.limit) - p.work[i]
			if shop.Objective.Sums() {
				ratio := (o.weight + 1e-9) / (own + rule.Foresight*o.work + p.scale/100)
				if o.limit < far/2 { // a hard limit outranks any weight
					ratio, urgent = max(ratio*1000, 1e6/p.scale), min(urgent, o.limit-p.work[i]-16*rule.Lookahead*p.scale)
				}
				out.Rank[i], out.Urgent[i] = ticks(rule.Lookahead*p.scale*math.Log(ratio*p.scale)), ticks(urgent)
			} else {
				out.Rank[i], out.Urgent[i] = ticks(-urgent-(1+rule.Foresight*rule.Lookahead)*p.work[i]), -far
			}
			lead := rule.Allowance * p.work[i]
			if !shop.Objective.Sums() {
				lead = rule.Allowance * own
			}
			o.due, o.limit, o.work = o.due-lead, o.limit-rule.Allowance*p.work[i], o.work+own
			if modes := shop.Operations[i].Modes; !slices.ContainsFunc(modes, unpinned) {
				o.limit = min(o.limit, float64(modes[0].Pinned))
			}
		}
		heads[number] = o
	}
	return out
}

func (p *profile) outlookOf(job *plant.Job) outlook {
	o := outlook{due: min(float64(job.Due), far), limit: min(float64(job.Deadline), far), weight: float64(job.Weight)}
	switch p.shop.Objective {
	case plant.FlowTime:
		o.due = float64(job.Release)
	case plant.Makespan:
		if o.due = 0; o.limit < far { // what must be finished by some time goes before what need not be
			o.due = o.limit - far/(1<<20)
		}
	default:
	}
	return o
}

// ByDueDate is the plan that a shop would work to without takt: the job that is due first goes first.
func ByDueDate(shop *plant.Shop) *Result {
	due := search.Column(shop.Jobs, func(job plant.Job) int64 { return min(job.Due, job.Deadline) })
	for _, job := range slices.Backward(shop.JobOrder()) {
		for _, before := range shop.Jobs[job].After {
			due[before] = min(due[before], due[job])
		}
	}
	place := search.Inverse(search.Rising(due))
	return Build(shop, Priorities{Rank: search.Column(shop.Operations, func(o plant.Operation) int64 { return -int64(place[o.Job]) })}, nil)
}

// Blurred ranks operations by the work that is left in their jobs, blurred so that no two plans are alike.
func Blurred(shop *plant.Shop, random *search.Random) Priorities {
	rank := make([]int64, len(shop.Operations))
	for _, job := range shop.Jobs {
		left := 0.0
		for i := job.Last; i >= job.First; i-- {
			left += float64(shop.Operations[i].Modes[0].Work)
			rank[i] = ticks(left * (0.5 + random.Float()))
		}
	}
	return Priorities{Rank: rank, Thrift: 1}
}
