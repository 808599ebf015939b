package parse

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"

	"github.com/tidwall/gjson"
)

// frame lists the top-level fields that every problem has.
var frame = []string{"problem", "name", "objective", "unit", "timezone", "columns", "jobs", "machines"}

func (p *parser) readDocument() {
	document := gjson.Parse(p.in.Body)
	if !document.IsObject() {
		p.Fail(model.Fault{Reason: "an instance is a JSON object", Hint: `write {"problem": …, "jobs": […]}`})
		return
	}
	top := make(map[string]gjson.Result)
	document.ForEach(func(name, value gjson.Result) bool {
		if top[name.Str].Exists() {
			p.Fail(model.Fault{Section: model.Top, Field: name.Str, Reason: "is given twice", Hint: "remove one"})
		}
		top[name.Str] = value
		return true
	})
	if p.readProblem(top["problem"], top["objective"]); p.Failed() {
		return
	}
	p.in.Spec = p.fitSpec(p.in.Spec)
	p.readFrame(top)
	p.in.Others = make(map[model.Section]*model.Table)
	for _, section := range p.in.Spec.Sections() {
		switch list := top[string(section)]; {
		case section == model.Top:
			p.readRows(model.Top, []string{document.Raw})
		case section == model.Machines:
			p.readMachines(list)
		case section == model.Jobs && (list.Type != gjson.Null || !p.in.Spec.Routed()):
			p.readRows(model.Jobs, p.listRows(model.Jobs, list))
		case section == model.Jobs:
			p.readRows(model.Jobs, nil)
		default:
			p.checkNewTable(section, list)
			p.in.Others[section] = &model.Table{}
			p.readRows(section, p.listRows(section, list))
		}
		p.in.Table(section).ShowExtras(leadingColumns(section, top["columns"]))
	}
	if p.in.Jobs.Len == 0 && !p.Failed() && !p.implyRows(model.Jobs, model.Operations) {
		p.Fail(model.Fault{Section: model.Top, Field: "jobs", Reason: "must list at least one object", Hint: `list them, or give each operation its "job"`})
	}
	p.checkDutyNotes()
	p.readCautions(top["cautions"])
}

// implyRows gives a table that was left out a row for each name that some other tables have for it, if there are any.
func (p *parser) implyRows(section model.Section, from ...model.Section) bool {
	table, seen := p.in.Table(section), make(map[string]bool)
	for _, other := range from {
		for _, field := range p.in.Spec.Fields(other) {
			for row := 0; field.Refers == section && row < p.in.Table(other).Len; row++ {
				for _, name := range p.in.Table(other).Names(field.Name, row) {
					if !seen[name] {
						table.IDs, seen[name] = append(table.IDs, name), true
					}
				}
			}
		}
	}
	if table.Len = len(table.IDs); table.Len > section.Limit() {
		p.FailLimit(section)
	}
	return table.Len > 0
}

func (p *parser) readProblem(problem, objective gjson.Result) {
	var names []string
	for _, spec := range p.specs {
		if names = append(names, spec.Name); spec.Name == problem.Str {
			p.in.Spec = spec
		}
	}
	if p.in.Spec == nil {
		reason := "is not a problem that takt knows"
		if !problem.Exists() {
			reason = "is missing"
		}
		p.failTop("problem", problem, reason, "use one of "+strings.Join(names, ", "))
		return
	}
	if objective.Type == gjson.Null {
		return
	}
	names = nil
	for _, goal := range p.in.Spec.Goals {
		if names = append(names, goal.Name); goal.Name == objective.Str {
			p.in.Goal = goal
			return
		}
	}
	p.failTop("objective", objective, "is not an objective of "+p.in.Spec.Name, "use "+strings.Join(names, " or "))
}

// setGoal picks the objective, unless the instance has.
func (p *parser) setGoal() {
	met := func(goal model.Goal) bool { return goal.Needs == "" || p.in.Jobs.AnyGiven(goal.Needs) }
	if goal := p.in.Goal; goal.Name == "" {
		p.in.Goal = p.in.Spec.Goals[slices.IndexFunc(p.in.Spec.Goals, met)]
	} else if !met(goal) && goal.Sums {
		p.Caution("no job has a %s, so every plan has the same %s: 0", model.Quote(goal.Needs), goal.Title)
	} else if !met(goal) {
		p.Fail(model.Fault{Section: model.Top, Field: "objective", Value: goal.Name, Reason: "needs a job with a " + model.Quote(goal.Needs),
			Hint: "give one, or choose another objective"})
	}
}

