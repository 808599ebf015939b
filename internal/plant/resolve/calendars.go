package resolve

import (
	"fmt"
	"math/bits"
	"slices"
	"time"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
)

// How far shifts are laid out. It is less far where so many calendars or so fine a tick would not fit.
const (
	maxDaysAhead  = 3653
	fewDaysAhead  = 731 // with fewer, the first rules have a caution
	minDaysAhead  = 28
	maxDaysBefore = 366 // for a machine that starts before time 0
	maxStretches  = 4_000_000
)

// Wall ties an instance's shifts to its ticks. It is zero where there are no shifts.
type Wall struct {
	*calendar.Wall
	// The grain divides the time from 0 to every start and end of a shift.
	GrainMicros, GrainTicks int64
}

// NewWall follows the clocks of the origin's zone for as long as shifts are laid out. The caller sets the grain.
func NewWall(origin time.Time) Wall {
	return Wall{Wall: calendar.NewWall(origin, -(maxDaysBefore+2)*calendar.Day, (maxDaysAhead+3)*calendar.Day)}
}

func (r *Resolver) shift(row int) calendar.Shift {
	shifts := r.in.Table(model.Shifts)
	return calendar.Shift{
		Days: calendar.Weekdays(shifts.Number("days", row).Digits),
		Date: shifts.Number("date", row).Digits,
		From: shifts.Number("from", row).Digits,
		To:   shifts.Number("to", row).Digits,
	}
}

func (r *Resolver) downtime(row int) calendar.Stretch {
	table := r.in.Table(model.Downtime)
	return calendar.Stretch{From: table.Ticks("from")[row], To: table.Ticks("to")[row]}
}

// machineLabels is the labels of a row of the shifts or the downtime. One that names a resource is for no machine.
func machineLabels(table *model.Table, row int) []string {
	if table.Given("resource", row) {
		return nil
	}
	return labelsOf(table, row)
}

// layOut is the working time of some shifts, in ticks.
func (r *Resolver) layOut(shifts []calendar.Shift) []calendar.Stretch {
	open := r.wall.LayOut(shifts, r.firstDay, r.daysAhead)
	ticks := func(micros int64) int64 { return micros / r.wall.GrainMicros * r.wall.GrainTicks }
	for k, s := range open {
		open[k] = calendar.Stretch{From: ticks(s.From), To: ticks(s.To)}
	}
	return open
}

// hours is what the rows of some labels say about working time.
type hours struct {
	weekly, dated []calendar.Shift
	down          []calendar.Stretch // in ticks
}

// readHours sorts the shifts and the downtime by the label that they name.
func (r *Resolver) readHours() map[string]hours {
	byLabel := make(map[string]hours)
	shifts, downtime := r.in.Table(model.Shifts), r.in.Table(model.Downtime)
	for row := range shifts.Len {
		shift := r.shift(row)
		for _, label := range machineLabels(shifts, row) {
			h := byLabel[label]
			if shift.Days != 0 {
				h.weekly = append(h.weekly, shift)
			} else {
				h.dated = append(h.dated, shift)
			}
			byLabel[label] = h
		}
	}
	for row := range downtime.Len {
		for _, label := range machineLabels(downtime, row) {
			h := byLabel[label]
			h.down = append(h.down, r.downtime(row))
			byLabel[label] = h
		}
	}
	return byLabel
}

// distinctHours lists the different hours that machines work, and says whose each machine has.
func (r *Resolver) distinctHours() (distinct []hours, of []int) {
	byLabel := r.readHours()
	numbers, number := make(map[string]int), make(map[string]int) // the same for labels whose rows say the same
	for label, h := range byLabel {
		text := fmt.Sprint(h)
		if numbers[text] == 0 {
			numbers[text] = len(numbers) + 1
		}
		number[label] = numbers[text]
	}
	places, rows := make(map[[2]int]int), 0
	for m := range r.in.Shop.Machines {
		var key [2]int
		labels := r.labels(m)
		for i, label := range labels {
			key[i] = number[label]
		}
		key = [2]int{min(key[0], key[1]), max(key[0], key[1])}
		if _, ok := places[key]; !ok {
			var h hours
			for _, label := range append(labels, everyMachine) {
				if label != everyMachine || h.weekly == nil {
					h.weekly = append(h.weekly, byLabel[label].weekly...)
				}
				h.dated, h.down = append(h.dated, byLabel[label].dated...), append(h.down, byLabel[label].down...)
			}
			if rows += len(h.weekly) + len(h.dated) + len(h.down); rows > maxStretches {
				r.failStretches()
				return nil, nil
			}
			places[key], distinct = len(distinct), append(distinct, h)
		}
		of = append(of, places[key])
	}
	return distinct, of
}

