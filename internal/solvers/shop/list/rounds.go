package list

import (
	"math"

	"takt/internal/plant/serial"
)

const (
	firstRound = 5000 // work for each operation
	lastRound  = 0.98 // the share of a solve's limit by which the last round is to end
)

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
	if s.shop.Former != nil {
		return 0 // a dispatcher would move everything
	}
	return Tune.Phi
}

// temperature falls geometrically, in units of the goal's scale.
func (s *Searcher) temperature() float64 {
	const quench = 0.92 // from here on the round only settles into the nearest minimum
	cooled := min(max(s.cooled()-s.Split, 0)/(1-s.Split), 1)
	cold := min(Tune.Cold, s.Hot)
	return s.goal.scale * s.Hot * math.Pow(cold/s.Hot, min(cooled/quench, 1)) * min((1.001-cooled)/(1-quench), 1)
}

// nextRound begins a longer round, so that there is a well-cooled plan at any time. Once a part of the solve's limit is
// gone, one takes all the rest.
func (s *Searcher) nextRound() {
	s.offer()
	n := float64(len(s.shop.Operations))
	length := firstRound * n * math.Exp2(float64(min(s.Round, 40)))
	s.Began, s.Ends = s.best.Progress(), lastRound
	if s.Began >= s.Ends {
		s.Ends = 0
	} else if s.Began > Tune.Long {
		length *= 100 // more than is left, so that the limit sets the pace
	}
	s.Length, s.Used = int64(min(length, 1<<60)), 0
	// A short round cannot put together again what much heat would take apart.
	s.Hot = min(Tune.Hot, length/n/Tune.Degree+0.05)
	s.Round++
	s.Split = s.dispatchShare()
	s.Dispatching = s.Split > 0 && (s.Round > 1 || s.best.Hint == nil)
	if !s.Dispatching {
		s.Split = 0
		s.beginList()
	}
}

// dispatch tries other priorities, or ends the round's first part.
func (s *Searcher) dispatch() {
	p, cooled := s.prioritiser, s.cooled()/s.Split
	if cooled >= 1 && p.ranking != nil {
		s.Dispatching = false
		s.beginList()
		return
	}
	if s.stale > 40*reviewEvery*len(s.shop.Operations) || p.ranking == nil || s.aimed != s.best.Objective() && !s.goal.sums {
		s.aimed, s.stale = s.best.Objective(), 0
		s.goal.press(p.current.breaches > 0)
		s.goal.hurry(Tune.Trust * s.goal.scale)
		s.goal.aim(s.aimed)
		p.reprice()
	}
	temperature := Tune.PHot * s.goal.scale * max(1-cooled, 0)
	if p.try(-temperature*math.Log(s.random.Float())) && p.Breaches == 0 && p.current.objective < s.best.Objective() {
		s.best.OfferTimes("dispatch", p.Timetable())
		s.spent += 150 * len(s.shop.Operations)
	}
}

// beginList begins the annealing of a list: the incumbent's, or else the best that there is.
func (s *Searcher) beginList() {
	switch times, p := s.best.Times(), s.prioritiser; {
	case s.Round == 1 && s.best.Hint != nil && s.first != nil:
		s.adopt(serial.ListsOf(s.shop, s.first.Times))
	case p.ranking != nil && p.current.breaches == 0 && s.Split > 0 && s.Ends > 0 && s.Began > Tune.Long && Tune.Fear > 0:
		p.reprice()
		s.adopt(serial.ListsOf(s.shop, p.Timetable()))
	case times != nil:
		s.adopt(serial.ListsOf(s.shop, times))
	case len(s.draft.Order) > 0:
		s.restart(s.draft.List.Clone())
	case s.queued: // it cannot take a pinned operation before its predecessors
		s.adopt(serial.ListsOf(s.shop, s.first.Times))
	default:
		s.restart(s.first.List)
	}
}

// adopt goes on from the best of some lists.
func (s *Searcher) adopt(lists []serial.List) {
	best, least := lists[0], math.Inf(1)
	s.goal.aim(s.best.Objective())
	for _, list := range lists {
		s.draft.reset(list)
		// A plainer list comes first, and is better to search from even if it is a little worse.
		if worth := s.timer.load(s.draft).worth; worth < least-s.Hot*s.goal.scale {
			best, least = list, worth
		}
	}
	s.restart(best)
}
