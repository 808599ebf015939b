package replan

import (
	"encoding/json"
	"math/big"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/shop"
)

// objectives names, for the goals that a shop has too, what it calls them.
var objectives = map[string]plant.Objective{
	"total-tardiness":    plant.WeightedTardiness,
	"weighted-tardiness": plant.WeightedTardiness,
	"max-lateness":       plant.MaxLateness,
}

func checkShoplike(in *model.Instance) error {
	if in.Shop == nil && objectives[in.Goal.Name] == "" {
		return refuse(in.Spec.Name+" has rules that a shop cannot state, so its work cannot be frozen or added to", "solve the whole of it again")
	}
	return nil
}

// asShop is the instance's JSON as that of a shop under today's rules, in which every plan costs the same. It lists
// its jobs, each with its id, its machines, and all its cautions. Its plain numbers are in the unit of the results.
func asShop(in *model.Instance) (object, error) {
	if err := checkShoplike(in); err != nil {
		return nil, err
	}
	document, err := decode(in.Body)
	if err != nil {
		return nil, err
	}
	setNotesAside(document, in)
	listIDs(document, model.Jobs, &in.Jobs)
	listIDs(document, model.Machines, &in.Machines)
	if stated := statedUnit(in); stated != in.Clock.Unit {
		document["unit"] = in.Clock.Unit
		ratio := big.NewRat(stated.Seconds(), in.Clock.Unit.Seconds())
		for section, fields := range in.Spec.Tables {
			eachNumber(rows(document, section), fields, func(number *big.Rat) any { return json.Number(trimmed(number.Mul(number, ratio))) })
		}
	}
	if in.Shop == nil {
		document["problem"], document["objective"] = shop.Problem.Spec.Name, objectives[in.Goal.Name]
		restateTimes(document, in)
	}
	document["cautions"] = append([]string{}, in.Cautions...)
	return document, nil
}

func listIDs(document object, section model.Section, table *model.Table) {
	list, listed := make([]any, table.Len), rows(document, section)
	for i := range list {
		row := object{}
		if listed != nil {
			row = listed[i]
		}
		row["id"], list[i] = table.ID(i), row
	}
	document[string(section)] = list
}

// restateTimes gives each job the due date and the release that its problem implies, where a shop would imply others.
func restateTimes(document object, in *model.Instance) {
	delete(document, "due")
	start := in.Top.Ticks("start")[0]
	opening := start // of the first machine
	if starts := in.Machines.Ticks("start"); starts != nil {
		opening = slices.Min(starts)
	}
	for job, row := range rows(document, model.Jobs) {
		if in.Top.Given("due", 0) || in.Jobs.AnyGiven("tail") {
			due, _ := in.Due(job)
			row["due"] = instant(in, due)
			delete(row, "tail")
		}
		release := opening
		if releases := in.Jobs.Ticks("release"); releases != nil {
			release = releases[job]
		}
		if !in.Jobs.Given("release", job) && max(release, opening) != max(start, opening) {
			row["release"] = instant(in, release)
		}
	}
}
