package problem

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// checkFields refuses tables that lack what the problem needs. It says what was understood, and proposes the rest.
func checkFields(b *table.Book) error {
	t := b.Table(model.Jobs)
	missing, _ := compare(b, b.Spec, t)
	if b.Spec.Routed() {
		t = cmp.Or(b.Table(model.Operations), t)
		if t.Column(table.WorkFields...) == nil && (b.Complete == nil || t.Column("item") == nil) {
			missing = []string{"duration"}
		}
		if t.Section == model.Operations && t.Column("id", "item") == nil {
			missing = append(missing, "job")
		}
	}
	if len(missing) == 0 {
		return nil
	}
	var understood, proposal, lacking []string
	free := slices.DeleteFunc(slices.Clone(t.Columns), func(c *table.Column) bool {
		return c.Holds != "" || c.Spent || c.Empty()
	})
	for _, c := range t.Columns {
		if c.Holds != "" && c.Index >= 0 {
			understood = append(understood, model.Quote(cmp.Or(c.Title, c.String()))+" as "+c.Holds)
		}
	}
	slices.SortStableFunc(free, func(a, b *table.Column) int {
		return strings.Count(a.Topic, "plain") - strings.Count(b.Topic, "plain")
	})
	for _, field := range missing {
		c := propose(b, t, free, field)
		if c == nil {
			lacking = append(lacking, field)
			continue
		}
		free = slices.DeleteFunc(free, func(other *table.Column) bool { return other == c })
		proposal = append(proposal, table.Flag("column", field+"="+cmp.Or(c.Title, strconv.Itoa(c.Index+1))))
	}
	faults := t.Fault(0, nil, fmt.Sprintf("no column holds %s, which %s needs; the headings are %s",
		table.QuoteAll(missing), b.Spec.Name, t.Headings()), "")
	if understood != nil {
		faults = append(faults, model.Fault{Reason: "takt understood " + strings.Join(understood, ", ")})
	}
	other := "or give another --problem"
	if slices.Equal(missing, []string{"due"}) {
		other = "or give one date for all with --due, or --objective makespan to finish as early as possible"
	} else if len(slices.DeleteFunc(free, func(c *table.Column) bool {
		return !b.CouldHold(t, c, "duration") || c.Topic != "" && c.Topic != "duration"
	})) > 0 && b.Problem == "" {
		other = "or say --layout flow if each column of times is a machine"
	}
	if lacking != nil {
		return append(faults, model.Fault{Reason: "no other column looks like " + table.QuoteAll(lacking),
			Hint: "add one, name one with --column FIELD=HEADING, or work it out by a query in a mapping; " + other})
	}
	return append(faults, model.Fault{Reason: "the nearest mapping is " + strings.Join(proposal, " "),
		Hint: "check it with takt inspect, " + other})
}

// propose is the likeliest of the free columns to hold a field, among those whose cells could; or nil.
func propose(b *table.Book, t *table.Table, free []*table.Column, field string) *table.Column {
	kind := b.Kind(model.Jobs, field)
	fitting := slices.DeleteFunc(slices.Clone(free), func(c *table.Column) bool { return !b.CouldHold(t, c, field) })
	for _, test := range []func(*table.Column) bool{
		func(c *table.Column) bool { return c.Topic == field },
		func(c *table.Column) bool { return kind.Instant() && c.Most(cell.LooksDated) && c.Topic != "plain" },
		func(c *table.Column) bool { return kind.Time() && !kind.Instant() && c.Unit != "" },
		func(c *table.Column) bool { // nothing is known of it, and it is not one of a numbered series
			counter := !t.HasHeader && c.Index == 0 && len(free) > 2
			return c.Topic == "" && c.Number == "" && !counter && c.Most(cell.IsAmount) == kind.Time()
		},
	} {
		at := slices.IndexFunc(fitting, test)
		if at >= 0 {
			return fitting[at]
		}
	}
	return nil
}