func (p *parser) readFrame(top map[string]gjson.Result) {
	var ok bool
	if name := top["name"]; name.Type == gjson.String {
		p.in.Name = name.Str
	} else if name.Type != gjson.Null {
		p.failTop("name", name, "is not text", "put it in quotes")
	}
	if unit := top["unit"]; unit.Type != gjson.Null {
		if p.unit, ok = model.ParseUnit(unit.Str); !ok {
			p.failTop("unit", unit, "is not a unit of time", "use second, minute, hour or day")
		}
	}
	p.readZone(top["timezone"])
}

// listRows splits a section into its rows, and refuses an overlong one before any row is read.
func (p *parser) listRows(section model.Section, list gjson.Result) (rows []string) {
	if list.IsArray() {
		list.ForEach(func(_, row gjson.Result) bool {
			rows = append(rows, row.Raw)
			return len(rows) <= section.Limit()
		})
	}
	switch {
	case len(rows) == 0 && section.Common():
		p.Fail(model.Fault{Section: model.Top, Field: string(section), Reason: "must list at least one object"})
	case !list.IsArray() && list.Type != gjson.Null:
		p.failTop(string(section), list, "is not a list of rows", `write [{"field": value, …}, …]`)
	case len(rows) > section.Limit():
		p.FailLimit(section)
		return nil
	}
	return rows
}

func (p *parser) readMachines(machines gjson.Result) {
	spec, count := p.in.Spec, 1
	var rows []string
	switch {
	case machines.IsArray():
		rows = p.listRows(model.Machines, machines)
		count = len(rows)
	case machines.Type == gjson.Number && machines.Num > model.MaxMachines:
		p.failTop("machines", machines, fmt.Sprintf("is over the limit of %d machines", model.MaxMachines), "")
	case machines.Type == gjson.Number && machines.Num >= 1 && machines.Num == float64(machines.Int()):
		count = int(machines.Int())
	case machines.Type != gjson.Null:
		p.failTop("machines", machines, "is not a count of machines", "give a whole number from 1, or a list")
	case spec.Park == model.MachinesRequired:
		p.failTop("machines", machines, "is missing", "give a count or a list (--machines)")
	case spec.Park == model.MachinePerJob:
		count = p.impliedMachines()
	case spec.Park == model.MachinesNamed && p.implyRows(model.Machines, model.Operations, model.Jobs, model.Setups, model.Shifts, model.Downtime):
		count = p.in.Machines.Len
	}
	if spec.Park == model.OneMachine && count > 1 {
		p.Fail(model.Fault{Section: model.Top, Field: "machines", Reason: spec.Name + " has one machine",
			Hint: p.takenBy(func(other *model.Spec) bool { return other.Park != model.OneMachine })})
		return
	}
	p.in.Machines.Len = count
	p.readRows(model.Machines, rows)
}

// takenBy names the problems that would take a refused field. Those that also fit the jobs are preferred.
func (p *parser) takenBy(takes func(*model.Spec) bool) string {
	var all, fitting []string
	for _, other := range p.specs {
		if !takes(other) {
			continue
		}
		all = append(all, other.Name)
		if !slices.ContainsFunc(p.in.Spec.Fields(model.Jobs), func(f model.Field) bool { return !other.Has(model.Jobs, f.Name) }) {
			fitting = append(fitting, other.Name)
		}
	}
	if len(fitting) > 0 {
		all = fitting
	}
	if len(all) == 0 {
		return "no problem here models it: remove it, or rename it to keep it as a note"
	}
	return "use the problem " + strings.Join(all, " or ") + ", or remove it"
}

// leadingColumns lists the notes that come first, since jsonb does not keep the order of a table's columns.
func leadingColumns(section model.Section, columns gjson.Result) (names []string) {
	if section == model.Top {
		return nil
	}
	for _, name := range columns.Array() {
		names = append(names, name.Str)
	}
	return names
}
