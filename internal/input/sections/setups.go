package sections

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

var setups = Rules{
	Needs:   "from, to and duration, or the families both across and down",
	Repeats: true,
	Fits:    func(o header.Outline, g *grid.Grid) bool { return o.ListsSetups() || header.FindMatrix(g.Rows) >= 0 },
	List:    listSetups,
}

// listSetups turns a matrix into rows. A sheet that is named for a machine, as in "Setups Mill 1", is that machine's.
func listSetups(b *table.Book, t *table.Table) (parts []*table.Table) {
	if t.Column("machine") == nil {
		known := b.UsedMachineNames()
		title := cmp.Or(t.Sheet, grid.Stem(t.File))
		words := strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(" _()", r) })
		machine := ""
		for from := range words {
			for to := from + 1; to <= len(words); to++ {
				if name, ok := known.Find(strings.Trim(strings.Join(words[from:to], " "), "- ")); ok &&
					len(name) > len(machine) && (!cell.IsAmount(name) || len(b.TablesOf(model.Setups)) > 1) {
					machine = name
				}
			}
		}
		if machine != "" {
			t.Add("machine", nil, table.Constant(machine))
			b.Note("%s holds the setups of %s alone, as it is named for it", t.Place(0, nil), model.Quote(machine))
		}
	}
	if !t.Matrix {
		return []*table.Table{markForbidden(b, t)}
	}
	side := t.Column("from", "to")
	for _, c := range t.Holding("duration") {
		part := t.Part(model.Setups, t.RowsWhere(func(row int) bool {
			return c.Values[row] != "" && !strings.EqualFold(c.Values[row], "x") ||
				c.Values[row] != "" && side.Values[row] != c.Label
		}), t.Column("machine"), side, c)
		part.Add(map[string]string{"from": "to", "to": "from"}[side.Holds], c, table.Constant(c.Label))
		parts = append(parts, markForbidden(b, part))
	}
	return parts
}

// markForbidden reads an x, or a word such as "never", in place of a time.
func markForbidden(b *table.Book, t *table.Table) *table.Table {
	duration := t.Column("duration")
	if duration == nil || !slices.ContainsFunc(duration.Cells, cell.Saying("barred")) {
		return t
	}
	b.Note("%s: an x, or a word, in place of a time forbids that change", cmp.Or(t.Place(0, nil), "the setups"))
	forbidden := t.ValuesOf("forbidden")
	t.Set("forbidden", func(row int) string {
		if spelling.Says("barred", duration.Cells[row]) {
			duration.Values[row] = ""
			return "true"
		}
		return forbidden[row]
	})
	return t
}
