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

// temperature falls geometrically, in units of the goal's scale.
func (s *Searcher) temperature() float64 {
	const quench = 0.92 // from here on the round only settles into the nearest minimum
	cooled := min(s.cooled(), 1)
	cold := min(Tune.Cold, s.Hot)
	return s.goal.scale * s.Hot * math.Pow(cold/s.Hot, min(cooled/quench, 1)) * min((1.001-cooled)/(1-quench), 1)
}

// nextRound begins again at the incumbent. Rounds grow, so that there is a well-cooled plan at any time. Once a part of
// the solve's limit is gone, one takes all the rest.
func (s *Searcher) nextRound() {
	if s.Round > 0 {
		s.offer()
	}
	n := float64(len(s.shop.Operations))
	length := firstRound * n * math.Exp2(float64(min(s.Round, 40)))
	s.Began, s.Ends = s.best.Progress(), lastRound
	if s.Began >= s.Ends {
		s.Ends = 0
	} else if s.Began > Tune.Long {
		length *= 30 // more than is left, so that the limit sets the pace
	}
	s.Length, s.Used = int64(min(length, 1<<60)), 0
	// A short round cannot put together again what much heat would take apart.
	s.Hot = min(Tune.Hot, length/n/Tune.Degree+0.05)
	switch times := s.best.Times(); {
	case times != nil && (s.Round > 0 || s.first == nil || s.best.Hint == nil):
		s.adopt(serial.ListsOf(s.shop, times))
	case s.Round > 0:
		s.restart(s.draft.List.Clone())
	case s.queued: // it cannot take a pinned operation before its predecessors
		s.adopt(serial.ListsOf(s.shop, s.first.Times))
	default:
		s.restart(s.first.List)
	}
	s.Round++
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
