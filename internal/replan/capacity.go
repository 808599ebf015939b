package replan

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"time"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/replan/byhand"
)

// Change is a shop with more capacity.
type Change struct {
	Words    string // what was changed, in lower case
	Instance *model.Instance
	Retimed  *big.Rat // what the old plan's machines and orders cost in it; nil where that is not known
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

// Saturday opens a machine's group for a shift of up to eight hours: on the better of the first two Saturdays of
// the plan on which it is closed. It is nil if there is none.
func Saturday(plan model.Scheduled, machine int) (*Change, error) {
	const longest = 8 * time.Hour
	var shifts []Overtime
	for _, b := range breaksOf(plan, machine) {
		for day := b.From; day.Before(b.To) && len(shifts) < 2; day = day.AddDate(0, 0, 1) {
			from := time.Date(day.Year(), day.Month(), day.Day(), b.To.Hour(), b.To.Minute(), 0, 0, day.Location())
			if to := from.Add(longest); day.Weekday() == time.Saturday && from.After(b.From) && to.Before(b.To) {
				shifts = append(shifts, Overtime{From: from, To: to})
			}
		}
	}
	return bestShift(plan, machine, shifts, "a Saturday")
}

// Evening keeps a machine's group open for up to four hours more, until midnight at the latest: on the best of the
// plan's first five days on which it closes. It is nil if there is none.
func Evening(plan model.Scheduled, machine int) (*Change, error) {
	const longest, shortest = 4 * time.Hour, time.Hour
	var shifts []Overtime
	for _, b := range breaksOf(plan, machine) {
		midnight := time.Date(b.From.Year(), b.From.Month(), b.From.Day()+1, 0, 0, 0, 0, b.From.Location())
		length := min(longest, midnight.Sub(b.From))
		if !b.To.Before(midnight) && b.From.Hour() >= 12 && length >= shortest && len(shifts) < 5 {
			shifts = append(shifts, Overtime{From: b.From, To: b.From.Add(length)})
		}
	}
	return bestShift(plan, machine, shifts, "an evening")
}

// breaksOf lists the times when a machine is closed, that begin before the plan's end.
func breaksOf(plan model.Scheduled, machine int) (breaks []Overtime) {
	in := plan.Instance
	if in.Table(model.Shifts).Len == 0 {
		return nil
	}
	m := &in.Shop.Machines[machine]
	end := slices.Max(in.Timetable(plan.Schedule).Finish)
	for from := m.Start; from < end; {
		open := m.Calendar.Around(from)
		if open.From >= calendar.Never {
			break
		}
		if open.From > from {
			breaks = append(breaks, Overtime{From: moment(in, from), To: moment(in, open.From)})
		}
		from = open.To
	}
	return breaks
}

// bestShift is the best change that adds one of some shifts for a machine's group, and for its people.
func bestShift(plan model.Scheduled, machine int, shifts []Overtime, kind string) (*Change, error) {
	document, err := asShop(plan.Instance)
	if err != nil {
		return nil, err
	}
	name, machines := Group(plan.Instance, machine)
	team := peopleOf(plan, machines)
	if len(team) > 0 {
		name += " and its people"
	}
	for _, member := range machines {
		team = append(team, Overtime{Machine: plan.Instance.Machines.ID(member)})
	}
	var changes []*Change
	for _, shift := range shifts {
		for i := range team {
			team[i].From, team[i].To = shift.From, shift.To
		}
		in, err := withOvertime(document, team)
		if err != nil {
			return nil, err
		}
		changes = append(changes, &Change{Words: fmt.Sprintf("%s for %s: %s", kind, name, shift.When()), Instance: in})
	}
	return best(plan, changes), nil
}

// peopleOf lists those who work shifts, and whom a plan has at some machines. Of a crew with head counts it has as many
// as the machines can use.
func peopleOf(plan model.Scheduled, machines []int) (people []Overtime) {
	in := plan.Instance
	times := in.Timetable(plan.Schedule)
	heads := make(map[int]int) // by row of the resources: the most that one operation holds
	for _, machine := range machines {
		for _, operation := range times.Lanes[machine] {
			for _, use := range times.UsesOf(operation) {
				row := in.Shop.Resources[use.Resource].Row
				heads[row] = max(heads[row], int((in.Shop.Needs[use.Need].Amount+in.Shop.Whole-1)/in.Shop.Whole))
			}
		}
	}
	for _, resource := range in.Shop.Resources {
		worksShifts := resource.Calendar != nil && resource.Calendar.Longest(0) < calendar.Never/2
		if worksShifts && heads[resource.Row] > 0 && resource.Post <= heads[resource.Row]*len(machines) {
			people = append(people, Overtime{Resource: in.Table(model.Resources).ID(resource.Row), counted: resource.Post > 0})
		}
	}
	return people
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

// ByRetimed orders changes by what the old plan costs with them, the least first.
func ByRetimed(a, b *Change) int {
	switch {
	case a.Retimed != nil && b.Retimed != nil:
		return a.Retimed.Cmp(b.Retimed)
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
