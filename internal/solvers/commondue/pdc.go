package commondue

import (
	"fmt"
	"slices"
	"sort"
)

// imbalance sorts the machines that start before the due date. The heavy have the most tardy jobs, the light one fewer.
type imbalance struct {
	heavy, light []int
	amount       []int64 // Δ, the tardiness of a heavy machine's first tardy job; R, a light one's time left before the due date
	onTime       []int   // how many of each machine's jobs are on time
	delta, room  int64   // ΣΔ and ΣR
}

func (b *imbalance) omega() int64 { return min(b.delta, b.room) }

func (s *shop) imbalance(machines loading) *imbalance {
	b := &imbalance{amount: make([]int64, len(machines)), onTime: make([]int, len(machines))}
	most := 0
	for machine, jobs := range machines {
		b.amount[machine] = -s.starts[machine]
		for ; b.onTime[machine] < len(jobs) && s.duration[jobs[b.onTime[machine]]] <= b.amount[machine]; b.onTime[machine]++ {
			b.amount[machine] -= s.duration[jobs[b.onTime[machine]]]
		}
		if s.starts[machine] < 0 {
			most = max(most, len(jobs)-b.onTime[machine])
		}
	}
	for machine, jobs := range machines {
		switch tardy := len(jobs) - b.onTime[machine]; {
		case s.starts[machine] >= 0 || most == 0:
		case tardy == most:
			b.amount[machine] = s.duration[jobs[b.onTime[machine]]] - b.amount[machine]
			b.heavy, b.delta = append(b.heavy, machine), b.delta+b.amount[machine]
		default:
			b.light, b.room = append(b.light, machine), b.room+b.amount[machine]
		}
	}
	return b
}

// pdc is the polynomial part of the published method (Pavlov and Misyura): a list schedule, then moves of on-time
// jobs from heavy machines to light ones. The list schedule is within Ω = min(ΣΔ, ΣR) of the optimum, but only if
// every machine starts before the due date; the paper sets later ones aside, and that can lose the optimum.
func (s *shop) pdc() {
	first, machines := s.run.Work() == 0, s.listSchedule()
	s.offer("list", machines)
	b, listed := s.imbalance(machines), s.total(machines)
	omega, holds := b.omega(), slices.Max(s.starts) < 0
	if holds {
		s.run.Prove("pdc", max(listed-omega, 0))
	}
	if omega > 0 {
		s.directedMoves(machines, b)
		s.offer("pdc", machines)
	}
	left := max(omega-(listed-s.total(machines)), 0)
	message := fmt.Sprintf("pdc's schedule is within Ω = %s of the optimum", s.tick.Of(left))
	if !holds {
		message = fmt.Sprintf("pdc ends with Ω = %s, which bounds nothing here, as a machine starts at or after the due date", s.tick.Of(left))
	}
	if first {
		s.run.Note("pdc", map[string]any{"list_objective": s.tick.Of(listed), "list_omega": s.tick.Of(omega),
			"omega": s.tick.Of(left), "omega_is_bound": holds, "message": message})
	}
}

// directedMoves works off the smaller of ΣΔ and ΣR. For each machine on that side it looks for one move that settles
// it, and else for the longest job that fits. A move takes O(m log n).
func (s *shop) directedMoves(machines loading, b *imbalance) {
	settling, partners, fromHeavy := b.heavy, b.light, b.room >= b.delta
	if !fromHeavy {
		settling, partners = partners, settling
	}
	for _, machine := range settling {
		for b.amount[machine] > 0 && !s.run.Spend(20*len(partners)) {
			from, to, at, gain := 0, 0, 0, int64(0)
			for _, partner := range partners {
				heavy, light := machine, partner
				if !fromHeavy {
					heavy, light = light, heavy
				}
				jobs := machines[heavy][:b.onTime[heavy]]
				place, ok := s.pickMove(jobs, b.amount[machine], b.amount[partner])
				if ok && min(s.duration[jobs[place]], b.amount[machine]) > gain {
					from, to, at, gain = heavy, light, place, min(s.duration[jobs[place]], b.amount[machine])
				}
			}
			if gain == 0 {
				break
			}
			job := machines[from][at]
			machines[from], b.onTime[from] = slices.Delete(machines[from], at, at+1), b.onTime[from]-1
			place, _ := slices.BinarySearch(machines[to], job)
			machines[to] = slices.Insert(machines[to], place, job)
			b.amount[from], b.amount[to] = b.amount[from]-s.duration[job], b.amount[to]-s.duration[job]
		}
	}
}

// pickMove is the shortest job from need to most long, or else the longest below both.
func (s *shop) pickMove(jobs []int, need, most int64) (place int, ok bool) {
	fitting := sort.Search(len(jobs), func(i int) bool { return s.duration[jobs[i]] > most })
	enough := sort.Search(fitting, func(i int) bool { return s.duration[jobs[i]] >= need })
	return min(enough, fitting-1), fitting > 0
}
