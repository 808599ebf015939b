package parse

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/model"
)

// Programs that were written before a field came may send a note of its name. Where the note cannot be that field, it
// stays a note, with a caution. takt_private.fit_spec does the same in SQL.

// column is a field of a table. A whole table is a field of the top level.
type column struct {
	section model.Section
	name    string
}

// fitSpec is the problem's spec without the fields that came after the instance's rules, and those that are notes in it.
func (p *parser) fitSpec(spec *model.Spec) *model.Spec {
	return spec.Without(func(section model.Section, field model.Field) bool {
		_, note := p.misfits[column{section, field.Name}]
		_, tableIsNote := p.misfits[column{model.Top, string(section)}]
		return field.Since > p.in.Rules || note || tableIsNote
	})
}

// mayBeNote reports whether the first rules would have taken a field's name for that of a note.
func (p *parser) mayBeNote(section model.Section, name string) bool {
	spec := p.in.Spec
	if section == model.Top && spec.Since(model.Section(name)) > model.FirstRules {
		return true
	}
	isNew := func(field model.Field) bool { return field.Name == name && field.Since > model.FirstRules }
	return spec.Since(section) == model.FirstRules && slices.ContainsFunc(spec.Fields(section), isNew) && !Decisive(name, p.specs)
}

// failKind refuses a value that is not of its field's kind, or else makes a note of the field.
func (p *parser) failKind(fault model.Fault) {
	key := column{fault.Section, fault.Field}
	if !p.mayBeNote(key.section, key.name) {
		p.Fail(fault)
	} else if p.misfits[key] == "" {
		p.misfits[key] = fault.Error()
	}
}

// checkNewTable makes a note of a newer table that is no list of objects, or none of whose rows has a field that all need.
func (p *parser) checkNewTable(section model.Section, list gjson.Result) {
	if list.Type == gjson.Null || p.in.Spec.Since(section) == model.FirstRules {
		return
	}
	fault := model.Fault{Section: model.Top, Field: string(section), Reason: "is not a list of rows", Hint: `write [{"field": value, …}, …]`}
	rows := list.Array()
	if !list.IsArray() || slices.ContainsFunc(rows, func(row gjson.Result) bool { return !row.IsObject() }) {
		p.failKind(fault)
		return
	}
	for _, field := range p.in.Spec.Fields(section) {
		gives := func(row gjson.Result) bool {
			return row.Get(field.Name).Type != gjson.Null || field.Or != "" && row.Get(field.Or).Type != gjson.Null
		}
		if len(rows) > 0 && (field.Required || field.Or != "") && !slices.ContainsFunc(rows, gives) {
			fault.Reason, fault.Hint = "has no row with a "+model.Quote(field.Name), "give each row one"
			p.failKind(fault)
		}
	}
}

// checkDutyNotes makes notes of "resource" and "count" in a calendar that cannot be speaking of the shop's resources.
func (p *parser) checkDutyNotes() {
	if p.in.Table(model.Resources).Len > 0 || p.in.Table(model.Needs).Len > 0 {
		return
	}
	for _, section := range []model.Section{model.Shifts, model.Downtime} {
		for _, field := range []string{"resource", "count"} {
			if p.in.Table(section).AnyGiven(field) {
				p.failKind(model.Fault{Section: section, Row: -1, Field: field, Reason: "speaks of resources, and there are none",
					Hint: `list them in "resources", and what they are for in "needs"`})
			}
		}
	}
}

// cautionMisfits says which fields were taken for notes, and why.
func (p *parser) cautionMisfits() {
	order := func(a, b column) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }
	for _, key := range slices.SortedFunc(maps.Keys(p.misfits), order) {
		where := ""
		if key.section != model.Top {
			where = " of the " + string(key.section)
		}
		p.Caution("the field %s%s is kept as a note, and not used: %s", model.Quote(key.name), where, p.misfits[key])
	}
}
