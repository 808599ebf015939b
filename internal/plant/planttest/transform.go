package planttest

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Scaled is the same shop in a finer unit of time: every duration and moment is multiplied by factor.
// So is the optimum, unless it counts late jobs.
func Scaled(shop *plant.Shop, factor int64) *plant.Shop {
	scale := func(times ...*int64) {
		for _, t := range times {
			if *t != plant.Never {
				*t *= factor
			}
		}
	}
	s := &plant.Shop{Objective: shop.Objective, Families: shop.Families}
	for _, job := range shop.Jobs {
		scale(&job.Release, &job.Due, &job.Deadline)
		s.Jobs = append(s.Jobs, job)
	}
	for _, operation := range shop.Operations {
		operation.Modes = slices.Clone(operation.Modes)
		for i := range operation.Modes {
			mode := &operation.Modes[i]
			scale(&mode.Work, &mode.Setup, &mode.Wait, &mode.Pinned)
		}
		s.Operations = append(s.Operations, operation)
	}
	for _, machine := range shop.Machines {
		if machine.Calendar != nil {
			open := machine.Calendar.Between(machine.Start, plant.Never)
			for i := range open {
				scale(&open[i].From, &open[i].To)
			}
			machine.Calendar = calendar.New(open)
		}
		scale(&machine.Start)
		machine.Changeovers = slices.Clone(machine.Changeovers)
		for i, table := range machine.Changeovers {
			rows := slices.Clone(table.Rows)
			for k := range rows {
				scale(&rows[k].Duration)
			}
			machine.Changeovers[i] = plant.NewChangeovers(len(s.Families), rows)
		}
		s.Machines = append(s.Machines, machine)
	}
	return s
}

// Describe writes a shop out for the message of a test that failed.
func Describe(shop *plant.Shop) string {
	var text strings.Builder
	fmt.Fprintln(&text, shop.Objective)
	for m, machine := range shop.Machines {
		fmt.Fprintf(&text, "machine %d: family %d, frozen %v, open %v", m, machine.Family, machine.Frozen, machine.Calendar.Between(machine.Start, plant.Never))
		for _, table := range machine.Changeovers {
			fmt.Fprintf(&text, ", changeovers %v", table.Rows)
		}
		fmt.Fprintln(&text)
	}
	for number, job := range shop.Jobs {
		fmt.Fprintf(&text, "job %d: %+v\n", number, job)
		for operation := job.First; operation <= job.Last; operation++ {
			fmt.Fprintf(&text, "  %d: %+v\n", operation, shop.Operations[operation].Modes)
		}
	}
	return strings.ReplaceAll(text.String(), fmt.Sprint(plant.Never), "never")
}
