package bound

import (
	"takt/internal/solvers/lateness"
	"takt/internal/solvers/search"
)

// refuter raises a bound on a greatest cost by showing that one group cannot meet it. A target gives every
// operation a latest finish, through the calendars. One machine then has a problem of heads and tails in its working
// time, which package lateness solves; several, and crews, have their load. A group that meets a target meets all
// higher ones, so each is taken once.
type refuter struct {
	*Bounds
	target int64
	tails  []int64 // for target
	leap   int64   // how far above the bound to aim
}

// mostTasks is the most on one machine that are searched, and not only interrupted at will.
const mostTasks = 50_000

func (f *refuter) turn(meter *search.Meter) (more bool) {
	for f.state.Groups < len(f.tight.groups) {
		if meter.Spend(1) {
			return true
		}
		g := &f.tight.groups[f.state.Groups]
		target := f.nextTarget() + f.leap
		if f.tails == nil || target != f.target {
			f.target = target
			f.tails, _ = f.tight.urgency(target)
			meter.Spend(15 * len(f.routes.starts))
		}
		switch {
		case f.refutes(g, meter):
			f.leap = min(2*f.leap+1, f.ceiling-f.target)
			if !f.prove("machines", f.whole(f.target+1)) {
				return false
			}
		case f.leap > 0:
			f.leap /= 4
		default:
			f.state.Groups++
		}
	}
	return false
}

func (f *refuter) refutes(g *group, meter *search.Meter) bool {
	meter.Spend(200*len(g.tasks) + 400*len(g.inLoads) + 100*len(g.members))
	if g.peak(f.tails, 0).value > 0 {
		return true
	}
	if len(g.machines) != 1 || len(g.tasks) > mostTasks {
		return false
	}
	machine := &f.shop.Machines[g.machines[0]]
	var heads, works, tails []int64
	for _, t := range g.tasks {
		if tail := f.tails[t.operation]; tail != free && t.work > 0 {
			heads, works = append(heads, machine.Calendar.Worked(t.head)), append(works, t.work)
			tails = append(tails, -machine.Calendar.Worked(-tail))
		}
	}
	return len(heads) > 1 && lateness.Exceeds(heads, works, tails, meter)
}
