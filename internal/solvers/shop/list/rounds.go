package list

import (
	"math"

	"takt/internal/plant/serial"
)

// Work is for each operation, and temperatures are in units of the goal's scale.
const (
	firstRound        = 5000
	workPerDegree     = 20_000
	workPerHighDegree = 5_000_000

	hottest, coldest  = 0.5, 0.05
	hottestPriorities = 2
)

// The shares of a solve's limit after which the last round begins, and by which it is to end.
const longRound, lastRound = 0.05, 0.98

// cooled is how much of the round is over.
func (s *Searcher) cooled() float64 {
	cooled := float64(s.Used) / float64(s.Length)
	if progress := s.best.Progress(); s.Ends > 0 && progress >= s.Began {
		cooled = max(cooled, (progress-s.Began)/(s.Ends-s.Began))
	}
	return cooled
}

// dispatchShare is how much of a round goes to priorities, before the list itself is annealed. The larger the shop, the
// less a list's moves can do in the time.
func (s *Searcher) dispatchShare() float64 {
	if s.Round == 1 && s.best.Hint != nil {
		return 0 // what can be had near the plan that was given comes first
	}
	if s.shop.Former != nil {
		return 0.6
	}
	return min(0.1+float64(len(s.shop.Operations))/3000, 0.8)
}

// temperature falls geometrically, through the round's second part.
func (s *Searcher) temperature() float64 {
	const quench = 0.92 // from here on the round only settles into the nearest minimum
	cooled := min(max(s.cooled()-s.Split, 0)/(1-s.Split), 1)
	cold := min(coldest, s.Hot/10)
	return s.goal.scale * s.Hot * math.Pow(cold/s.Hot, min(cooled/quench, 1)) * min((1.001-cooled)/(1-quench), 1)
}

// nextRound begins a longer round, so that there is a well-cooled plan at any time. Once a part of the solve's limit is
// gone, one takes all the rest.
func (s *Searcher) nextRound() {
	s.annealer.offer()
	n := float64(len(s.shop.Operations))
	length := firstRound * n * math.Exp2(float64(min(s.Round, 40)))
	s.Began, s.Ends = s.best.Progress(), lastRound
	if s.Began >= s.Ends {
		s.Ends = 0
	} else if s.Began > longRound {
		length *= 100 // more than is left, so that the limit sets the pace
	}
	s.Length, s.Used = int64(min(length, 1<<60)), 0
	// A short round cannot put together again what much heat would take apart.
	s.Hot = min(hottest, length/n/workPerDegree+coldest)
	if s.Ends > 0 && s.Began > longRound { // a round that has time for very many moves can use more heat
		left := float64(s.best.Work()) / s.Began * (s.Ends - s.Began) / float64(max(s.best.Threads, 1))
		s.Hot = max(s.Hot, min(left/n/workPerHighDegree, 3*hottest))
	}
	if !s.goal.sums {
		s.Hot /= 3 // only the last few jobs count
	}
	if s.shop.Former != nil { // any hotter, and it would make moves that it could not find its way back from
		s.Hot = min(s.Hot, float64(s.shop.Rates.Move)/s.goal.scale/4)
	}
	s.Round++
	s.Split = s.dispatchShare()
	s.Dispatching = s.Split > 0
	if !s.Dispatching {
		s.beginList()
	}
}

// setGoal sets the goal anew, if so much work has been done for each operation since it last was, or if the objective
// is a maximum that has fallen. It reports whether it did.
func (s *Searcher) setGoal(every int, broken bool) bool {
	objective := min(s.best.Objective(), s.annealer.lowest)
	if s.stale < every*len(s.shop.Operations) && (s.goal.sums || s.aimed == objective) {
		return false
	}
	s.aimed, s.stale = objective, 0
	s.goal.press(broken)
	s.goal.aim(objective)
	return true
}

// dispatch tries other priorities, or ends the round's first part.
func (s *Searcher) dispatch() {
	p, cooled := s.prioritiser, s.cooled()/s.Split
	if cooled >= 1 && p.ranking != nil {
		s.Dispatching = false
		s.beginList()
		return
	}
	if s.setGoal(50_000, p.current.breaches > 0) || s.goal.flowWeight != 0 {
		s.goal.setFlowWeight(0)
		p.reprice()
	}
	temperature := hottestPriorities * s.goal.scale * max(1-cooled, 0)
	if !p.try(-temperature*math.Log(s.random.Float())) || p.current.breaches > 0 {
		return
	}
	s.lead(p)
	if p.current.objective < s.best.Objective() {
		s.best.OfferTimes("dispatch", p.Timetable())
		p.Work += 150 * len(s.shop.Operations)
	}
}

// anneal makes some moves in the list.
func (s *Searcher) anneal() {
	a, temperature := s.annealer, s.temperature()
	if s.setGoal(5000, a.current.breaches > 0) {
		s.goal.setFlowWeight(temperature)
		a.restart(a.List)
		a.sortByStart(temperature)
	}
	a.sweep(temperature)
}

// beginList begins the annealing of a list: the incumbent's, or else the best that there is.
func (s *Searcher) beginList() {
	s.goal.aim(s.best.Objective())
	switch times, a := s.best.Times(), s.annealer; {
	case s.Round == 1 && s.best.Hint != nil && s.first != nil:
		a.restart(s.first.List)
	case times != nil:
		a.adopt(serial.ListsOf(s.shop, times), s.Hot*s.goal.scale)
	case len(a.Order) > 0:
		a.restart(a.List)
	default:
		a.restart(s.first.List)
	}
}
