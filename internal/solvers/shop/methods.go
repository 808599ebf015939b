package shop

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/pack"
)

// method is one way to find plans or bounds.
type method struct {
	name string
	// handles is the features that it is tested with. It takes no part in a shop that has another.
	handles plant.Features
	// builds names the methods above it whose work it needs.
	builds []string
	// join does what the method can do at once, and returns its claims on the rest of the effort.
	join func(*team) []search.Method
}

// methods is the one table that chooses what works on a shop. They join in this order.
// Frozen work is not listed for the methods that see it as pins: see [incumbent.Thaw].
var methods = []method{
	{"hand-over", plant.Sums | plant.Alternatives | plant.Calendars | plant.Setups, nil, (*team).handOver},
	{"dispatch", plant.Ordinary, nil, (*team).dispatch},
	{"shortages", everything, nil, (*team).shortages},
	{"list dispatch", everything, nil, onFloor((*team).dispatchLists)},
	{"first bound", everything, nil, (*team).firstBound},
	{"windows", plant.Ordinary &^ plant.Sums, []string{"first bound"}, (*team).windows},
	{"tuned dispatch", plant.Ordinary, []string{"dispatch"}, (*team).tuneDispatch},
	// Its heads and tails are exact only where time is all alike, and nothing must be done by a time.
	{"tabu", plant.Maxima | plant.Routes | plant.Alternatives | plant.Setups, []string{"dispatch"}, (*team).tabu},
	{"anneal", plant.Ordinary, []string{"dispatch", "first bound"}, (*team).anneal},
	{"justification", pack.Handles, nil, onFloor((*team).pack)},
	{"list search", everything, []string{"list dispatch"}, onFloor(unlessPacked((*team).searchLists))},
	{"early-late", plant.MinimiseTardiness | plant.EarlinessCost, []string{"list dispatch"}, (*team).annealEarlyLate},
	{"neighbourhoods", plant.Ordinary, []string{"dispatch"}, (*team).neighbourhoods},
	{"floor neighbourhoods", everything, []string{"list dispatch"}, onFloor((*team).revise)},
	{"targets", plant.Ordinary &^ (plant.Sums | plant.Setups), []string{"dispatch", "first bound"}, (*team).targets},
	{"bounds", everything, []string{"first bound"}, (*team).raiseBounds},
	{"exact", everything, nil, (*team).exact},
}

// everything is the features with which the general methods are tested. Each is listed, so that one that is added to
// [plant.Floor] is not among them.
const everything = plant.Sequenced | plant.Resources | plant.Mounted | plant.Unlimited | plant.Running |
	plant.StepReleases | plant.Materials | plant.Loads | plant.Overlaps | plant.MaxWaits | plant.ForbiddenChanges |
	plant.Wildcards | plant.EarlinessCost | plant.SetupCost | plant.MoveCost

// onFloor has a general method leave a shop to the quicker ones, unless it has a rule of the floor.
func onFloor(join func(*team) []search.Method) func(*team) []search.Method {
	return func(t *team) []search.Method {
		if !t.features.Has(plant.Floor) {
			return nil
		}
		return join(t)
	}
}

// suits reports whether the method may work on a shop with these features.
func (m *method) suits(features plant.Features) bool { return features.Within(m.handles) }
