package result

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"takt/internal/decimal"
	"takt/internal/timeline"
)

// WriteText writes tables of up to so many rows, and then the verdict, where it stays on the screen.
func (r *Result) WriteText(to io.Writer, most int) error {
	var lines []string
	if r.Schedule != nil && most > 0 {
		if err := r.writeTables(to, most); err != nil {
			return err
		}
	}
	for _, fact := range r.OtherFacts() {
		lines = append(lines, capital(fact.Title)+": "+FactValue(fact))
	}
	for _, note := range r.Notes {
		lines = append(lines, "Note: "+note+".")
	}
	if r.Until != decimal.None {
		lines = append(lines, "The lists have only the "+r.Cut()+".")
	}
	if r.Instance.Shop != nil && r.Timeline() != nil {
		lines = append(lines, r.Headline())
	}
	lines = append(append(lines, r.Verdict()), r.Cautions()...)
	if r.Verified != "" {
		lines = append(lines, r.Verified)
	}
	return writeLines(to, append(lines, "("+r.Summary()+")"))
}

func writeLines(to io.Writer, lines []string) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(to, Printable(line)); err != nil {
			return err
		}
	}
	return nil
}

// writeTables gives a shop its operations, unless they are too many, then its loads, then its jobs.
func (r *Result) writeTables(to io.Writer, most int) error {
	const rest = "--format csv or -o plan.xlsx gives them all"
	tables, things := []*Table{r.Table(most)}, []string{"job"}
	if r.Instance.Shop != nil && r.Timeline() != nil {
		tables = slices.Insert(tables, 0, r.operations(most), r.Loads(most), r.ResourceLoads(most))
		things = slices.Insert(things, 0, "operation", "machine", "resource")
		all := tables[0]
		if all.Omitted > 0 {
			fmt.Fprintf(to, "The %s are not shown; %s.\n\n", Count(len(all.Rows)+all.Omitted, "operation"), rest)
			tables[0] = nil
		}
	}
	for i, table := range tables {
		if table == nil {
			continue
		}
		if err := table.Write(to); err != nil {
			return err
		}
		if table.Omitted > 0 {
			fmt.Fprintf(to, "… and %s; %s\n", Count(table.Omitted, "more "+things[i]), rest)
		}
		fmt.Fprintln(to)
	}
	return nil
}

// operations is a shop's schedule for people, machine by machine, up to so many rows.
func (r *Result) operations(most int) *Table {
	var work []operation
	for i := range r.Timeline().Machines {
		work = append(work, r.machineWork(&r.Timeline().Machines[i])...)
	}
	tick := r.tick()
	endsLate := func(o operation) bool { return o.Job.Late() && o.Next(1) == nil }
	columns := slices.Concat(
		[]column[operation]{
			cells("machine", text, func(o operation) string { return o.Machine.Name }),
			cells("job", text, func(o operation) string { return r.Instance.Jobs.ID(o.Job.Index) }),
			cells("stage", number, func(o operation) string { return strconv.Itoa(o.Stage) }),
		},
		optional(work, cells("step", text, func(o operation) string { return o.Step })),
		[]column[operation]{
			ticks("start", instant, tick, func(o operation) int64 { return o.Start }),
			ticks("finish", instant, tick, func(o operation) int64 { return o.Finish }),
		},
		optional(work,
			ticks("setup", hours, tick, func(o operation) int64 { return o.Setup }).
				where(func(o operation) bool { return o.Setup > 0 }),
			ticks("late by", length, tick, func(o operation) int64 { return o.Job.Tardiness() }).where(endsLate),
			cells("set up with", text, func(o operation) string { return r.Crew(o, timeline.InSetup) }),
			cells("run with", text, func(o operation) string { return r.Crew(o, timeline.InRun) }),
			cells("note", text, r.remark)))
	return r.forPeople(list(r, slices.Values(work), len(work), columns, nil), most)
}

// remark says that an operation is running, and which load it is in.
func (r *Result) remark(o operation) string {
	running := either(o.Running, "running", "")
	if o.Load == nil {
		return running
	}
	return joined(running, fmt.Sprint("load ", o.Load.Number), either(leads(o), r.Fullness(o), ""))
}

// joined lists the parts that are not empty.
func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}
