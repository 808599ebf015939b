package layout

import (
	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/spelling"
)

// findChoices reads numbered columns of machines beside one time: they name the alternatives, or tick them.
func findChoices(b *table.Book, t *table.Table) {
	machines := b.MachineNames()
	for _, c := range t.Columns {
		if c.Named || c.Quiet || c.Holds != "" && c.Holds != "machine" ||
			!machines.Has(c.Title) && (c.Holds != "machine" || c.Number == "") {
			continue
		}
		if c.All(cell.IsFlag) {
			for row, text := range c.Cells {
				c.Cells[row] = ""
				if spelling.Says("yes", text) {
					c.Cells[row] = c.Title
				}
			}
			c.Use("alternative", "it ticks the jobs that the machine can run")
		} else if c.Holds == "machine" && !c.Most(cell.IsAmount) {
			c.Use("alternative", "one of the machines that can run it")
			c.Caution("the numbered columns of machines were read as alternatives, " +
				"as there is only one column of times; for a route, give each its own time")
		}
	}
}
