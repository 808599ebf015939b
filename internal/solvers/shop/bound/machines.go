package bound

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/lateness"
	"takt/internal/solvers/search"
)

// refuter raises a bound on a greatest cost by showing that one group of machines cannot meet it. A target gives every
// operation a latest finish, through the calendars. One machine then has a problem of heads and tails in its working
// time, which package lateness solves; several have their load. A group that meets a target meets all higher ones, so
// each is taken once.
type refuter struct {
	*Bounds
	target int64
	tails  []int64 // for target
	leap   int64   // how far above the bound to aim

	clockTails []int64
	certified  int64
}

// mostTasks is the most on one machine that are searched, and not only interrupted at will.
const mostTasks = 50_000

func newRefuter(b *Bounds) *refuter {
	f := &refuter{Bounds: b, clockTails: b.routes.tails(), certified: b.shop.Total(b.routes.finished)}
	alone := model.Prices{Target: f.certified - 1}
	if f.certified != free {
		b.host.Certify(f.certified, func() model.Prices { return alone })
	}
	return f
}

func (f *refuter) turn(meter *search.Meter) (more bool) {
	for f.state.Groups < len(f.routes.groups) {
		if meter.Spend(1) {
			return true
		}
		g := &f.routes.groups[f.state.Groups]
		if target := f.host.Bound() + f.leap; f.tails == nil || target != f.target {
			f.target = target
			f.tails, _ = f.routes.urgency(target)
			meter.Spend(15 * len(f.routes.starts))
		}
		switch {
		case f.refutes(g, meter):
			if f.leap = min(2*f.leap+1, f.ceiling-f.target); !f.prove("machines", f.target+1) {
				return false
			}
		case f.leap > 0:
			f.leap /= 4
		default:
			f.certify(g)
			f.state.Groups++
		}
	}
	return false
}

func (f *refuter) refutes(g *group, meter *search.Meter) bool {
	if meter.Spend(200*len(g.tasks) + 100*len(g.machines)); f.routes.peak(g, f.tails, 0).value > 0 {
		return true
	}
	if len(g.machines) > 1 || len(g.tasks) > mostTasks {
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

// certify writes a group's peak as prices: 1 for each tick between its head and its tail, where its tasks do not fit.
// A certificate knows nothing of a family's first setup, or of setups before no work.
func (f *refuter) certify(g *group) {
	plain := group{g.machines, slices.Clone(g.tasks)}
	for i := range plain.tasks {
		t := &plain.tasks[i]
		if t.extra = 0; slices.ContainsFunc(f.shop.Operations[t.operation].Modes, func(mode plant.Mode) bool { return mode.Work == 0 }) {
			t.work = 0
		}
	}
	if p := f.routes.peak(&plain, f.clockTails, f.certified); p.value > f.certified && p.value < plant.Never {
		opening := slices.Min(search.Column(g.machines, func(m int) int64 { return f.shop.Machines[m].Start }))
		prices := model.Prices{Target: p.value - 1,
			Curves: []model.PriceCurve{{Machines: g.machines, Times: []int64{max(p.head, opening), p.value - 1 - p.tail}, Prices: []float64{1}}}}
		f.certified = p.value
		f.host.Certify(p.value, func() model.Prices { return prices })
	}
}
