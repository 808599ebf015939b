package model

import (
	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/plant"
)

// Instance is a valid instance, with every number as a whole count of ticks. Ticks are as large as the numbers
// allow, so a solver's speed does not depend on the unit of time. Nothing in it may be changed.
type Instance struct {
	Spec *Spec
	Goal Goal
	Name string
	Body string // the JSON it was read from

	Rules   Rules             // by which the body was read
	Offsets *calendar.Offsets // of the time zone, by which its dates were read; nil without dates, or in UTC

	Top, Jobs, Machines Table
	Others              map[Section]*Table
	Shop                *plant.Shop // the tables resolved, where jobs have routes; otherwise nil

	Tick       decimal.Scale // the worth of a tick of time, in Clock.Unit
	WeightTick decimal.Scale
	// In a shop only: the worth of a unit of the objective, of a resource's amounts, and of a load's size.
	CostTick, AmountTick, SizeTick decimal.Scale

	Clock    Clock
	Warnings []string
	Cautions []string // what was guessed or left out that could change the answer
}

// Table is a section's rows. One that the instance does not have is empty.
func (in *Instance) Table(section Section) *Table {
	switch section {
	case Jobs:
		return &in.Jobs
	case Machines:
		return &in.Machines
	case Top, "":
		return &in.Top
	default:
		if table := in.Others[section]; table != nil {
			return table
		}
		return &Table{}
	}
}

// Due is when a job is due, in ticks, however the instance says it; ok is false if it has no due date.
func (in *Instance) Due(job int) (due int64, ok bool) {
	switch {
	case in.Jobs.Given("due", job):
		return in.Jobs.Ticks("due")[job], true
	case in.Jobs.Given("tail", job):
		return -in.Jobs.Ticks("tail")[job], true
	case in.Top.Given("due", 0):
		return in.Top.Ticks("due")[0], true
	}
	return 0, false
}

// Span writes a length of time for a message, with its unit if it has one.
func (in *Instance) Span(ticks int64) string {
	switch value := string(in.Tick.Of(ticks)); {
	case in.Clock.Unit == "":
		return value
	case value == "1":
		return "1 " + string(in.Clock.Unit)
	default:
		return value + " " + string(in.Clock.Unit) + "s"
	}
}
