//go:build unix

package main

import (
	"takt/internal/sample"
)

// measureScale times the whole process that reads a large shop, and prints its first schedule and bound.
func (l *lab) measureScale() {
	printHead("Shop", "Search", "Whole process", "Memory")
	for _, c := range []struct {
		name string
		make func() sample.Row
	}{
		{"A plant, 3,000 jobs on 24 machines", func() sample.Row { return sample.Plants(l.seed, 3000, 4) }},
		{"A plant, 30,000 jobs on 24 machines", func() sample.Row { return sample.Plants(l.seed, 30_000, 4) }},
		{"A job shop, 100 × 100", func() sample.Row { return sample.JobShop(l.seed, 100, 100, 99) }},
		{"A job shop, 1,000 × 100", func() sample.Row { return sample.JobShop(l.seed, 1000, 100, 99) }},
		{"A job shop, 1,000 × 100, durations to 10⁹", func() sample.Row { return sample.JobShop(l.seed, 1000, 100, 1_000_000_000) }},
		{"A job shop, 10,000 × 100", func() sample.Row { return sample.JobShop(l.seed, 10_000, 100, 99) }},
	} {
		if !l.only.MatchString(c.name) {
			continue
		}
		if o := l.takt("solve", l.write(sample.JSON(c.make())), "--no-db", "--json", "--gap", "1"); l.err == nil {
			printRow(c.name, brief(o.searched()), brief(o.wall), megabytes(o.peak))
		}
	}
}
