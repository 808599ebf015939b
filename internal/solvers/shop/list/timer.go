package list

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// timer times a draft, and after a move times again what may have changed. It stops as soon as it is clear that the move
// changes nothing, or that the plan is too far behind to catch up.
type timer struct {
	*serial.Builder
	*draft
	goal *goal
	// adaptable is, by operation, whether its machine may be left to the builder. That of one that may be placed
	// together with others is not, as the choice could then not be repeated; nor is any, where a change is a move.
	adaptable []bool

	current verdict   // of the list that was last kept, as are these:
	timings []timing  // by operation
	worths  []float64 // by position: of all before it

	marks   []mark // by position: how things stand in the builder before it is placed
	trusted int    // the builder and the marks are those of the kept list up to this position
}

// timing tells two placements of an operation apart.
type timing struct {
	start, finish int64
	machine       int32
	staffing      uint64
}

type mark struct {
	placed int
	jobs   float64 // the worth of the jobs that are finished
	worth  float64
}

func newTimer(shop *plant.Shop, goal *goal) *timer {
	n := len(shop.Operations)
	t := &timer{
		Builder: serial.New(shop), draft: newDraft(shop), goal: goal,
		timings: make([]timing, n), marks: make([]mark, n+1), worths: make([]float64, n+1),
	}
	t.Reach = reach(shop)
	together := func(mode plant.Mode) bool { return mode.Terms().MaxWait != plant.Never || t.ovens[mode.Machine] }
	for number, operation := range shop.Operations {
		tied := number > 0 && slices.ContainsFunc(shop.Operations[number-1].Modes, together)
		t.adaptable = append(t.adaptable, shop.Former == nil && len(operation.Modes) > 1 && !tied && !slices.ContainsFunc(operation.Modes, together))
	}
	return t
}

// reach is how far back in a machine's work a gap may lie. In a list that is about in the order of time, gaps further back
// are seldom worth the look; unless pins leave them, or longest waits all through the routes.
func reach(shop *plant.Shop) int {
	tied := 0
	for _, operation := range shop.Operations {
		if operation.Modes[0].Terms().MaxWait != plant.Never {
			tied++
		}
	}
	switch n := len(shop.Operations); {
	case shop.Features().Has(plant.Pins):
		return 0
	case 4*tied > n:
		return 64
	}
	return 4
}

// load times a whole list, and keeps it.
func (t *timer) load(list serial.List) {
	t.reset(list)
	t.trusted = 0
	t.replay(len(t.Order))
	t.keepFrom(0)
	for operation := range t.Choices {
		t.Choices[operation].Machine = t.timings[operation].machine
	}
}

// replay brings the builder to a position of the kept list.
func (t *timer) replay(position int) {
	from := min(position, t.trusted)
	t.Rewind(t.marks[from].placed)
	for ; from < position; from++ {
		t.step(from)
	}
	t.trusted = position
}

// step places the operation at a position.
func (t *timer) step(position int) {
	t.Place(t.List, position)
	jobs := t.marks[position].jobs
	for n := t.marks[position].placed; n < t.Placed(); n++ {
		operation := t.Nth(n)
		if job := t.shop.Operations[operation].Job; operation == t.shop.Jobs[job].Last {
			jobs += t.goal.of(job, t.Finished(job))
		}
	}
	t.marks[position+1] = mark{t.Placed(), jobs, jobs + float64(t.Added) + t.goal.broken(t.Breaches, t.Excess)}
}

// try times the draft. It keeps it unless that adds more than a tolerance to its worth, and otherwise takes it back.
func (t *timer) try(tolerance float64) (kept bool) {
	n, from, differs := len(t.Order), t.firstAffected(), false
	t.replay(from)
	for position := from; position < n; position++ {
		t.step(position)
		if differs {
			t.adapt(position)
		}
		differs = differs || t.differs(position)
		if position < t.to {
			continue
		}
		if !differs {
			t.keepUpTo(from, position+1)
			return true
		}
		if t.marks[position+1].worth-t.worths[position+1] > tolerance+t.mayRegain(position+1) {
			t.undo()
			return false
		}
	}
	if t.verdict().worth > t.current.worth+tolerance {
		t.undo()
		return false
	}
	t.keepFrom(from)
	return true
}

// mayRegain is how much a draft is given the chance to gain from a position on. It is a guess: to give up on the many
// bad moves soon is worth the few good ones that are lost.
func (t *timer) mayRegain(position int) float64 {
	left := t.worths[len(t.Order)] - t.worths[position]
	return min(2*t.goal.scale, left/10) + 2*float64(t.shop.Rates.Move)
}

// differs reports whether what was placed for a position is not as in the kept list.
func (t *timer) differs(position int) bool {
	for n := t.marks[position].placed; n < t.Placed(); n++ {
		operation := t.Nth(n)
		// The order among those that start together is decided by the list alone.
		if now := t.timing(operation); now != t.timings[operation] || now.start == now.finish || t.ovens[now.machine] {
			return true
		}
	}
	return false
}

func (t *timer) timing(operation int) timing {
	start, finish := t.Times(operation)
	return timing{start, finish, t.Mode(operation).Machine, t.Staffing(operation)}
}

// adapt places an operation again, on any machine, if the move has delayed it on its own.
func (t *timer) adapt(position int) {
	operation := t.Order[position]
	choice := &t.Choices[operation]
	if t.Placed() != t.marks[position].placed+1 || !t.adaptable[operation] {
		return
	}
	was := &t.timings[operation]
	if _, finish := t.Times(operation); finish <= was.finish || choice.Machine != was.machine {
		return
	}
	t.changes = append(t.changes, change{operation, *choice})
	choice.Machine = serial.AnyMachine
	t.Rewind(t.marks[position].placed)
	t.step(position)
}

func (t *timer) verdict() verdict {
	objective := t.Cost()
	moves := objective - t.shop.MainRate()*t.Main - t.Added
	return verdict{t.marks[len(t.Order)].worth + float64(moves), objective, t.Breaches}
}

// keepFrom keeps a draft that has been timed to its end.
func (t *timer) keepFrom(from int) {
	for n := t.marks[from].placed; n < t.Placed(); n++ {
		t.timings[t.Nth(n)] = t.timing(t.Nth(n))
	}
	t.keepUpTo(from, len(t.Order))
	t.current = t.verdict()
}

// keepUpTo keeps a draft whose plan is the same as before from some position on.
func (t *timer) keepUpTo(from, to int) {
	for position := from; position <= to; position++ {
		t.worths[position] = t.marks[position].worth
	}
	for _, change := range t.changes {
		t.Choices[change.operation].Machine = t.timings[change.operation].machine
	}
	t.keep()
	t.trusted = to
	t.Work += 2 * (to - from)
}

// timetable is the plan of the kept list.
func (t *timer) timetable() *plant.Timetable {
	t.replay(len(t.Order))
	return t.Timetable()
}
