package join

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// park finds the rows of the machines that a cell names.
type park struct {
	*table.Table
	ids     []string
	names   *table.Names
	members map[string][]int // by id and by group
	found   map[string][]int // by cell
}

func newPark(b *table.Book) *park {
	t := b.Table(model.Machines)
	p := &park{Table: t, ids: t.Numbered().Cells, members: map[string][]int{}, found: map[string][]int{}}
	p.names = b.MachineNames()
	for _, c := range t.Holding("id", "group") {
		for row, name := range c.Cells {
			p.members[name] = append(p.members[name], row)
		}
	}
	return p
}

// named is nil if the cell has a name that is unknown. The model will refuse that.
func (p *park) named(text string) []int {
	rows, done := p.found[text]
	if done {
		return rows
	}
	if cell.IsBlank(text) || spelling.Says("all", text) && !p.names.Has(text) {
		rows = p.AllRows()
	} else {
		for _, written := range p.names.Split(text, false) {
			name, known := p.names.Find(written)
			if !known {
				return nil
			}
			rows = append(rows, p.members[name]...)
		}
	}
	slices.Sort(rows)
	p.found[text] = slices.Compact(rows)
	return p.found[text]
}

// list writes some machines as a cell.
func (p *park) list(rows []int) string { return strings.Join(table.Pick(p.ids, rows), ", ") }

// machineColumn is the work's, which is made if there is none.
func machineColumn(work *table.Table) *table.Column {
	c := work.Column("machine")
	if c == nil {
		return work.Add("machine", nil, table.Constant(""))
	}
	return c
}
