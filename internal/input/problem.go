package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
)

const shopProblem = "shop"

func (r *reader) specOf(name string) *model.Spec {
	if at := slices.IndexFunc(r.specs, func(spec *model.Spec) bool { return spec.Name == name }); at >= 0 {
		return r.specs[at]
	}
	return nil
}

// chooseProblem takes --problem; or a shop, if the tables need one; or else the first problem that the columns fit.
func (r *reader) chooseProblem() error {
	jobs := r.table(model.Jobs)
	for _, t := range r.tablesOf(model.Jobs, model.Operations) {
		r.dropRedundant(t)
	}
	r.dropUndatedCalendars()
	if r.spec = r.specOf(r.Problem); r.spec == nil && r.Problem != "" {
		_, err := model.Parse([]byte(`{"problem":`+jsonText(r.Problem)+`}`), r.specs) // it lists the problems
		return errors.New(strings.Replace(err.Error(), `field "problem"`, cmp.Or(r.setBy["problem"], "--problem"), 1))
	}
	why := ""
	if r.spec == nil {
		if why = r.needsShop(jobs); why != "" {
			r.spec, why = r.specOf(shopProblem), ", as "+why
		}
	}
	least := 0
	for _, spec := range r.specs {
		if missing, misfit := r.compare(spec, jobs); r.Problem == "" && why == "" && !spec.Routed() && (r.spec == nil || misfit+2*len(missing) < least) {
			r.spec, least = spec, misfit+2*len(missing)
		}
	}
	if err := r.checkFields(); err != nil {
		return err
	}
	if r.Problem == "" {
		r.note("the columns fit the problem %s%s (--problem)", r.spec.Name, why)
	}
	r.dropUnmodelled()
	return nil
}

// dropUndatedCalendars lets a plain table of orders be planned without the sheet of shifts that happens to be beside it.
func (r *reader) dropUndatedCalendars() {
	jobs := r.table(model.Jobs)
	if jobs.routed || r.table(model.Operations) != nil || r.Problem != "" || r.Start != "" || r.Complete != nil || slices.ContainsFunc(jobs.columns, func(c *column) bool {
		return r.kind(model.Jobs, c.field).Instant() && slices.ContainsFunc(c.values, cell.IsDate)
	}) {
		return
	}
	r.tables = slices.DeleteFunc(r.tables, func(t *table) bool {
		undated := !t.asked && (t.section == model.Shifts || t.section == model.Downtime && t.columns[0].index >= 0 && slices.ContainsFunc(t.holding("from", "date"), func(c *column) bool { return c.every(cell.IsDate) }))
		if undated {
			r.leaveOut(t.Grid, "it needs the date on which work begins (--start)")
		}
		return undated
	})
}

// needsShop says why no simpler problem will do, or is empty.
func (r *reader) needsShop(jobs *table) (why string) {
	if r.specOf(shopProblem) == nil || jobs.column("first", "max_duration", "tail") != nil {
		return ""
	}
	if tables := r.tablesOf(model.Operations, model.Setups, model.Shifts, model.Downtime); len(tables) > 0 {
		return "there are " + map[bool]string{true: "times when machines are down", false: string(tables[0].section)}[tables[0].section == model.Downtime]
	}
	for _, c := range jobs.columns {
		switch c.field {
		case "each", "rate", "deadline", "pinned", "alternative":
		case "setup", "wait":
			if c.every(func(value string) bool { return amount(value) == 0 }) {
				continue
			}
		case "after":
			if !slices.ContainsFunc(c.lists, func(list []string) bool { return len(list) > 0 }) {
				continue
			}
		case "machine":
			if names := c.distinct(2); len(names) == 1 && len(newNames(nil).split(names[0], false)) == 1 && r.Machines == "" && r.table(model.Machines) == nil && jobs.column("due") != nil {
				continue
			}
		default:
			continue
		}
		why = cmp.Or(why, "there is the "+c.String())
	}
	due, machines := jobs.column("due"), r.table(model.Machines)
	switch {
	case jobs.routed || jobs.stages != nil:
		return "jobs have several operations"
	case why != "":
		return why
	case r.Complete != nil:
		return "the jobs are for one"
	case slices.ContainsFunc(r.specOf(shopProblem).Goals, func(g model.Goal) bool { return g.Name == r.Objective }) && r.Objective != "weighted-tardiness" &&
		(r.Objective != "max-lateness" || r.Machines != "" || machines != nil):
		return "the objective is " + r.Objective
	case due != nil && filled(due.values) < jobs.len() && r.Due == "":
		return "some jobs have no due date"
	case due == nil && r.Due == "" && (r.Machines != "" || machines != nil) && jobs.column("duration") != nil && !r.mayBeDue(jobs):
		return "there are machines and no due dates"
	}
	return ""
}

