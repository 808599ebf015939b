package advice

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"takt/internal/decimal"
	"takt/internal/result"
)

// Amount words a value of the objective, as [result.Result.Amount] does.
type Amount func(decimal.Decimal) string

// Table has a row for each option that gains something.
func (a *Advice) Table(amount Amount) *result.Table {
	table := &result.Table{
		Headings: []string{"change", "gain", "orders saved", "overtime needed", "solve"},
		Right:    []bool{false, true, true, true, true},
	}
	for _, o := range a.Options {
		saved, needed := strconv.Itoa(len(o.Saved)), ""
		if len(o.NewlyLate) > 0 {
			saved += fmt.Sprintf(" (%d newly late)", len(o.NewlyLate))
		}
		if o.Overtime != nil {
			needed = hours(o.Overtime.NeededHours)
		}
		table.Rows = append(table.Rows, []string{o.Change, amount(o.Gain), saved, needed, fmt.Sprint(o.Solve)})
	}
	return table
}

// Lines go below the table.
func (a *Advice) Lines(amount Amount) (lines []string) {
	for _, o := range a.NoGain {
		lines = append(lines, "No gain was found with "+o.Change+".")
	}
	if len(a.Options)+len(a.NoGain) == 0 {
		return []string{fmt.Sprintf("Solve %d has %s, and no change looks worth a try.", a.Solve, amount(a.Objective))}
	}
	lines = append(lines, a.measure(amount))
	if len(a.Options) > 0 {
		lines = append(
			lines,
			fmt.Sprintf("Each gain is for that change alone. takt diff %d %d shows what the first would do.",
				a.Baseline.Solve, a.Options[0].Solve),
		)
	}
	return lines
}

// measure says what the gains are measured against.
func (a *Advice) measure(amount Amount) string {
	text := fmt.Sprintf("Solve %d has %s.", a.Solve, amount(a.Objective))
	if a.Baseline.Solve == a.Solve {
		return text
	}
	text += fmt.Sprintf(" Searched for as long again, unchanged, it has %s (solve %d): gains are measured against that.",
		amount(a.Baseline.Objective), a.Baseline.Solve)
	const unsettled = 0.05
	if a.Objective.Float()-a.Baseline.Objective.Float() > unsettled*math.Abs(a.Objective.Float()) {
		text += fmt.Sprintf(" Search alone still gains so much that luck may outweigh a change; ask again of solve %d.",
			a.Baseline.Solve)
	}
	return text
}

// Only is the option of an answer to [WhatIf].
func (a *Advice) Only() *Option { return a.All()[0] }

// All lists every option that was tried.
func (a *Advice) All() []*Option { return slices.Concat(a.Options, a.NoGain) }

// Story tells what the only option buys. It must have a plan.
func (a *Advice) Story(amount Amount) (lines []string) {
	o := a.Only()
	if o.Overtime != nil {
		lines = o.Overtime.lines()
	}
	if len(o.Saved) > 0 {
		lines = append(lines, "No longer late: "+strings.Join(o.Saved, ", ")+".")
	}
	if len(o.NewlyLate) > 0 {
		lines = append(lines, "Newly late: "+strings.Join(o.NewlyLate, ", ")+".")
	}
	outcome := "that gains nothing"
	switch o.Gain.Cmp("0") {
	case 1:
		outcome = "a gain of " + amount(o.Gain)
	case -1:
		outcome = "a loss of " + amount(o.Gain[1:])
	}
	if o.unused && o.Gain.Cmp("0") > 0 {
		outcome += ", which is the search's and not the shifts'"
	}
	return append(lines, a.measure(amount),
		fmt.Sprintf("With %s it has %s (solve %d): %s.", o.Change, amount(o.Objective), o.Solve, outcome))
}

func (o *Overtime) lines() []string {
	if len(o.Needed) == 0 {
		return []string{fmt.Sprintf("None of the %s added is needed.", hours(o.OfferedHours))}
	}
	verb := "needs"
	if !o.Least {
		verb = "needs at most"
	}
	lines := []string{
		fmt.Sprintf(
			"Of the %s added, over all machines and people, the plan %s %s:",
			hours(o.OfferedHours),
			verb,
			hours(o.NeededHours),
		),
	}
	var times []string
	who := make(map[string][]string)
	for _, stretch := range o.Needed {
		when := stretch.When()
		if who[when] == nil {
			times = append(times, when)
		}
		who[when] = append(who[when], stretch.Who())
	}
	for _, when := range times {
		lines = append(lines, "  "+when+"  "+strings.Join(who[when], ", "))
	}
	return lines
}

func hours(count float64) string {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(count, 'f', 2, 64), "0"), ".")
	if text == "1" {
		return "1 hour"
	}
	return text + " hours"
}