func (r *Resolver) failStretches() {
	r.Fail(model.Fault{Reason: fmt.Sprintf("the machines' calendars are over the limit of %d shifts and breaks in all", maxStretches),
		Hint: "let more machines work the same hours"})
}

// addCalendars lays out each machine's working time, and each resource's duty. Those that work alike share a calendar.
func (r *Resolver) addCalendars() {
	distinct, of := r.distinctHours()
	duties := r.readDuties()
	room := r.room()
	if r.Failed() {
		return
	}
	machines, earliest := r.in.Shop.Machines, slices.Min(r.in.Machines.Ticks("start"))
	if r.wall.Wall != nil {
		r.chooseDays(shiftsPerWeek(distinct, duties), earliest, room)
	}
	if r.Failed() {
		return
	}
	r.addResources(duties)
	calendars, idle := make([]*calendar.Calendar, len(distinct)), -1
	for i, h := range distinct {
		open := []calendar.Stretch{{From: earliest, To: calendar.Never}}
		if h.weekly != nil {
			open = r.layOut(slices.Concat(h.weekly, h.dated))
		} else if h.dated != nil && idle < 0 {
			idle = slices.Index(of, i)
			r.Caution(`the machine %s has no weekly shifts ("days"), so it always works, not only on the dates given`, model.Quote(r.in.Machines.ID(idle)))
		}
		if h.weekly != nil || h.down != nil {
			calendars[i] = calendar.New(calendar.Without(open, calendar.Union(h.down)))
		}
	}
	for m := range machines {
		if machines[m].Calendar = calendars[of[m]]; machines[m].Calendar.Opens(machines[m].Start) == calendar.Never {
			r.Fail(model.Fault{Section: model.Machines, Row: m, Reason: "never works: from its start, no shift is left that its downtime does not cover" + r.within(),
				Hint: "give it a shift, shorten its downtime, or remove it"})
		}
	}
}

// shiftsPerWeek is how many stretches a week adds to all the different calendars, at most.
func shiftsPerWeek(distinct []hours, duties []duty) (perWeek int) {
	for _, h := range distinct {
		for _, shift := range h.weekly {
			perWeek += bits.OnesCount8(uint8(shift.Days))
		}
	}
	seen := make(map[string]bool)
	for _, d := range duties {
		key := fmt.Sprint(d)
		if seen[key] {
			continue
		}
		seen[key] = true
		calendars := 1
		if d.counted {
			calendars = min(len(d.shifts)+len(d.down), 8) // about as many as there are different head counts
		}
		for _, shift := range d.shifts {
			perWeek += calendars * bits.OnesCount8(uint8(shift.Days))
		}
	}
	return perWeek
}

// chooseDays settles the first and last day of shifts, counted from that of time 0.
func (r *Resolver) chooseDays(perWeek int, earliest, room int64) {
	perDay, fits := decimal.Mul(calendar.Day/r.wall.GrainMicros, r.wall.GrainTicks)
	if !fits {
		r.FailTooLarge()
		return
	}
	first := max(min(earliest/perDay, 0), -maxDaysBefore) - 2 // a night shift of the day before may still be running
	r.firstDay = first
	byTicks, byCount := room/perDay+first-3, 7*maxStretches/int64(max(perWeek, 1))+first
	r.daysAhead = min(maxDaysAhead, byTicks, byCount)
	if perWeek > 0 {
		r.in.Shop.ShiftsEnd = (r.daysAhead - 1) * perDay
		r.shortened = byTicks < min(maxDaysAhead, byCount)
	}
	switch {
	case byTicks < minDaysAhead:
		r.FailTooLarge()
	case byCount < minDaysAhead:
		r.failStretches()
	case r.daysAhead < fewDaysAhead && r.in.Rules < model.FloorRules:
		r.Caution("only plans that end within %d days are considered, as the times have so many decimals or the machines so many calendars", r.daysAhead)
	}
}

// within says, for a message, how far shifts were laid out.
func (r *Resolver) within() string {
	switch r.daysAhead {
	case 0:
		return ""
	case maxDaysAhead:
		return " within the limit of ten years of shifts"
	}
	return fmt.Sprintf(" within the limit of %d days of shifts", r.daysAhead)
}
