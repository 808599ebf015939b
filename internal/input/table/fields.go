package table

import (
	"slices"

	"takt/internal/input/option"
	"takt/internal/model"
)

// helpers are the fields that only tables have. They are turned into the model's.
var helpers = map[model.Section]map[string]model.Kind{
	model.Jobs: {
		"job": model.Text, "line": model.Text, "position": model.Text, "mass": model.Weight,
		"rate": model.Quantity, "base": model.Quantity, "cavities": model.Quantity, "measure": model.Text,
		"centre": model.Names, "alternative": model.Names, "resource": model.Names, "heads": model.Quantity,
	},
	model.Machines: {
		"count": model.Quantity, "centre": model.Text, "eligible": model.Text,
		"rate": model.Quantity, "each": model.Rate, "setup": model.Duration,
		"resource": model.Names, "heads": model.Quantity,
	},
	model.Shifts: {
		"kind": model.Text, "length": model.Text, "break": model.Text, "hours": model.Text, WeekdayField: model.Text,
	},
	model.Stock:    {"incoming": model.Quantity},
	model.Downtime: {"kind": model.Text, "date": model.Date, "duration": model.Duration},
}

// nameable are the fields that --column takes beside the model's own.
var nameable = map[model.Section][]string{
	model.Jobs:      {"id", "job", "rate", "cavities", "resource", "heads"},
	model.Machines:  {"id", "count", "eligible", "rate", "each", "setup", "resource", "heads"},
	model.Resources: {"id"},
	model.Downtime:  {"date", "duration"},
}

// Fields lists what a table's columns can be, in any problem. Jobs and operations may share a table.
func (b *Book) Fields(section model.Section) []string {
	if IsWork(section) {
		section = model.Jobs
	}
	names := slices.Clone(nameable[section])
	for _, spec := range b.Specs {
		for _, field := range spec.Fields(section) {
			if !slices.Contains(names, field.Name) && section != model.Top {
				names = append(names, field.Name)
			}
		}
	}
	return names
}

// Kind is what a field's values mean; empty for a note.
func (b *Book) Kind(section model.Section, name string) model.Kind {
	if IsWork(section) {
		section = model.Jobs
	}
	for _, spec := range b.Specs {
		at := slices.IndexFunc(spec.Fields(section), func(f model.Field) bool { return f.Name == name })
		if at >= 0 {
			return spec.Fields(section)[at].Kind
		}
	}
	if name == "id" {
		return model.Text
	}
	return helpers[section][name]
}

// IsNew reports whether a field came after the first rules, so that older files may have a note of its name.
func (b *Book) IsNew(section model.Section, name string) bool {
	shop := b.SpecOf(ShopProblem)
	if IsWork(section) {
		section = model.Jobs
	}
	return shop != nil && shop.Since(section) == model.FirstRules &&
		slices.ContainsFunc(shop.Fields(section), func(f model.Field) bool {
			return f.Name == name && f.Since > model.FirstRules
		})
}

// WeekdayField marks a column of shifts that is headed by a day of the week.
const WeekdayField = "weekday"

// Grants reports whether a wish can apply to a table. Unless it names one, a field of the jobs is not sought elsewhere.
func (b *Book) Grants(w option.Wish, section model.Section) bool {
	if w.Section == "" && !IsWork(section) && slices.Contains(b.Fields(model.Jobs), w.Field) {
		return false
	}
	return (w.Section == "" || w.Section == section) && slices.Contains(b.Fields(section), w.Field)
}

// Settings is the role of a sheet that gives what flags could.
const Settings model.Section = "settings"

// IsWork reports whether a table is the jobs or the operations.
func IsWork(section model.Section) bool { return section == model.Jobs || section == model.Operations }

// WorkFields are those that can say how long work takes.
var WorkFields = []string{"duration", "each", "rate"}

// IsHelper reports whether a field is one that only tables have.
func IsHelper(section model.Section, name string) bool {
	if IsWork(section) {
		section = model.Jobs
	}
	return helpers[section][name] != ""
}
