package replan

import (
	"cmp"
	"context"
	"sort"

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

// feasible releases the frozen work that stands in the way of one of the [obstacles]: again and again the first operation
// with which a short search finds no plan, by bisection. If it finds none with nothing frozen either, the freeze is not
// shown to be at fault, and stays.
func (f *freezer) feasible(ctx context.Context, kept []*begun) (_ []*begun, err error) {
	const rounds = 8 // after which all that follows the operation is released with it
	solvable := func(kept []*begun) bool {
		found, failure := f.try(ctx, kept)
		err = cmp.Or(err, failure)
		return found
	}
	if !f.open.Shop.Features().Has(obstacles) || solvable(kept) || !solvable(nil) {
		return kept, err
	}
	for round, good := 1, 0; err == nil; round++ {
		good += sort.Search(len(kept)-good-1, func(i int) bool { return !solvable(kept[:good+i+1]) })
		last := good
		if round == rounds {
			last = len(kept) - 1
		}
		for _, b := range kept[good : last+1] {
			b.released = "no plan was found that also keeps " + nameObstacles(f.open.Shop.Features())
		}
		if kept = f.closed(kept); len(kept) <= good || solvable(kept) {
			break
		}
	}
	return kept, err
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
