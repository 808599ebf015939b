// Package problem chooses the problem that the tables are, and says what they lack for it.
package problem

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/document"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/model/parse"
)

// Choose takes --problem; or a shop, if the tables need one; or else the first problem that the columns fit.
func Choose(b *table.Book) error {
	jobs := b.Table(model.Jobs)
	dropUndatedCalendars(b)
	b.Spec = b.SpecOf(b.Problem)
	if b.Spec == nil && b.Problem != "" {
		// it lists the problems
		_, err := parse.Instance([]byte(`{"problem":`+document.JSONText(b.Problem)+`}`), b.Specs)
		return errors.New(strings.Replace(err.Error(), `field "problem"`, cmp.Or(b.SetBy["problem"], "--problem"), 1))
	}
	why := ""
	if b.Spec == nil {
		why = needsShop(b, jobs)
		if why != "" {
			b.Spec = b.SpecOf(table.ShopProblem)
			why = ", as " + why
		}
	}
	least := 0
	for _, spec := range b.Specs {
		missing, misfit := compare(b, spec, jobs)
		if b.Problem == "" && why == "" && !spec.Routed() && (b.Spec == nil || misfit+2*len(missing) < least) {
			b.Spec = spec
			least = misfit + 2*len(missing)
		}
	}
	if err := checkFields(b); err != nil {
		return err
	}
	if b.Problem == "" {
		b.Note("the columns fit the problem %s%s (--problem)", b.Spec.Name, why)
	}
	DropUnmodelled(b)
	return nil
}

// dropUndatedCalendars lets a plain table of orders be planned without the sheet of shifts that happens to be beside
// it.
func dropUndatedCalendars(b *table.Book) {
	jobs := b.Table(model.Jobs)
	if jobs.Routed || b.Table(model.Operations) != nil || b.Problem != "" || b.Start != "" || b.Complete != nil ||
		slices.ContainsFunc(jobs.Columns, func(c *table.Column) bool {
			return b.Kind(model.Jobs, c.Holds).Instant() && slices.ContainsFunc(c.Values, cell.IsDate)
		}) {
		return
	}
	b.Tables = slices.DeleteFunc(b.Tables, func(t *table.Table) bool {
		undated := !t.Asked && (t.Section == model.Shifts || t.Section == model.Downtime &&
			t.Columns[0].Index >= 0 && slices.ContainsFunc(t.Holding("from", "date"),
			func(c *table.Column) bool { return c.Every(cell.IsDate) }))
		if undated {
			b.LeaveOut(t.Grid, "it needs the date on which work begins (--start)")
		}
		return undated
	})
}

// presence says that a table is there, where "there are" and its name will not do.
var presence = map[model.Section]string{
	model.Downtime: "are times when machines are down", model.Stock: "is stock",
	model.Frozen: "is frozen work", model.Former: "is a former plan",
}

// needsShop says why no simpler problem will do, or is empty.
func needsShop(b *table.Book, jobs *table.Table) (why string) {
	if !b.MayBeShop() {
		return ""
	}
	for _, section := range model.Sections {
		of := func(t *table.Table) bool { return t.Section == section }
		if !section.Common() && slices.ContainsFunc(slices.Concat(b.Tables, b.Derived), of) {
			return "there " + cmp.Or(presence[section], "are "+string(section))
		}
	}
	for _, t := range b.TablesOf(model.Jobs, model.Machines) {
		for _, c := range t.Columns {
			if b.IsNew(t.Section, c.Holds) && c.HasAmounts() {
				why = cmp.Or(why, "there is the "+c.String())
			}
		}
	}
	if len(b.Costs) > 0 || b.Outside != nil {
		why = cmp.Or(why, "there are added costs, or outside work")
	}
	for _, c := range jobs.Columns {
		switch c.Holds {
		case "each", "rate", "deadline", "pinned", "alternative":
		case "setup", "wait":
			if c.Every(func(value string) bool { return cell.Amount(value) == 0 }) {
				continue
			}
		case "after":
			if !slices.ContainsFunc(c.Lists, func(list []string) bool { return len(list) > 0 }) {
				continue
			}
		case "machine":
			names := c.Distinct(2)
			if len(names) == 1 && len(table.NewNames(nil).Split(names[0], false)) == 1 && b.Machines == "" &&
				b.Table(model.Machines) == nil && jobs.Column("due") != nil {
				continue
			}
		default:
			continue
		}
		why = cmp.Or(why, "there is the "+c.String())
	}
	due := jobs.Column("due")
	machines := b.Table(model.Machines)
	switch {
	case jobs.Routed || jobs.Stages != nil:
		return "jobs have several operations"
	case why != "":
		return why
	case b.Complete != nil:
		return "the jobs are for one"
	case slices.ContainsFunc(b.SpecOf(table.ShopProblem).Goals,
		func(g model.Goal) bool { return g.Name == b.Objective }) && b.Objective != "weighted-tardiness" &&
		(b.Objective != "max-lateness" || b.Machines != "" || machines != nil):
		return "the objective is " + b.Objective
	case due != nil && table.Filled(due.Values) < jobs.Len() && b.Due == "":
		return "some jobs have no due date"
	case due == nil && b.Due == "" && (b.Machines != "" || machines != nil) && jobs.Column("duration") != nil &&
		!mayBeDue(jobs):
		return "there are machines and no due dates"
	}
	return ""
}

