package sample

import (
	"fmt"
	"maps"
	"math"
	"time"
)

// Fortnight is a plant to replan on ten working mornings. It has 150 orders on twelve machines at first, and three rush
// orders come each later morning, with that as their release. Each operation has a row of its own, for its progress.
// Planned has the times that the planner expects, and actual those that the work takes: up to a fifth more or less.
func Fortnight(seed uint64) (planned, actual Row, mornings []time.Time) {
	const orders, rush, days = 150, 3, 10
	d := roll(seed)
	planned = Plants(seed, orders, 2)
	zone, _ := time.LoadLocation("Europe/Berlin") // the program has the zones
	for day := time.Date(2027, 3, 1, 6, 0, 0, 0, zone); len(mornings) < days; day = day.AddDate(0, 0, 1) {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			mornings = append(mornings, day)
		}
	}
	jobs, _ := planned["jobs"].([]Row)
	for _, job := range jobs {
		job["quantity"], job["due"] = d.between(10, 100), mornings[0].AddDate(0, 0, d.between(2, 22)).Format(time.DateOnly)
	}
	for _, morning := range mornings[1:] {
		for range rush {
			jobs = append(jobs, Row{"id": fmt.Sprint("R", len(jobs)-orders+1), "item": jobs[d.IntN(orders)]["item"],
				"quantity": d.between(10, 50), "weight": 5,
				"release": morning.Format(time.RFC3339), "due": morning.AddDate(0, 0, 1).Format(time.DateOnly)})
		}
	}
	planned["start"], planned["jobs"] = mornings[0].Format(time.RFC3339), jobs
	w := &works{Row: planned}
	w.ownRoutes()
	var taken []Row
	for _, expected := range w.table("operations") {
		row := maps.Clone(expected)
		each, _ := row["each"].(int)
		row["each"] = math.Round(float64(each)*(80+40*d.Float64())) / 100
		taken = append(taken, row)
	}
	actual = maps.Clone(planned)
	actual["operations"] = taken
	return planned, actual, mornings
}
