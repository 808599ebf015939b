package plant

import (
	"math/bits"
	"strings"
)

// Features is a set of the rules that a shop makes use of. Each method, bound and proof lists those that it is tested
// with, and is used on no shop that has another. So a new feature switches them all off until they are vouched for.
type Features uint64

// The features. Releases, waits and `after` are none, as everything handles them.
const (
	MinimiseTardiness Features = 1 << iota
	MinimiseMakespan
	MinimiseLateJobs
	MinimiseLateness
	MinimiseFlowTime

	Routes       // a job has several operations
	Alternatives // an operation has a choice of machines
	Calendars    // a machine is sometimes closed
	Setups
	Deadlines
	Pins
	Frozen

	Resources // an operation needs people or tools
	Mounted
	Unlimited
	Running
	StepReleases
	Materials
	Loads
	Overlaps
	MaxWaits
	ForbiddenChanges
	Wildcards // changeovers from or to any family, among too many families to list each pair
	EarlinessCost
	SetupCost
	MoveCost

	unlisted // an objective that is missing above, which nothing handles
)

// Sets of features.
const (
	Sums     = MinimiseTardiness | MinimiseLateJobs | MinimiseFlowTime // objectives that add up the jobs' costs
	Maxima   = MinimiseMakespan | MinimiseLateness                     // objectives that take the greatest
	Ordinary = Sums | Maxima | Routes | Alternatives | Calendars | Setups | Deadlines | Pins

	// Sequenced is the shops whose times follow from each machine's order, and that [Shop.Decode] can time: starting
	// everything as early as it can is best, and operations meet only on machines.
	Sequenced = Ordinary | Frozen

	AddedCosts = EarlinessCost | SetupCost | MoveCost
	// Floor is the rules beyond [Sequenced].
	Floor = Resources | Mounted | Unlimited | Running | StepReleases | Materials | Loads | Overlaps | MaxWaits |
		ForbiddenChanges | Wildcards | AddedCosts
)

var featureNames = [...]string{
	"weighted tardiness", "makespan", "late jobs", "maximum lateness", "flow time",
	"routes", "a choice of machines", "working time", "setups", "deadlines", "pins", "frozen work",
	"people or tools", "mounted tools", "unlimited machines", "running work", "releases of steps", "materials", "loads",
	"overlap", "longest waits", "forbidden changes", "changeovers from or to any of very many families",
	"a cost for earliness", "a cost for setups", "a cost for moves",
	"an unknown objective",
}

var objectiveFeatures = map[Objective]Features{
	WeightedTardiness: MinimiseTardiness,
	Makespan:          MinimiseMakespan,
	LateJobs:          MinimiseLateJobs,
	MaxLateness:       MinimiseLateness,
	FlowTime:          MinimiseFlowTime,
}

// Has reports whether the set holds any of these.
func (f Features) Has(these Features) bool { return f&these != 0 }

// Within reports whether the set holds nothing but these.
func (f Features) Within(these Features) bool { return f&^these == 0 }

// Each lists the features of the set, one at a time.
func (f Features) Each() (single []Features) {
	for ; f != 0; f &= f - 1 {
		single = append(single, f&-f)
	}
	return single
}

func (f Features) String() string {
	var names []string
	for _, feature := range f.Each() {
		names = append(names, featureNames[bits.TrailingZeros64(uint64(feature))])
	}
	return strings.Join(names, ", ")
}

// add puts a feature in the set if the shop uses it.
func (f *Features) add(feature Features, used bool) {
	if used {
		*f |= feature
	}
}

// Features works out which rules the shop makes use of. O(n).
func (s *Shop) Features() Features {
	features, listed := objectiveFeatures[s.Objective]
	features.add(unlisted, !listed)
	features.add(Routes, len(s.Operations) > len(s.Jobs))
	for i := range s.Jobs {
		features.add(Deadlines, s.Jobs[i].Deadline != Never)
		features.add(Running, s.Jobs[i].Running)
		features.add(EarlinessCost, s.Jobs[i].EarlyRate > 0)
	}
	features.add(SetupCost, s.Rates.Setup > 0)
	features.add(MoveCost, s.Former != nil)
	for i := range s.Machines {
		features |= s.Machines[i].features()
	}
	for _, operation := range s.Operations {
		features.add(Alternatives, len(operation.Modes) > 1)
		features.add(Running, operation.Running)
		features.add(Materials, len(operation.Takes) > 0)
		for i := range operation.Modes {
			features |= operation.Modes[i].features()
		}
	}
	for i := range s.Resources {
		features.add(Mounted, s.Resources[i].Mounted && features.Has(Resources))
	}
	return features
}

func (m *Machine) features() (features Features) {
	features.add(Calendars, m.Calendar != nil)
	features.add(Setups, len(m.Changeovers) > 0)
	features.add(Frozen, len(m.Frozen) > 0)
	features.add(Unlimited, m.Unlimited)
	features.add(Loads, m.LoadLimit > 0)
	for _, table := range m.Changeovers {
		features |= table.features
	}
	return features
}

func (m *Mode) features() (features Features) {
	features.add(Setups, m.Setup > 0)
	features.add(Pins, m.Pinned != Never)
	if terms := m.Extra; terms != nil {
		features.add(Resources, len(terms.Needs) > 0)
		features.add(StepReleases, terms.Release != -Never)
		features.add(Overlaps, terms.Overlap != nil)
		features.add(MaxWaits, terms.MaxWait != Never)
	}
	return features
}
