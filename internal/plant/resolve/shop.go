package resolve

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
		r.in.Shop.Machines = append(r.in.Shop.Machines, plant.Machine{Start: start, Family: r.family(table.Text("family", m))})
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
	switch names := table.Names("machine", row); len(names) {
	case 0:
		return r.all
	case 1:
		return r.members[names[0]]
	default:
		var machines []int32
		for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
			machines = append(machines, r.members[name]...)
		}
		slices.Sort(machines)
		return slices.Compact(machines)
	}
}

func (r *Resolver) addJobs() {
	shop, jobs, start := r.in.Shop, &r.in.Jobs, r.in.Top.Ticks("start")[0]
	shop.Jobs = make([]plant.Job, jobs.Len)
	own, routed := r.modeReader(model.Jobs), r.modeReader(model.Operations)
	modes := 0
	for job, route := range r.routes {
		steps, read := [][]int{{job}}, own
		if route != nil {
			steps, read = route.steps, routed
		}
		shop.Jobs[job] = plant.Job{First: len(shop.Operations), Last: len(shop.Operations) + len(steps) - 1, Weight: jobs.Ticks("weight")[job],
			Release: jobs.TicksOr("release", job, start), Due: jobs.TicksOr("due", job, plant.Never), Deadline: jobs.TicksOr("deadline", job, plant.Never)}
		for _, step := range steps {
			operation := plant.Operation{Job: job}
			for _, row := range step {
				before := len(operation.Modes)
				operation.Modes = read(operation.Modes, job, row)
				if modes += len(operation.Modes) - before; modes > model.MaxCells {
					r.Fail(model.Fault{Section: model.Top, Field: "operations", Reason: fmt.Sprintf("is over the limit of %d pairs of an operation and a machine that can run it", model.MaxCells)})
					return
				}
			}
			if len(step) > 1 && !r.sortAlternatives(operation.Modes) {
				return
			}
			shop.Operations = append(shop.Operations, operation)
		}
	}
	if r.in.Machines.Rows == nil && r.in.Machines.IDs != nil {
		r.cautionIdle()
	}
}

// modeReader returns a function that appends a mode for each machine of a row. It takes the batches in the order of
// [Resolver.FindRoutes].
func (r *Resolver) modeReader(section model.Section) func(modes []plant.Mode, job, row int) []plant.Mode {
	table := r.in.Table(section)
	duration, setup, wait := table.Ticks("duration"), table.Ticks("setup"), table.Ticks("wait")
	return func(modes []plant.Mode, job, row int) []plant.Mode {
		mode := plant.Mode{Work: duration[row], Setup: setup[row], Wait: wait[row], Pinned: table.TicksOr("pinned", row, plant.Never),
			Family: r.family(cmp.Or(table.Text("family", row), r.in.Jobs.Text("family", job))), Row: -1,
			Pause: !table.Given("pause", row) || table.Flag("pause", row)}
		if section == model.Operations {
			mode.Row = int32(row)
		}
		if table.Given("each", row) {
			mode.Work += r.ticks(r.batches[0])
			r.batches = r.batches[1:]
		}
		machines := r.machinesOf(table, row)
		modes = slices.Grow(modes, len(machines))
		for _, mode.Machine = range machines {
			modes = append(modes, mode)
		}
		return modes
	}
}

func (r *Resolver) sortAlternatives(modes []plant.Mode) bool {
	slices.SortStableFunc(modes, func(a, b plant.Mode) int { return cmp.Compare(a.Machine, b.Machine) })
	for i, mode := range modes[1:] {
		if mode.Machine == modes[i].Machine {
			r.FailCell(model.Operations, int(mode.Row), "step",
				fmt.Sprintf("is also the step of row %d, and both can run on %s", modes[i].Row+1, model.Quote(r.in.Machines.ID(int(mode.Machine)))),
				"rows of one step are alternatives: give them different machines, or different steps")
			return false
		}
	}
	return true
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

// checkAfter resolves "after", and refuses a cycle in it.
func (r *Resolver) checkAfter() {
	shop := r.in.Shop
	if !r.in.Jobs.AnyGiven("after") {
		return
	}
	index := r.in.Jobs.Index()
	for job := range shop.Jobs {
		j := &shop.Jobs[job]
		for _, name := range r.in.Jobs.Names("after", job) {
			other, ok := index[name]
			if j.After = append(j.After, other); !ok {
				r.Fail(model.Fault{Section: model.Jobs, Row: job, Field: "after", Value: name, Reason: "is not one of the jobs", Hint: "correct it, or remove it if that job is done"})
			}
		}
		slices.Sort(j.After)
		j.After = slices.Compact(j.After)
	}
	ordered := make([]bool, len(shop.Jobs))
	for _, job := range shop.JobOrder() {
		ordered[job] = true
	}
	job := slices.Index(ordered, false)
	if job < 0 || r.Failed() {
		return
	}
	// Each job that was left out comes after another such, so a walk back from one must come round.
	var walk []int
	place := make(map[int]int)
	for place[job] == 0 {
		walk = append(walk, job)
		place[job] = len(walk)
		before := shop.Jobs[job].After
		job = before[slices.IndexFunc(before, func(other int) bool { return !ordered[other] })]
	}
	cycle := slices.Concat(walk[place[job]-1:], []int{job})
	r.Fail(model.Fault{Section: model.Jobs, Row: job, Field: "after", Hint: "remove one of these links",
		Reason: "makes a cycle, in which each job waits for the next: " + some(len(cycle), func(i int) string { return r.in.Jobs.ID(cycle[i]) })})
}
