package replan

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/plant"
	"takt/internal/timeline"
)

// Promise returns the JSON of a shop that asks how soon more orders can be finished. Its objective is their flow time:
// the old jobs have no weight, and must each be finished by the later of their due date and their planned finish.
// The orders are an object with jobs, operations or both. Their rows come first, so a fault keeps its row's number.
func Promise(old model.Scheduled, orders []byte) ([]byte, error) {
	if err := parse.CheckSyntax(orders); err != nil {
		return nil, err
	}
	added, err := decode(string(orders))
	if err != nil {
		return nil, refuse("the orders are not a JSON object", `write {"jobs": […], "operations": […]}`)
	}
	document, err := asShop(old.Instance)
	if err != nil {
		return nil, err
	}
	if err := holdToPlan(document, old); err != nil {
		return nil, err
	}
	jobs, operations := newJobs(added), rows(added, model.Operations)
	if err := checkOrders(added, jobs, old.Instance); err != nil {
		return nil, err
	}
	separateItems(jobs, operations, rows(document, model.Operations))
	if err := restate(added, tables{model.Jobs: jobs, model.Operations: operations}, old.Instance); err != nil {
		return nil, err
	}
	cautions := append([]string{}, old.Instance.Cautions...)
	for _, caution := range gjson.GetBytes(orders, "cautions").Array() {
		cautions = append(cautions, caution.String())
	}
	for _, section := range []model.Section{model.Machines, model.Setups, model.Shifts, model.Downtime, model.Frozen} {
		if table := added[string(section)]; table != nil && !reflect.DeepEqual(table, tableOf(old.Instance, section)) {
			cautions = append(cautions, fmt.Sprintf("the %s that came with the new orders are not used; those of the old solve are", section))
		}
	}
	if document["cautions"] = cautions; len(cautions) == 0 && added["cautions"] == nil {
		delete(document, "cautions") // so that the orders' notes are looked at
	}
	document["jobs"] = slices.Concat(jobs, rows(document, model.Jobs))
	document["operations"] = slices.Concat(operations, rows(document, model.Operations))
	document["objective"], document["name"] = plant.FlowTime, added["name"]
	return encode(document)
}

// tableOf is a table of the instance, as [decode] gives it.
func tableOf(in *model.Instance, section model.Section) any {
	wrapped, _ := decode(`{"table": ` + in.Top.Value(string(section), 0).Raw + "}") // it is nil if there is no such table
	return wrapped["table"]
}

func holdToPlan(document object, old model.Scheduled) error {
	in, planned := old.Instance, timeline.New(old.Instance, old.Schedule)
	if planned == nil {
		return errors.New("the schedule does not fit its instance; takt verify says more")
	}
	for job, row := range rows(document, model.Jobs) {
		deadline := plant.Never
		if due, ok := in.Due(job); ok {
			deadline = max(due, planned.Jobs[job].Finished)
		}
		if in.Shop != nil {
			deadline = min(deadline, in.Shop.Jobs[job].Deadline)
		}
		if row["weight"] = 0; deadline != plant.Never {
			row["deadline"] = instant(in, deadline)
		}
	}
	return nil
}

// newJobs lists the orders' jobs, each with an id: as they are listed, or else as their operations name them.
func newJobs(added object) []object {
	jobs := rows(added, model.Jobs)
	for i, job := range jobs {
		if job["id"] == nil {
			job["id"] = fmt.Sprint("new ", i+1)
		}
	}
	if jobs != nil {
		return jobs
	}
	seen := make(map[string]bool)
	for _, operation := range rows(added, model.Operations) {
		if id := fmt.Sprint(operation["job"]); operation["job"] != nil && !seen[id] {
			jobs, seen[id] = append(jobs, object{"id": id}), true
		}
	}
	return jobs
}

func checkOrders(added object, jobs []object, old *model.Instance) error {
	for _, section := range []model.Section{model.Jobs, model.Operations} {
		if list, ok := added[string(section)].([]any); added[string(section)] != nil && (!ok || len(list) != len(rows(added, section))) {
			return model.Faults{{Section: model.Top, Field: string(section), Reason: "is not a list of objects", Hint: `write [{"field": value, …}, …]`}}
		}
	}
	if jobs == nil {
		return refuse("there are no orders to promise", `list them as "jobs"`)
	}
	index := old.Jobs.Index()
	taken := func(section model.Section, list []object, field string) error {
		for i, row := range list {
			if _, ok := index[fmt.Sprint(row[field])]; ok {
				return model.Faults{{Section: section, Row: i, Field: field, Value: fmt.Sprint(row[field]), Reason: "is a job of the old solve",
					Hint: "list only new orders, with ids of their own"}}
			}
		}
		return nil
	}
	return cmp.Or(taken(model.Operations, rows(added, model.Operations), "job"), taken(model.Jobs, jobs, "id"))
}

// separateItems renames an item whose route the orders bring along, if the shop has a route for it too.
func separateItems(jobs, operations, old []object) {
	routed := func(list []object) map[string]bool {
		items := make(map[string]bool)
		for _, row := range list {
			if row["item"] != nil && (row["job"] == nil || row["job"] == "") {
				items[fmt.Sprint(row["item"])] = true
			}
		}
		return items
	}
	theirs, ours := routed(operations), routed(old)
	for _, row := range slices.Concat(jobs, operations) {
		if item := fmt.Sprint(row["item"]); theirs[item] && ours[item] {
			row["item"] = item + " (new)"
		}
	}
}
