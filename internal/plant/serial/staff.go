package serial

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// mostRounds bounds the search for a time at which all that an operation needs is there together.
const mostRounds = 2000

// part is a setup or a run that is to be staffed. What is picked for it goes to the builder's picks.
type part struct {
	staffing *staffing
	crew     []int32
	kept     *Kept
	hours    *calendar.Hours
	work     int64
	pause    bool

	own, rest plant.During // the needs that it must meet: those of these two kinds
	runAfter  int64        // for a setup: the working time for which what is needed during both must stay free after it
}

func (p *part) wants(n *need) bool { return n.During == p.own || n.During == p.rest }

// crewFor is the resources to take for a need, wherever it allows them.
func (p *part) crewFor(n *need) (crew []int32) {
	if p.kept == nil {
		return p.crew
	}
	for _, use := range p.kept.Uses {
		if use.Need == n.number {
			crew = append(crew, use.Resource)
		}
	}
	return append(slices.Clip(p.crew), crew...)
}

// staff finds the first time from t on at which a part has all that it needs. The finish is Never if there is none.
func (b *Builder) staff(p *part, t int64) (start, finish int64, open *calendar.Hours) {
	mark := len(b.picks)
	for range mostRounds {
		b.picks = b.picks[:mark]
		from, complete := b.pickAll(p, t)
		if from >= plant.Never {
			break
		}
		if !complete {
			t = from
			continue
		}
		open = p.hours
		for _, pick := range b.picks[mark:] {
			open = b.with(open, pick.Resource)
		}
		start, finish = open.Place(from, p.work, p.pause)
		if finish >= plant.Never { // they are never there together for long enough, but others may be
			t = b.nextChange(p, from)
			continue
		}
		free := start
		for _, pick := range b.picks[mark:] {
			free = max(free, b.resources[pick.Resource].held.clearFrom(start, finish, b.spare(p, pick.Resource)))
		}
		if free == start {
			return start, finish, open
		}
		if start > t {
			t = start // a pick that was free earlier is not now, but another may be
		} else {
			t = free
		}
	}
	return plant.Never, plant.Never, p.hours
}

// pickAll picks for each need in turn, and returns the time by which the last is there. If it is not complete, that is
// the time to try next.
func (b *Builder) pickAll(p *part, t int64) (from int64, complete bool) {
	open := p.hours
	for i := range p.staffing.needs {
		n := &p.staffing.needs[i]
		if !p.wants(n) {
			continue
		}
		whole := n.Amount%b.shop.Whole == 0
		if whole && len(n.choices) > 1 && (n.Amount > b.shop.Whole || p.staffing.rivals) {
			t, _ = open.Place(t, p.work, p.pause)
			if !b.gather(p, n, open, t) {
				return b.nextChange(p, t), false
			}
			continue
		}
		start, narrowed := b.pickOne(p, n, open, t)
		if start >= plant.Never && open == p.hours {
			return plant.Never, false
		} else if start >= plant.Never { // not with those picked so far, but others may be picked later
			return b.nextChange(p, t), false
		}
		t, open = start, narrowed
	}
	return t, true
}

// spare is the most that others may hold of a resource, beside what is picked for this part.
func (b *Builder) spare(p *part, number int32) int64 {
	spare := b.resources[number].capacity
	for _, pick := range b.picks {
		if pick.Resource == number && (p.own == plant.DuringSetup || b.shop.Needs[pick.Need].During != plant.DuringSetup) {
			spare -= pick.Amount
		}
	}
	return spare
}

// pickOne meets a need from the one resource with which the part is finished soonest.
func (b *Builder) pickOne(p *part, n *need, open *calendar.Hours, t int64) (start int64, narrowed *calendar.Hours) {
	work := p.work
	if n.During == plant.DuringBoth {
		work += p.runAfter
	}
	_, ideal := open.Place(t, work, p.pause)
	best, soonest := int32(-1), plant.Never
	start, narrowed = plant.Never, open
	crew := p.crewFor(n)
	for _, choices := range [2][]int32{crew, n.choices} {
		for _, choice := range choices {
			if len(crew) > 0 && !slices.Contains(n.choices, choice) {
				continue
			}
			hours := b.with(open, choice)
			from, to := b.firstFree(choice, b.spare(p, choice)-n.Amount, hours, t, work, p.pause, soonest)
			if to < soonest {
				best, soonest, start, narrowed = choice, to, from, hours
			}
			if soonest == ideal {
				break
			}
		}
		if best >= 0 {
			b.picks = append(b.picks, plant.Use{Need: n.number, Resource: best, Amount: n.Amount})
			break
		}
	}
	return start, narrowed
}

