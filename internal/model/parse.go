package model

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// parser gathers an instance's cells as written, and every fault it meets. takt_private.check_instance is its twin
// in SQL, and one table of cases tests both.
type parser struct {
	specs  []*Spec
	in     *Instance
	zone   *time.Location
	unit   Unit
	inputs []*input
	faults Faults

	rounded int // how many numbers lost digits
}

// Parse reads an instance of one of the specs from JSON. Its error is always [Faults].
func Parse(body []byte, specs []*Spec) (*Instance, error) {
	if err := CheckSyntax(body); err != nil {
		return nil, err
	}
	p := &parser{specs: specs, in: &Instance{Body: string(body)}, zone: time.UTC}
	for _, step := range []func(){p.readDocument, p.checkRows, p.setClock, p.setTicks, p.checkOrder} {
		if step(); len(p.faults) > 0 {
			return nil, p.faults
		}
	}
	p.warn()
	return p.in, nil
}

// CheckSyntax checks that body is JSON within the limits, which PostgreSQL can store. Its error is [Faults].
func CheckSyntax(body []byte) error {
	if len(body) > MaxBytes {
		return Faults{{Reason: "the instance is over the limit of 256 MiB"}}
	}
	if !utf8.Valid(body) {
		return Faults{{Reason: "the instance is not UTF-8 text", Hint: "save it as UTF-8"}}
	}
	depth, quoted := 0, false
	for i := 0; i < len(body); i++ {
		switch c := body[i]; {
		case c == '\\':
			if i++; string(body[min(i, len(body)):min(i+5, len(body))]) == "u0000" {
				return Faults{{Place: position(body, i), Reason: "text cannot hold a NUL character", Hint: "remove it"}}
			}
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '[' || c == '{':
			if depth++; depth > MaxDepth {
				return Faults{{Place: position(body, i), Reason: fmt.Sprintf("nesting is over the limit of %d levels", MaxDepth)}}
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	if gjson.ValidBytes(body) {
		return nil
	}
	fault := Fault{Reason: "this is not JSON"}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(body, new(json.RawMessage))); ok {
		fault.Place, fault.Reason = position(body, int(syntax.Offset)-1), "this is not JSON: "+syntax.Error()
	}
	return Faults{fault}
}

func position(body []byte, offset int) string {
	before := string(body[:max(offset, 0)])
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return fmt.Sprintf("line %d, column %d", strings.Count(before, "\n")+1, column+1)
}

func (p *parser) fail(fault Fault) {
	if len(p.faults) >= MaxFaults {
		return
	}
	if table := p.in.table(fault.Section); fault.Row >= 0 && fault.Row < len(table.ids) {
		fault.ID = table.ids[fault.Row]
	}
	p.faults = append(p.faults, fault)
}

func (p *parser) failTop(field string, value gjson.Result, reason, hint string) {
	p.fail(Fault{Section: Top, Field: field, Value: written(value), Reason: reason, Hint: hint})
}

// written is a value as its author would know it.
func written(value gjson.Result) string {
	if value.Type == gjson.String && value.Str != "" {
		return value.Str
	}
	return value.Raw
}

func (in *Instance) table(section Section) *Table {
	switch section {
	case Jobs:
		return &in.Jobs
	case Machines:
		return &in.Machines
	default:
		return &in.Top
	}
}

// frame lists the top-level fields that every problem has.
var frame = []string{"problem", "name", "objective", "unit", "timezone", "columns", "jobs", "machines"}

func (p *parser) readDocument() {
	document := gjson.Parse(p.in.Body)
	if !document.IsObject() {
		p.fail(Fault{Reason: "an instance is a JSON object", Hint: `write {"problem": …, "jobs": […]}`})
		return
	}
	top := make(map[string]gjson.Result)
	document.ForEach(func(name, value gjson.Result) bool {
		if top[name.Str].Exists() {
			p.fail(Fault{Section: Top, Field: name.Str, Reason: "is given twice", Hint: "remove one"})
		}
		top[name.Str] = value
		return true
	})
	if p.readProblem(top["problem"], top["objective"]); len(p.faults) > 0 {
		return
	}
	p.readFrame(top)
	p.readRows(Top, []string{document.Raw})
	p.readRows(Jobs, p.listRows(Jobs, top["jobs"], MaxJobs))
	p.readMachines(top["machines"])

	p.in.Jobs.orderExtras(top["columns"].Array())
}

// orderExtras puts those that are listed first, since jsonb does not keep the order of a table's columns.
func (t *Table) orderExtras(listed []gjson.Result) {
	rank := make(map[string]int)
	for i, name := range listed {
		rank[name.Str] = i - len(listed)
	}
	slices.SortStableFunc(t.Extras, func(a, b string) int { return rank[a] - rank[b] })
	t.Extras = t.Extras[:min(len(t.Extras), MaxExtras)]
	t.extraAt = make(map[string]int)
	for i, name := range t.Extras {
		t.extraAt[name] = i
	}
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
	names = nil
	for i, goal := range p.in.Spec.Goals {
		if names = append(names, goal.Name); goal.Name == objective.Str || i == 0 && objective.Type == gjson.Null {
			p.in.Goal = goal
			return
		}
	}
	p.failTop("objective", objective, "is not an objective of "+p.in.Spec.Name, "use "+strings.Join(names, " or "))
}

func (p *parser) readFrame(top map[string]gjson.Result) {
	var ok bool
	if name := top["name"]; name.Type == gjson.String {
		p.in.Name = name.Str
	} else if name.Type != gjson.Null {
		p.failTop("name", name, "is not text", "put it in quotes")
	}
	if unit := top["unit"]; unit.Type != gjson.Null {
		if p.unit, ok = ParseUnit(unit.Str); !ok {
			p.failTop("unit", unit, "is not a unit of time", "use second, minute, hour or day")
		}
	}
	if name := top["timezone"]; name.Type != gjson.Null {
		if p.zone, ok = ParseZone(name.Str); !ok {
			p.zone = time.UTC
			p.failTop("timezone", name, "is not a time zone", "use a name such as Europe/Berlin, or UTC")
		}
	}
}

// listRows splits a section into its rows, and refuses an overlong one before any row is read.
func (p *parser) listRows(section Section, list gjson.Result, limit int) (rows []string) {
	if list.IsArray() {
		list.ForEach(func(_, row gjson.Result) bool {
			rows = append(rows, row.Raw)
			return len(rows) <= limit
		})
	}
	switch {
	case len(rows) == 0:
		p.fail(Fault{Section: Top, Field: string(section), Reason: "must list at least one object"})
	case len(rows) > limit:
		p.fail(Fault{Section: Top, Field: string(section), Reason: fmt.Sprintf("is over the limit of %d %s", limit, section)})
		return nil
	}
	return rows
}

func (p *parser) readMachines(machines gjson.Result) {
	spec, count := p.in.Spec, 1
	var rows []string
	switch {
	case machines.IsArray():
		rows = p.listRows(Machines, machines, MaxMachines)
		count = len(rows)
	case machines.Type == gjson.Number && machines.Num > MaxMachines:
		p.failTop("machines", machines, fmt.Sprintf("is over the limit of %d machines", MaxMachines), "")
	case machines.Type == gjson.Number && machines.Num >= 1 && machines.Num == float64(machines.Int()):
		count = int(machines.Int())
	case machines.Type != gjson.Null:
		p.failTop("machines", machines, "is not a count of machines", "give a whole number from 1, or a list")
	case spec.Park == MachinesRequired:
		p.failTop("machines", machines, "is missing", "give a count or a list (--machines)")
	case spec.Park == MachinePerJob:
		count = p.impliedMachines()
	}
	if spec.Park == OneMachine && count > 1 {
		p.fail(Fault{Section: Top, Field: "machines", Reason: spec.Name + " has one machine",
			Hint: p.takenBy(func(other *Spec) bool { return other.Park != OneMachine })})
		return
	}
	p.in.Machines.Len = count
	p.readRows(Machines, rows)
}

// takenBy names the problems that would take a refused field. Those that also fit the jobs are preferred.
func (p *parser) takenBy(takes func(*Spec) bool) string {
	var all, fitting []string
	for _, other := range p.specs {
		if !takes(other) {
			continue
		}
		all = append(all, other.Name)
		if !slices.ContainsFunc(p.in.Spec.Jobs, func(f Field) bool { return !other.Has(Jobs, f.Name) }) {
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

func (p *parser) warn() {
	var extras []string
	for _, name := range slices.Concat(p.in.Top.Extras, p.in.Jobs.Extras, p.in.Machines.Extras) {
		if quoted := Quote(name); len(extras) < MaxFaults && !slices.Contains(extras, quoted) {
			extras = append(extras, quoted)
		}
	}
	if len(extras) > 0 {
		p.in.Warnings = append(p.in.Warnings, "kept, but not used in solving: "+strings.Join(extras, ", "))
	}
	if p.rounded > 0 {
		p.in.Warnings = append(p.in.Warnings, fmt.Sprintf("numbers rounded to six decimals: %d", p.rounded))
	}
}
