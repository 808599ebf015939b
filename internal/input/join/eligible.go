package join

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

// restrictMachines heeds a column of the machines that lists the items or families that each can make. A machine
// whose cell is empty can make anything.
func restrictMachines(b *table.Book) error {
	machines := b.Table(model.Machines)
	work := b.Work()
	for _, c := range slices.Concat(machines.Holding("eligible", "family"), b.NotesOf(machines)) {
		if !listsWork(c) {
			doubtFamily(b, c)
			continue
		}
		made := whatIsMade(b, table.NewNames(nil).AddListed(c))
		if made == nil || work.Stages != nil || work.Column("alternative") != nil {
			if c.Holds != "family" {
				c.Demote("limit", "its cells name nothing that a row of work has")
			}
			continue
		}
		c.Use("eligible", "it lists what each machine can make")
		if !c.Has("able") {
			c.Confirm(machines, "all that each machine can make")
		}
		if err := restrict(b, c, made); err != nil {
			return err
		}
	}
	return nil
}

// listsWork reports whether a column could say what machines can make, as opposed to what each is making now.
func listsWork(c *table.Column) bool {
	several := slices.ContainsFunc(c.Cells, table.Separator.MatchString)
	switch {
	case c.Holds == "eligible":
		return true
	case c.Named || c.Has("initial", "text", "forbidden", "staff", "tool", "skill", "machine", "centre"):
		return false
	case c.Has("able"):
		return !c.Most(cell.IsFlag)
	}
	plural := strings.HasSuffix(c.Words(), "s")
	return (several || plural) && c.Has("item", "family", "material") && c.Title != "family"
}

// doubtFamily cautions about machines' families that have no effect as those that they are set up for at first.
func doubtFamily(b *table.Book, c *table.Column) {
	if c.Holds == "family" && !c.IsOwn() && !c.Has("initial", "setup", "last", "start") &&
		b.Table(model.Setups) == nil && b.Work().Column("setup") == nil && b.Table(model.Jobs).Column("family") != nil {
		c.Demote("limit", "there are no setups")
	}
}

// whatIsMade gives, for each row of work, its cell in the column that has the most of these names; or nil.
func whatIsMade(b *table.Book, names *table.Names) (made []string) {
	work := b.Work()
	most := 0
	for _, t := range b.TablesOf(model.Operations, model.Jobs) {
		for _, c := range slices.Concat(t.Holding("item", "family", "step", "id"), b.NotesOf(t)) {
			count := names.Overlap(c)
			if count <= most || c.Most(cell.IsNumber) && c.Holds != "item" && c.Holds != "family" && c.Holds != "id" {
				continue
			}
			cells := c.Cells
			if t != work {
				cells = byJob(work, t, c.Cells)
			}
			if cells != nil {
				made, most = cells, count
			}
		}
	}
	return made
}

// byJob gives each operation its job's value. It is nil if the operations do not name their jobs.
func byJob(operations, jobs *table.Table, values []string) []string {
	owner := operations.Column("id")
	if owner == nil {
		return nil
	}
	of := map[string]string{}
	for row, id := range jobs.CellsOf("id") {
		of[id] = values[row]
	}
	spread := make([]string, operations.Len())
	for row, id := range owner.Cells {
		spread[row] = of[id]
	}
	return spread
}

func restrict(b *table.Book, eligible *table.Column, made []string) error {
	p := newPark(b)
	work := b.Work()
	can := make([]*table.Names, p.Len())
	for machine, text := range eligible.Cells {
		if !cell.IsBlank(text) && !spelling.Says("all", text) {
			can[machine] = table.NewNames(table.NewNames(made).Split(text, false))
		}
	}
	c := machineColumn(work)
	possible := map[[2]string]bool{} // by job or item, and step
	impossible := make([]bool, work.Len())
	steps := stepKeys(work)
	for row, text := range c.Cells {
		named := p.named(text)
		able := slices.DeleteFunc(slices.Clone(named), func(machine int) bool {
			return made[row] != "" && can[machine] != nil && !can[machine].Has(made[row])
		})
		impossible[row] = named != nil && len(able) == 0
		possible[steps[row]] = possible[steps[row]] || !impossible[row]
		if len(able) < len(named) && !impossible[row] {
			c.Cells[row] = p.list(able)
		}
	}
	row := work.First(func(row int) bool { return !possible[steps[row]] })
	if row >= 0 {
		reason := fmt.Sprintf("no machine that could do this lists %s in %s", model.Quote(made[row]),
			p.Place(0, eligible))
		return work.Fault(work.Numbers[row], nil, reason, "add it there, or say "+table.Flag("ignore", eligible.Title))
	}
	work.Filter(func(row int) bool { return !impossible[row] })
	return nil
}

// stepKeys is alike for the rows that are alternatives for one step.
func stepKeys(work *table.Table) [][2]string {
	keys := make([][2]string, work.Len())
	owners := work.Owners()
	for row, step := range work.ValuesOf("step") {
		keys[row] = [2]string{owners[row], step}
		if step == "" {
			keys[row] = [2]string{strconv.Itoa(row), ""}
		}
	}
	return keys
}
