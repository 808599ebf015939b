package replan

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strconv"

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
		return refuse(
			in.Spec.Name+" has rules that a shop cannot state, so its work cannot be frozen or added to",
			"solve the whole of it again",
		)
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
	listJobs(document, in)
	listMachines(document, in)
	if statedUnit(in) != in.Clock.Unit {
		restateUnit(document, in)
	}
	if in.Shop == nil {
		document["problem"], document["objective"] = shop.Problem.Spec.Name, objectives[in.Goal.Name]
		restateTimes(document, in)
	}
	document["cautions"] = append([]string{}, in.Cautions...)
	return document, nil
}

// listJobs gives the document a row with an id for each job, finished or not.
func listJobs(document object, in *model.Instance) {
	jobs := rows(document, model.Jobs)
	if jobs == nil {
		jobs = jobsNamed(rows(document, model.Operations))
	}
	for place, row := range jobs {
		if blank(row["id"]) {
			row["id"] = strconv.Itoa(place + 1)
		}
	}
	document[string(model.Jobs)] = jobs
	for job, row := range openJobs(document, in) {
		row["id"] = in.Jobs.ID(job)
	}
}

// jobsNamed has a row for each job that some operations name.
func jobsNamed(operations []object) (jobs []object) {
	seen := make(map[string]bool)
	for _, operation := range operations {
		id := fmt.Sprint(operation["job"])
		if !blank(operation["job"]) && !seen[id] {
			jobs, seen[id] = append(jobs, object{"id": id}), true
		}
	}
	return jobs
}

// openJobs is the document's row for each of the instance's jobs, which are those that are not finished.
func openJobs(document object, in *model.Instance) []object {
	written, open := rows(document, model.Jobs), make([]object, in.Jobs.Len)
	for job := range open {
		open[job] = written[in.Jobs.Source(job)]
	}
	return open
}

func listMachines(document object, in *model.Instance) {
	written, machines := rows(document, model.Machines), make([]object, in.Machines.Len)
	for machine := range machines {
		machines[machine] = object{}
		if written != nil {
			machines[machine] = written[machine]
		}
		machines[machine]["id"] = in.Machines.ID(machine)
	}
	document[string(model.Machines)] = machines
}

// restateUnit writes the plain numbers in the unit of the results, where that is finer than the one stated.
func restateUnit(document object, in *model.Instance) {
	finer := big.NewRat(statedUnit(in).Seconds(), in.Clock.Unit.Seconds())
	times := func(factor *big.Rat) func(*big.Rat) any {
		return func(number *big.Rat) any { return json.Number(trimmed(number.Mul(number, factor))) }
	}
	document["unit"] = in.Clock.Unit
	for section, fields := range in.Spec.Tables {
		eachNumber(rows(document, section), fields, times(finer))
	}
	if statedUnit(in) == "" {
		return
	}
	// The costs beside the objective keep their proportion to it.
	if in.Goal.Timed {
		replaceNumbers(rows(document, model.Top), "move_cost", times(finer))
		return
	}
	coarser := new(big.Rat).Inv(finer)
	replaceNumbers(rows(document, model.Top), "setup_cost", times(coarser))
	replaceNumbers(rows(document, model.Jobs), "early_weight", times(coarser))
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
