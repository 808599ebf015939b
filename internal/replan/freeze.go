package replan

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"takt/internal/model"
	"takt/internal/plant"
)

// Freeze returns `in` as a shop in which the operations that the old schedule began before in's start plus a window
// keep their machines and their order, and go first, behind only what is running. Those that cannot are released, with
// a caution. The window is a duration such as 8h, or a number in in's unit. It keeps to about a quarter of the new
// solve's time limit (0: none).
func Freeze(
	ctx context.Context,
	old model.Scheduled,
	in *model.Instance,
	window string,
	limit time.Duration,
) (*model.Instance, error) {
	end, err := windowEnd(old.Instance, in, window)
	if err != nil {
		return nil, err
	}
	f := &freezer{old: old}
	if f.document, err = asShop(in); err != nil {
		return nil, err
	} else if err := checkShoplike(old.Instance); err != nil {
		return nil, err
	}
	delete(f.document, string(model.Frozen))
	if f.open, err = instanceOf(f.document); err != nil {
		return nil, err
	}
	f.collect(resultTime(old.Instance, end))
	kept := f.supplied(f.closed(f.begun), resultTime(f.open, end))
	kept, err = f.feasible(ctx, kept, limit/4)
	if err != nil {
		return nil, err
	}
	f.document["cautions"] = append(
		[]string{},
		slices.Concat(f.open.Cautions, f.releases(), f.stoppages(kept, resultTime(f.open, end)))...)
	return f.with(kept)
}

// freezer decides what stays frozen.
type freezer struct {
	old      model.Scheduled
	document object
	open     *model.Instance // the document, with nothing frozen
	begun    []*begun        // in the order of their starts
	byNumber map[int]*begun
}

// begun is an operation that is still open and not running, and that the old schedule began in time.
type begun struct {
	operation, machine int
	start, finish      int64  // in the old schedule
	previous           *begun // on its machine
	released           string // why
}

func (f *freezer) collect(cutoff *big.Rat) {
	match, machines := model.Match(f.old.Instance, f.open), f.open.Machines.Index()
	f.byNumber = make(map[int]*begun)
	for _, lane := range f.old.Schedule.Lanes {
		var previous *begun
		for _, o := range lane.Operations {
			b := &begun{
				operation: match[f.old.Instance.OperationOf(o)],
				start:     o.Start,
				finish:    o.Finish,
				previous:  previous,
			}
			inTime := f.old.Schedule.Tick.Of(o.Start).Rat().Cmp(cutoff) < 0
			if !inTime || b.operation < 0 || f.open.Shop.Operations[b.operation].Running {
				continue
			}
			var known bool
			if b.machine, known = machines[lane.Machine]; !known {
				b.released = "the machine " + model.Quote(lane.Machine) + " is gone"
			} else if f.open.Shop.Operations[b.operation].On(b.machine) == nil {
				b.released = "the machine " + model.Quote(lane.Machine) + " is no longer a choice"
			} else if f.open.Shop.Machines[b.machine].Unlimited {
				b.previous = nil
			}
			f.begun, f.byNumber[b.operation], previous = append(f.begun, b), b, b
		}
	}
	slices.SortStableFunc(f.begun, func(a, b *begun) int { return cmp.Compare(a.start, b.start) })
}

// closed releases whatever would wait for work that is not frozen, or for itself, and lists the rest in an order in
// which it can run.
func (f *freezer) closed(candidates []*begun) (kept []*begun) {
	const (
		entered = 1 + iota
		left
	)
	state := make(map[*begun]int)
	var visit func(b *begun)
	visit = func(b *begun) {
		if b == nil || state[b] != 0 {
			return
		}
		state[b] = entered
		if visit(b.previous); state[b.previous] == entered {
			b.released = cmp.Or(b.released, "its order on the machine now contradicts the routes")
		}
		for operation := range f.open.Shop.Predecessors(b.operation) {
			if f.open.Shop.Operations[operation].Running {
				continue
			}
			before := f.byNumber[operation]
			if visit(before); before == nil || before.released != "" || state[before] == entered {
				b.released = cmp.Or(b.released, "work that is not frozen must come first")
			}
		}
		if state[b] = left; b.released == "" {
			kept = append(kept, b)
		}
	}
	for _, b := range candidates {
		visit(b)
	}
	return kept
}

