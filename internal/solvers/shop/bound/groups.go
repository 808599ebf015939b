package bound

import (
	"encoding/binary"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// group is some machines, or some resources, and work that can be done nowhere else.
type group struct {
	machines []int // nil for resources
	members  []member
	tasks    []task

	loadLimit int64            // the greatest, if all its machines work in loads; else 0
	inLoads   map[int]ovenTask // by operation
}

// member is a machine or a resource, which does so much work in each tick of its calendar.
type member struct {
	calendar        *calendar.Calendar
	start, capacity int64
}

// task is the least that an operation asks of a group.
type task struct {
	operation int
	head      int64 // the earliest that it begins; on a machine, with its setup left to the last moment
	work      int64 // on a machine, with its setup
	extra     int64 // what the first operation of its family needs besides
	family    int32
}

// findGroups lists the groups of machines and of resources that have work.
func (r *routes) findGroups() []group {
	groups := r.machineGroups()
	if r.features.Has(plant.Resources) {
		groups = append(groups, r.crewGroups()...)
	}
	groups = slices.DeleteFunc(groups, func(g group) bool { return len(g.tasks) == 0 })
	for i := range groups {
		for _, m := range groups[i].machines {
			groups[i].members = append(groups[i].members, member{r.Machines[m].Calendar, r.Machines[m].Start, 1})
		}
		r.describeLoads(&groups[i])
	}
	return groups
}

// machineGroups makes a group of each set of machines that some operation chooses from, and of each set that such
// choices link together. So an operation is in two at most. O(modes).
func (r *routes) machineGroups() []group {
	groups := make([]group, len(r.Machines))
	for m := range groups {
		groups[m].machines = []int{m}
	}
	linked, known := newPartition(len(r.Machines)), map[string]int{}
	var machines []int
	var key []byte
	for o := range r.Operations {
		t := r.task(o)
		if t.work == 0 && t.extra == 0 && !r.inLoad(&r.Operations[o].Modes[0]) {
			continue
		}
		machines, key = machines[:0], key[:0]
		r.usable(o, func(mode *plant.Mode, _ int) {
			machines = append(machines, int(mode.Machine))
			key = binary.AppendUvarint(key, uint64(mode.Machine))
		})
		at, found := machines[0], len(machines) == 1
		if !found {
			at, found = known[string(key)]
		}
		if !found {
			at, known[string(key)] = len(groups), len(groups)
			groups = append(groups, group{machines: slices.Clone(machines)})
			for _, m := range machines {
				linked.join(machines[0], m)
			}
		}
		groups[at].tasks = append(groups[at].tasks, t)
	}
	wholes := make([]group, len(r.Machines))
	for m := range wholes {
		whole := &wholes[linked.find(m)]
		whole.machines = append(whole.machines, m)
	}
	for i := range groups {
		whole := &wholes[linked.find(groups[i].machines[0])]
		if len(whole.machines) == 1 {
			continue
		}
		whole.tasks = append(whole.tasks, groups[i].tasks...)
		if len(whole.machines) == len(groups[i].machines) {
			groups[i].tasks = nil
		}
	}
	return append(groups, wholes...)
}

// task is the least that an operation asks of its machine.
func (r *routes) task(operation int) task {
	t := task{operation: operation, head: plant.Never, work: plant.Never, extra: plant.Never}
	t.family = r.Operations[operation].Modes[0].Family
	r.usable(operation, func(mode *plant.Mode, number int) {
		setup := r.setups[number]
		t.head = min(t.head, r.calendar(mode).Latest(r.starts[number], setup.always, true))
		t.work = min(t.work, r.portion(mode, mode.Work+setup.always))
		t.extra = min(t.extra, setup.extra)
		if mode.Family != t.family {
			t.extra = 0
		}
	})
	return t
}
