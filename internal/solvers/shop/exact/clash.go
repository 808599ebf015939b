package exact

import (
	"cmp"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
)

// stage is how far the search for a first plan has got. Only pins and deadlines make one hard to find, so it begins
// with the jobs that have them: however large the shop, if some of those clash among themselves there is no plan.
type stage int

const (
	shortRuns   stage = iota // of those jobs, in the order of their limits; longer in each pass
	limitedJobs              // all of them; if they can be planned, the others can nearly always follow
	wholeShop
)

const (
	firstWidth = 16
	trialWork  = 5_000_000   // for a question that may be left open: about 10 ms
	patience   = 500_000_000 // for narrowing a clash down, beyond a multiple of what its proof took
)

// Clash is jobs that cannot all be planned, even with the shop to themselves, or nil if none are known. Once Turn has
// no more to do, none of them can be left out, unless that took too long to show.
func (s *Search) Clash() []int { return s.progress.Clash }

// withLimits lists the jobs that have a pin or a deadline, by the first of those times.
func withLimits(shop *plant.Shop) []int {
	jobs, limit := []int{}, make([]int64, len(shop.Jobs))
	for number, job := range shop.Jobs {
		limit[number] = job.Deadline
		for _, operation := range shop.Operations[job.First : job.Last+1] {
			for _, mode := range operation.Modes {
				limit[number] = min(limit[number], mode.Pinned)
			}
		}
		if limit[number] < plant.Never {
			jobs = append(jobs, number)
		}
	}
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(limit[a], limit[b]) })
	return jobs
}

// withForerunners is some jobs and all that they come after, in order.
func withForerunners(shop *plant.Shop, some []int) []int {
	jobs, listed := slices.Clone(some), make([]bool, len(shop.Jobs))
	for _, job := range some {
		listed[job] = true
	}
	for i := 0; i < len(jobs); i++ {
		for _, other := range shop.Jobs[jobs[i]].After {
			if !listed[other] {
				jobs, listed[other] = append(jobs, other), true
			}
		}
	}
	slices.Sort(jobs)
	return jobs
}

// screen asks the next question of the stages before the whole shop, or goes on with it.
func (s *Search) screen(meter *search.Meter) {
	p := &s.progress
	if s.limited == nil {
		s.limited = withLimits(s.shop)
	}
	if p.Width = max(p.Width, firstWidth); p.Width >= len(s.limited) {
		p.Stage = limitedJobs
	}
	some, budget := s.limited, plant.Never
	if p.Stage == shortRuns {
		some, budget = some[p.At:min(p.At+p.Width, len(some))], trialWork*int64(p.Width/firstWidth)
	}
	jobs := withForerunners(s.shop, some)
	answer, ended := s.try(meter, jobs, budget)
	switch {
	case !ended:
		return
	case answer == refuted:
		s.suspect(jobs)
		return
	case p.Stage == limitedJobs:
		if p.Stage = wholeShop; answer == solved && s.sequenced {
			if result := dispatch.Follow(s.shop, s.engine.Plan(), false); result.Breaches == 0 {
				s.run.Offer(Method, result.Objective, result.Plan)
			}
		}
	case p.At+p.Width < len(s.limited):
		p.At += p.Width / 2
	default:
		p.At, p.Width = 0, 4*p.Width
	}
	s.engine, s.nogoods, p.Spent = nil, nil, 0
}

// try searches for a plan of some jobs, but not all, within a budget of work. It has not ended if the meter said stop, or a plan of
// the whole shop turned up.
func (s *Search) try(meter *search.Meter, jobs []int, budget int64) (answer verdict, ended bool) {
	if s.engine == nil && (len(jobs) == 0 || len(jobs) == len(s.jobs) || !s.start(jobs)) {
		meter.Spend(100*len(jobs) + len(s.jobs))
		return exhausted, true
	}
	for answer == searching && s.progress.Spent < budget {
		work := s.engine.takeWork()
		s.progress.Spent += int64(work)
		if meter.Spend(work) || s.run.Objective() != search.NoObjective {
			return searching, false
		}
		answer = s.engine.advance()
	}
	return answer, true
}

// suspect records that some jobs clash, and starts narrowing them down.
func (s *Search) suspect(jobs []int) {
	s.progress = progress{Clash: jobs, Width: len(jobs) / 2, Patience: patience + 4*s.progress.Spent}
	s.engine, s.nogoods = nil, nil
}

// narrow tries the clash without a run of its jobs, and keeps it so if it still is one. The runs get shorter, down to
// single jobs (delta debugging; Zeller and Hildebrandt 2002). It reports whether there is more to try.
func (s *Search) narrow(meter *search.Meter) (more bool) {
	p := &s.progress
	if p.Width == 0 || p.Patience <= 0 || len(p.Clash) == 1 {
		return false
	}
	rest := slices.Concat(p.Clash[:p.At], p.Clash[min(p.At+p.Width, len(p.Clash)):])
	answer, ended := s.try(meter, rest, p.Patience/8+trialWork)
	if !ended {
		return true
	}
	if answer == refuted {
		p.Clash = rest
	} else {
		p.At += p.Width
	}
	if p.At >= len(p.Clash) {
		p.At, p.Width = 0, p.Width/2
	}
	s.engine, s.nogoods, p.Spent, p.Patience = nil, nil, 0, p.Patience-p.Spent
	return true
}
