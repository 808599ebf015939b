package input

import (
	"strings"

	"takt/internal/input/arrange"
	"takt/internal/input/cautions"
	"takt/internal/input/columns"
	"takt/internal/input/document"
	"takt/internal/input/grid"
	"takt/internal/input/join"
	"takt/internal/input/option"
	"takt/internal/input/problem"
	"takt/internal/input/queries"
	"takt/internal/input/reshape"
	"takt/internal/input/roles"
	"takt/internal/input/rows"
	"takt/internal/input/table"
	"takt/internal/input/values"
	"takt/internal/model"
)

// fromGrids takes a file's or a folder's grids through the remaining stages.
func fromGrids(b *table.Book, grids []*grid.Grid) (*model.Instance, error) {
	d := document.New()
	b.Grids = grids
	grids, err := queries.Apply(b, grids)
	if err != nil {
		return nil, err
	}
	grids = reshape.Grids(b, grids)
	if err := roles.Assign(b, grids); err != nil {
		return nil, err
	}
	if err := understand(b, d); err != nil {
		return nil, err
	}
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		columns.DropRedundant(b, t)
	}
	if err := problem.Choose(b); err != nil {
		return nil, err
	}
	if err := assemble(b, d); err != nil {
		return nil, err
	}
	return document.Parse(b, d)
}

// understand takes the tables from their headings to their values.
func understand(b *table.Book, d *document.Document) error {
	if err := roles.AddSideFiles(b); err != nil {
		return err
	}
	if err := columns.Settle(b); err != nil {
		return err
	}
	if b.Table(model.Jobs) != nil { // beside JSON there may be none
		if err := rows.Select(b); err != nil {
			return err
		}
	}
	locale := values.Observe(b)
	if err := document.ApplyFlags(b, d, locale); err != nil {
		return err
	}
	values.ReadCells(b, locale)
	return join.Tables(b)
}

// assemble writes the tables into the document.
func assemble(b *table.Book, d *document.Document) error {
	if b.Spec.Routed() {
		arrange.SettleShop(b)
	}
	values.ChooseUnit(b)
	values.ApplyUnits(b)
	if err := cautions.Gather(b); err != nil {
		return err
	}
	d.Set("problem", document.JSONText(b.Spec.Name))
	jobs := b.Table(model.Jobs)
	due := strings.Trim(d.Values["due"], `"`)
	if due != "" && !b.Spec.Has(model.Top, "due") {
		d.Remove("due")
		c := jobs.Column("due")
		switch {
		case c != nil && table.Filled(c.Values) == jobs.Len():
			return jobs.Fault(0, c, "every job has a due date here, so --due has none to give",
				"leave out --due, or this column with "+table.Flag("ignore", c.Title))
		case c != nil:
			c.Rewrite(func(value string) (string, bool) { return due, value == "" })
		default:
			jobs.Add("due", nil, table.Constant(due))
		}
	}
	tables, err := arrange.Tables(b)
	if err == nil {
		cautions.CheckSense(b, tables)
		err = document.Encode(b, d, tables)
	}
	if b.Spec.Park == model.MachinesRequired && d.Values["machines"] == "" {
		d.Set("machines", "1")
		b.Note("there is one machine, as no more are given (--machines)")
	}
	if b.Unit != "" {
		d.Set("unit", document.JSONText(b.Unit))
	}
	if d.Dated && b.Timezone == "" && b.Complete == nil {
		zone, known := option.LocalZone()
		d.Set("timezone", document.JSONText(zone))
		if known {
			b.Note("dates and times are in the time zone %s (--timezone)", zone)
		} else {
			b.Caution("this machine's time zone has no name that takt knows, so dates and times are in UTC; name it, " +
				"as in --timezone Europe/Berlin")
		}
	}
	if b.Name != "" {
		d.Set("name", document.JSONText(b.Name))
	}
	return err
}
