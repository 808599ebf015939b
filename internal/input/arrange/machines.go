package arrange

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// readMachines splits each cell that names machines, and returns the names in use.
func readMachines(b *table.Book, tables []*table.Table, machines *table.Table) (used []string) {
	known := table.NewNames(nil)
	for _, c := range machines.Holding("id", "group") {
		known.Add(c.Values...)
	}
	single := known
	if machines == nil {
		single = table.NewNames(nil)
		for _, t := range tables {
			for _, c := range t.Holding("machine", "alternative") {
				single.Add(slices.DeleteFunc(c.Distinct(t.Len()), func(text string) bool {
					return cell.IsBlank(text) || strings.ContainsAny(text, "/[{") || text[0] == '(' ||
						table.Separator.MatchString(text) || table.SplitSeries(text) != nil
				})...)
			}
		}
	}
	seen := map[string]bool{}
	for _, t := range tables {
		for _, c := range t.Holding("machine", "alternative") {
			read := map[string][]string{}
			c.Lists = make([][]string, t.Len())
			for row, text := range c.Cells {
				list, done := read[text]
				if !done && (!spelling.Says("all", text) || machines != nil && known.Exact[text]) {
					list = single.Split(text, false)
					if machines == nil && len(list) > 1 && slices.ContainsFunc(list,
						func(name string) bool { return !single.Has(name) && !cell.HasDigit(name) && len(name) > 1 }) {
						b.Caution("%s: %s was read as a choice of %d machines; confirm it with a table of machines "+
							"(--machines FILE)", t.Place(t.Numbers[row], c), model.Quote(text), len(list))
					}
					for i, name := range list {
						list[i] = b.Respell(known, machines == nil, t, row, c, name)
						if !seen[list[i]] {
							seen[list[i]] = true
							used = append(used, list[i])
						}
					}
				}
				read[text] = list
				c.Lists[row] = slices.Clip(list)
			}
		}
	}
	return used
}

// nameMachines reads the lists of machines in all tables. It returns the table of machines, which it makes where the
// work itself says which group each is in, or names fewer than --machines counts.
func nameMachines(b *table.Book, parts []*table.Table, machines *table.Table) (*table.Table, error) {
	if machines == nil {
		machines = groupsOf(parts)
	}
	if machines != nil {
		addSuppliers(b, machines)
	}
	used := readMachines(b, parts, machines)
	for _, t := range parts {
		b.RespellColumn(table.NewNames(used), false, t, t.Column("running_on"))
	}
	if machines == nil && b.Outside != nil {
		machines = &table.Table{Grid: parts[0].Grid, Section: model.Machines, Numbers: make([]int, len(used))}
		machines.Add("id", nil, func(row int) string { return used[row] })
		addSuppliers(b, machines)
	}
	for _, t := range parts {
		for _, other := range t.Holding("alternative") {
			c := t.Column("machine")
			if c == nil {
				other.Holds = "machine"
				continue
			}
			for row, list := range other.Lists {
				c.Lists[row] = append(c.Lists[row], list...)
			}
		}
	}
	count := cell.Whole(b.Machines)
	if !b.CountsMachines() || count < 1 || count > model.MaxMachines || !slices.ContainsFunc(used,
		func(name string) bool { return cell.Whole(name) < 1 || cell.Whole(name) > count }) {
		return machines, nil
	} else if len(used) > count {
		return nil, fmt.Errorf("--machines is %d, but the tables name %d: %s; leave it out, "+
			"or give a table of machines", count, len(used), table.QuoteAll(used))
	}
	for number := 1; len(used) < count; number++ {
		name := strconv.Itoa(number)
		if !slices.Contains(used, name) {
			used = append(used, name)
		}
	}
	b.Machines = "" // the table takes the place of the count
	machines = &table.Table{Grid: parts[0].Grid, Section: model.Machines, Numbers: make([]int, count)}
	machines.Add("id", nil, func(row int) string { return used[row] })
	return machines, nil
}

// groupsOf makes a table of machines, if some rows name both a machine and its work centre, and others only the centre.
func groupsOf(parts []*table.Table) *table.Table {
	at := slices.IndexFunc(parts, func(t *table.Table) bool {
		return t.Column("centre") != nil && t.Column("machine") != nil
	})
	if at < 0 {
		return nil
	}
	t := parts[at]
	seen := map[string]bool{}
	members := map[string]bool{}
	machine := t.Column("machine")
	centre := t.Column("centre")
	for row, name := range machine.Cells {
		members[centre.Cells[row]] = members[centre.Cells[row]] || name != centre.Cells[row]
	}
	if len(t.RowsWhere(func(row int) bool {
		return machine.Cells[row] == centre.Cells[row] &&
			members[centre.Cells[row]]
	})) == 0 {
		return nil
	}
	rows := t.RowsWhere(func(row int) bool {
		first := !seen[machine.Cells[row]] && machine.Cells[row] != "" && !members[machine.Cells[row]]
		seen[machine.Cells[row]] = true
		return first
	})
	machines := t.Part(model.Machines, rows)
	machines.Add("id", machine, func(row int) string { return machine.Cells[rows[row]] })
	machines.Add("group", centre, func(row int) string { return centre.Cells[rows[row]] })
	return machines
}

// addSuppliers makes the machines that stand for outside work unlimited, and adds those that the table lacks.
func addSuppliers(b *table.Book, machines *table.Table) {
	if b.Outside == nil {
		return
	}
	id := machines.Numbered()
	listed := table.NewNames(slices.Concat(id.Values, machines.ValuesOf("group")))
	for _, name := range b.Outside {
		if !listed.Has(name) {
			machines.Append()
			id.Cells[machines.Len()-1], id.Values[machines.Len()-1] = name, name
		}
	}
	suppliers := table.NewNames(b.Outside)
	groups := machines.ValuesOf("group")
	stated := machines.ValuesOf("unlimited")
	machines.Set("unlimited", func(row int) string {
		if stated[row] == "" && (suppliers.Has(id.Values[row]) || suppliers.Has(groups[row])) {
			return "true"
		}
		return stated[row]
	})
}
