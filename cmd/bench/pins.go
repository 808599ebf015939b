//go:build unix

package main

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/sample"
)

// measurePins solves a plant, pins a twelfth of its operations to the machines and times of that plan, and solves it
// afresh. The first plan is still valid, so any excess is the search's.
func (l *lab) measurePins() {
	printHead("A twelfth pinned", "Without pins", "With pins", "Excess")
	limit := cmp.Or(l.limit, 10*time.Second).String()
	solve := func(plant sample.Row) gjson.Result {
		return l.takt("solve", l.write(sample.JSON(plant)), "--no-db", "--json", "--time-limit", limit).Get("objective")
	}
	for _, size := range []int{1, 4} {
		for seed := l.seed; seed < l.seed+l.seeds && l.err == nil; seed++ {
			name := fmt.Sprintf("A plant with %d jobs, seed %d", 100*size, seed)
			if !l.only.MatchString(name) {
				continue
			}
			plant := sample.Plants(seed, 100*size, size)
			steps := routeEachJob(plant)
			free := solve(plant)
			l.pinATwelfth(steps, seed)
			pinned := solve(plant)
			excess := "–"
			if pinned.Type == gjson.Number && free.Float() > 0 {
				excess = signed(pinned.Float()/free.Float() - 1)
			}
			printRow(name, free.Raw, pinned.Raw, excess)
		}
	}
}

// routeEachJob gives each job a copy of its item's route, and returns the rows by job and step.
func routeEachJob(plant sample.Row) map[[2]string]sample.Row {
	jobs, _ := plant["jobs"].([]sample.Row)
	routes, _ := plant["operations"].([]sample.Row)
	steps := make(map[[2]string]sample.Row)
	var operations []sample.Row
	for _, job := range jobs {
		for _, step := range routes {
			if step["item"] != job["item"] {
				continue
			}
			own := maps.Clone(step)
			delete(own, "item")
			own["job"] = job["id"]
			operations = append(operations, own)
			steps[[2]string{fmt.Sprint(job["id"]), fmt.Sprint(step["step"])}] = own
		}
		delete(job, "item")
	}
	plant["operations"] = operations
	return steps
}

// pinATwelfth pins steps where the last solve had them.
func (l *lab) pinATwelfth(steps map[[2]string]sample.Row, seed uint64) {
	output, err := os.ReadFile(l.output())
	if !l.ok(err) {
		return
	}
	schedule := gjson.GetBytes(output, "schedule").Array()
	for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(schedule))[:len(schedule)/12] {
		planned := schedule[i]
		step := steps[[2]string{planned.Get("job").Str, planned.Get("step").Str}]
		step["machine"], step["pinned"] = planned.Get("machine").Str, planned.Get("start_at").Str
	}
}
