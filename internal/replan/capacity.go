package replan

import (
	"cmp"
	"math/big"
	"slices"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/replan/byhand"
)

// Change is a shop with more capacity.
type Change struct {
	Words    string // what was changed, in lower case
	Instance *model.Instance
	Retimed  *big.Rat // what the old plan's machines and orders cost in it; nil where that is not known
	Waiting  int      // for a shift: how many operations of late jobs stand at its machines then
}

// Group lists the machines of a machine's group, and names it. A machine without one is alone.
func Group(in *model.Instance, machine int) (name string, machines []int) {
	name = in.Machines.Text("group", machine)
	if name == "" {
		return in.Machines.ID(machine), []int{machine}
	}
	for other := range in.Machines.Len {
		if in.Machines.Text("group", other) == name {
			machines = append(machines, other)
		}
	}
	return name, machines
}

// AnotherMachine adds a twin of a machine: of its group, with its work, shifts and setups, and free from the start.
// It has none of the downtime that names the machine alone.
func AnotherMachine(in *model.Instance, machine int) (*Change, error) {
	document, err := asShop(in)
	if err != nil {
		return nil, err
	}
	name, _ := Group(in, machine)
	original, twin := in.Machines.ID(machine), name+" (new)"
	for taken := in.Machines.Index(); taken[twin] > 0 || twin == in.Machines.ID(0); {
		twin += "+"
	}
	machines := rows(document, model.Machines)
	row := with(machines[machine], object{"id": twin})
	delete(row, "start")
	delete(row, "family")
	document[string(model.Machines)] = append(machines, row)
	for _, section := range []model.Section{model.Jobs, model.Operations, model.Setups, model.Shifts, model.Needs} {
		for _, row := range rows(document, section) {
			names := namesIn(row["machine"])
			if slices.Contains(names, original) {
				row["machine"] = append(names, twin)
			}
		}
	}
	changed, err := instanceOf(document)
	words := "one more " + name
	if name != original {
		words += ", like " + original
	}
	return &Change{Words: words, Instance: changed}, err
}

// best is the change with which a plan, as it is, costs least; nil if there is none.
func best(plan model.Scheduled, changes []*Change) (least *Change) {
	retimer := byhand.NewRetimer(plan)
	for _, change := range changes {
		_, cost := retimer.In(change.Instance)
		if cost != decimal.None {
			change.Retimed = Convert(cost, change.Instance, plan.Instance)
		}
		if least == nil || ByRetimed(change, least) < 0 {
			least = change
		}
	}
	return least
}

// ByRetimed orders changes by what the old plan costs with them, the least first; and then by the work that waits.
func ByRetimed(a, b *Change) int {
	switch {
	case a.Retimed != nil && b.Retimed != nil:
		return cmp.Or(a.Retimed.Cmp(b.Retimed), b.Waiting-a.Waiting)
	case a.Retimed != nil:
		return -1
	case b.Retimed != nil:
		return 1
	}
	return 0
}

const dayFormat, clockFormat = "Mon 02 Jan ", "15:04"

// When words the stretch's time.
func (o Overtime) When() string {
	until := o.To.Format(clockFormat)
	switch {
	case o.Length() > 24*time.Hour:
		until = o.To.Format(dayFormat + clockFormat)
	case until == "00:00":
		until = "24:00"
	}
	return o.From.Format(dayFormat+clockFormat) + "–" + until
}

// Who names the machine or the resource.
func (o Overtime) Who() string { return cmp.Or(o.Machine, o.Resource) }
