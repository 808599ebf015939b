//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"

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
		{"With people, 3,000 jobs on 24 machines", func() sample.Row { return sample.Crewed(l.seed, 3000, 4) }},
		{"With people, 30,000 jobs on 48 machines", func() sample.Row { return sample.Crewed(l.seed, 30_000, 8) }},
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
	if name := "An ERP export as CSV, 10,000 orders × 10 operations"; l.only.MatchString(name) {
		if o := l.takt("solve", l.write(export(l.seed, 10_000)), "--start", "2027-03-01", "--no-db", "--json", "--gap", "1"); l.err == nil {
			printRow(name, brief(o.searched()), brief(o.wall), megabytes(o.peak))
		}
	}
}

// export has a row for each operation, with its order's fields repeated, decimal commas and day-first dates.
func export(seed uint64, orders int) []byte {
	random := rand.New(rand.NewPCG(seed, 0))
	text := []byte("Work Order;Customer;Op No;Work Center;Qty;Setup Time (min);Run Time (min/pc);Due Date\n")
	for order := range orders {
		quantity, day, month := 1+random.IntN(99), 1+random.IntN(28), 3+random.IntN(10)
		for step := 10; step <= 100; step += 10 {
			text = fmt.Appendf(text, "W%d;Firm %d;%d;M%d;%d;%d;%d,5;%02d.%02d.2027 14:00\n",
				order, order%50, step, random.IntN(100), quantity, 5+random.IntN(25), random.IntN(9), day, month)
		}
	}
	return text
}
