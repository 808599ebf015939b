package pack

import (
	"slices"

	"takt/internal/solvers/search"
)

// found adds a member with a random order.
func (s *Search) found() {
	direction := s.Random.Below(2)
	waits, frees := s.packer.before(direction), s.packer.before(direction^1)
	var ready []int32
	for item := range waits {
		s.place[item] = int32(len(waits[item]))
		if len(waits[item]) == 0 {
			ready = append(ready, int32(item))
		}
	}
	for i := range s.items {
		pick := s.Random.Below(len(ready))
		item := ready[pick]
		s.child.Orders[direction][i], ready = item, slices.Delete(ready, pick, pick+1)
		for _, next := range frees[item] {
			s.place[next]--
			if s.place[next] == 0 {
				ready = append(ready, next)
			}
		}
	}
	s.work += 20 * s.items
	s.justify(direction)
	orders := [2][]int32{slices.Clone(s.child.Orders[forward]), slices.Clone(s.child.Orders[backward])}
	s.Members = append(s.Members, Member{orders, s.child.Cost})
}

// breed makes a child of two members. It takes the place of the one that it is more like, unless it is worse. So
// different kinds of plan live on side by side (deterministic crowding; Mahfoud 1992).
func (s *Search) breed() {
	mother, father := &s.Members[s.Random.Below(s.Size)], &s.Members[s.Random.Below(s.Size)]
	rival := &s.Members[s.Random.Below(s.Size)]
	if rival.Cost < father.Cost {
		father = rival
	}
	direction := s.Random.Below(2)
	s.cross(mother.Orders[direction], father.Orders[direction], s.child.Orders[direction])
	if s.Random.Below(2) == 0 {
		s.shift(direction)
	}
	s.justify(direction)
	s.Stalled++
	s.work += 8 * s.items
	if s.child.Cost > max(mother.Cost, father.Cost) {
		return
	}
	nearer := mother
	if s.distance(father) < s.distance(mother) {
		nearer = father
	}
	if s.child.Cost < nearer.Cost {
		s.Stalled = 0
	}
	if s.child.Cost <= nearer.Cost {
		*nearer, s.child = s.child, *nearer
	}
}

// cross takes the mother's order up to one place and from another on, and the father's in between. The child keeps
// every precedence that both do.
func (s *Search) cross(mother, father, child []int32) {
	from, to := s.Random.Below(s.items+1), s.Random.Below(s.items+1)
	from, to = min(from, to), max(from, to)
	taken := s.place
	clear(taken)
	child = child[:0]
	extend := func(parent []int32, length int) {
		for _, item := range parent {
			if len(child) == length {
				return
			}
			if taken[item] == 0 {
				child, taken[item] = append(child, item), 1
			}
		}
	}
	extend(mother, from)
	extend(father, to)
	extend(mother, s.items)
}

// shift moves one item of the child's order to anywhere between what it follows and what follows it.
func (s *Search) shift(direction int) {
	order := s.child.Orders[direction]
	for place, item := range order {
		s.place[item] = int32(place)
	}
	at := s.Random.Below(s.items)
	first, last := 0, s.items-1
	for _, earlier := range s.packer.before(direction)[order[at]] {
		first = max(first, int(s.place[earlier])+1)
	}
	for _, later := range s.packer.before(direction ^ 1)[order[at]] {
		last = min(last, int(s.place[later])-1)
	}
	search.Move(order, at, first+s.Random.Below(last-first+1))
	s.work += s.items / 2
}

// distance is how far the child's items are from their places in a member's order.
func (s *Search) distance(m *Member) (distance int) {
	for place, item := range m.Orders[forward] {
		s.place[item] = int32(place)
	}
	for place, item := range s.child.Orders[forward] {
		distance += max(place-int(s.place[item]), int(s.place[item])-place)
	}
	s.work += s.items
	return distance
}
