package replan

import (
	"maps"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/solvers/shop"
)

// setNotesAside renames what was a note to the instance, and would be a field or a table to a shop under today's rules.
func setNotesAside(document object, in *model.Instance) {
	today := &shop.Problem.Spec
	renameNotes(document, func(name string) bool {
		section := model.Section(name)
		return today.Tables[section] != nil && section != model.Machines && heededFields(in, section) == nil
	})
	for section := range today.Tables {
		heeded := heededFields(in, section)
		for _, row := range rows(document, section) {
			renameNotes(
				row,
				func(name string) bool { return today.Has(section, name) && !slices.Contains(heeded, name) },
			)
		}
	}
	if in.Rules == model.FirstRules {
		renameStarFamily(document)
	}
}

// heededFields names the fields that a table had, by the instance's problem and its version of the rules.
func heededFields(in *model.Instance, section model.Section) (names []string) {
	for _, field := range in.Spec.Fields(section) {
		if field.Since <= in.Rules {
			names = append(names, field.Name)
		}
	}
	return names
}

func renameNotes(row object, taken func(name string) bool) {
	for _, name := range slices.Collect(maps.Keys(row)) {
		if !taken(strings.ToLower(name)) {
			continue
		}
		renamed := name + " (note)"
		for row[renamed] != nil {
			renamed += " (note)"
		}
		row[renamed] = row[name]
		delete(row, name)
	}
}

// renameStarFamily is for the first rules, under which * was a family like any other.
func renameStarFamily(document object) {
	for section, fields := range map[model.Section][]string{
		model.Jobs: {"family"}, model.Operations: {"family"}, model.Machines: {"family"}, model.Setups: {"from", "to"},
	} {
		for _, row := range rows(document, section) {
			for _, field := range fields {
				if row[field] == "*" {
					row[field] = "* (family)"
				}
			}
		}
	}
}

// UnderTodaysRules is a schedule in an instance that means the same when it is stored again.
func UnderTodaysRules(old model.Scheduled) (model.Scheduled, error) {
	if old.Instance.Shop == nil || old.Instance.Rules == model.TodaysRules {
		return old, nil
	}
	return InShop(old)
}

// InShop is a schedule in the [Restated] instance.
func InShop(old model.Scheduled) (model.Scheduled, error) {
	in, err := Restated(old.Instance)
	if err != nil {
		return old, err
	}
	task := solvers.Load(in)
	plan := old.Schedule.Plan(old.Instance, in)
	if old.Instance.Shop != nil && in.Tick == old.Instance.Tick {
		plan.Times = in.Timetable(old.Schedule)
	}
	schedule, _, err := task.Evaluate(plan)
	return model.Scheduled{Instance: in, Schedule: schedule}, err
}
