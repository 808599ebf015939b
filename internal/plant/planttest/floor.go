package planttest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"takt/internal/plant"
)

// Tiny is a shop of up to 5 operations with some rules of the floor, which [Oracle] mostly solves in a millisecond.
// The seed decides its size too. Some are infeasible.
func Tiny(seed uint64) *plant.Shop {
	r := rand.New(rand.NewPCG(seed, 4))
	size := Size{Machines: 1 + r.IntN(3), Jobs: 2 + r.IntN(3)}
	size.Operations = size.Jobs + r.IntN(6-size.Jobs)
	return With(seed, size, Objectives[seed%uint64(len(Objectives))], Mixed(seed)|Brief)
}

// Mixed is a random choice among all features: in some shops few rules of the floor, and in some most of them.
func Mixed(seed uint64) Feature {
	r := rand.New(rand.NewPCG(seed, 5))
	some := func() Feature { return Feature(r.Uint32()) }
	features := some() & (Everything | Floor)
	for range r.IntN(3) {
		features &= some() | Everything
	}
	features &^= some() & (Limits | Zeros)
	if features&(Duties|Mounted) != 0 {
		features |= Resources
	}
	if features&(Forbidden|Wildcards|SetupCost) != 0 {
		features |= Setups
	}
	return features
}

// floor adds the rules of the floor to a shop, as package resolve would give them.
func (g *generator) floor() {
	rules := []struct {
		feature Feature
		add     func()
	}{
		{Forbidden, g.forbidden}, {Wildcards, g.wildcards}, {Unlimited, g.unlimited}, {Loads, g.ovens},
		{Running, g.running}, {Frozen, g.frozen}, {StepReleases, g.stepReleases}, {MaxWaits, g.maxWaits},
		{Overlaps, g.overlaps}, {Resources, g.resources}, {Materials, g.materials},
		{Earliness, g.earliness}, {SetupCost, g.setupCost}, {MoveCost, g.moveCost},
	}
	for _, rule := range rules {
		if g.has(rule.feature) {
			rule.add()
		}
	}
	if g.shop.Features().Has(plant.AddedCosts) {
		g.shop.Rates.Main = 1 + g.Int64N(3)
	}
}

// ownTerms gives a mode terms that no other shares, to be changed.
func ownTerms(mode *plant.Mode) *plant.Terms {
	terms := *mode.Terms()
	mode.Extra = &terms
	return mode.Extra
}

func (g *generator) eachMode(visit func(operation int, mode *plant.Mode)) {
	for number, operation := range g.shop.Operations {
		for i := range operation.Modes {
			visit(number, &operation.Modes[i])
		}
	}
}

func (g *generator) isLast(operation int) bool {
	return operation == g.shop.Jobs[g.shop.Operations[operation].Job].Last
}

// overrule puts a changeover before all others of a machine.
func (g *generator) overrule(machine *plant.Machine, row plant.Changeover) {
	table := plant.NewChangeovers(len(g.shop.Families), []plant.Changeover{row})
	machine.Changeovers = append([]*plant.Changeovers{table}, machine.Changeovers...)
}

func (g *generator) forbidden() {
	for m := range g.shop.Machines {
		for range g.IntN(len(g.shop.Families) + 1) {
			from, to := g.family(), g.family()
			if from != plant.NoFamily && to != plant.NoFamily {
				g.overrule(&g.shop.Machines[m], plant.Changeover{From: from, To: to, Duration: plant.Forbidden})
			}
		}
	}
}

func (g *generator) wildcards() {
	for m := range g.shop.Machines {
		row := plant.Changeover{From: g.family(), To: plant.AnyFamily, Duration: g.Int64N(g.longest + 1)}
		if row.From == plant.NoFamily {
			row.From = plant.AnyFamily
		}
		if g.IntN(2) == 0 {
			row.From, row.To = row.To, row.From
		}
		if len(g.shop.Families) > 0 {
			g.overrule(&g.shop.Machines[m], row)
		}
	}
}

func (g *generator) unlimited() {
	number := g.IntN(len(g.shop.Machines))
	g.shop.Machines[number].Unlimited, g.shop.Machines[number].Changeovers = true, nil
	g.eachMode(func(_ int, mode *plant.Mode) {
		if int(mode.Machine) == number {
			mode.Setup = 0
		}
	})
}

// ovens makes some machines work in loads. Their work has few families, so that it can often share one.
func (g *generator) ovens() {
	sure := g.IntN(len(g.shop.Machines))
	for m := range g.shop.Machines {
		if !g.shop.Machines[m].Unlimited && (m == sure || g.IntN(3) == 0) {
			g.shop.Machines[m].LoadLimit = 2 + g.Int64N(4)
		}
	}
	usual := g.family()
	g.eachMode(func(_ int, mode *plant.Mode) {
		limit := g.shop.Machines[mode.Machine].LoadLimit
		if limit == 0 {
			return
		}
		ownTerms(mode).Size = min(g.Int64N(4), limit)
		if g.IntN(2) == 0 {
			mode.Family = usual
		}
	})
}

