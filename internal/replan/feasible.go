package replan

import (
	"cmp"
	"context"
	"errors"
	"sort"
	"time"

	"takt/internal/plant"
	"takt/internal/solvers"
)

// obstacles are the rules that frozen work can make it impossible to keep.
const obstacles = limits | plant.Mounted | plant.Materials | plant.MaxWaits | plant.ForbiddenChanges

const limits = plant.Deadlines | plant.Pins

func nameObstacles(features plant.Features) string {
	switch others := features & obstacles &^ limits; {
	case others == 0:
		return "the pins and deadlines"
	case features.Has(limits):
		return "the pins and deadlines, and the rules on " + others.String()
	default:
		return "the rules on " + others.String()
	}
}

// manyFrozen is the number of frozen operations from which each trial takes long.
const manyFrozen = 100

// feasible releases the frozen work that stands in the way of one of the [obstacles]. If the trials for that take
// longer than its patience (0: no limit), it releases just what plainly runs into a pin, with a caution.
func (f *freezer) feasible(ctx context.Context, kept []*begun, patience time.Duration) ([]*begun, error) {
	if !f.open.Shop.Features().Has(obstacles) {
		return kept, nil
	}
	trials := ctx
	if patience > 0 {
		var cancel context.CancelFunc
		trials, cancel = context.WithTimeout(ctx, patience)
		defer cancel()
	}
	kept, err := f.bisect(trials, kept)
	if ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded) {
		return kept, err
	}
	f.open.Cautions = append(f.open.Cautions, "the time limit was too short to try the frozen work against "+
		nameObstacles(f.open.Shop.Features())+"; if no plan is found, give more time, or freeze less")
	return f.clearPins(kept), nil
}

// bisect releases again and again the first operation with which a short search finds no plan. If it finds none with
// nothing frozen either, the freeze is not shown to be at fault, and stays. With an error it returns what is left so
// far.
func (f *freezer) bisect(ctx context.Context, kept []*begun) (_ []*begun, err error) {
	const rounds = 8 // after which all that follows the operation is released with it
	// After a failure everything counts as solvable, so that nothing more is released.
	solvable := func(kept []*begun) bool {
		if err != nil {
			return true
		}
		found, failure := f.try(ctx, kept)
		err = cmp.Or(failure, ctx.Err())
		return found || err != nil
	}
	if solvable(kept) || !solvable(nil) {
		return kept, err
	}
	if len(kept) >= manyFrozen {
		kept = f.clearPins(kept)
		if solvable(kept) {
			return kept, err
		}
	}
	for round, good := 1, 0; ; round++ {
		good += sort.Search(len(kept)-good-1, func(i int) bool { return !solvable(kept[:good+i+1]) })
		if err != nil {
			return kept, err
		}
		last := good
		if round == rounds {
			last = len(kept) - 1
		}
		for _, b := range kept[good : last+1] {
			b.released = "no plan was found that also keeps " + nameObstacles(f.open.Shop.Features())
		}
		kept = f.closed(kept)
		if len(kept) <= good || solvable(kept) {
			return kept, err
		}
	}
}

// try reports whether a short, repeatable search finds a plan in which these operations are frozen.
func (f *freezer) try(ctx context.Context, kept []*begun) (found bool, _ error) {
	in, err := f.with(kept)
	if err != nil {
		return false, err
	}
	schedule, err := solvers.Load(in).Mend(ctx, f.old.Schedule.Plan(f.old.Instance, in))
	return schedule != nil, err
}

// clearPins releases what the old plan has on a machine when a pinned operation needs it, or later. Frozen work goes
// first, so there it would hold the pin up. O(n).
func (f *freezer) clearPins(kept []*begun) []*begun {
	shop := f.open.Shop
	firstPin := make(map[int]*plant.Mode) // by machine
	for number, operation := range shop.Operations {
		mode, b := &operation.Modes[0], f.byNumber[number]
		machine := int(mode.Machine)
		if mode.Pinned == plant.Never || len(operation.Modes) > 1 || b != nil && b.released == "" {
			continue
		}
		if firstPin[machine] == nil || mode.Pinned < firstPin[machine].Pinned {
			firstPin[machine] = mode
		}
	}
	for _, b := range kept {
		pin, machine := firstPin[b.machine], &shop.Machines[b.machine]
		if pin == nil || machine.Unlimited || shop.Operations[b.operation].Running {
			continue
		}
		setup := machine.Setup(shop.Operations[b.operation].On(b.machine).Family, pin)
		if setup == plant.Forbidden { // other work must come between
			setup = 0
		}
		needed := resultTime(f.old.Instance, secondsOf(f.open, pin.Pinned-setup))
		if f.old.Schedule.Tick.Of(b.finish).Rat().Cmp(needed) > 0 {
			b.released = "a pinned operation needs its machine first"
		}
	}
	return f.closed(kept)
}
