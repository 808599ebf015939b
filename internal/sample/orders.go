package sample

import (
	"math"
	"time"
)

var priorities = []int{1, 1, 1, 2, 5}

// Arrivals is weighted tardiness with releases that keep the machines about 90% busy, in minutes with one decimal.
// Steady jobs take up to four hours, and arrive at any time. Uneven ones have log-normal durations, and arrive and fall
// due on whole days of eight hours.
func Arrivals(seed uint64, n, machines int, uneven bool) Row {
	d, work := roll(seed), 0.0
	jobs := rows(n, func(int) Row {
		duration := 5 + 235*d.Float64()
		if uneven {
			duration = 1 + math.Exp(4+d.NormFloat64())
		}
		work += duration
		return Row{"duration": math.Round(10*duration) / 10, "weight": priorities[d.IntN(len(priorities))]}
	})
	for _, job := range jobs {
		release := d.IntN(int(work/0.9)/machines + 1)
		if job["release"], job["due"] = release, release+d.between(120, 960); uneven {
			job["release"], job["due"] = release/480*480, (release/480+d.between(1, 3))*480
		}
	}
	return Row{"problem": "weighted-tardiness", "machines": machines, "jobs": jobs}
}

// OrderBook is a shop of one operation a job, on like machines that work one shift on weekdays. Orders fall due on
// whole days, and there is more work than can be on time.
func OrderBook(seed uint64, n, machines int) Row {
	d, work := roll(seed), 0
	jobs := rows(n, func(int) Row {
		duration := 5 * (2 + int(math.Exp(3+0.7*d.NormFloat64())))
		work += duration
		return Row{"duration": duration, "weight": priorities[d.IntN(len(priorities))]}
	})
	monday := time.Date(2027, time.January, 4, 0, 0, 0, 0, time.UTC)
	for _, job := range jobs {
		day := int((0.15 + 0.75*d.Float64()) * float64(work) / float64(machines) / 480)
		job["due"] = monday.AddDate(0, 0, day/5*7+day%5).Format(time.DateOnly)
	}
	return Row{"problem": "shop", "start": "2027-01-04T06:00", "timezone": "UTC", "unit": "minute", "machines": machines, "jobs": jobs,
		"shifts": []Row{{"days": "mon-fri", "from": "06:00", "to": "14:00"}}}
}
