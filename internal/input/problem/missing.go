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
	var understood, proposal []string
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
		kind := b.Kind(model.Jobs, field)
		tests := []func(*table.Column) bool{
			func(c *table.Column) bool { return c.Topic == field && c.Most(cell.HasDigit) },
			func(c *table.Column) bool { return kind.Instant() && c.Most(cell.LooksDated) },
			func(c *table.Column) bool {
				return c.Most(cell.IsAmount) == kind.Time() && (t.HasHeader || c.Index > 0 || len(free) <= len(missing))
			},
		}
		heading := "HEADING"
		for _, test := range tests {
			at := slices.IndexFunc(free, test)
			if at >= 0 {
				heading = cmp.Or(free[at].Title, strconv.Itoa(free[at].Index+1))
				free = slices.Delete(free, at, at+1)
				break
			}
		}
		proposal = append(proposal, table.Flag("column", field+"="+heading))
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
		return !c.Most(cell.IsAmount)
	})) > 0 && b.Problem == "" {
		other = "or say --layout flow if each column of times is a machine"
	}
	return append(faults, model.Fault{Reason: "the nearest mapping is " + strings.Join(proposal, " "),
		Hint: "check it with takt inspect, " + other})
}
