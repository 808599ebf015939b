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
			middle := make([]any, n)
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

// Kilns is three-stage as real kilns behave: a middle time is the job's work ÷ the machine's speed. Those times are of
// the size of the whole first stage, so that both count. Last says where the last stage's times stand: "jobs",
// "machines", or "" for nowhere.
func Kilns(seed uint64, n int, last string) Row {
	d, speeds := roll(seed), make([]int, n)
	for i := range speeds {
		speeds[i] = d.between(50, 200)
	}
	instance := Row{"problem": "three-stage", "machines": rows(n, func(int) Row { return Row{} }), "jobs": rows(n, func(int) Row {
		work, middle := d.between(2*n, 20*n), make([]any, n)
		for i, speed := range speeds {
			middle[i] = (100*work + speed/2) / speed
		}
		return Row{"first": d.between(1, 20), "middle": middle}
	})}
	for _, row := range Rows(instance, model.Section(last)) {
		row["last"] = d.between(1, 20)
	}
	return instance
}

// IntervalBlocks is our reading of Egorova and Sotskov's family: blocks that lie apart, and so many loose jobs whose
// ranges contain all the others.
func IntervalBlocks(seed uint64, n, blocks, loose int) Row {
	d := roll(seed)
	return Row{"problem": "interval-durations", "jobs": rows(n, func(i int) Row {
		weight, centre := d.between(1, 10), 100*(1+i%blocks)
		low, high := centre-d.between(1, 45), centre+d.between(1, 45)
		if i < loose {
			low, high = d.between(10, 50), 100*blocks+d.between(50, 99)
		}
		return Row{"min_duration": low * weight, "max_duration": high * weight, "weight": weight}
	})}
}

// CrowdedBlocks has many ranges around each of a few points, fixed jobs on those points, and some ranges that reach
// from one point towards the next.
func CrowdedBlocks(seed uint64, n int) Row {
	d := roll(seed)
	blocks, reach, fixed, loose := d.between(1, 3), []int{3, 9, 200}[d.IntN(3)], d.IntN(3), d.IntN(3)
	return Row{"problem": "interval-durations", "objective": []string{"penalty", "perimeter"}[d.IntN(2)], "jobs": rows(n, func(int) Row {
		centre := 3 * reach * (2 + d.IntN(blocks)*d.IntN(2))
		low, high := centre-d.IntN(reach+1), centre+d.IntN(reach+1)
		switch kind := d.IntN(8); {
		case kind < fixed+fixed/2:
			low, high = centre, centre
		case kind > 7-loose:
			low, high = low-d.IntN(2)*d.IntN(4*reach), high+d.IntN(2)*d.IntN(6*reach)
		}
		return Row{"min_duration": low, "max_duration": high}
	})}
}

// Rows is a section of an instance from this package. The top level is one row.
func Rows(instance Row, section model.Section) []Row {
	if section == model.Top {
		return []Row{instance}
	}
	list, _ := instance[string(section)].([]Row)
	return list
}