func mayBeDue(t *table.Table) bool {
	return slices.ContainsFunc(t.Columns, func(c *table.Column) bool {
		return c.Holds == "" && !c.Quiet && c.Topic != "plain" && c.Most(cell.IsData)
	})
}

// compare lists the required fields that have no column, and counts what else stands in the way of a problem.
func compare(b *table.Book, spec *model.Spec, t *table.Table) (missing []string, misfit int) {
	for _, field := range spec.Fields(model.Jobs) {
		if (field.Required || field.Or != "") && t.Column(field.Name) == nil &&
			(field.Or == "" || t.Column(field.Or) == nil) {
			if field.Name == "due" && b.Due != "" {
				misfit++ // one due date can stand on every job, but a problem that is made for it is better
			} else {
				missing = append(missing, field.Name)
			}
		}
	}
	for _, c := range t.Columns {
		if parse.Decisive(c.Holds, b.Specs) && !spec.Has(model.Jobs, c.Holds) {
			misfit += 3
		}
	}
	if spec.Has(model.Top, "due") && b.Due == "" && b.Problem == "" {
		misfit += 3
	}
	if spec.Park == model.OneMachine && (b.Table(model.Machines) != nil || b.Machines != "") {
		misfit += 2
	}
	objective := b.Objective
	if objective != "" && !slices.ContainsFunc(spec.Goals, func(g model.Goal) bool { return g.Name == objective }) {
		misfit++
	}
	return missing, misfit
}

// DropUnmodelled makes notes of the columns, and leaves out the sheets, that the problem has no field for. One that was
// named, or has the field's own heading, stays for the model to refuse.
func DropUnmodelled(b *table.Book) {
	b.Tables = slices.DeleteFunc(b.Tables, func(t *table.Table) bool {
		lacking := !t.Asked && !slices.Contains(b.Spec.Sections(), t.Section) || !t.Asked &&
			t.Section == model.Machines && b.Spec.Park == model.OneMachine && !strings.EqualFold(t.Sheet, "machines")
		if lacking {
			b.LeaveOut(t.Grid, "the problem "+b.Spec.Name+" has no "+string(t.Section))
		}
		return lacking
	})
	for _, t := range b.TablesOf(model.Jobs, model.Operations, model.Machines) {
		for _, c := range t.Columns {
			switch {
			case c.Holds == "position" || c.Holds == "line":
				c.Demote("", "")
			case c.Holds == "" || c.Holds == "id" || c.Holds == "measure" || c.Holds == "count" ||
				t.Section == model.Machines && table.IsHelper(t.Section, c.Holds) ||
				b.Spec.Routed() && c.Holds != "last" || b.Spec.Has(t.Section, c.Holds):
			case b.IsNew(t.Section, c.Holds) && !c.HasAmounts(),
				slices.Contains([]string{"item", "family", "quantity", "base", "cavities", "group", "step", "pause"},
					c.Holds),
				b.Problem == "" && b.Spec.Name != "three-stage" && t.Column("tail", "max_duration") == nil &&
					t.Section == model.Jobs && !b.Spec.Routed() &&
					slices.Contains([]string{"setup", "wait", "after", "machine", "centre"}, c.Holds):
				c.Demote("plain", "it changes nothing here")
			case !c.Exact && !c.Named:
				c.Demote("limit", "the problem "+b.Spec.Name+" has no "+c.Holds)
			}
		}
	}
}