// supplied releases the work that would hold its machine up beyond the window, as its step is released or its material
// comes only later.
func (f *freezer) supplied(kept []*begun, end *big.Rat) []*begun {
	shop := f.open.Shop
	later := func(ticks int64) bool { return f.open.Tick.Of(ticks).Rat().Cmp(end) > 0 }
	stock := make([]int64, len(shop.Materials))
	for number, material := range shop.Materials {
		for _, receipt := range material.Receipts {
			if !later(receipt.At) {
				stock[number] += receipt.Amount
			}
		}
	}
	finish := func(operation int) {
		if job := &shop.Jobs[shop.Operations[operation].Job]; job.Last == operation && job.Makes != nil {
			stock[job.Makes.Material] += job.Makes.Amount
		}
	}
	for operation := range shop.Operations {
		if shop.Operations[operation].Running {
			finish(operation)
		}
	}
	for _, b := range kept {
		operation := &shop.Operations[b.operation]
		release := operation.On(b.machine).Terms().Release
		lacking := slices.IndexFunc(operation.Takes, func(p plant.Portion) bool { return stock[p.Material] < p.Amount })
		switch {
		case release != -plant.Never && later(release):
			b.released = "the step is released only after the frozen time"
		case lacking >= 0:
			name := shop.Materials[operation.Takes[lacking].Material].Name
			b.released = "there is not enough " + model.Quote(name) + " within the frozen time"
		default:
			for _, taken := range operation.Takes {
				stock[taken.Material] -= taken.Amount
			}
			finish(b.operation)
		}
	}
	return f.closed(kept)
}

// with is the instance in which these operations are frozen.
func (f *freezer) with(kept []*begun) (*model.Instance, error) {
	frozen := make([]object, len(kept))
	for i, b := range kept {
		frozen[i] = object{
			"job":     f.open.Jobs.ID(f.open.Shop.Operations[b.operation].Job),
			"stage":   f.open.Shop.Stage(b.operation),
			"machine": f.open.Machines.ID(b.machine),
		}
	}
	f.document[string(model.Frozen)] = frozen
	return instanceOf(f.document)
}

// stoppages names the machines whose frozen work cannot even begin within the window.
func (f *freezer) stoppages(kept []*begun, end *big.Rat) (cautions []string) {
	seen := make(map[int]bool)
	for _, b := range kept {
		m := &f.open.Shop.Machines[b.machine]
		if opens := m.Calendar.Opens(
			m.Start,
		); !seen[b.machine] && opens > m.Start && f.open.Tick.Of(opens).Rat().Cmp(end) >= 0 &&
			f.hasChoice(b) {
			seen[b.machine] = true
			cautions = append(
				cautions,
				fmt.Sprintf(
					"the machine %s does not work in the frozen time, yet %s stays on it; to free it, name only other machines for it",
					model.Quote(f.open.Machines.ID(b.machine)),
					f.open.Describe(b.operation),
				),
			)
		}
	}
	return cautions
}

// hasChoice reports whether another machine for the operation is at work sooner than its own.
func (f *freezer) hasChoice(b *begun) bool {
	opens := func(machine int) int64 { m := &f.open.Shop.Machines[machine]; return m.Calendar.Opens(m.Start) }
	return slices.ContainsFunc(
		f.open.Shop.Operations[b.operation].Modes,
		func(mode plant.Mode) bool { return opens(int(mode.Machine)) < opens(b.machine) },
	)
}

// releases has a sentence for each reason for which operations were released.
func (f *freezer) releases() (cautions []string) {
	const most = 5
	var reasons []string
	names := make(map[string][]string)
	for _, b := range f.begun {
		if b.released == "" {
			continue
		} else if names[b.released] == nil {
			reasons = append(reasons, b.released)
		}
		names[b.released] = append(names[b.released], f.open.Describe(b.operation))
	}
	for _, reason := range reasons {
		list := names[reason]
		if len(list) > most {
			list = append(list[:most], fmt.Sprintf("and %d more", len(list)-most))
		}
		cautions = append(
			cautions,
			fmt.Sprintf("released from the freeze, as %s: %s", reason, strings.Join(list, ", ")),
		)
	}
	return cautions
}
