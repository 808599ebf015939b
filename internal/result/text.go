package result

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"takt/internal/model"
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

// writeTables gives a shop three: its operations, unless they are too many, then its machines, then its jobs.
func (r *Result) writeTables(to io.Writer, most int) error {
	const rest = "--format csv or -o plan.xlsx gives them all"
	tables, things := []*Table{r.Table(most)}, []string{"job"}
	if r.Instance.Shop != nil && r.Timeline() != nil {
		tables, things = slices.Insert(tables, 0, r.Loads(most)), slices.Insert(things, 0, "machine")
		if r.Schedule.Len() <= most {
			tables, things = slices.Insert(tables, 0, r.operations()), slices.Insert(things, 0, "operation")
		} else {
			fmt.Fprintf(to, "The %s are not shown; %s.\n\n", Count(r.Schedule.Len(), "operation"), rest)
		}
	}
	for i, table := range tables {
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

// operations is a shop's schedule for people, machine by machine.
func (r *Result) operations() *Table {
	var columns []column[step]
	for _, c := range r.columns() {
		switch value := c.value; c.name {
		case "machine":
			columns = slices.Insert(columns, 0, c)
		case "step":
			if r.Instance.Table(model.Operations).AnyGiven("step") || r.Instance.Jobs.AnyGiven("step") {
				columns = append(columns, c)
			}
		case "job", "stage", "start", "finish":
			columns = append(columns, c)
		case "setup", "tardiness":
			c.name, c.value = either(c.name == "setup", c.name, "late by"), func(s step) string { return either(value(s) == "0", "", value(s)) }
			columns = append(columns, c)
		}
	}
	return r.forPeople(list(r, r.steps, r.Schedule.Len(), columns, nil), r.Schedule.Len())
}

// joined lists the parts that are not empty.
func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}
