package commondue

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// exchange anneals the best schedule by exchanges of groups of up to three jobs between two machines, which is how
// machines come to be filled exactly to the due date. It cools over the meter's turn; a try takes O(n/m).
func (s *shop) exchange(meter *search.Meter) (more bool) {
	random, machines := s.run.Rand, s.best()
	if len(machines) < 2 {
		return false
	}
	costs := make([]int64, len(machines))
	for machine, jobs := range machines {
		costs[machine] = s.cost(machine, jobs)
	}
	total, began, work := search.Sum(costs), meter.Used(), meter.Left()
	// Each call tries another heat, from a small part of the gap to about the whole of it.
	heat := float64(total-s.run.Bound()) * math.Pow(10, -2.5*random.Float64())
	heat = min(heat, float64(s.duration[len(s.duration)/2]))
	var givenA, givenB, newA, newB []int
	for {
		a := random.IntN(len(machines))
		b := (a + 1 + random.IntN(len(machines)-1)) % len(machines)
		if meter.Spend(len(machines[a]) + len(machines[b]) + 30) {
			return true
		}
		givenA, givenB = s.pickGroups(givenA[:0], givenB[:0], machines[a], machines[b])
		newA, newB = swapped(newA[:0], machines[a], givenA, givenB), swapped(newB[:0], machines[b], givenB, givenA)
		costA, costB := s.cost(a, newA), s.cost(b, newB)
		change := costA + costB - costs[a] - costs[b]
		cooled := 1 - float64(meter.Used()-began)/float64(work)
		if change > 0 && float64(change) > heat*cooled*random.ExpFloat64() {
			continue
		}
		machines[a], machines[b], newA, newB = newA, newB, machines[a], machines[b]
		costs[a], costs[b], total = costA, costB, total+change
		if total < s.run.Objective() {
			s.offer("exchanges", machines)
			meter.Spend(2 * len(s.duration))
		}
	}
}

// pickGroups draws up to three trades. Most swap jobs about as far from the end, since others upset the order of
// tardy jobs; some move a job with nothing in return.
func (s *shop) pickGroups(givenA, givenB, a, b []int) (_, _ []int) {
	random := s.run.Rand
	for range 1 + random.IntN(2)*random.IntN(3) {
		i, j := random.IntN(len(a)+1), random.IntN(len(b)+1)
		switch random.IntN(6) {
		case 0:
			j = len(b)
		case 1:
			i = len(a)
		case 2:
		default:
			j = i + len(b) - len(a) + random.IntN(3) - 1
		}
		if i < len(a) && !slices.Contains(givenA, a[i]) {
			givenA = append(givenA, a[i])
		}
		if j >= 0 && j < len(b) && !slices.Contains(givenB, b[j]) {
			givenB = append(givenB, b[j])
		}
	}
	slices.Sort(givenA)
	slices.Sort(givenB)
	return givenA, givenB
}

// swapped appends jobs without those going and with those coming. All are in rising order.
func swapped(result, jobs, going, coming []int) []int {
	for _, job := range jobs {
		for ; len(coming) > 0 && coming[0] < job; coming = coming[1:] {
			result = append(result, coming[0])
		}
		if len(going) > 0 && going[0] == job {
			going = going[1:]
		} else {
			result = append(result, job)
		}
	}
	return append(result, coming...)
}
