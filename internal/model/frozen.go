package model

import (
	"fmt"

	"takt/internal/plant"
)

// addFrozen gives each machine the operations that it takes first. Whatever one of them waits for must be frozen too,
// so that their times follow from the frozen work alone.
func (r *resolver) addFrozen() {
	table, shop := r.in.Table(Frozen), r.in.Shop
	if table.Len == 0 {
		return
	}
	jobs, machines, stages := r.in.Jobs.Index(), r.in.Machines.Index(), r.input(Frozen, "stage")
	rowOf := make(map[int]int, table.Len)
	operations := make([]int, table.Len)
	for row := range table.Len {
		job, known := jobs[table.Text("job", row)]
		stage := max(stages.cell(row).digits, 1)
		if _, count := r.in.route(job); !known {
			r.failCell(r.input(Frozen, "job"), row, "is not one of the jobs", "remove this row")
			continue
		} else if stages.cell(row).places > 0 || stage > int64(count) {
			r.failCell(stages, row, "is not a place in the job's route", fmt.Sprintf("use a whole number from 1 to %d", count))
			continue
		}
		operation := shop.Jobs[job].First + int(stage) - 1
		machine, known := machines[table.Text("machine", row)]
		if first, twice := rowOf[operation]; twice {
			r.failCell(r.input(Frozen, "job"), row, fmt.Sprintf("has this stage frozen in row %d too", first+1), "keep one of them")
		} else if mode := shop.Operations[operation].On(machine); !known || mode == nil {
			r.failCell(r.input(Frozen, "machine"), row, "is not a machine that can run "+r.in.Describe(operation), "name one that can, or remove this row")
		} else {
			shop.Operations[operation].Modes = []plant.Mode{*mode}
			shop.Machines[machine].Frozen = append(shop.Machines[machine].Frozen, operation)
			rowOf[operation], operations[row] = row, operation
		}
	}
	for row := 0; row < table.Len && len(r.faults) == 0; row++ {
		for _, before := range r.in.Predecessors(operations[row]) {
			if earlier, frozen := rowOf[before]; !frozen || earlier > row {
				r.failCell(r.input(Frozen, "job"), row, "waits for "+r.in.Describe(before)+", which is not frozen in an earlier row",
					"list frozen work in an order in which it can run")
			}
		}
	}
}

// Predecessors lists what an operation of a shop waits for: the one before it in its route, or else the last of each
// job that its own comes after.
func (in *Instance) Predecessors(operation int) (before []int) {
	job := &in.Shop.Jobs[in.Shop.Operations[operation].Job]
	if operation > job.First {
		return []int{operation - 1}
	}
	for _, other := range job.After {
		before = append(before, in.Shop.Jobs[other].Last)
	}
	return before
}