// firstFree is the first time from t on at which work fits while a resource is held to no more than a limit.
// It gives up once the finish is no sooner than by.
func (b *Builder) firstFree(number int32, limit int64, open *calendar.Hours, t, work int64, pause bool, by int64) (start, finish int64) {
	held := b.resources[number].held
	for limit >= 0 {
		b.Work += 6
		start, finish = open.Place(t, work, pause)
		if finish >= by {
			break
		}
		t = held.clearFrom(start, finish, limit)
		if t == start {
			return start, finish
		}
	}
	return plant.Never, plant.Never
}

// gather makes up a whole amount from the resources that are free at t, which is a working moment.
func (b *Builder) gather(p *part, n *need, open *calendar.Hours, t int64) bool {
	lacking := n.Amount
	crew := p.crewFor(n)
	for _, choices := range [2][]int32{crew, n.choices} {
		for _, choice := range choices {
			if lacking == 0 {
				return true
			}
			if len(crew) > 0 && !slices.Contains(n.choices, choice) {
				continue
			}
			amount := min(b.available(p, choice, open, t), lacking)
			b.pick(n.number, choice, amount)
			lacking -= amount
		}
	}
	for ; lacking > 0 && p.staffing.rivals; lacking -= b.shop.Whole {
		b.visit++
		if !b.swapIn(p, n.number, open, t) {
			return false
		}
	}
	return lacking == 0
}

// available is the whole amount of a resource that is on duty at t, and free for as long as the part would take.
func (b *Builder) available(p *part, number int32, open *calendar.Hours, t int64) int64 {
	b.Work += 6
	start, finish := b.with(open, number).Place(t, p.work, p.pause)
	if start != t || finish >= plant.Never {
		return 0
	}
	free := max(b.spare(p, number)-b.resources[number].held.peak(start, finish), 0)
	return free - free%b.shop.Whole
}

// pick adds an amount, which may be negative, to what a need takes of a resource.
func (b *Builder) pick(need, resource int32, amount int64) {
	if amount == 0 {
		return
	}
	for i := range b.picks {
		if pick := &b.picks[i]; pick.Need == need && pick.Resource == resource {
			pick.Amount += amount
			if pick.Amount == 0 {
				b.picks = slices.Delete(b.picks, i, i+1)
			}
			return
		}
	}
	b.picks = append(b.picks, plant.Use{Need: need, Resource: resource, Amount: amount})
}

// swapIn finds one more for a need, if need be from another need that can take somebody else (an augmenting path).
func (b *Builder) swapIn(p *part, number int32, open *calendar.Hours, t int64) bool {
	whole := b.shop.Whole
	for _, choice := range b.shop.Needs[number].Choices {
		if b.resources[choice].visit == b.visit {
			continue
		}
		b.resources[choice].visit = b.visit
		if b.available(p, choice, open, t) > 0 {
			b.pick(number, choice, whole)
			return true
		}
		for _, other := range b.picks {
			rival := need{Need: &b.shop.Needs[other.Need]}
			movable := other.Resource == choice && other.Need != number && other.Amount%whole == 0 && p.wants(&rival)
			if movable && b.swapIn(p, other.Need, open, t) {
				b.pick(other.Need, choice, -whole)
				b.pick(number, choice, whole)
				return true
			}
		}
	}
	return false
}

// nextChange is the first time after t at which some resource that a part could take falls free or comes on duty.
func (b *Builder) nextChange(p *part, t int64) int64 {
	next := plant.Never
	for i := range p.staffing.needs {
		if n := &p.staffing.needs[i]; p.wants(n) {
			for _, choice := range n.choices {
				open := b.with(p.hours, choice)
				opens := open.Opens(t)
				if opens == t {
					opens = open.Opens(open.Around(t).To)
				}
				next = min(next, opens, b.resources[choice].held.nextFall(t))
			}
			b.Work += 4 * len(n.choices)
		}
	}
	return next
}
