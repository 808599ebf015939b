// Package list improves a plan of any shop by annealing a list of its operations (Kirkpatrick, Gelatt and Vecchi 1983).
//
// A move changes a few places of the list, or a few choices, and a timer works out what follows from the first change
// on. There are two. One fills gaps, and knows every rule: package serial. The other only queues work behind what is
// there, and is several times as fast. Lists may break rules at a price; only plans that pass the check are offered.
package list

import (
	"math"

	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

const method = "list search"

// State is what a checkpoint holds of a search.
type State struct {
	Random       search.Random
	List         serial.List // where the round stood at the end of a turn
	Round        int
	Length, Used int64   // of the round, in work
	Began, Ends  float64 // the solve's progress when the round began, and by which it is to end; 0: whenever
	Hot          float64 // its first temperature

	Priorities  Priorities
	Split       float64 // the share of the round that its first part has
	Dispatching bool    // the round is in its first part
}

// timer times a list, and after a move times again what may have changed.
type timer interface {
	// load times a whole list.
	load(list *draft) verdict
	// try times a list that was changed since the last that was kept. It keeps it if it is worth no more than a ceiling.
	try(list *draft, ceiling float64) (v verdict, kept bool)
	// timing is that of an operation in the last list that was kept.
	timing(operation int) timing
	// timetable is the plan of a list, which becomes the last that was kept.
	timetable(list *draft) *plant.Timetable
	// work is the steps taken since the last call.
	work() int
}

type timing struct {
	start, finish int64
	machine       int32
}

// Searcher is one annealing search.
type Searcher struct {
	*State
	best   *incumbent.Incumbent
	shop   *plant.Shop
	first  *Built // to begin from while there is no incumbent
	queued bool

	goal        *goal
	timer       timer
	prioritiser *prioritiser
	draft       *draft
	random      search.Random
	current     verdict
	arms        []arm
	late        []int     // jobs that cost something, as of a little while ago
	kin         [][]int32 // the operations of each family
	loosens     bool      // a move may leave a machine to the timer

	record  serial.List // the best valid list of this search that has not been offered
	aimed   int64
	lowest  int64 // its objective
	spent   int   // work that the meter has not been told of
	savings int   // work that may go to offering plans, so that many small gains cost little
	stale   int   // work since the list was last reviewed
}

// New prepares a search that fills gaps, or one that only queues: see [Queues]. First need not be valid.
func New(best *incumbent.Incumbent, state *State, first *Built, queued bool) *Searcher {
	return &Searcher{State: state, best: best, shop: best.Shop, first: first, queued: queued, lowest: search.NoObjective}
}

// prepare is left to the first turn, as a second search may never have one.
func (s *Searcher) prepare() {
	s.goal, s.random = newGoal(s.shop), s.Random
	if s.queued {
		s.timer = newQueues(s.shop, s.goal)
	} else {
		s.timer = newGaps(s.shop, s.goal)
	}
	s.draft = newDraft(s.shop)
	s.prioritiser = newPrioritiser(s.shop, s.goal, &s.Priorities, &s.random, s.best.Stopped)
	s.chooseMoves()
	if s.Round == 0 {
		s.nextRound()
	} else if !s.Dispatching {
		s.restart(s.List)
	}
}

// Turn anneals until the meter says stop.
func (s *Searcher) Turn(meter *search.Meter) (more bool) {
	if s.timer == nil {
		s.prepare()
	}
	for !meter.Spend(s.take()) {
		if s.cooled() >= 1 {
			s.nextRound()
		}
		if s.Dispatching {
			s.dispatch()
		} else {
			s.sweep(s.temperature())
		}
	}
	s.offer()
	s.Random, s.List = s.random, s.draft.List.Clone()
	return true
}

// take moves the work done to the round's account, and returns it.
func (s *Searcher) take() (work int) {
	work, s.spent = s.spent+s.timer.work()+s.prioritiser.Work, 0
	s.prioritiser.Work = 0
	s.Used += int64(work)
	s.stale += work
	s.savings = min(s.savings+work, 4*s.offerCost())
	return work
}

// offerCost is the work that must be done for each plan offered.
func (s *Searcher) offerCost() int { return 4000 * len(s.shop.Operations) }

// restart goes on from another list.
func (s *Searcher) restart(list serial.List) {
	s.draft.reset(list)
	s.goal.aim(s.best.Objective())
	s.current = s.timer.load(s.draft)
	for operation := range s.draft.Choices {
		s.draft.Choices[operation].Machine = s.timer.timing(operation).machine
	}
	s.note()
	s.review()
}

// sweep tries each kind of move for its share of a little work.
func (s *Searcher) sweep(temperature float64) {
	if s.stale > reviewEvery*len(s.shop.Operations) {
		s.goal.press(s.current.breaches > 0)
		s.goal.hurry(temperature)
		s.goal.aim(min(s.best.Objective(), s.lowest))
		s.current = s.timer.load(s.draft)
		s.review()
		s.sortByStart(temperature)
	}
	richest := 0.0
	for _, arm := range s.arms {
		richest = max(richest, arm.rate())
	}
	for i := range s.arms {
		arm := &s.arms[i]
		share := Tune.Floor
		if richest > 0 {
			share += arm.rate() / richest
		}
		arm.gain, arm.work = arm.gain*Tune.Memory, arm.work*Tune.Memory
		for arm.debt += int(3000 * share); arm.debt > 0; {
			arm.move(s, s.pick(arm.focused))
			arm.gain += s.settle(temperature)
			work := 30 + s.draft.takeWork() + s.timer.work()
			arm.debt, arm.work, s.spent = arm.debt-work, arm.work+float64(work), s.spent+work
		}
	}
	if s.savings >= s.offerCost() {
		s.offer()
	}
}

// reviewEvery is the work, for each operation, after which the goal is set anew and the late jobs are looked up.
const reviewEvery = 1500

// review finds the jobs that cost something.
func (s *Searcher) review() {
	s.late, s.stale = s.late[:0], 0
	for number, job := range s.shop.Jobs {
		last := s.timer.timing(job.Last)
		finished := last.finish + s.shop.Operations[job.Last].On(int(last.machine)).Wait
		if s.goal.late(number, finished) {
			s.late = append(s.late, number)
		}
	}
}

// pick is any operation, or one of a job that costs something.
func (s *Searcher) pick(focused bool) int {
	if !focused || len(s.late) == 0 {
		return s.random.Below(len(s.shop.Operations))
	}
	job := &s.shop.Jobs[s.late[s.random.Below(len(s.late))]]
	return job.First + s.random.Below(job.Last-job.First+1)
}

// settle keeps the move that has been made by Metropolis' rule, or takes it back. It returns what it gained.
func (s *Searcher) settle(temperature float64) (gain float64) {
	if !s.draft.changed() {
		return 0
	}
	tolerance := -temperature * math.Log(s.random.Float())
	v, kept := s.timer.try(s.draft, s.current.worth+tolerance)
	if !kept {
		s.draft.undo()
		return 0
	}
	for _, change := range s.draft.changes {
		s.draft.Choices[change.operation].Machine = s.timer.timing(change.operation).machine
	}
	s.draft.keep()
	gain, s.current = max(s.current.worth-v.worth, 0), v
	s.note()
	return gain
}

// note remembers the list if it is the best so far.
func (s *Searcher) note() {
	if s.current.breaches > 0 || s.current.objective >= min(s.lowest, s.best.Objective()) {
		return
	}
	s.lowest = s.current.objective
	s.record.Order = append(s.record.Order[:0], s.draft.Order...)
	s.record.Choices = append(s.record.Choices[:0], s.draft.Choices...)
	s.spent += len(s.record.Order)
}

// offer hands the record over, if it is still one.
func (s *Searcher) offer() {
	if s.lowest < s.best.Objective() {
		own := s.draft.List.Clone()
		s.draft.reset(s.record)
		s.best.OfferTimes(method, s.timer.timetable(s.draft))
		s.draft.reset(own)
		s.current = s.timer.load(s.draft)
		s.savings -= s.offerCost()
		s.spent += 150 * len(own.Order)
	}
	s.lowest = search.NoObjective
}

// arm is a kind of move, around late jobs or around any.
type arm struct {
	move       move
	focused    bool
	gain, work float64
	debt       int // work that it is owed, or has overdrawn
}

func (a *arm) rate() float64 { return a.gain / (a.work + 1000) }
