package list

import (
	"takt/internal/plant/serial"
)

// The searches of a solve, on its threads and on its other daemons, cool side by side, and go on from the luckiest.

// looksPerRound is how often in a round a search compares itself with the others.
const looksPerRound = 64

// look is when a search last did so.
type look struct {
	stage     int   // of the round
	objective int64 // the incumbent's
	leading   int64 // that of the team's best priorities
}

// lead shows the team's other searches some priorities, if they are the best so far.
func (t *Team) lead(p *prioritiser) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if p.current.objective < t.leading {
		t.leading, t.leader = p.current.objective, p.clone()
		t.leaderPlan = p.kept.Clone()
	}
}

// followWinner carries the round on from the best that another has found, if that is new and better than the plan at
// hand. An old one is left alone, since the round is hot in order to get away from it.
func (s *Searcher) followWinner() {
	stage := int(s.cooled() * looksPerRound)
	if stage == s.looked.stage {
		return
	}
	s.mu.Lock()
	was, leader, plan := s.looked, s.leader, s.leaderPlan
	s.looked = look{stage, s.best.Objective(), s.leading}
	s.mu.Unlock()

	p, a := s.prioritiser, s.annealer
	switch now := s.looked; {
	case s.Dispatching && now.leading < was.leading && now.leading < p.current.objective:
		p.adopt(leader, plan)
	case !s.Dispatching && now.objective < was.objective && now.objective < a.offered && now.objective < a.current.objective:
		a.offer()
		a.adopt(serial.ListsOf(s.shop, s.best.Times()), s.temperature())
	}
}
