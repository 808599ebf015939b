package join

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// readProgress turns what an export says of work that has begun into done_quantity and running_on.
func readProgress(b *table.Book) {
	work := b.Work()
	jobs := b.Table(model.Jobs)
	if work != jobs {
		takeFinishedPieces(b, jobs, work)
	}
	if work.Stages != nil || work.Section == model.Operations && work.Column("id") == nil {
		for _, c := range work.Holding("done_quantity", "running_on") {
			c.Demote("limit", "its rows are not the operations of single jobs")
		}
		return
	}
	ordered := jobQuantities(work, jobs)
	readDonePieces(work, ordered)
	status := findStatus(b, work)
	if status == nil {
		status = statusByActualTimes(b, work)
	}
	if status != nil {
		done := work.ValuesOf("done_quantity")
		work.Set("done_quantity", func(row int) string {
			if spelling.Says("finished", status.Cells[row]) {
				return cmp.Or(ordered[row], "1")
			}
			return done[row]
		})
	}
	readRunning(b, work, status, ordered)
}

// jobQuantities gives each row of work its job's quantity. Where only the operations have one, that is the largest.
func jobQuantities(work, jobs *table.Table) []string {
	if work != jobs && jobs.Column("quantity") != nil {
		return byJob(work, jobs, jobs.ValuesOf("quantity"))
	}
	own := work.ValuesOf("quantity")
	if !work.Routed {
		return own
	}
	ids := work.CellsOf("id")
	largest := map[string]string{}
	for row, id := range ids {
		if largest[id] == "" || cell.Amount(own[row]) > cell.Amount(largest[id]) {
			largest[id] = own[row]
		}
	}
	quantities := make([]string, work.Len())
	for row, id := range ids {
		quantities[row] = largest[id]
	}
	return quantities
}

// saysWhatIsLeft reports whether the quantities or the times are those that remain, so that nothing is to be taken off.
func saysWhatIsLeft(tables ...*table.Table) bool {
	return slices.ContainsFunc(tables, func(t *table.Table) bool {
		return slices.ContainsFunc(t.Holding("quantity", "duration"),
			func(c *table.Column) bool { return c.Has("remaining") })
	})
}

// takeFinishedPieces takes the pieces that are through a job's whole route off its quantity.
func takeFinishedPieces(b *table.Book, jobs, operations *table.Table) {
	done := jobs.Column("done_quantity")
	quantity := jobs.Column("quantity")
	switch {
	case done == nil || done.IsOwn() && !done.Named:
	case !done.HasAmounts() || operations.Column("done_quantity") != nil || saysWhatIsLeft(jobs, operations):
		done.Demote("plain", table.Heeded)
	case quantity == nil || !b.TimedByPiece() || operations.Column("quantity") != nil || isShare(done):
		done.Demote("status", "it does not say which steps are done")
	default:
		for row, value := range done.Values {
			finished, ok := cell.Exactly(value)
			left, known := cell.Exactly(quantity.Values[row])
			if ok && known && finished.Cmp(left) > 0 {
				quantity.Values[row] = "0"
			} else if ok && known {
				quantity.Values[row], _ = cell.Decimal(left.Sub(left, finished))
			}
		}
		done.Confirm(jobs, "pieces that are finished, and was taken off "+quantity.String())
		quantity.Cautions = append(quantity.Cautions, done.Cautions...)
		quantity.Faults = append(quantity.Faults, done.Faults...)
		done.Demote("plain", table.Heeded)
	}
}

var percent = regexp.MustCompile(`(?i)%|percent|pct`)

func isShare(c *table.Column) bool {
	return percent.MatchString(c.Title) || slices.ContainsFunc(c.Cells, func(text string) bool {
		return strings.HasSuffix(text, "%")
	})
}

// readDonePieces counts what is done in pieces of the job's quantity, as the model does, and never above it.
func readDonePieces(work *table.Table, ordered []string) {
	done := work.Column("done_quantity")
	if done == nil {
		return
	}
	share := isShare(done)
	switch {
	case done.Title == done.Holds && !share:
		return
	case saysWhatIsLeft(work) && !done.Named:
		done.Demote("plain", table.Heeded)
		return
	case table.Filled(ordered) == 0 && !share && !done.Named:
		done.Demote("status", "no column holds the quantity")
		return
	}
	wholes := work.ValuesOf("quantity")
	if share {
		whole := "100"
		if work.Sheet != "" && done.All(func(text string) bool { return cell.Amount(text) <= 1 }) {
			whole = "1" // a workbook stores 40% as 0.4
		}
		wholes = slices.Repeat([]string{whole}, work.Len())
	}
	for row, value := range done.Values {
		if share && strings.HasSuffix(value, "%") {
			value, _ = work.Locale.Number(strings.TrimSpace(strings.TrimSuffix(value, "%")))
		}
		part, ok := cell.Exactly(value)
		total, known := cell.Exactly(cmp.Or(ordered[row], "1"))
		whole, given := cell.Exactly(cmp.Or(wholes[row], ordered[row], "1"))
		if !ok || !known || !given || whole.Sign() <= 0 {
			continue
		}
		if part.Cmp(whole) < 0 {
			total.Mul(total, part.Quo(part, whole))
		}
		done.Values[row], _ = cell.Decimal(total)
	}
	if done.HasAmounts() {
		done.Confirm(work, "work that is done, so only the rest is planned")
	}
}
