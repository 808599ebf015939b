package sections

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

var machines = Rules{
	Needs:  "id, and perhaps group, start, family or last",
	Fits:   func(o header.Outline, _ *grid.Grid) bool { return o.Has("id", "centre", "start", "last") },
	Settle: settleMachines,
}

// settleMachines takes a work centre for the machine's group, or else for the machine itself.
func settleMachines(_ *table.Book, t *table.Table) {
	named := slices.ContainsFunc(t.Holding("id"), func(id *table.Column) bool {
		return id.Named || id.Exact && !id.Has("name") || id.Has("machine", "line")
	})
	for _, c := range t.Holding("centre") {
		c.Holds = "group"
		if !named {
			c.Holds, c.Rank = "id", 0
		}
	}
	for _, c := range t.Holding("count") {
		if t.Column("id") == nil {
			c.Demote("capacity", "no column names the machines")
		}
	}
}

// ExpandMachines makes a group of each row that counts several machines.
func ExpandMachines(t *table.Table) (*table.Table, error) {
	count := t.Column("count")
	id := t.Column("id")
	if count == nil || id == nil {
		return t, nil
	}
	var rows []int
	var ids, groups []string
	for row, name := range id.Values {
		number, ok := cell.Exactly(cmp.Or(count.Values[row], "1"))
		if !ok || !number.IsInt() || number.Sign() < 0 || !number.Num().IsInt64() ||
			number.Num().Int64() > int64(model.MaxMachines-len(rows)) {
			return nil, model.Faults{{Place: t.Place(t.Numbers[row], count), Value: count.Cells[row],
				Reason: "is not a count of machines",
				Hint:   fmt.Sprintf("give a whole number, and at most %d in all", model.MaxMachines)}}
		}
		for i, n := 1, int(number.Num().Int64()); i <= n; i++ {
			rows = append(rows, row)
			ids = append(ids, name)
			groups = append(groups, "")
			if n > 1 {
				ids[len(ids)-1], groups[len(ids)-1] = fmt.Sprint(name, " ", i), name
			}
		}
	}
	t.Keep(rows)
	id.Values = ids
	group := t.Column("group")
	if group == nil {
		group = t.Add("group", nil, table.Constant(""))
	}
	for row := range group.Values {
		group.Values[row] = cmp.Or(groups[row], group.Values[row])
	}
	return t, nil
}
