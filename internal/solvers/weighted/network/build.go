package network

import (
	"math"
	"math/bits"
	"slices"
)

// chances holds a set of jobs for each time.
type chances struct {
	words int
	bits  []uint64
}

func newChances(jobs, horizon int) chances {
	words := (jobs + 63) / 64
	return chances{words, make([]uint64, words*(horizon+1))}
}

func (c chances) add(job, time int) { c.bits[time*c.words+job/64] |= 1 << (job % 64) }

// at appends the jobs of a time, in rising order.
func (c chances) at(jobs []int, time int) []int {
	for i, word := range c.bits[time*c.words:][:c.words] {
		for ; word != 0; word &= word - 1 {
			jobs = append(jobs, 64*i+bits.TrailingZeros64(word))
		}
	}
	return jobs
}

// timetable is the times at which each job may still run.
type timetable struct {
	starts, finishes chances
	size             int
}

func (s *Search) newTimetable() *timetable {
	return &timetable{starts: newChances(len(s.Duration), s.horizon), finishes: newChances(len(s.Duration), s.horizon)}
}

func (t *timetable) add(job, start, finish int) {
	t.starts.add(job, start)
	t.finishes.add(job, finish)
	t.size++
}

// screen lists the times that a price on machine time does not rule out, and starts the multipliers from it. Worth is
// the price's running integral. Each job costs at least its least cost plus rent, and the rents add up to no more than
// the worth of all the machines' time. It returns nil if there are more than room. O(jobs × horizon).
func (s *Search) screen(worth func(time int) float64, room int) *timetable {
	rent, bound := make([]int64, s.horizon+1), int64(0)
	for time := 1; time <= s.horizon; time++ {
		rent[time] = max(rent[time-1], int64(min(math.Ldexp(worth(time), s.shift), maxMultiplier*16)))
	}
	s.Spend(4 * s.horizon)
	each := func(job int, visit func(finish int, priced int64)) {
		duration, first := s.Duration[job], max(s.Release[job], slices.Min(s.Starts))
		finish, last := first+duration, s.lastFinish(s.outline, duration)
		for ; finish <= last; finish++ {
			cost := s.Cost(job, finish)
			if cost >= s.limit {
				break
			}
			visit(finish, s.scale(cost)+rent[finish]-rent[finish-duration])
		}
		s.Spend(2 * (finish - first))
	}
	for job := range s.Duration {
		least := int64(maxMultiplier)
		each(job, func(_ int, priced int64) { least = min(least, priced) })
		s.multipliers[job], bound = least, bound+least
	}
	for _, start := range s.Starts {
		bound -= rent[s.horizon] - rent[start]
	}
	table, gap := s.newTimetable(), s.cutoff()-bound
	for job, duration := range s.Duration {
		each(job, func(finish int, priced int64) {
			if priced-s.multipliers[job] <= gap {
				table.add(job, finish-duration, finish)
			}
		})
		if table.size > room {
			return nil
		}
	}
	return table
}

// timetable lists the times that a network still holds.
func (s *Search) timetable(n *network) *timetable {
	table := s.newTimetable()
	for _, v := range n.nodes[2:] {
		if int(v.job) < len(s.Duration) {
			table.add(int(v.job), int(v.finish)-s.Duration[v.job], int(v.finish))
		}
	}
	s.Spend(2 * len(n.nodes))
	return table
}

// builder makes a network, from the horizon back to time 0.
type builder struct {
	*Search
	*network
	after [][]int32 // by job, and by finish modulo its duration: the list of what may follow it
	later int32     // the list of the jobs that are released later, each started at its release

	ending, starting []int
	choices          []node // for each of starting
	follows          []bool // by starting, then by ending
}

// build makes the network of a timetable, with or without the rule on neighbours. It returns nil if that would take
// more than room. O(horizon × jobs at a time), or × their square with the rule.
func (s *Search) build(table *timetable, neighbours bool, room int) *network {
	b := &builder{Search: s, network: newNetwork(table.size + table.size/8), after: make([][]int32, len(s.Duration))}
	b.roots = make([]int32, len(s.Starts))
	for job, duration := range s.Duration {
		b.after[job] = make([]int32, duration)
	}
	opening := map[int][]int{}
	for machine, start := range s.Starts {
		opening[start] = append(opening[start], machine)
	}
	for time := s.horizon; time >= 0; time-- {
		b.gather(table, time)
		rest := b.later
		if s.mayEnd(time) {
			rest = end
			if b.later != dead {
				rest = b.add(node{job: int32(len(s.Duration)), take: end, skip: b.later})
			}
		}
		if machines := opening[time]; !neighbours || machines != nil {
			all := b.list(rest)
			for _, machine := range machines {
				b.roots[machine] = all
			}
			for _, job := range b.ending {
				b.after[job][time%s.Duration[job]] = all
			}
		}
		if neighbours {
			b.listForEach(time, rest)
		}
		for i, job := range b.starting {
			if s.Release[job] == time && time > 0 {
				b.choices[i].skip = b.later
				b.later = b.add(b.choices[i])
			}
		}
		if s.Spend(10 + 5*len(b.starting)); len(b.nodes) > room {
			return nil
		}
	}
	return b.network
}

// gather finds the jobs that may end at a time, and those that may start then and lead somewhere.
func (b *builder) gather(table *timetable, time int) {
	b.ending = table.finishes.at(b.ending[:0], time)
	b.starting = table.starts.at(b.starting[:0], time)
	b.choices = b.choices[:0]
	for _, job := range b.starting {
		finish := time + b.Duration[job]
		if next := b.after[job][time%b.Duration[job]]; next != dead {
			b.starting[len(b.choices)] = job
			choice := node{cost: b.scale(b.Cost(job, finish)), take: next, job: int32(job), finish: int32(finish)}
			b.choices = append(b.choices, choice)
		}
	}
	b.starting = b.starting[:len(b.choices)]
}

// list puts all the choices before rest.
func (b *builder) list(rest int32) int32 {
	for _, choice := range b.choices {
		choice.skip = rest
		rest = b.add(choice)
	}
	return rest
}

// listForEach gives each job that ends at a time the list of those that may follow it. The jobs that may follow most
// others go nearest the tail, so that the lists share most of their nodes.
func (b *builder) listForEach(time int, rest int32) {
	width := len(b.ending)
	follows, order := resize(&b.follows, len(b.starting)*width), make([]int, len(b.starting))
	costs, lists := make([]int64, width), make([]int32, width)
	for i, job := range b.ending {
		costs[i], lists[i] = b.Cost(job, time), rest
	}
	for k, next := range b.starting {
		cost, barred := b.Cost(next, time+b.Duration[next]), 0
		for i, job := range b.ending {
			follows[k*width+i] = b.mayFollow(job, next, time, costs[i]+cost)
			if !follows[k*width+i] {
				barred++
			}
		}
		order[k] = barred*len(order) + k
	}
	slices.Sort(order)
	for _, k := range order {
		k %= len(order)
		made := len(b.nodes)
		for i, may := range follows[k*width:][:width] {
			if !may {
				continue
			}
			at := len(b.nodes) - 1
			for at >= made && b.nodes[at].skip != lists[i] {
				at--
			}
			if at < made {
				b.choices[k].skip = lists[i]
				at = int(b.add(b.choices[k]))
			}
			lists[i] = int32(at)
		}
	}
	for i, job := range b.ending {
		b.after[job][time%b.Duration[job]] = lists[i]
	}
	b.Spend(5 * len(follows))
}
