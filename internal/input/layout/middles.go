package layout

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

var (
	bracketed     = regexp.MustCompile(`^(.*?)[(\[]([^)\]]*)[)\]]$`)
	middleHeading = regexp.MustCompile(`(?i)^middle[\s_:.(-]+(.+?)\)?$|^((?:m|machine)[\s_]?\d+)$`)
)

// FindMiddles marks a three-stage table's columns of times by machine: those named for a machine, or else those between
// first and last.
func FindMiddles(b *table.Book, t *table.Table) {
	first := t.Column("first")
	last := t.Column("last")
	middles := t.Holding("middle")
	if len(middles) > 1 && middles[0].Named {
		for _, c := range middles {
			c.Machine = c.Title
		}
	}
	if first == nil || len(middles) > 0 {
		return
	}
	machines := b.MachineNames()
	for _, between := range []bool{false, true} {
		for _, c := range t.Columns {
			name, unit := c.Title, ""
			if parts := bracketed.FindStringSubmatch(name); parts != nil && b.IsUnit(parts[2]) {
				name = strings.TrimSpace(parts[1])
				unit = c.Unit
			} else if c.Why == "by its heading and its unit" {
				unit = c.Unit
			}
			switch parts := middleHeading.FindStringSubmatch(name); {
			case c.Exact || c.Named || c.Title == "" || b.Ignores(c.Title):
				continue
			case machines.Has(name):
			case parts != nil:
				name = parts[1] + parts[2]
			case between && last != nil && (c.Index-first.Index)*(c.Index-last.Index) < 0:
				b.Note("the columns between first and last were read as middle machines (--column middle=HEADING, " +
					"--ignore)")
			default:
				continue
			}
			c.Use("middle", "the times on the machine "+model.Quote(name))
			c.Machine = name
			c.Unit = unit
			c.Bracket = ""
		}
		if t.Column("middle") != nil {
			return
		}
	}
}

// AlignMiddles pairs each column of middle times with a machine: by name, or by position if the machines have no ids.
// It joins them into one column of lists, and returns the machines: with no table of them, the columns name them.
func AlignMiddles(jobs, machines *table.Table) (*table.Table, error) {
	middles := slices.DeleteFunc(slices.Clone(jobs.Columns), func(c *table.Column) bool { return c.Machine == "" })
	if len(middles) == 0 {
		return machines, nil
	}
	if machines == nil {
		// By name, so that moving a column does not change which of two equal schedules is found.
		slices.SortStableFunc(middles, func(a, b *table.Column) int {
			return cmp.Or(len(a.Machine)-len(b.Machine),
				strings.Compare(strings.ToLower(a.Machine), strings.ToLower(b.Machine)))
		})
		machines = &table.Table{Grid: jobs.Grid, Section: model.Machines, Numbers: make([]int, len(middles))}
		machines.Add("id", nil, func(row int) string { return middles[row].Machine })
	}
	var ids []string
	id := machines.Column("id")
	if id != nil {
		ids = id.Cells
	}
	order := make([]int, len(middles))
	for i, c := range middles {
		at := slices.IndexFunc(ids, func(id string) bool { return cell.LooseKey(id) == cell.LooseKey(c.Machine) })
		if machines.Len() != len(middles) || at < 0 && ids != nil {
			return nil, jobs.Fault(0,
				c, fmt.Sprintf("the %d columns of middle times do not match the %d machines %s", len(middles),
					machines.Len(), table.QuoteAll(ids)),
				"give each machine one column, headed by its id")
		} else if order[i] = at; ids == nil || ids[i] == c.Machine {
			order[i] = i
		}
	}
	machines.Keep(order)
	joined := jobs.Add("middle", nil, table.Constant(""))
	joined.Lists = make([][]string, jobs.Len())
	for row := range joined.Lists {
		for _, c := range middles {
			joined.Lists[row] = append(joined.Lists[row], c.Values[row])
		}
	}
	return machines, nil
}
