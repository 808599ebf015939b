package bound

import (
	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// pool is machines, or resources, with one calendar, whose time has one price. Any pooling of machines gives a true
// bound. That of machines which are much alike costs little, and saves looking at each. Pools of resources may overlap.
type pool struct {
	machines  []int
	resources []int32
	heads     float64 // how many ticks of work it can do in one
	timeline
}

// timeline counts a calendar's working time from some start.
type timeline struct {
	calendar *calendar.Calendar
	start    int64
	opening  int64 // the calendar's own count at the start
}

func newTimeline(c *calendar.Calendar, start int64) timeline {
	return timeline{c, start, c.Worked(start)}
}

func (t *timeline) worked(clock int64) int64 { return t.calendar.Worked(clock) - t.opening }

// clock is when so much has been worked.
func (t *timeline) clock(worked int64) int64 { return t.calendar.Advance(t.start, worked) }

// noPool is the pool of an unlimited machine, whose time is free.
const noPool = -1

// poolMachines pools the machines that have the same calendar and the same likeness, and says where each is.
func (n *network) poolMachines(likeness []search.Key) (poolOf []int32) {
	type kind struct {
		calendar *calendar.Calendar
		likeness search.Key
	}
	known := make(map[kind]int32)
	for m, machine := range n.Machines {
		if machine.Unlimited {
			poolOf = append(poolOf, noPool)
			continue
		}
		key := kind{machine.Calendar, likeness[m]}
		if _, found := known[key]; !found {
			known[key] = int32(len(n.pools))
			n.pools = append(n.pools, pool{timeline: timeline{start: machine.Start}})
		}
		p := &n.pools[known[key]]
		p.machines = append(p.machines, m)
		p.heads++
		p.timeline = newTimeline(machine.Calendar, min(p.start, machine.Start))
		poolOf = append(poolOf, known[key])
	}
	n.machinePools = len(n.pools)
	return poolOf
}

// poolResources adds a pool for each crew of resources that have the same duty.
func (n *network) poolResources() *crews {
	var choices [][]int32
	seen := make(map[*int32]bool)
	for o := 0; o < len(n.Operations) && n.features.Has(plant.Resources); o++ {
		for i := range n.Operations[o].Modes {
			for _, way := range n.staffing.Of(o, i) {
				for _, holding := range way.Holdings {
					if !seen[&holding.Resources[0]] {
						seen[&holding.Resources[0]] = true
						choices = append(choices, holding.Resources)
					}
				}
			}
		}
	}
	all := newCrews(len(n.Resources), choices)
	for _, set := range all.sets {
		p := pool{resources: set, timeline: newTimeline(n.Resources[set[0]].Calendar, n.origin)}
		for _, resource := range set {
			p.heads += float64(n.Resources[resource].Capacity) / float64(n.Whole)
		}
		n.pools = append(n.pools, p)
	}
	return all
}

// sameWork gives the same likeness to machines that can do the same operations in the same times.
func (r *routes) sameWork() []search.Key {
	likeness := make([]search.Key, len(r.Machines))
	for o := range r.Operations {
		r.usable(o, func(mode *plant.Mode, _ int) {
			likeness[mode.Machine] = likeness[mode.Machine].Plus(search.KeyOf(o, mode.Work+mode.Wait))
		})
	}
	return likeness
}

// similarWork also gives the same likeness to machines that get a third of their load from operations which each of
// them does in the same time.
func (r *routes) similarWork() []search.Key {
	load := make([]float64, len(r.Machines))
	sets := make([]search.Key, len(r.Operations)) // the machines that each can run on
	shared := make(map[search.Key]float64)        // by set: the load that each of its machines gets from it
	for o, operation := range r.Operations {
		count, even := float64(len(operation.Modes)), true
		for _, mode := range operation.Modes {
			sets[o] = sets[o].Plus(search.KeyOf(-1, int64(mode.Machine)))
			even = even && mode.Work == operation.Modes[0].Work
			load[mode.Machine] += float64(mode.Work) / count
		}
		if even && count > 1 {
			shared[sets[o]] += float64(operation.Modes[0].Work) / count
		}
	}
	likeness, most := r.sameWork(), make([]float64, len(r.Machines))
	for o, operation := range r.Operations {
		work := shared[sets[o]]
		for _, mode := range operation.Modes {
			if work > max(most[mode.Machine], load[mode.Machine]/3) {
				most[mode.Machine], likeness[mode.Machine] = work, sets[o]
			}
		}
	}
	return likeness
}
