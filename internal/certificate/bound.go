package certificate

import (
	"math/big"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/staffing"
)

// pricedShop is a shop with prices on it. All costs in it are multiplied by the denominator.
type pricedShop struct {
	*plant.Shop
	denominator int64
	target      *int64
	curves      []*Steps    // by machine; nil where time is free
	crews       [][]*Steps  // by resource: those that it is in
	stock       []Stock     // by material
	follower    map[int]int // the job that each is linked to

	setups   []setups // by machine
	staffing *staffing.Table
	receipts [][]plant.Receipt // by material: see [pricedShop.addUpReceipts]
	tariffs  map[usage]tariff
	working  map[string]*workingCurve
}

// bound is the jobs' cheapest ways, less the price of everything.
func (m *pricedShop) bound() (bound int64, proved bool) {
	m.setups, m.staffing, m.receipts = findSetups(m.Shop), staffing.Find(m.Shop), m.addUpReceipts()
	m.tariffs, m.working = make(map[usage]tariff), make(map[string]*workingCurve)
	total, possible := m.cheapestWays()
	total.Sub(total, m.worthOfTime())
	total.Sub(total, m.worthOfStock())
	if m.target != nil {
		proved = !possible || total.Sign() > 0
		total.Mul(big.NewInt(*m.target+1), big.NewInt(m.MainRate()))
		return total.Int64(), proved && total.IsInt64()
	}
	total = divideUp(total, m.denominator)
	total.Add(total, big.NewInt(m.Rates.Move*m.lostSeats()))
	// Only the flow time of a job that runs before its release can be negative.
	if total.Sign() < 0 && (m.Objective != plant.FlowTime || !m.Features().Has(plant.Running)) {
		return 0, possible
	}
	return total.Int64(), possible && total.IsInt64()
}

func divideUp(n *big.Int, divisor int64) *big.Int {
	return n.Div(n.Add(n, big.NewInt(divisor-1)), big.NewInt(divisor))
}

// lostSeats is how many operations must move, as their former machine is gone.
func (m *pricedShop) lostSeats() int64 {
	if m.Former == nil {
		return 0
	}
	lost := m.Former.Count
	for _, seat := range m.Former.Seats {
		if seat != plant.NoSeat {
			lost--
		}
	}
	return int64(lost)
}

// worthOfTime is the price of all that the machines and the resources can do.
func (m *pricedShop) worthOfTime() *big.Int {
	machines, resources := new(big.Int), new(big.Int)
	for i, machine := range m.Machines {
		machines.Add(machines, m.curves[i].worth(machine.Calendar, machine.Start))
	}
	for i, resource := range m.Resources {
		for _, crew := range m.crews[i] {
			worth := crew.worth(resource.Calendar, crew.Times[0])
			resources.Add(resources, worth.Mul(worth, big.NewInt(resource.Capacity)))
		}
	}
	return machines.Add(machines, divideUp(resources, max(m.Whole, 1)))
}

// worth is the price of a calendar's working time from some moment on.
func (s *Steps) worth(open *calendar.Calendar, from int64) *big.Int {
	var worth wide
	for k := 0; s != nil && k < len(s.Prices); k++ {
		ticks := open.Worked(max(s.Times[k+1], from)) - open.Worked(max(s.Times[k], from))
		worth = worth.plus(widen(s.Prices[k]).times(ticks))
	}
	return worth.big()
}

// cheapestWays adds up what each job pays, or each tree of linked jobs. It is not possible if one has no way at all.
func (m *pricedShop) cheapestWays() (total *big.Int, possible bool) {
	order, total := m.JobOrder(), new(big.Int)
	deadlines, earliest := m.deadlines(order), make([]int64, len(m.Jobs))
	waiting := make(map[int][]costs) // by job: the costs of having finished those that are linked to it
	for _, j := range order {
		job := &m.Jobs[j]
		release := max(m.Ready(j), -plant.Never/2)
		for _, other := range job.After {
			release = max(release, earliest[other])
		}
		ready := costs{{from: release, to: forever}}
		for _, finished := range waiting[j] {
			ready = both(ready, finished)
		}
		delete(waiting, j)
		for o := job.First; o <= job.Last; o++ {
			for _, taken := range m.Operations[o].Takes {
				ready = both(ready, m.taking(taken))
			}
			ready = m.operate(ready, o, deadlines[j])
			if len(ready) == 0 {
				return total, false
			}
		}
		earliest[j] = ready[0].from
		if next, linked := m.follower[j]; linked {
			waiting[next] = append(waiting[next], ready)
		} else {
			total.Add(total, ready[len(ready)-1].value.big())
		}
	}
	return total, true
}

// deadlines is when each job must be finished: for its own deadline, for the target, and for the jobs that come after it.
func (m *pricedShop) deadlines(order []int) []int64 {
	deadlines := slices.Repeat([]int64{plant.Never}, len(m.Jobs))
	for _, j := range slices.Backward(order) {
		job := &m.Jobs[j]
		deadlines[j] = min(deadlines[j], job.Deadline)
		if due := m.Curve(j).Due; m.target != nil && due != plant.Never {
			deadlines[j] = min(deadlines[j], due+*m.target)
		}
		if len(job.After) == 0 || deadlines[j] == plant.Never {
			continue
		}
		start := deadlines[j]
		for o := job.First; o <= job.Last; o++ {
			shortest := plant.Never
			for i := range m.Operations[o].Modes {
				mode := &m.Operations[o].Modes[i]
				shortest = min(shortest, m.firstLot(o, mode)+mode.Wait)
			}
			start = max(start-shortest, -plant.Never)
		}
		for _, other := range job.After {
			deadlines[other] = min(deadlines[other], start)
		}
	}
	return deadlines
}

// firstLot is the working time after which the job can go on from an operation.
func (m *pricedShop) firstLot(operation int, mode *plant.Mode) int64 {
	overlap, last := mode.Terms().Overlap, operation == m.Jobs[m.Operations[operation].Job].Last
	if overlap == nil || last || m.Machines[mode.Machine].LoadLimit > 0 {
		return mode.Work
	}
	return min(overlap.FirstLot, mode.Work)
}