func (r *reader) mayBeDue(t *table) bool {
	return slices.ContainsFunc(t.columns, func(c *column) bool { return c.field == "" && !c.quiet && c.Topic != "plain" && c.most(isData) })
}

// compare lists the required fields that have no column, and counts what else stands in the way of a problem.
func (r *reader) compare(spec *model.Spec, t *table) (missing []string, misfit int) {
	for _, field := range spec.Fields(model.Jobs) {
		if (field.Required || field.Or != "") && t.column(field.Name) == nil && (field.Or == "" || t.column(field.Or) == nil) {
			if field.Name == "due" && r.Due != "" {
				misfit++ // one due date can stand on every job, but a problem that is made for it is better
			} else {
				missing = append(missing, field.Name)
			}
		}
	}
	for _, c := range t.columns {
		if model.Decisive(c.field, r.specs) && !spec.Has(model.Jobs, c.field) {
			misfit += 3
		}
	}
	if spec.Has(model.Top, "due") && r.Due == "" && r.Problem == "" {
		misfit += 3
	}
	if spec.Park == model.OneMachine && (r.table(model.Machines) != nil || r.Machines != "") {
		misfit += 2
	}
	if objective := r.Objective; objective != "" && !slices.ContainsFunc(spec.Goals, func(g model.Goal) bool { return g.Name == objective }) {
		misfit++
	}
	return missing, misfit
}

// checkFields refuses tables that lack what the problem needs. It says what was understood, and proposes the rest.
func (r *reader) checkFields() error {
	t := r.table(model.Jobs)
	missing, _ := r.compare(r.spec, t)
	if r.spec.Routed() {
		if t = cmp.Or(r.table(model.Operations), t); t.column(workFields...) == nil && (r.Complete == nil || t.column("item") == nil) {
			missing = []string{"duration"}
		}
		if t.section == model.Operations && t.column("id", "item") == nil {
			missing = append(missing, "job")
		}
	}
	if len(missing) == 0 {
		return nil
	}
	var understood, proposal []string
	free := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return c.field != "" || c.spent || c.empty() })
	for _, c := range t.columns {
		if c.field != "" && c.index >= 0 {
			understood = append(understood, model.Quote(cmp.Or(c.heading, c.String()))+" as "+c.field)
		}
	}
	slices.SortStableFunc(free, func(a, b *column) int { return strings.Count(a.Topic, "plain") - strings.Count(b.Topic, "plain") })
	for _, field := range missing {
		kind := r.kind(model.Jobs, field)
		tests := []func(*column) bool{
			func(c *column) bool { return c.Topic == field && c.most(hasDigit) },
			func(c *column) bool { return kind.Instant() && c.most(cell.LooksDated) },
			func(c *column) bool {
				return c.most(isAmount) == kind.Time() && (t.hasHeader || c.index > 0 || len(free) <= len(missing))
			},
		}
		heading := "HEADING"
		for _, test := range tests {
			if at := slices.IndexFunc(free, test); at >= 0 {
				heading, free = cmp.Or(free[at].heading, strconv.Itoa(free[at].index+1)), slices.Delete(free, at, at+1)
				break
			}
		}
		proposal = append(proposal, flag("column", field+"="+heading))
	}
	faults := t.fault(0, nil, fmt.Sprintf("no column holds %s, which %s needs; the headings are %s", quoteAll(missing), r.spec.Name, t.headings()), "")
	if understood != nil {
		faults = append(faults, model.Fault{Reason: "takt understood " + strings.Join(understood, ", ")})
	}
	other := "or give another --problem"
	if slices.Equal(missing, []string{"due"}) {
		other = "or give one date for all with --due, or --objective makespan to finish as early as possible"
	} else if len(slices.DeleteFunc(free, func(c *column) bool { return !c.most(isAmount) })) > 0 && r.Problem == "" {
		other = "or say --layout flow if each column of times is a machine"
	}
	return append(faults, model.Fault{Reason: "the nearest mapping is " + strings.Join(proposal, " "), Hint: "check it with takt inspect, " + other})
}

