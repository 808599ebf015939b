//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"takt/internal/input"
	"takt/internal/sample"
	"takt/internal/solvers"
)

type benchCase struct {
	name     string
	patience time.Duration // for a proof; 0 is 10 s
	make     func(seed uint64) sample.Row
}

func tardiness(n, longest int) func(uint64) sample.Row {
	return func(seed uint64) sample.Row { return sample.Tardiness(seed, n, longest) }
}

func kilns(n int, last string) func(uint64) sample.Row {
	return func(seed uint64) sample.Row { return sample.Kilns(seed, n, last) }
}

var seeded = append([]benchCase{
	{"total-tardiness 100", 0, tardiness(100, 100)},
	{"total-tardiness 500", 0, tardiness(500, 100)},
	{"total-tardiness 500, durations to 10⁶", 0, tardiness(500, 1_000_000)},
	{"total-tardiness 1,200", time.Minute, tardiness(1200, 100)},
	{"total-tardiness 1,200, durations to 10⁶", time.Minute, tardiness(1200, 1_000_000)},
	{"total-tardiness 2,000", 10 * time.Minute, tardiness(2000, 100)},
	{"total-tardiness 5,000", 10 * time.Minute, tardiness(5000, 100)},
	{"total-tardiness 10,000", 0, tardiness(10_000, 100)},
	{"total-tardiness 100,000", 0, tardiness(100_000, 100)},
	{"max-lateness 200, 3 very long", 0, func(seed uint64) sample.Row { return sample.Lateness(seed, 200, 3) }},
	{"max-lateness 24, a subset sum", 0, func(seed uint64) sample.Row { return sample.Partition(seed, 24) }},
	{"max-lateness 100,000", 0, func(seed uint64) sample.Row { return sample.Lateness(seed, 100_000, 0) }},
	{"common-due-date 24, 4 machines", 0, func(seed uint64) sample.Row { return sample.CommonDue(seed, 24, 4, 0, 1_000_000) }},
	{"common-due-date 200, 10 machines, 2 late", 0, func(seed uint64) sample.Row { return sample.CommonDue(seed, 200, 10, 2, 100) }},
	{"common-due-date 100,000, 100 machines, 20 late", 0, func(seed uint64) sample.Row { return sample.CommonDue(seed, 100_000, 100, 20, 100) }},
	{"three-stage 20", 0, func(seed uint64) sample.Row { return sample.ThreeStage(seed, 20, 40) }},
	{"three-stage 100", 0, func(seed uint64) sample.Row { return sample.ThreeStage(seed, 100, 100) }},
	{"three-stage 500", 0, func(seed uint64) sample.Row { return sample.ThreeStage(seed, 500, 20) }},
	{"three-stage 20, kilns", 0, kilns(20, "")},
	{"three-stage 50, kilns", 0, kilns(50, "")},
	{"three-stage 200, kilns", 0, kilns(200, "")},
	{"three-stage 50, kilns, last by machine", 0, kilns(50, "machines")},
	{"three-stage 200, kilns, last by machine", 0, kilns(200, "machines")},
	{"three-stage 200, kilns, last by job", 0, kilns(200, "jobs")},
	{"interval-durations 10,000, the paper's family", 0, func(seed uint64) sample.Row { return sample.IntervalBlocks(seed, 10_000, 10, 4) }},
	{"interval-durations 20", 0, func(seed uint64) sample.Row { return sample.Intervals(seed, 20, 15) }},
	{"interval-durations 200", 0, func(seed uint64) sample.Row { return sample.Intervals(seed, 200, 3) }},
	{"interval-durations 100,000", 0, func(seed uint64) sample.Row { return sample.Intervals(seed, 100_000, 15) }},
	{"shop, a plant with 100 jobs", 0, func(seed uint64) sample.Row { return sample.Plant(seed, 100) }},
	{"shop, a plant with 1,000 jobs", 0, func(seed uint64) sample.Row { return sample.Plants(seed, 1000, 4) }},
	{"shop, 10 jobs × 10 machines", 0, func(seed uint64) sample.Row { return sample.JobShop(seed, 10, 10, 99) }},
	{"shop, 20 jobs × 20 machines", 0, func(seed uint64) sample.Row { return sample.JobShop(seed, 20, 20, 99) }},
}, weightedCases...)

// forEachCase writes each wanted instance to a file in turn.
func (l *lab) forEachCase(cases []benchCase, visit func(name, path string, patience time.Duration)) {
	if l.cases != "" {
		l.forEachFile(visit)
		return
	}
	for _, c := range cases {
		for seed := l.seed; seed < l.seed+l.seeds && l.only.MatchString(c.name) && l.err == nil; seed++ {
			name := c.name
			if l.seeds > 1 {
				name += fmt.Sprint(", seed ", seed)
			}
			visit(name, l.write(sample.JSON(c.make(seed))), c.patience)
		}
	}
}

func (l *lab) forEachFile(visit func(name, path string, patience time.Duration)) {
	files, err := os.ReadDir(l.cases)
	l.ok(err)
	for _, file := range files {
		if file.IsDir() || !l.only.MatchString(file.Name()) {
			continue
		}
		instances, err := input.ReadFile(filepath.Join(l.cases, file.Name()), nil, input.Options{}, solvers.Specs())
		if err != nil {
			fmt.Fprintln(os.Stderr, "skipped", file.Name()+"; takt solve says why")
		}
		for i := 0; i < len(instances) && l.err == nil; i++ {
			visit(instances[i].Name, l.write([]byte(instances[i].Body)), 0)
		}
	}
}
