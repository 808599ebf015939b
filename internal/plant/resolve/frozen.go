package resolve

import (
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// addFrozen gives each machine the operations that it takes first, after what is running. Whatever one of them waits for
// must be frozen or running too. On an unlimited machine, which has no order, an operation only keeps its machine.
func (r *Resolver) addFrozen() {
	table, shop := r.in.Table(model.Frozen), r.in.Shop
	if table.Len == 0 {
		return
	}
	jobs, machines := r.in.Jobs.Index(), r.in.Machines.Index()
	rowOf := make(map[int]int, table.Len)
	operations := slices.Repeat([]int{-1}, table.Len)
	for row := range table.Len {
		if r.finished[table.Text("job", row)] {
			continue
		}
		job, known := jobs[table.Text("job", row)]
		stage := max(table.Number("stage", row).Digits, 1)
		if _, count := r.in.Route(job); !known {
			r.FailCell(model.Frozen, row, "job", "is not one of the jobs", "remove this row")
			continue
		} else if table.Number("stage", row).Places > 0 || stage > int64(count) {
			r.FailCell(model.Frozen, row, "stage", "is not a place in the job's route", fmt.Sprintf("use a whole number from 1 to %d", count))
			continue
		}
		operation := shop.Jobs[job].First + int(stage) - 1
		machine, known := machines[table.Text("machine", row)]
		if first, twice := rowOf[operation]; twice {
			r.FailCell(model.Frozen, row, "job", fmt.Sprintf("has this stage frozen in row %d too", first+1), "keep one of them")
		} else if mode := shop.Operations[operation].On(machine); !known || mode == nil {
			r.FailCell(model.Frozen, row, "machine", "is not a machine that can run "+r.in.Describe(operation), "name one that can, or remove this row")
		} else {
			shop.Operations[operation].Modes = []plant.Mode{*mode}
			if !shop.Operations[operation].Running && !shop.Machines[machine].Unlimited {
				shop.Machines[machine].Frozen = append(shop.Machines[machine].Frozen, operation)
			}
			rowOf[operation], operations[row] = row, operation
		}
	}
	for row := 0; row < table.Len && !r.Failed(); row++ {
		if operations[row] < 0 {
			continue
		}
		for before := range shop.Predecessors(operations[row]) {
			earlier, frozen := rowOf[before]
			if (!frozen || earlier > row) && !shop.Operations[before].Running {
				r.FailCell(model.Frozen, row, "job", "waits for "+r.in.Describe(before)+", which is not frozen in an earlier row",
					"list frozen work in an order in which it can run")
			}
		}
	}
}
