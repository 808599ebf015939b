package join

import (
	"cmp"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// findStatus looks for a column that says of each operation whether it is through, running or waiting. One that
// speaks of whole jobs is left to --where.
func findStatus(b *table.Book, work *table.Table) *table.Column {
	ids := work.CellsOf("id")
	for _, c := range work.Holding("") {
		if !work.Routed || b.Ignores(c.Title) || c.Spent || !c.Has("status") ||
			!c.All(cell.Saying("finished", "running", "waiting", "open")) ||
			!slices.ContainsFunc(c.Cells, cell.Saying("finished", "running")) {
			continue
		}
		varies := work.Any(func(row int) bool {
			return row > 0 && ids[row] == ids[row-1] && c.Cells[row] != "" && c.Cells[row] != c.Cells[row-1]
		})
		if varies || c.Has("step") || work.Section == model.Operations && !c.Has("order") {
			b.Note("%s says which operations are done, and which are running (--ignore)", work.Place(0, c))
			c.Demote("plain", table.Heeded)
			return c
		}
	}
	return nil
}

// statusByActualTimes makes statuses of the times at which operations really began and ended; or is nil.
func statusByActualTimes(b *table.Book, work *table.Table) *table.Column {
	var began, ended *table.Column
	for _, c := range b.NotesOf(work) {
		switch {
		case !c.Has("actual") || !c.All(cell.LooksDated):
			continue
		case c.Has("start"):
			began = c
		case c.Has("end", "done"):
			ended = c
		}
	}
	// Where every row has an end, the table is a record of the past that is being planned again.
	if ended == nil || !work.Routed || !slices.ContainsFunc(ended.Cells, cell.IsBlank) {
		return nil
	}
	status := &table.Column{Cells: make([]string, work.Len())}
	for row, end := range ended.Cells {
		if !cell.IsBlank(end) {
			status.Cells[row] = "finished"
		} else if began != nil && !cell.IsBlank(began.Cells[row]) {
			status.Cells[row] = "running"
		}
	}
	ended.Demote("plain", table.Heeded)
	if began != nil {
		began.Demote("plain", table.Heeded)
	}
	b.Caution("%s was taken to mark the operations that are done. One that has only an actual start is running, "+
		`with all its pieces still to make unless a column says otherwise; confirm it with a column "done_quantity", and say %s`,
		work.Place(0, ended), table.Flag("ignore", ended.Title))
	return status
}

// readRunning finds the machine that each running operation is on. An actual machine alone does not say that it is
// still there: its status must, or else pieces that are done and pieces that are not.
func readRunning(b *table.Book, work *table.Table, status *table.Column, ordered []string) {
	actual := work.Column("running_on")
	switch {
	case actual != nil && (actual.Exact || actual.Named && actual.Field == "") || actual == nil && status == nil:
		return
	case status == nil && work.Column("done_quantity") == nil:
		actual.Demote("limit", "no column says which operations are still running")
		return
	case status == nil:
		actual.Confirm(work, "the machine that a partly done operation is on now")
	}
	done := work.ValuesOf("done_quantity")
	places := work.CellsOf("running_on")
	planned := work.CellsOf("machine")
	steps := stepKeys(work)
	rowsOf := map[[2]string]int{}
	for _, step := range steps {
		rowsOf[step]++
	}
	single := singleMachines(b)
	taken := map[string][2]string{} // by machine: the step that is on it
	unknown := 0                    // the number of the first such row
	work.Set("running_on", func(row int) string {
		left := done[row] == "" || cell.Amount(done[row]) < cell.Amount(cmp.Or(ordered[row], "1"))
		running := status == nil && places[row] != "" && cell.Amount(done[row]) > 0 ||
			status != nil && spelling.Says("running", status.Cells[row])
		if !running || !left {
			return ""
		}
		machine := places[row]
		if machine == "" && rowsOf[steps[row]] == 1 && single(planned[row]) {
			machine = planned[row]
		}
		other, busy := taken[machine]
		if machine == "" || busy && other != steps[row] && !slices.Contains(b.Outside, machine) {
			unknown = cmp.Or(unknown, work.Numbers[row])
			return ""
		}
		taken[machine] = steps[row]
		return machine
	})
	if unknown > 0 {
		b.Caution(`%s is running, but on no machine of its own that takt can tell, so it is planned like waiting work; `+
			`give each running operation its machine in a column "running_on"`, work.Place(unknown, nil))
	}
}

// singleMachines returns a test for the cells that name exactly one machine.
func singleMachines(b *table.Book) func(text string) bool {
	machines := b.Table(model.Machines)
	if machines == nil || machines.Column("id") == nil {
		return func(text string) bool {
			return len(table.NewNames(nil).Split(text, false)) == 1 && !spelling.Says("all", text)
		}
	}
	ids := table.NewNames(b.Outside)
	counts := machines.ValuesOf("count")
	for row, id := range machines.CellsOf("id") {
		if counts[row] == "" || counts[row] == "1" {
			ids.Add(id)
		}
	}
	return ids.Has
}
