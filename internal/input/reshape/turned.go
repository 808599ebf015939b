package reshape

import (
	"cmp"
	"regexp"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// liesOnItsSide reports whether a grid has a row for each field, and a column for each job.
func liesOnItsSide(b *table.Book, g *grid.Grid) bool {
	const mostFields = 40
	if len(g.Rows) < 2 || len(g.Rows) > mostFields {
		return false
	}
	var side grid.Row
	timed := false
	for _, row := range g.Rows {
		if len(row.Cells) == 0 {
			return false
		}
		side.Cells = append(side.Cells, row.Cell(0))
		field := b.Spell(model.Jobs, row.Cell(0)).Field
		rest := &table.Column{Cells: row.Cells[1:]}
		timed = timed || b.Kind(model.Jobs, field).Time() && len(rest.Cells) > 1 && rest.Most(cell.IsData)
	}
	_, down := header.Find(b, []grid.Row{side}, model.Jobs)
	_, across := header.Find(b, g.Rows, model.Jobs)
	return timed && down >= 2*header.SureHeading && down > across || isHeadedByJobs(g)
}

var numberedJob = regexp.MustCompile(`(?i)^(?:j|job|order)[ _-]?\d+$`)

// isHeadedByJobs reports whether J1, J2… stand over a row of times for each machine.
func isHeadedByJobs(g *grid.Grid) bool {
	top := &table.Column{Cells: g.Rows[0].Cells[1:]}
	return len(top.Cells) > 1 && top.All(numberedJob.MatchString) &&
		!slices.ContainsFunc(g.Rows[1:], func(row grid.Row) bool {
			return cell.IsData(row.Cell(0)) || numberedJob.MatchString(row.Cell(0))
		})
}

// turn makes a row of each column. Titles above the table are left out.
func turn(b *table.Book, g *grid.Grid) *grid.Grid {
	turned := *g
	turned.Turned = true
	turned.Rows = nil
	fields := slices.DeleteFunc(slices.Clone(g.Rows), func(row grid.Row) bool { return len(row.Cells) < 2 })
	for field, row := range fields {
		for column, text := range row.Cells {
			if column == len(turned.Rows) {
				turned.Rows = append(turned.Rows, grid.Row{Number: column + 1, Cells: make([]string, len(fields))})
			}
			turned.Rows[column].Cells[field] = text
		}
	}
	corner := &turned.Rows[0].Cells[0]
	if *corner == "" || *corner == "i" || isHeadedByJobs(g) && b.Spell(model.Jobs, *corner).Field != "id" {
		*corner = "job"
	}
	turned.Rows = slices.DeleteFunc(turned.Rows, func(row grid.Row) bool { return table.Filled(row.Cells) == 0 })
	b.Note("%s has a column for each job, and a row for each field", cmp.Or(table.PlaceOf(g), "the table"))
	return &turned
}
