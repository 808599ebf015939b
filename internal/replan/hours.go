package replan

import (
	"fmt"
	"slices"
	"time"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/timeline"
)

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
// plan's first ten days on which it closes. It is nil if there is none.
func Evening(plan model.Scheduled, machine int) (*Change, error) {
	const longest, shortest = 4 * time.Hour, time.Hour
	var shifts []Overtime
	for _, b := range breaksOf(plan, machine) {
		midnight := time.Date(b.From.Year(), b.From.Month(), b.From.Day()+1, 0, 0, 0, 0, b.From.Location())
		length := min(longest, midnight.Sub(b.From))
		if !b.To.Before(midnight) && b.From.Hour() >= 12 && length >= shortest && len(shifts) < 10 {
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
	const mostTimed = 3
	line := timeline.New(plan.Instance, plan.Schedule)
	waiting := func(shift Overtime) int { return lateWorkAt(line, machines, ticksUntil(plan.Instance, shift.From)) }
	slices.SortStableFunc(shifts, func(a, b Overtime) int { return waiting(b) - waiting(a) })
	var changes []*Change
	for _, shift := range shifts[:min(len(shifts), mostTimed)] {
		for i := range team {
			team[i].From, team[i].To = shift.From, shift.To
		}
		in, err := withOvertime(document, team)
		if err != nil {
			return nil, err
		}
		words := fmt.Sprintf("%s for %s: %s", kind, name, shift.When())
		changes = append(changes, &Change{Words: words, Instance: in, Waiting: waiting(shift)})
	}
	return best(plan, changes), nil
}

// lateWorkAt counts the operations of late jobs that have reached some machines by a time, and are not finished.
func lateWorkAt(line *timeline.Timeline, machines []int, at int64) (count int) {
	for _, machine := range machines {
		for _, o := range line.Machines[machine].Operations {
			if o.Job.Late() && o.Ready <= at && at < o.Finish {
				count++
			}
		}
	}
	return count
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
			people = append(
				people,
				Overtime{Resource: in.Table(model.Resources).ID(resource.Row), counted: resource.Post > 0},
			)
		}
	}
	return people
}
