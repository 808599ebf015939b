package sample

import (
	"fmt"
	"time"
)

// Plant is a dated shop of n jobs, with routes by item, groups of machines, setups, waits and two shifts.
// It starts on the Friday before the clocks go forward, and is busy enough for some jobs to be late.
func Plant(seed uint64, n int) Row { return Plants(seed, n, 1) }

// Plants is [Plant] with so many times the machines.
func Plants(seed uint64, n, size int) Row {
	d := roll(seed)
	const items, families = 6, 3
	start := time.Date(2027, 3, 26, 6, 0, 0, 0, time.UTC)
	groups := []string{"Saw", "Lathe", "Mill", "Paint"}
	var machines, operations []Row
	for g, group := range groups {
		for k := range size * []int{1, 2, 2, 1}[g] {
			machines = append(machines, Row{"id": fmt.Sprint(group, " ", k+1), "group": group})
		}
	}
	for item := range items {
		for g, group := range groups {
			if g == item%len(groups) || d.IntN(4) > 0 {
				operations = append(operations, Row{"item": item, "step": 10 * (g + 1), "machine": group, "each": d.between(1, 4),
					"setup": 5 * d.between(0, 6), "wait": 60 * (d.IntN(5) / 4), "family": item % families})
			}
		}
	}
	jobs := rows(n, func(i int) Row {
		job := Row{"id": fmt.Sprint("W", i+1), "item": d.IntN(items), "quantity": d.between(5, 50), "weight": d.between(1, 3),
			"due": start.AddDate(0, 0, d.IntN(n/size/12+4)).Format(time.DateOnly)}
		if i > 0 && d.IntN(8) == 0 {
			job["after"] = fmt.Sprint("W", d.between(1, i))
		}
		return job
	})
	return Row{"problem": "shop", "start": start.Format("2006-01-02T15:04"), "timezone": "Europe/Berlin", "unit": "minute",
		"machines": machines, "jobs": jobs, "operations": operations,
		"setups": rows(families*families, func(i int) Row {
			return Row{"machine": "Paint", "from": i / families, "to": i % families, "duration": 10 * d.between(0, 4)}
		}),
		"shifts": []Row{{"days": "mon-fri", "from": "06:00", "to": "22:00"}, {"machine": "Paint", "days": "mon-fri", "from": "07:00", "to": "19:00"}}}
}

// Crewed is [Plants] with fewer people than machines: operators who tend two machines each, more of them on the early
// shift than on the late, and named setters.
func Crewed(seed uint64, n, size int) Row {
	plant := Plants(seed, n, size)
	shift := func(resource string, from, to string) Row {
		return Row{"resource": resource, "days": "mon-fri", "from": from, "to": to}
	}
	early, late := shift("Operators", "06:00", "14:00"), shift("Operators", "14:00", "22:00")
	early["count"], late["count"] = 3*size, 2*size
	plant["shifts"] = append(plant["shifts"].([]Row), early, late, shift("Setters", "06:00", "22:00"))
	setters := rows(size, func(i int) Row { return Row{"id": fmt.Sprint("Setter ", i+1), "group": "Setters"} })
	plant["resources"] = append(setters, Row{"id": "Operators"})
	plant["needs"] = []Row{{"resource": "Operators", "amount": 0.5, "during": "run"}, {"resource": "Setters", "during": "setup"}}
	return plant
}

// JobShop follows Taillard's rule: each job visits each machine once, in an order of its own. Durations go up to longest.
func JobShop(seed uint64, n, machines, longest int) Row {
	d := roll(seed)
	var operations []Row
	for job := range n {
		for step, machine := range d.Perm(machines) {
			operations = append(operations, Row{"job": job + 1, "step": step + 1, "machine": fmt.Sprint("M", machine+1), "duration": d.between(1, longest)})
		}
	}
	return Row{"problem": "shop", "operations": operations}
}
