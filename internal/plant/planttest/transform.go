package planttest

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Scaled is the same shop in a finer unit of time: every duration and moment is multiplied by factor. So is the cost of
// each plan, unless it only counts late jobs. With the rules of the floor, a plan between the old ticks may cost less.
func Scaled(shop *plant.Shop, factor int64) *plant.Shop {
	scale, s := scaler(factor), *shop
	s.Jobs, s.Operations = slices.Clone(s.Jobs), slices.Clone(s.Operations)
	s.Machines, s.Resources, s.Materials = slices.Clone(s.Machines), slices.Clone(s.Resources), slices.Clone(s.Materials)
	for i := range s.Jobs {
		job := &s.Jobs[i]
		scale.times(&job.Release, &job.Due, &job.Deadline, &job.EarlyBefore)
	}
	for i := range s.Operations {
		s.Operations[i].Modes = scale.modes(s.Operations[i].Modes)
	}
	for i := range s.Machines {
		scale.machine(&s.Machines[i], len(s.Families))
	}
	for i := range s.Resources {
		s.Resources[i].Calendar = scale.calendar(s.Resources[i].Calendar)
	}
	for i := range s.Materials {
		receipts := slices.Clone(s.Materials[i].Receipts)
		for k := range receipts {
			scale.times(&receipts[k].At)
		}
		s.Materials[i].Receipts = receipts
	}
	s.Rates.Move *= factor
	if s.Objective == plant.LateJobs {
		s.Rates.Main *= factor
	}
	return &s
}

type scaler int64

func (factor scaler) times(times ...*int64) {
	for _, t := range times {
		if *t != plant.Never && *t != -plant.Never {
			*t *= int64(factor)
		}
	}
}

func (factor scaler) calendar(coarse *calendar.Calendar) *calendar.Calendar {
	if coarse == nil {
		return nil
	}
	open := coarse.Between(-plant.Never, plant.Never)
	for i := range open {
		factor.times(&open[i].From, &open[i].To)
	}
	return calendar.New(open)
}

func (factor scaler) machine(machine *plant.Machine, families int) {
	factor.times(&machine.Start)
	machine.Calendar = factor.calendar(machine.Calendar)
	machine.Changeovers = slices.Clone(machine.Changeovers)
	for i, table := range machine.Changeovers {
		rows := slices.Clone(table.Rows)
		for k := range rows {
			factor.times(&rows[k].Duration)
		}
		machine.Changeovers[i] = plant.NewChangeovers(families, rows)
	}
}

func (factor scaler) modes(coarse []plant.Mode) []plant.Mode {
	modes := slices.Clone(coarse)
	for i := range modes {
		mode := &modes[i]
		factor.times(&mode.Work, &mode.Setup, &mode.Wait, &mode.Pinned)
		if mode.Extra == nil {
			continue
		}
		terms := ownTerms(mode)
		factor.times(&terms.Release, &terms.MaxWait)
		if terms.Overlap == nil {
			continue
		}
		terms.Overlap = &plant.Overlap{FirstLot: terms.Overlap.FirstLot, LastLots: slices.Clone(terms.Overlap.LastLots)}
		factor.times(&terms.Overlap.FirstLot)
		for k := range terms.Overlap.LastLots {
			factor.times(&terms.Overlap.LastLots[k].Work)
		}
	}
	return modes
}

// Describe writes a shop out for the message of a test that failed.
func Describe(shop *plant.Shop) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s, rates %+v, former %+v\n", shop.Objective, shop.Rates, shop.Former)
	for m, machine := range shop.Machines {
		fmt.Fprintf(&text, "machine %d: family %d, frozen %v, unlimited %t, load limit %d, open %v", m, machine.Family,
			machine.Frozen, machine.Unlimited, machine.LoadLimit, machine.Calendar.Between(machine.Start, plant.Never))
		for _, table := range machine.Changeovers {
			fmt.Fprintf(&text, ", changeovers %v", table.Rows)
		}
		fmt.Fprintln(&text)
	}
	for number, resource := range shop.Resources {
		fmt.Fprintf(&text, "resource %d: capacity %d/%d, mounted %t, on duty %v\n", number, resource.Capacity, shop.Whole,
			resource.Mounted, resource.Calendar.Between(-plant.Never, plant.Never))
	}
	for number, need := range shop.Needs {
		fmt.Fprintf(&text, "need %d: %+v\n", number, need)
	}
	for number, material := range shop.Materials {
		fmt.Fprintf(&text, "material %d: %+v\n", number, material.Receipts)
	}
	for number, job := range shop.Jobs {
		fmt.Fprintf(&text, "job %d: %+v, makes %v\n", number, job, job.Makes)
		for operation := job.First; operation <= job.Last; operation++ {
			describeOperation(&text, operation, &shop.Operations[operation])
		}
	}
	return strings.ReplaceAll(text.String(), fmt.Sprint(plant.Never), "never")
}

func describeOperation(text *strings.Builder, number int, operation *plant.Operation) {
	fmt.Fprintf(text, "  %d: running %t, takes %v\n", number, operation.Running, operation.Takes)
	for _, mode := range operation.Modes {
		fmt.Fprintf(text, "    %+v", mode)
		if mode.Extra != nil {
			fmt.Fprintf(text, " %+v %+v", *mode.Extra, mode.Extra.Overlap)
		}
		fmt.Fprintln(text)
	}
}
