package replan

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/plant"
	"takt/internal/solvers/shop"
	"takt/internal/timeline"
)

// Promise returns the JSON of a shop that asks how soon more orders can be finished. Its objective is their flow time:
// the old jobs have no weight, and must each be finished by the later of their due date and their planned finish. The
// orders are an object with jobs, operations or both, and perhaps needs and stock. Their rows come first, so a fault
// keeps its row's number.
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
	more := tables{model.Jobs: newJobs(added), model.Operations: rows(added, model.Operations)}
	if err := checkOrders(added, more[model.Jobs], old.Instance); err != nil {
		return nil, err
	}
	unused := takeSupplies(added, more, old.Instance)
	separateItems(more, document)
	if err := restate(added, more, old.Instance); err != nil {
		return nil, err
	}
	for section, list := range more {
		if len(list) > 0 {
			document[string(section)] = slices.Concat(list, rows(document, section))
		}
	}
	setCautions(document, old.Instance, orders, unused...)
	dropCosts(document)
	document["objective"], document["name"] = plant.FlowTime, added["name"]
	return encode(document)
}

// takeSupplies adds the orders' own needs, and their stock, to more. It has a caution for all else that they bring,
// unless the shop has the same.
func takeSupplies(added object, more tables, old *model.Instance) (cautions []string) {
	for _, section := range shop.Problem.Spec.Sections() {
		table := added[string(section)]
		if _, taken := more[section]; taken || table == nil || reflect.DeepEqual(table, tableOf(old, section)) {
			continue
		}
		own, _ := tableOf(old, section).([]any)
		var left bool
		for _, row := range rows(added, section) {
			switch {
			case slices.ContainsFunc(own, func(other any) bool { return reflect.DeepEqual(other, any(row)) }):
			case section == model.Stock, section == model.Needs && isOnlyFor(row, more[model.Jobs], old):
				more[section] = append(more[section], row)
			default:
				left = true
			}
		}
		if left || section != model.Stock && section != model.Needs {
			cautions = append(
				cautions,
				fmt.Sprintf("the %s that came with the new orders are not used; those of the old solve are", section),
			)
		}
	}
	return cautions
}

// isOnlyFor reports whether a need can apply to none but some new jobs.
func isOnlyFor(need object, jobs []object, old *model.Instance) bool {
	if !blank(need["job"]) {
		return slices.ContainsFunc(
			jobs,
			func(job object) bool { return fmt.Sprint(job["id"]) == fmt.Sprint(need["job"]) },
		)
	}
	for job := range old.Jobs.Len {
		if old.Jobs.Text("item", job) == fmt.Sprint(need["item"]) {
			return false
		}
	}
	return !blank(need["item"])
}

// dropCosts leaves the new orders' flow time as the whole objective, so that its bound speaks of them.
func dropCosts(document object) {
	for _, name := range []string{"setup_cost", "move_cost", string(model.Former)} {
		delete(document, name)
	}
	for _, job := range rows(document, model.Jobs) {
		delete(job, "early_weight")
	}
}

// tableOf is a table of the instance, as [decode] gives it.
func tableOf(in *model.Instance, section model.Section) any {
	wrapped, _ := decode(
		`{"table": ` + in.Top.Value(string(section), 0).Raw + "}",
	) // it is nil if there is no such table
	return wrapped["table"]
}

func holdToPlan(document object, old model.Scheduled) error {
	in, planned := old.Instance, timeline.New(old.Instance, old.Schedule)
	if planned == nil {
		return errors.New("the schedule does not fit its instance; takt verify says more")
	}
	for job, row := range openJobs(document, in) {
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
	return jobsNamed(rows(added, model.Operations))
}

func checkOrders(added object, jobs []object, old *model.Instance) error {
	for _, section := range []model.Section{model.Jobs, model.Operations, model.Needs, model.Stock} {
		if list, ok := added[string(section)].([]any); added[string(section)] != nil &&
			(!ok || len(list) != len(rows(added, section))) {
			return model.Faults{
				{
					Section: model.Top,
					Field:   string(section),
					Reason:  "is not a list of objects",
					Hint:    `write [{"field": value, …}, …]`,
				},
			}
		}
	}
	if jobs == nil {
		return refuse("there are no orders to promise", `list them as "jobs"`)
	}
	index := old.Jobs.Index()
	taken := func(section model.Section, list []object, field string) error {
		for i, row := range list {
			if _, ok := index[fmt.Sprint(row[field])]; ok {
				return model.Faults{
					{
						Section: section,
						Row:     i,
						Field:   field,
						Value:   fmt.Sprint(row[field]),
						Reason:  "is a job of the old solve",
						Hint:    "list only new orders, with ids of their own",
					},
				}
			}
		}
		return nil
	}
	return cmp.Or(taken(model.Operations, rows(added, model.Operations), "job"), taken(model.Jobs, jobs, "id"))
}

// separateItems renames an item whose route the orders bring along, if the shop has a route for it too.
// It keeps the needs that the shop has for the item.
func separateItems(more tables, document object) {
	routed := func(list []object) map[string]bool {
		items := make(map[string]bool)
		for _, row := range list {
			if row["item"] != nil && blank(row["job"]) {
				items[fmt.Sprint(row["item"])] = true
			}
		}
		return items
	}
	theirs, ours := routed(more[model.Operations]), routed(rows(document, model.Operations))
	renamed := func(row object) (name string, ok bool) {
		item := fmt.Sprint(row["item"])
		return item + " (new)", theirs[item] && ours[item]
	}
	for _, row := range slices.Concat(more[model.Jobs], more[model.Operations], more[model.Needs]) {
		if name, ok := renamed(row); ok {
			row["item"] = name
		}
	}
	for _, need := range rows(document, model.Needs) {
		if name, ok := renamed(need); ok && blank(need["job"]) {
			more[model.Needs] = append(more[model.Needs], with(need, object{"item": name}))
		}
	}
}