// settle leaves an operation one of its modes.
func (g *generator) settle(number int) *plant.Mode {
	operation := &g.shop.Operations[number]
	operation.Modes = []plant.Mode{operation.Modes[g.IntN(len(operation.Modes))]}
	return &operation.Modes[0]
}

func (g *generator) running() {
	for number := range g.shop.Jobs {
		job := &g.shop.Jobs[number]
		for operation := job.First; operation <= job.Last && g.IntN(3) == 0; operation++ {
			job.Running, job.After = true, nil
			g.shop.Operations[operation].Running = true
			g.settle(operation).Setup = 0
		}
	}
}

// frozen freezes the first steps of some jobs that wait for no other.
func (g *generator) frozen() {
	for _, number := range g.Perm(len(g.shop.Jobs)) {
		job := &g.shop.Jobs[number]
		for operation := job.First; operation <= job.Last && job.After == nil && g.IntN(5) < 2; operation++ {
			machine := &g.shop.Machines[g.settle(operation).Machine]
			if !g.shop.Operations[operation].Running && !machine.Unlimited {
				machine.Frozen = append(machine.Frozen, operation)
			}
		}
	}
}

func (g *generator) stepReleases() {
	g.eachMode(func(operation int, mode *plant.Mode) {
		if !g.shop.Operations[operation].Running && g.IntN(3) == 0 {
			ownTerms(mode).Release = g.Int64N(g.span/2 + 2)
		}
	})
}

func (g *generator) maxWaits() {
	g.eachMode(func(operation int, mode *plant.Mode) {
		if !g.isLast(operation) && g.IntN(3) > 0 {
			ownTerms(mode).MaxWait = mode.Wait + g.Int64N(2)*g.Int64N(g.longest)
		}
	})
}

func (g *generator) overlaps() {
	row := int32(0)
	g.eachMode(func(_ int, mode *plant.Mode) {
		mode.Row = row
		row++
	})
	lot := func(mode *plant.Mode) int64 { return min(1+g.Int64N(g.longest/2+1), mode.Work) }
	g.eachMode(func(operation int, mode *plant.Mode) {
		if g.isLast(operation) || g.IntN(4) == 0 {
			return
		}
		overlap := &plant.Overlap{FirstLot: lot(mode)}
		for _, next := range g.shop.Operations[operation+1].Modes {
			overlap.LastLots = append(overlap.LastLots, plant.LastLot{Row: next.Row, Work: lot(&next)})
		}
		ownTerms(mode).Overlap = overlap
	})
}

// materials has receipts make up what jobs do not make; now and then, not quite.
func (g *generator) materials() {
	for number := range int32(1 + g.IntN(2)) {
		var lacking int64
		for i := range g.shop.Operations {
			operation := &g.shop.Operations[i]
			if !operation.Running && g.IntN(5) < 2 {
				taken := plant.Portion{Material: number, Amount: 1 + g.Int64N(3)}
				operation.Takes = append(operation.Takes, taken)
				lacking += taken.Amount
			}
		}
		for i := range g.shop.Jobs {
			if job := &g.shop.Jobs[i]; job.Makes == nil && g.IntN(4) == 0 {
				job.Makes = &plant.Portion{Material: number, Amount: 1 + g.Int64N(3)}
				lacking -= job.Makes.Amount * g.Int64N(2)
			}
		}
		material := plant.Material{Name: fmt.Sprint("M", number)}
		for at := g.Int64N(3) - 1; lacking > 0 && g.IntN(40) > 0; at += g.Int64N(g.span/3 + 2) {
			receipt := plant.Receipt{At: at, Amount: 1 + g.Int64N(lacking+1), Row: len(material.Receipts)}
			material.Receipts = append(material.Receipts, receipt)
			lacking -= receipt.Amount
		}
		g.shop.Materials = append(g.shop.Materials, material)
	}
}

func (g *generator) earliness() {
	for i := range g.shop.Jobs {
		if job := &g.shop.Jobs[i]; job.Due != plant.Never && g.IntN(4) > 0 {
			job.EarlyRate, job.EarlyBefore = 1+g.Int64N(4), job.Due-g.Int64N(2)
		}
	}
}

func (g *generator) setupCost() {
	if g.shop.Features().Has(plant.Setups) {
		g.shop.Rates.Setup = 1 + g.Int64N(4)
	}
}

// moveCost seats most operations, mostly on a machine that can run them.
func (g *generator) moveCost() {
	former := &plant.Former{Seats: slices.Repeat([]plant.Seat{plant.NoSeat}, len(g.shop.Operations))}
	for place, operation := range g.Perm(len(former.Seats)) {
		modes := g.shop.Operations[operation].Modes
		seat := plant.Seat{Machine: modes[g.IntN(len(modes))].Machine, Place: int32(place)}
		if g.IntN(8) == 0 {
			seat.Machine = int32(g.IntN(len(g.shop.Machines)+1)) - 1
		}
		if place == 0 || g.IntN(6) > 0 {
			former.Seats[operation] = seat
			former.Count++
		}
	}
	g.shop.Former, g.shop.Rates.Move = former, 1+g.Int64N(2*g.longest)
}
