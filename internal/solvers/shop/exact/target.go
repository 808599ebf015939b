package exact

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/lcg"
)

// TargetMethod is the name, in a solve's history, of the search under a target.
const TargetMethod = "tight-windows"

// Targeter serves a large shop whose routes are nearly as long as its whole plan, under makespan or maximum lateness
// and without setups. A target near the bound then leaves each operation a narrow window, and only those whose windows
// overlap need an order. It asks the engine for a plan within such targets; each no raises the bound.
type Targeter struct {
	*Targets
	run      Run
	shop     *plant.Shop
	memory   int64
	mostOpen float64 // the share of the pairs that the windows may leave without an order
	engine   *engine
	target   int64 // of the engine
}

// Targets is the targeter's part of a checkpoint. A question that was open is begun again.
type Targets struct {
	Margin int64 // of the target, above the bound
	Spent  int64 // work on it
	Missed int   // targets that were left open
}

const (
	targetWork  = 500_000_000
	mostMissed  = 2
	mostSquares = 4_000_000 // counting the overlaps must not keep a stop waiting
)

// NewTargeter prepares a targeter of a shop without frozen work, which holds no more than so many bytes.
func NewTargeter(run Run, shop *plant.Shop, state *Targets, memory int64) *Targeter {
	return &Targeter{Targets: state, run: run, shop: shop, memory: memory, mostOpen: 0.25}
}

// Turn searches until the meter says stop, and reports whether there is more to do. In most shops there is nothing.
func (t *Targeter) Turn(meter *search.Meter) (more bool) {
	for t.Missed < mostMissed {
		objective, bound := t.run.Objective(), t.run.Bound()
		if objective == search.NoObjective || bound == search.NoBound || objective == bound {
			return true
		}
		gap := objective - bound
		if t.engine == nil && !t.begin(meter, bound+min(t.Margin, gap/2)) {
			t.Missed = mostMissed
			break
		}
		e := t.engine
		work := e.takeWork()
		if t.Spent += int64(work); meter.Spend(work) {
			return true
		}
		switch answer := e.advance(); {
		case answer == solved:
			e.offer(t.run, TargetMethod)
			t.Margin /= 2
		case answer == refuted:
			t.run.Prove(TargetMethod, t.target+1)
			t.Margin = max(2*t.Margin, gap/64)
		case answer == exhausted || t.Spent > targetWork:
			t.Margin, t.Missed = max(4*t.Margin, gap/16), t.Missed+1
		default:
			continue
		}
		t.engine, t.Spent = nil, 0
	}
	return false
}

// begin makes the engine for a target, if the windows order enough of the pairs.
func (t *Targeter) begin(meter *search.Meter, target int64) (worthwhile bool) {
	s := &scope{shop: t.shop, jobs: everyJob(t.shop)}
	z := s.measure()
	if meter.Spend(20 * z.tasks); z.squares > mostSquares {
		return false
	}
	s.aimAt(target)
	apart := s.countApart()
	if z.pairs -= apart; float64(z.pairs) > t.mostOpen*float64(z.pairs+apart) || !z.fits(t.memory) {
		return false
	}
	t.engine, t.target = newEngine(s, z, t.memory), target
	t.engine.fix(lcg.Literal{View: t.engine.objective ^ 1, Bound: -target})
	return true
}

// aimAt gives each operation the window that its route leaves it. The network's own arcs hold it to no less.
func (s *scope) aimAt(target int64) {
	shop, order := s.shop, s.shop.JobOrder()
	s.heads, s.ends = make([]int64, len(shop.Operations)), make([]int64, len(shop.Operations))
	least := func(operation int) (work, wait int64) {
		work, wait = plant.Never, plant.Never
		for _, mode := range shop.Operations[operation].Modes {
			work, wait = min(work, mode.Work), min(wait, mode.Wait)
		}
		return work, wait
	}
	earliest, latest := make([]int64, len(shop.Jobs)), make([]int64, len(shop.Jobs)) // finishes
	for _, number := range order {
		job := &shop.Jobs[number]
		at := job.Release
		for _, other := range job.After {
			at = max(at, earliest[other])
		}
		for operation := job.First; operation <= job.Last; operation++ {
			work, wait := least(operation)
			s.heads[operation], at = at, at+work+wait
		}
		if earliest[number], latest[number] = at, job.Deadline; shop.Objective == plant.Makespan {
			latest[number] = min(job.Deadline, target)
		} else if job.Due != plant.Never {
			latest[number] = min(job.Deadline, job.Due+target)
		}
	}
	for _, number := range slices.Backward(order) {
		job, at := &shop.Jobs[number], latest[number]
		for operation := job.Last; operation >= job.First; operation-- {
			work, wait := least(operation)
			s.ends[operation], at = at-wait, at-wait-work
		}
		for _, other := range job.After {
			latest[other] = min(latest[other], at)
		}
	}
}

// apart reports whether the windows alone keep a before b.
func (s *scope) apart(a, b int) bool { return s.ends != nil && s.ends[a] < s.heads[b] }

// countApart counts the pairs of tasks on a machine that need neither an order nor an arc.
func (s *scope) countApart() (pairs int) {
	lanes := make([][]int, len(s.shop.Machines))
	for b, operation := range s.shop.Operations {
		for _, mode := range operation.Modes {
			for _, a := range lanes[mode.Machine] {
				if s.apart(a, b) || s.apart(b, a) {
					pairs++
				}
			}
			lanes[mode.Machine] = append(lanes[mode.Machine], b)
		}
	}
	return pairs
}
