// Package sample makes seeded instances, for tests and the benchmark.
package sample

import (
	"encoding/json"
	"math/rand/v2"

	"takt/internal/model"
)

// Row is a JSON object.
type Row = map[string]any

type dice struct{ *rand.Rand }

func roll(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0x7a6b))} }

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

func rows(n int, row func(i int) Row) []Row {
	list := make([]Row, n)
	for i := range list {
		list[i] = row(i)
	}
	return list
}

// JSON encodes an instance.
func JSON(instance Row) []byte {
	body, err := json.Marshal(instance)
	if err != nil {
		panic(err) // only numbers, text, lists and objects are ever put in
	}
	return body
}

// dueJobs draws durations, then due dates by the rule of Potts and Van Wassenhove: spread over a share of the
// makespan, around the point that leaves a share of it, the tardiness factor, after them.
func (d dice) dueJobs(n, machines, longest int, spread, factor float64) (jobs []Row, makespan int) {
	jobs = rows(n, func(int) Row {
		duration := d.between(1, longest)
		makespan += duration
		return Row{"duration": duration}
	})
	makespan /= machines
	for _, job := range jobs {
		job["due"] = max(int(float64(makespan)*(1-factor+spread*(d.Float64()-0.5))), 0)
	}
	return jobs, makespan
}

// Tardiness is the hard class of total tardiness: a spread of 0.2, and a tardiness factor of 0.6.
func Tardiness(seed uint64, n, longest int) Row {
	jobs, _ := roll(seed).dueJobs(n, 1, longest, 0.2, 0.6)
	return Row{"problem": "total-tardiness", "jobs": jobs}
}

// Weighted has releases over the given share of the makespan.
func Weighted(seed uint64, n, machines int, releases float64) Row {
	d := roll(seed)
	jobs, makespan := d.dueJobs(n, machines, 100, 0.4, 0.6)
	for _, job := range jobs {
		job["weight"], job["release"] = d.between(1, 10), d.between(0, int(releases*float64(makespan)))
	}
	return Row{"problem": "weighted-tardiness", "machines": machines, "jobs": jobs}
}

// Lateness is Carlier's hardest class, with so many very long jobs.
func Lateness(seed uint64, n, giants int) Row {
	d := roll(seed)
	return Row{"problem": "max-lateness", "jobs": rows(n, func(i int) Row {
		job := Row{"release": d.between(1, 20*n), "duration": d.between(1, 50), "tail": d.between(1, 20*n)}
		if i < giants {
			job["duration"] = d.between(3*n, 8*n)
		}
		return job
	})}
}

// Partition is max-lateness as subset sum: jobs of even length around one that is pinned to an odd time.
func Partition(seed uint64, n int) Row {
	d, total := roll(seed), 0
	jobs := rows(n-1, func(int) Row {
		duration := 2 * d.between(400, 500)
		total += duration
		return Row{"duration": duration, "tail": 0}
	})
	pinned := total*2/5 | 1
	return Row{"problem": "max-lateness", "jobs": append(jobs, Row{"release": pinned, "duration": 1, "tail": total - pinned})}
}

// CommonDue has about half of the work on time, and so many machines that start after the due date.
func CommonDue(seed uint64, n, machines, late, longest int) Row {
	d := roll(seed)
	jobs, makespan := d.dueJobs(n, machines, longest, 0, 0)
	for _, job := range jobs {
		delete(job, "due")
	}
	due := makespan/2 + 1
	return Row{"problem": "common-due-date", "due": due, "jobs": jobs, "machines": rows(machines, func(i int) Row {
		if i < late {
			return Row{"start": due + d.between(0, 2*longest)}
		}
		return Row{"start": d.between(0, due/2)}
	})}
}

// ThreeStage has the last stage's times on the machines, and middle times up to width × n.
func ThreeStage(seed uint64, n, width int) Row {
	d := roll(seed)
	return Row{"problem": "three-stage", "machines": rows(n, func(int) Row { return Row{"last": d.between(1, 20)} }),
		"jobs": rows(n, func(int) Row {
			middle := make([]int, n)
			for i := range middle {
				middle[i] = d.between(1, width*n)
			}
			return Row{"first": d.between(1, 20), "middle": middle}
		})}
}

// Intervals has ranges up to width wide.
func Intervals(seed uint64, n, width int) Row {
	d := roll(seed)
	return Row{"problem": "interval-durations", "jobs": rows(n, func(int) Row {
		low := d.between(5, 50)
		return Row{"min_duration": low, "max_duration": low + d.between(0, width), "weight": d.between(1, 10)}
	})}
}

// Awkward follows any problem's fields, with ties, zeros and negatives wherever they are allowed.
func Awkward(seed uint64, spec *model.Spec, n, machines int) Row {
	d := roll(seed)
	size := []int{2, 5, 12, 40, 1_000_000}[d.IntN(5)]
	switch spec.Park {
	case model.OneMachine:
		machines = 1
	case model.MachinePerJob:
		machines = n + d.IntN(2)
	case model.MachinesRequired, model.MachinesOptional:
	}
	instance := Row{"problem": spec.Name, "objective": spec.Goals[d.IntN(len(spec.Goals))].Name,
		"jobs": rows(n, func(int) Row { return Row{} }), "machines": rows(machines, func(int) Row { return Row{} })}
	either := model.Section([]string{"jobs", "machines", "nowhere"}[d.IntN(3)])
	for _, section := range []model.Section{model.Top, model.Jobs, model.Machines} {
		list, _ := instance[string(section)].([]Row)
		if section == model.Top {
			list = []Row{instance}
		}
		horizon := 1 + d.IntN(size*n/machines+1)
		for _, field := range spec.Fields(section) {
			wanted := field.Required || field.Or != "" || field.Either && section == either || !field.Either && d.IntN(4) > 0
			if !wanted || field.Kind == model.Origin || field.Name == "tail" {
				continue
			}
			for _, row := range list {
				row[field.Name] = d.value(field, row, size, horizon, machines)
			}
		}
	}
	return instance
}

func (d dice) value(field model.Field, row Row, size, horizon, machines int) any {
	least := 0
	if field.Sign == model.Positive {
		least = 1
	}
	if floor, ok := row[field.AtLeast].(int); ok {
		return floor + d.IntN(size)*d.IntN(4)/3
	}
	switch {
	case field.Kind.Instant():
		return d.between(-size/3, horizon)
	case field.Kind == model.Weight:
		return d.between(least, min(size, 9))
	case field.Kind == model.Durations && d.IntN(6) > 0:
		list := make([]any, machines)
		for i := range list {
			if d.IntN(5) > 0 {
				list[i] = d.between(0, 4*size)
			}
		}
		return list
	}
	return d.between(least, size)
}
