// Package join reads what one table says of another's rows, once the cells of both are values: the machines that the
// work names, what a machine can make and how fast, outside work, progress, people and materials. Each subject is a
// file.
package join

import (
	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Tables makes every join.
func Tables(b *table.Book) error {
	b.Derived, b.Outside = nil, nil
	if b.Work() == nil { // the jobs are JSON
		for _, c := range b.Table(model.Machines).Holding("rate", "each", "setup", "eligible", "resource", "heads") {
			c.Demote("limit", "the jobs are not a table")
		}
		return nil
	}
	linkMachines(b)
	if b.MayBeShop() {
		confirmRules(b)
		findOutsideWork(b)
		readProgress(b)
		findNeeds(b)
		linkMaterials(b)
	}
	if err := restrictMachines(b); err != nil {
		return err
	}
	return takeMachineTimes(b)
}

// meanings says what a field does to the plan.
var meanings = map[string]string{
	"unlimited":         "the machines that take any number of operations at once",
	"load_limit":        "the pieces that one load holds, so jobs may share a load",
	"load_size":         "each operation's part of a load",
	"transfer_quantity": "the lots in which pieces go on to the next step",
	"max_wait":          "the longest wait before the next step, where it is above 0",
	"early_weight":      "a cost for each unit of time by which a job is early",
}

// confirmRules asks about the rules that a heading other than takt's own brings in. There, 0 stands for none.
func confirmRules(b *table.Book) {
	for _, t := range b.TablesOf(model.Jobs, model.Operations, model.Machines) {
		for _, c := range t.Columns {
			if c.Holds == "makes" && b.Table(model.Needs) == nil && b.Table(model.Stock) == nil {
				c.Demote("plain", "nothing needs a material")
			}
			if (c.Holds == "max_wait" || c.Holds == "transfer_quantity") && !b.Work().Routed && b.Work().Stages == nil {
				c.Demote("limit", "no job has a next step")
			}
			if meanings[c.Holds] == "" || c.Title == c.Holds {
				continue
			}
			c.Rewrite(func(value string) (string, bool) {
				return "", cell.Amount(value) == 0 || c.Holds == "load_limit" && value == "1"
			})
			if c.HasAmounts() {
				c.Confirm(t, meanings[c.Holds])
			}
		}
	}
}
