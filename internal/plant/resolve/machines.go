package resolve

import (
	"slices"
	"strings"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

func (r *Resolver) family(name string) int32 {
	if name == "" {
		return plant.NoFamily
	}
	family, ok := r.families[name]
	if !ok {
		family = int32(len(r.families))
		r.families[name], r.in.Shop.Families = family, append(r.in.Shop.Families, name)
	}
	return family
}

// addMachines also checks every name that a table has for a machine.
func (r *Resolver) addMachines() {
	table := &r.in.Machines
	r.members = make(map[string][]int32)
	for m, start := range table.Ticks("start") {
		machine := plant.Machine{Start: start, Family: r.family(table.Text("family", m)), Unlimited: table.Flag("unlimited", m)}
		r.in.Shop.Machines = append(r.in.Shop.Machines, machine)
		r.all = append(r.all, int32(m))
		for _, label := range r.labels(m) {
			r.members[label] = append(r.members[label], int32(m))
		}
	}
	for _, section := range r.in.Spec.Sections() {
		for _, field := range r.in.Spec.Fields(section) {
			if field.Refers == model.Machines {
				r.checkMachineNames(section, field.Name)
			}
		}
	}
}

func (r *Resolver) checkMachineNames(section model.Section, field string) {
	table := r.in.Table(section)
	if !table.AnyGiven(field) {
		return
	}
	for row := 0; row < table.Len && !r.Full(); row++ {
		names := table.Names(field, row)
		if len(names) > 0 && section != model.Needs && table.Given("resource", row) {
			r.FailCell(section, row, field, `stands beside "resource"`, "give the machine and the resource a row each")
		}
		if table.Given(field, row) && len(names) == 0 {
			r.FailCell(section, row, field, "names no machine", "name one, or leave it out to mean all")
		}
		for _, name := range names {
			if r.members[name] == nil {
				r.Fail(model.Fault{Section: section, Row: row, Field: field, Value: name, Reason: "is not a machine or a group",
					Hint: "add it to the machines, or use one of " + some(r.in.Machines.Len, r.in.Machines.ID)})
			}
		}
	}
}

// labels are the names by which a row can mean the machine: its id, then its group.
func (r *Resolver) labels(machine int) []string {
	id, group := r.in.Machines.ID(machine), r.in.Machines.Text("group", machine)
	if group == "" || group == id {
		return []string{id}
	}
	return []string{id, group}
}

// some quotes the first few of n names.
func some(n int, name func(int) string) string {
	const most = 8
	var names []string
	for i := range min(n, most) {
		names = append(names, model.Quote(name(i)))
	}
	if n > most {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// machinesOf is the machines that a row names, rising.
func (r *Resolver) machinesOf(table *model.Table, row int) []int32 {
	names := table.Names("machine", row)
	switch len(names) {
	case 0:
		return r.all
	case 1:
		return r.members[names[0]]
	}
	key := tableRow{table, row}
	if r.listed[key] != nil {
		return r.listed[key]
	}
	var machines []int32
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		machines = append(machines, r.members[name]...)
	}
	slices.Sort(machines)
	machines = slices.Compact(machines)
	if table.Given("item", row) { // every job of the item asks again
		r.listed[key] = machines
	}
	return machines
}

type tableRow struct {
	table *model.Table
	row   int
}

// cautionIdle names machines that only a setup, a shift or downtime speaks of. They are likely to be misspelt.
func (r *Resolver) cautionIdle() {
	used := make([]bool, r.in.Machines.Len)
	for _, table := range []*model.Table{&r.in.Jobs, r.in.Table(model.Operations)} {
		for row := range table.Len {
			for _, name := range table.Names("machine", row) {
				used[r.members[name][0]] = true
			}
		}
	}
	if m := slices.Index(used, false); m >= 0 && slices.Contains(used, true) {
		r.Caution("no operation names the machine %s, which the setups, shifts or downtime speak of", model.Quote(r.in.Machines.ID(m)))
	}
}

// addSizes settles the unit of loads' sizes, and gives each machine that works in loads its limit.
func (r *Resolver) addSizes() {
	table := &r.in.Machines
	if !table.AnyGiven("load_limit") {
		return
	}
	sizes := []decimal.Number{one}
	collect := func(table *model.Table, field string) {
		for row := range table.Len {
			sizes = append(sizes, table.Number(field, row))
		}
	}
	collect(table, "load_limit")
	collect(&r.in.Jobs, "quantity")
	collect(&r.in.Jobs, "load_size")
	collect(r.in.Table(model.Operations), "load_size")
	r.in.SizeTick = r.commonScale(sizes)
	for m := range r.in.Shop.Machines {
		machine := &r.in.Shop.Machines[m]
		machine.LoadLimit = r.in.SizeTick.Count(table.Number("load_limit", m))
		if machine.LoadLimit > 0 && machine.Unlimited {
			r.FailCell(model.Machines, m, "load_limit", `stands beside "unlimited"`, "keep one of them")
		}
	}
}
