package input

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// findMatrix is the row that heads a matrix of setups, whose names also run down one of its first columns; or -1.
func findMatrix(rows []grid.Row) int {
	for at := range min(len(rows)-1, 10) {
		if matrixSide(rows, at) >= 0 {
			return at
		}
	}
	return -1
}

// matrixSide is the column whose names a header repeats, or -1.
func matrixSide(rows []grid.Row, at int) int {
	for side := range min(len(rows[at].Cells)-2, 4) {
		down, found := newNames(nil), 0
		for _, row := range rows[at+1:] {
			down.add(row.Cell(side))
		}
		across := rows[at].Cells[side+1:]
		for _, name := range across {
			if down.has(name) {
				found++
			}
		}
		if found > 1 && 2*found > len(across) && down.has(across[0]) && !slices.Contains(across, "") && !(&column{cells: across}).repeats() {
			return side
		}
	}
	return -1
}

// matrixHeader takes the unit, and which way round the matrix is, from its corner, the lines above it, or its name.
func (r *reader) matrixHeader(g *grid.Grid, at int) header {
	side, top := matrixSide(g.Rows, at), g.Rows[at]
	corner, unit := spelling.Read("", top.Cell(side)), ""
	for _, row := range g.Rows[:at+1] {
		for _, text := range row.Cells[:min(len(row.Cells), side+2)] {
			if row.Number != top.Number || text == top.Cell(side) {
				unit = cmp.Or(spelling.Read("", text).Unit, unit)
			}
		}
	}
	first, _, _ := strings.Cut(strings.NewReplacer("\\", "/", "→", "/", ">", "/").Replace(top.Cell(side)), "/")
	down, across := "from", "to"
	if h := spelling.Read("", first); h.Has("to") && !h.Has("from") {
		down, across = across, down
	}
	h := header{rows: g.Rows[at : at+1], body: g.Rows[at+1:]}
	if !corner.Has("from", "to") {
		h.note("%s: the setups go from each row's family to each column's (head the rows \"to\" for the reverse)", placeOf(g))
	}
	for index, heading := range top.Cells {
		c := &column{index: index, heading: heading}
		switch {
		case index > side:
			c.use("duration", "the setups "+across+" this family")
			c.Unit, c.Label = cmp.Or(unit, nameOf(g).Unit), heading
		case index == side:
			c.use(down, "it names the same families as the header")
		default:
			c = r.classify(index, heading, model.Setups)
		}
		h.columns = append(h.columns, c)
	}
	return h
}

// linkFamilies finds the column whose values the setups name, if the work has none headed family; and spells them alike.
func (r *reader) linkFamilies() {
	listed, work := newNames(nil), r.tablesOf(model.Jobs, model.Operations)
	for _, t := range r.tablesOf(model.Setups) {
		for _, c := range t.holding("from", "to") {
			listed.add(c.distinct(t.len())...)
		}
	}
	var best *column
	var in *table
	most, given := 0, false
	for _, t := range work {
		for _, c := range t.columns {
			count := listed.overlap(c)
			given = given || c.field == "family" && (count > 0 || c.named)
			if slices.Contains([]string{"", "id", "item"}, c.field) && !r.ignores(c.heading) && !c.spent && count > most && (c.field != "" || !c.most(isAmount) || c.Field != "") {
				best, in, most = c, t, count
			}
		}
	}
	if best != nil && !given {
		for _, t := range work {
			for _, c := range t.holding("family") {
				c.demote("plain", "the setups do not name it")
			}
		}
		best.quiet = true
		in.add("family", best, func(row int) string { return best.cells[row] })
		r.note("the setups name the values of %s, so those are the families (--column family=HEADING)", in.place(0, best))
	}
	families := newNames(nil)
	for _, t := range work {
		r.respellColumn(families, len(listed.exact) > 0 || t.column("setup") != nil, t, t.column("family"))
	}
	for _, t := range r.tablesOf(model.Setups, model.Machines) {
		for _, c := range t.holding("from", "to", "family") {
			r.respellColumn(families, false, t, c)
		}
		for _, c := range t.holding("duration") {
			c.Label, _ = families.find(c.Label)
		}
	}
}

// listSetups turns a matrix into rows. A sheet that is named for a machine, as in "Setups Mill 1", is that machine's.
func (r *reader) listSetups(t *table) (parts []*table) {
	if t.column("machine") == nil {
		known := r.machineNames()
		for _, work := range r.tablesOf(model.Jobs, model.Operations) {
			for _, c := range work.holding("machine") {
				known.add(c.distinct(model.MaxMachines)...)
			}
		}
		title := cmp.Or(t.Sheet, stem(t.File))
		words := strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(" _()", r) })
		machine := ""
		for from := range words {
			for to := from + 1; to <= len(words); to++ {
				if name, ok := known.find(strings.Trim(strings.Join(words[from:to], " "), "- ")); ok && len(name) > len(machine) && (!isAmount(name) || len(r.tablesOf(model.Setups)) > 1) {
					machine = name
				}
			}
		}
		if machine != "" {
			t.add("machine", nil, constant(machine))
			r.note("%s holds the setups of %s alone, as it is named for it", t.place(0, nil), model.Quote(machine))
		}
	}
	if !t.matrix {
		return []*table{t}
	}
	side := t.column("from", "to")
	for _, c := range t.holding("duration") {
		part := t.part(model.Setups, t.rowsWhere(func(row int) bool {
			return c.values[row] != "" && !strings.EqualFold(c.values[row], "x") || c.values[row] != "" && side.values[row] != c.Label
		}), t.column("machine"), side, c)
		part.add(map[string]string{"from": "to", "to": "from"}[side.field], c, constant(c.Label))
		parts = append(parts, part)
	}
	return parts
}