// dropUnmodelled makes notes of the columns, and leaves out the sheets, that the problem has no field for. One that was
// named, or has the field's own heading, stays for the model to refuse.
func (r *reader) dropUnmodelled() {
	r.tables = slices.DeleteFunc(r.tables, func(t *table) bool {
		lacking := !t.asked && !slices.Contains(r.spec.Sections(), t.section) || !t.asked && t.section == model.Machines && r.spec.Park == model.OneMachine && !strings.EqualFold(t.Sheet, "machines")
		if lacking {
			r.leaveOut(t.Grid, "the problem "+r.spec.Name+" has no "+string(t.section))
		}
		return lacking
	})
	for _, t := range r.tablesOf(model.Jobs, model.Operations, model.Machines) {
		for _, c := range t.columns {
			switch {
			case c.field == "position" || c.field == "line":
				c.demote("", "")
			case c.field == "" || c.field == "id" || c.field == "measure" || c.field == "count" || r.spec.Routed() && c.field != "last" || r.spec.Has(t.section, c.field):
			case slices.Contains([]string{"item", "family", "quantity", "base", "group", "step", "pause"}, c.field),
				r.Problem == "" && r.spec.Name != "three-stage" && t.column("tail", "max_duration") == nil && t.section == model.Jobs && !r.spec.Routed() &&
					slices.Contains([]string{"setup", "wait", "after", "machine", "centre"}, c.field):
				c.demote("plain", "it changes nothing here")
			case !c.Exact && !c.named:
				c.demote("limit", "the problem "+r.spec.Name+" has no "+c.field)
			}
		}
	}
}

// assemble writes the tables into the document.
func (r *reader) assemble(d *document) error {
	if r.spec.Routed() {
		r.settleShop()
	}
	r.chooseUnit()
	r.applyUnits()
	if err := r.gatherRemarks(); err != nil {
		return err
	}
	d.set("problem", jsonText(r.spec.Name))
	jobs := r.table(model.Jobs)
	if due := strings.Trim(d.values["due"], `"`); due != "" && !r.spec.Has(model.Top, "due") {
		d.remove("due")
		if c := jobs.column("due"); c != nil && filled(c.values) == jobs.len() {
			return jobs.fault(0, c, "every job has a due date here, so --due has none to give", "leave out --due, or this column with "+flag("ignore", c.heading))
		} else if c != nil {
			c.rewrite(func(value string) (string, bool) { return due, value == "" })
		} else {
			jobs.add("due", nil, constant(due))
		}
	}
	tables, err := r.arrange(d)
	if err == nil {
		err = r.encode(d, tables)
	}
	if r.spec.Park == model.MachinesRequired && d.values["machines"] == "" {
		d.set("machines", "1")
		r.note("there is one machine, as no more are given (--machines)")
	}
	if r.Unit != "" {
		d.set("unit", jsonText(r.Unit))
	}
	if d.dated && r.Timezone == "" && r.Complete == nil {
		d.set("timezone", jsonText(localZone()))
		r.note("dates and times are in the time zone %s (--timezone)", localZone())
	}
	if r.name != "" {
		d.set("name", jsonText(r.name))
	}
	return err
}
