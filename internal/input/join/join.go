// Package join reads what one table says of another's rows, once the cells of both are values: the machines that the
// work names, and what a machine can make and how fast. Each subject is a file.
package join

import (
	"takt/internal/input/table"
	"takt/internal/model"
)

// Tables makes every join.
func Tables(b *table.Book) error {
	if b.Work() == nil { // the jobs are JSON
		for _, c := range b.Table(model.Machines).Holding("rate", "each", "setup", "eligible") {
			c.Demote("limit", "the jobs are not a table")
		}
		return nil
	}
	linkMachines(b)
	if err := restrictMachines(b); err != nil {
		return err
	}
	return takeMachineTimes(b)
}
