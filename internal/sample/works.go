package sample

import (
	"fmt"
	"maps"
)

// Works is [Plant] with the rules of the floor: each with the chance of a half, so that seeds give all mixtures of them.
// Every job has its own operations.
func Works(seed uint64, n int) Row {
	w := &works{dice: roll(seed + 1), Row: Plant(seed, n)}
	w.ownRoutes()
	for _, add := range []func(){w.crew, w.setter, w.fixture, w.outside, w.oven, w.materials, w.flow, w.progress, w.costs} {
		if w.IntN(2) == 0 {
			add()
		}
	}
	return w.Row
}

type works struct {
	dice
	Row
}

func (w *works) table(name string) []Row {
	list, _ := w.Row[name].([]Row)
	return list
}

func (w *works) add(name string, more ...Row) { w.Row[name] = append(w.table(name), more...) }

// ownRoutes gives each job a copy of its item's route.
func (w *works) ownRoutes() {
	routes := w.table("operations")
	delete(w.Row, "operations")
	for _, job := range w.table("jobs") {
		for _, step := range routes {
			if step["item"] == job["item"] {
				row := maps.Clone(step)
				delete(row, "item")
				row["job"] = job["id"]
				w.add("operations", row)
			}
		}
	}
}

func (w *works) crew() {
	w.add("resources", Row{"id": "Machinists"})
	w.add("shifts", Row{"resource": "Machinists", "days": "mon-fri", "from": "06:00", "to": "14:00", "count": 3},
		Row{"resource": "Machinists", "days": "mon-fri", "from": "14:00", "to": "22:00", "count": 2})
	w.add("needs", Row{"machine": []string{"Lathe", "Mill"}, "resource": "Machinists", "during": "run"},
		Row{"machine": "Saw", "resource": "Machinists", "during": "run", "amount": 0.5})
}

func (w *works) setter() {
	w.add("resources", Row{"id": "Setter"})
	w.add("shifts", Row{"resource": "Setter", "days": "mon-fri", "from": "06:00", "to": "18:00"})
	w.add("needs", Row{"machine": []string{"Lathe", "Mill"}, "resource": "Setter", "during": "setup"})
}

func (w *works) fixture() {
	w.add("resources", Row{"id": "Fixture", "mounted": w.IntN(2) == 0})
	w.add("needs", Row{"machine": "Mill", "family": w.table("operations")[0]["family"], "resource": "Fixture"})
}

func (w *works) outside() {
	w.add("machines", Row{"id": "Plater", "unlimited": true})
	for i, job := range w.table("jobs") {
		if i%3 == 0 {
			w.add("operations", Row{"job": job["id"], "step": 50, "machine": "Plater", "duration": 480})
		}
	}
}

func (w *works) oven() {
	w.add("machines", Row{"id": "Oven", "load_limit": 100})
	for i, job := range w.table("jobs") {
		if i%2 == 0 {
			w.add("operations", Row{"job": job["id"], "step": 45, "machine": "Oven", "duration": 60 * w.between(2, 3), "pause": false})
		}
	}
}

func (w *works) materials() {
	jobs := w.table("jobs")
	w.add("stock", Row{"material": "Bar", "quantity": 100}, Row{"material": "Bar", "at": "2027-03-29T10:00"})
	for i := 0; i < len(jobs); i += 2 {
		w.add("needs", Row{"job": jobs[i]["id"], "material": "Bar", "each": 1})
	}
	jobs[0]["makes"] = "Blanks"
	w.add("needs", Row{"job": jobs[len(jobs)-1]["id"], "material": "Blanks", "amount": 5})
}

func (w *works) flow() {
	for _, operation := range w.table("operations") {
		switch machine := operation["machine"]; {
		case machine == "Saw":
			operation["transfer_quantity"] = 5
		case machine == "Mill" && w.IntN(3) == 0:
			operation["max_wait"] = 240
		}
	}
}

// progress has the first job running, and the second through its first step.
func (w *works) progress() {
	jobs, seen := w.table("jobs"), map[any]bool{}
	for _, operation := range w.table("operations") {
		switch job := operation["job"]; {
		case seen[job]:
		case job == jobs[0]["id"]:
			operation["done_quantity"], operation["running_on"] = 2, fmt.Sprint(operation["machine"], " 1")
			delete(operation, "max_wait")
		case job == jobs[1]["id"]:
			operation["done_quantity"] = jobs[1]["quantity"]
		}
		seen[operation["job"]] = true
	}
}

func (w *works) costs() {
	w.Row["setup_cost"] = 0.5
	for i, job := range w.table("jobs") {
		if i%4 == 0 {
			job["early_weight"], job["early_window"] = 0.1, 600
		}
	}
}
