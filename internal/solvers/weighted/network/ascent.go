package network

import (
	"math"
	"slices"
)

// usage is how the recent shortest paths ran a job, on average. It stands in for the fractional solution.
type usage struct {
	runs, misfit float64 // misfit: the square of how far runs is from 1
	finish       float64 // the sum of its finishes
}

func (u *usage) blend(other usage, share float64) {
	u.runs += share * (other.runs - u.runs)
	u.misfit += share * (other.misfit - u.misfit)
	u.finish += share * (other.finish - u.finish)
}

// observe fills in how the shortest paths run each job. It follows a call of relax.
func (s *Search) observe(n *network, now []usage) {
	clear(now)
	for machine, root := range n.roots {
		if machine == 0 || root != n.roots[machine-1] {
			s.path = s.follow(s.path[:0], n, root)
		}
		for _, v := range s.path {
			now[v.job].runs++
			now[v.job].finish += float64(v.finish)
		}
	}
	for job := range now {
		now[job].misfit = (now[job].runs - 1) * (now[job].runs - 1)
	}
	s.Spend(len(now) * (15 + len(n.roots)))
}

// pace is how hard an ascent tries.
type pace struct {
	steps    int     // it ends once so many steps have closed less than
	share    float64 // this share of the gap
	blend    float64 // the most that one subgradient counts in the running mean, once there are enough
	failures int     // steps in a row without gain, after which they get shorter
}

var (
	rough   = pace{20, 0.1, 0.2, 4}     // for the first network, whose steps are dear
	steady  = pace{50, 0.01, 0.2, 4}    // for the network that all later work starts from
	precise = pace{150, 0.01, 0.03, 15} // before a beam, which never moves the multipliers
	brief   = pace{10, 0.05, 0.2, 4}    // between sublimations
)

// ascend raises the bound by the volume algorithm (Barahona and Anbil, 2000): it steps from the best multipliers
// along a running mean of the subgradients. It prunes as the gap narrows, and
// returns the scaled bound.
func (s *Search) ascend(n *network, pace pace) (best int64) {
	best = s.relax(n)
	if best > s.cutoff() {
		clear(n.roots)
		return best
	}
	jobs := len(s.Duration)
	centre, now := slices.Clone(s.multipliers), make([]usage, jobs)
	s.observe(n, now)
	copy(s.usage, now)
	factor, failures := 0.1, 0
	pruned, mark := infinite/2.0, best
	for step := 1; best <= s.cutoff(); step++ {
		if s.isSchedule(now) {
			copy(centre, s.multipliers)
			copy(s.usage, now)
			s.suggest()
			break
		}
		gap := float64(s.cutoff()-best) + float64(max(s.scale(1), 1))
		if step%pace.steps == 0 {
			if float64(best-mark) < pace.share*gap {
				break
			}
			mark = best
			if gap < 0.8*pruned {
				copy(s.multipliers, centre)
				s.report(s.prune(n, math.MaxInt))
				pruned = gap
			}
		}
		norm := 1e-9
		for job, u := range s.usage {
			norm += s.weights[job] * (1 - u.runs) * (1 - u.runs)
		}
		for job, u := range s.usage {
			moved := float64(centre[job]) + factor*gap/norm*s.weights[job]*(1-u.runs)
			s.multipliers[job] = int64(min(max(moved, -maxMultiplier), maxMultiplier))
		}
		bound := s.relax(n)
		if n.empty() {
			return bound
		}
		s.observe(n, now)
		var along, across, toward float64
		for job, u := range s.usage {
			mean, fresh := 1-u.runs, 1-now[job].runs
			along += s.weights[job] * mean * fresh
			across += s.weights[job] * (mean - fresh) * (mean - fresh)
			toward += s.weights[job] * mean * (mean - fresh)
		}
		blend := max(pace.blend, min(2/float64(step+1), 0.2))
		share := min(max(toward/(across+1e-9), blend/10), blend)
		for job := range now {
			s.usage[job].blend(now[job], share)
		}
		if bound > best {
			best, failures = bound, 0
			if copy(centre, s.multipliers); along >= 0 {
				factor = min(factor*1.3, 2)
			}
		} else if failures++; failures >= pace.failures {
			factor, failures = factor*0.66, 0
		}
		s.steps++
	}
	copy(s.multipliers, centre)
	return s.prune(n, math.MaxInt)
}

func (s *Search) isSchedule(now []usage) bool {
	return !slices.ContainsFunc(now, func(u usage) bool { return u.runs != 1 })
}
