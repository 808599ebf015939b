package timeline

import (
	"cmp"
	"slices"

	"takt/internal/model"
)

// Holdup is something of which more would help the plan.
type Holdup struct {
	Kind Kind
	Name string
	Load float64 // the share of its open time that it works; 0 for a material
	// Relief is what the objective falls by in a replay with one more of it, or with the material there from the
	// start. It serves to rank them: a search would gain more.
	Relief int64

	machines  []*Machine
	resources []*Resource
	material  *Material
	pressure  float64 // picks those that are worth a replay
}

// How many are replayed. Each takes O(n), so a large plan has fewer, and a very large one none.
const (
	mostReplays     = 24
	fewestReplays   = 3
	mostReplayedOps = 400_000
)

// Holdups ranks what holds a shop's plan up, the worst first. Neither a load nor a queue tells that: late jobs
// queue longest at the first machine of their route, however little it has to do, when the plan puts them last for
// the sake of another. So each is tried in a [replay]. Those that bring under a fifth of the best are left out,
// and so are those with under half the highest load, unless they save a quarter of the cost.
func (t *Timeline) Holdups() []*Holdup {
	replays := min(mostReplayedOps/max(t.Instance.Operations(), 1), mostReplays)
	if t.Instance.Shop == nil || replays < fewestReplays {
		return nil
	}
	capacities := mostPressed(t.capacities(), replays)
	r := newReplay(t)
	asItIs := r.cost(&Holdup{})
	var holdups []*Holdup
	for _, holdup := range slices.Concat(capacities, mostPressed(t.awaitedMaterials(), replays/4)) {
		holdup.Relief = asItIs - r.cost(holdup)
		// One more of anything lets a few operations jump their queue, which a search could have done without it.
		light := holdup.material == nil && holdup.Load < capacities[0].Load/2
		if holdup.Relief > 0 && (!light || holdup.Relief > max(asItIs, -asItIs)/4) {
			holdups = append(holdups, holdup)
		}
	}
	// A search makes more of the same relief where there is little slack, as queues grow with 1 / (1 - load).
	worth := func(holdup *Holdup) float64 {
		load := holdup.Load
		if holdup.material != nil && len(capacities) > 0 {
			load = capacities[0].Load
		}
		return float64(holdup.Relief) / (1 - min(load, 0.9))
	}
	slices.SortStableFunc(holdups, func(a, b *Holdup) int { return cmp.Compare(worth(b), worth(a)) })
	for i, holdup := range holdups {
		if worth(holdup) < worth(holdups[0])/5 {
			return holdups[:i]
		}
	}
	return holdups
}

func mostPressed(holdups []*Holdup, most int) []*Holdup {
	slices.SortStableFunc(holdups, func(a, b *Holdup) int { return cmp.Compare(b.pressure, a.pressure) })
	return holdups[:min(len(holdups), most)]
}

// capacities has an entry for each group of machines or of resources, and for each that is in none.
func (t *Timeline) capacities() (holdups []*Holdup) {
	type key struct {
		kind Kind
		name string
	}
	whole := t.Whole()
	byName := make(map[key]*Holdup)
	loads := make(map[*Holdup]*Series)
	join := func(kind Kind, name string, load *Series) *Holdup {
		holdup := byName[key{kind, name}]
		if holdup == nil {
			holdup = &Holdup{Kind: kind, Name: name}
			byName[key{kind, name}], loads[holdup] = holdup, whole.series(kind, name)
			holdups = append(holdups, holdup)
		}
		loads[holdup].add(load)
		holdup.Load = loads[holdup].Share()
		holdup.pressure = holdup.Load
		return holdup
	}
	for i := range t.Machines {
		m, kind := &t.Machines[i], KindGroup
		if m.Group == "" {
			kind = KindMachine
		}
		if !m.Unlimited {
			holdup := join(kind, cmp.Or(m.Group, m.Name), m.load(whole))
			holdup.machines = append(holdup.machines, m)
		}
	}
	for i := range t.Resources {
		r := &t.Resources[i]
		names := t.Instance.Table(model.Resources).Names("group", r.Row)
		if len(names) == 0 {
			names = []string{r.Crew}
		}
		load := t.resourceLoad(r, whole)
		for _, name := range names {
			holdup := join(KindResource, name, load)
			holdup.resources = append(holdup.resources, r)
		}
	}
	return holdups
}

func (t *Timeline) awaitedMaterials() (holdups []*Holdup) {
	for i := range t.Materials {
		holdup := &Holdup{Kind: KindMaterial, Name: t.Materials[i].Name, material: &t.Materials[i]}
		for _, taken := range holdup.material.Movements {
			if taken.Awaited != nil && taken.Awaited.Receipt != nil {
				holdup.pressure += float64(max(taken.Enough-taken.Taker.Ready, 0))
			}
		}
		if holdup.pressure > 0 {
			holdups = append(holdups, holdup)
		}
	}
	return holdups
}
