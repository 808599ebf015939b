package replan

import (
	"fmt"
	"slices"

	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/solvers"
	"takt/internal/solvers/shop"
)

// Addable lists the tables that [Add] adds rows to.
func Addable() []model.Section {
	return slices.DeleteFunc(shop.Problem.Spec.Sections(), func(section model.Section) bool {
		return section == model.Top || section == model.Frozen || section == model.Former
	})
}

// Restated is the instance as a shop under today's rules, in which every plan costs the same.
func Restated(in *model.Instance) (*model.Instance, error) {
	document, err := asShop(in)
	if err != nil {
		return nil, err
	}
	return instanceOf(document)
}

// Add is [Restated] with more rows. They are a JSON object of tables, which may state a unit and a time zone.
func Add(old *model.Instance, added []byte) (*model.Instance, error) {
	body, err := AddFirst(old, added)
	if err == nil {
		_, err = solvers.Parse(body)
	}
	if err != nil {
		return nil, err
	}
	document, err := join(old, added, func(own, more []object) []object { return slices.Concat(own, more) })
	if err != nil {
		return nil, err
	}
	return instanceOf(document)
}

// AddFirst is the JSON of [Add] with the new rows first in each table, so that a fault keeps its row's number.
func AddFirst(old *model.Instance, added []byte) ([]byte, error) {
	document, err := join(old, added, func(own, more []object) []object { return slices.Concat(more, own) })
	if err != nil {
		return nil, err
	}
	return encode(document)
}

func join(old *model.Instance, body []byte, concat func(own, more []object) []object) (object, error) {
	document, err := asShop(old)
	if err != nil {
		return nil, err
	}
	added, err := readTables(body, old)
	if err != nil {
		return nil, err
	}
	separateItems(added, document)
	if more := added[model.Shifts]; more != nil {
		added[model.Shifts] = append(more, generalShiftsFor(more, rows(document, model.Shifts), old)...)
	}
	for section, more := range added {
		if len(more) > 0 {
			document[string(section)] = concat(rows(document, section), more)
		}
	}
	setCautions(document, old, body)
	return document, nil
}

// setCautions gives a document the cautions of the old instance, of the JSON that was added to it, and some more.
func setCautions(document object, old *model.Instance, added []byte, more ...string) {
	cautions, theirs := append([]string{}, old.Cautions...), gjson.GetBytes(added, "cautions")
	for _, caution := range theirs.Array() {
		cautions = append(cautions, caution.String())
	}
	document["cautions"] = append(cautions, more...)
	if len(cautions)+len(more) == 0 && !theirs.Exists() {
		delete(document, "cautions") // so that the new rows' notes are looked at
	}
}

// readTables checks the shape of what is to be added, and restates its times for the shop.
func readTables(body []byte, old *model.Instance) (tables, error) {
	const example = `write {"shifts": [{"date": "2027-03-06", "from": "06:00", "to": "14:00"}]}`
	err := parse.CheckSyntax(body)
	if err != nil {
		return nil, err
	}
	from, err := decode(string(body))
	if err != nil {
		return nil, refuse("what is to be added is not a JSON object", example)
	}
	added, count := tables{}, 0
	for name, value := range from {
		section := model.Section(name)
		list, isList := value.([]any)
		switch {
		case slices.Contains([]string{"problem", "name", "start", "unit", "timezone", "cautions"}, name):
			continue
		case !slices.Contains(Addable(), section):
			return nil, refuse(
				model.Quote(name)+" is not a table that takes more rows",
				fmt.Sprint("use one of ", Addable()),
			)
		case !isList || len(list) != len(rows(from, section)):
			return nil, model.Faults{
				{Section: model.Top, Field: name, Reason: "is not a list of objects", Hint: example},
			}
		}
		added[section] = rows(from, section)
		count += len(list)
	}
	if count == 0 {
		return nil, refuse("there are no rows to add", example)
	}
	return added, restate(from, added, old)
}

// generalShiftsFor repeats the general weekly shifts for the machines that are about to get their first own ones.
// Those would otherwise take their place, and to add a Saturday would take the week away.
func generalShiftsFor(added, own []object, in *model.Instance) (copies []object) {
	weekly := func(row object) bool { return !blank(row["days"]) && blank(row["resource"]) }
	var gaining []string
	for machine := range in.Machines.Len {
		namesIt := func(row object) bool { return weekly(row) && namesMachine(row, in, machine) }
		if slices.ContainsFunc(added, namesIt) && !slices.ContainsFunc(own, namesIt) {
			gaining = append(gaining, in.Machines.ID(machine))
		}
	}
	for _, row := range own {
		if gaining != nil && weekly(row) && len(namesIn(row["machine"])) == 0 {
			copies = append(copies, with(row, object{"machine": gaining}))
		}
	}
	return copies
}

// namesMachine reports whether a row names a machine, or its group.
func namesMachine(row object, in *model.Instance, machine int) bool {
	names := namesIn(row["machine"])
	return slices.Contains(names, in.Machines.ID(machine)) || slices.Contains(names, in.Machines.Text("group", machine))
}
