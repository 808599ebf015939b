//go:build unix

package main

import (
	"fmt"

	"takt/internal/sample"
)

// replan times the whole command that adds a rush order to a plan, with its first shift frozen, until it has a schedule.
func (l *lab) replan() string {
	plant := sample.Plant(l.seed, 100)
	l.takt("solve", l.write(sample.JSON(plant)), "--json", "--time-limit", "2s")
	jobs, _ := plant["jobs"].([]sample.Row)
	plant["jobs"] = append(jobs, sample.Row{"id": "Rush", "item": 0, "quantity": 30, "weight": 10, "due": "2027-03-29"})
	again := l.takt("solve", l.write(sample.JSON(plant)), "--json", "--start-from", "1", "--freeze", "8h", "--gap", "1")
	return fmt.Sprintf("%s for `solve --start-from --freeze 8h`, until its first schedule is stored and printed", brief(again.wall))
}
