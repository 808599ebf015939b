package arrange

import (
	"cmp"
	"math/big"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/input/values"
	"takt/internal/model"
)

// foldRates multiplies out the rates that the model cannot take as they are: pieces an hour, minutes a thousand,
// and those with a quantity of their own. It returns the table, with each job's own rows if a route by item needs them.
func foldRates(b *table.Book, t, jobs *table.Table) (*table.Table, error) {
	rate := t.Column("each", "rate")
	quantity := t.Column("quantity")
	own, _ := model.ParseUnit(b.Unit)
	if rate == nil || rate.Holds == "each" && rate.Per == 0 && t.Column("base", "cavities") == nil &&
		(rate.Unit == "" || rate.Unit == string(own)) && (t == jobs || quantity == nil || !ownQuantities(t, jobs)) {
		return t, nil
	}
	times := make([]*big.Rat, t.Len())
	exact := t.Column("cavities") == nil // cycles are whole, so their count depends on the job
	for row, value := range rate.Values {
		times[row] = values.PerPiece(b, t, rate, row)
		if times[row] == nil && value != "" {
			return nil, model.Faults{{Place: t.Place(t.Numbers[row], rate), Value: rate.Cells[row],
				Reason: "is not a rate", Hint: "write a number above 0"}}
		} else if value != "" {
			_, fits := cell.Decimal(new(big.Rat).Quo(times[row], cell.Seconds(string(own))))
			exact = exact && fits
		}
	}
	if t != jobs && t.Column("id") == nil && exact {
		rate.Holds = "each"
		for row, time := range times {
			if time != nil {
				rate.Values[row] = cell.SecondsAs(time, own)
			}
		}
		return t, nil
	}
	if t != jobs && jobs != nil && (t.Column("id") == nil || table.Filled(t.Column("id").Values) < t.Len()) {
		var rows []int
		t, rows = forEachJob(t, jobs)
		if len(rows) > model.MaxJobs {
			return nil, t.Fault(0, nil, "the jobs' routes are over the limit of a million operations", "")
		}
		times = table.Pick(times, rows)
		rate = t.Column(rate.Holds)
		quantity = nil
	}
	pieces := quantities(t, jobs, quantity)
	duration := t.Column("duration")
	cavities := t.ValuesOf("cavities")
	folded := t.Add("duration", rate, func(row int) string {
		total, ok := cell.Exactly(cmp.Or(pieces[row], "1"))
		switch {
		case times[row] == nil && duration != nil:
			return duration.Values[row]
		case times[row] == nil:
			return ""
		case !ok:
			return pieces[row] // for the model to refuse
		}
		total = cycles(total, cavities[row])
		total.Mul(total, times[row])
		if duration != nil && duration.Values[row] != "" {
			fixed := values.Seconds(b, &table.Column{}, duration.Values[row])
			if fixed == nil {
				return duration.Values[row]
			}
			total.Add(total, fixed)
		}
		return cell.SecondsAs(total, own)
	})
	t.Columns = slices.DeleteFunc(t.Columns, func(c *table.Column) bool {
		return c == rate || c == duration && c != folded
	})
	return t, nil
}

// cycles is how many it takes to make some pieces, if each makes so many. The last one counts in full.
func cycles(pieces *big.Rat, cavities string) *big.Rat {
	each, ok := cell.Exactly(cavities)
	if !ok || each.Sign() <= 0 {
		return pieces
	}
	share := new(big.Rat).Quo(pieces, each)
	if share.IsInt() {
		return share
	}
	whole := new(big.Int).Quo(share.Num(), share.Denom())
	return share.SetInt(whole.Add(whole, big.NewInt(1)))
}

// quantities is each row's own quantity, or else its job's.
func quantities(t *table.Table, jobs *table.Table, own *table.Column) []string {
	pieces := make([]string, t.Len())
	ofJob := map[string]string{}
	id := t.Column("id")
	quantity := jobs.Column("quantity")
	ids := jobs.Column("id")
	if quantity != nil && ids != nil {
		for row, name := range ids.Values {
			ofJob[name] = quantity.Values[row]
		}
	}
	for row := range pieces {
		if own != nil {
			pieces[row] = own.Values[row]
		}
		if id != nil && t != jobs {
			pieces[row] = cmp.Or(pieces[row], ofJob[id.Values[row]])
			ofJob[id.Values[row]] = cmp.Or(ofJob[id.Values[row]], pieces[row])
		}
	}
	return pieces
}

// ownQuantities reports whether some operation's quantity is not its job's.
func ownQuantities(t *table.Table, jobs *table.Table) bool {
	id := t.Column("id")
	first := map[string]string{}
	if id == nil {
		return false
	}
	ofJob := quantities(t, jobs, nil)
	for row, pieces := range quantities(t, jobs, t.Column("quantity")) {
		name := id.Values[row]
		first[name] = cmp.Or(ofJob[row], first[name], pieces)
		if pieces != "" && pieces != first[name] {
			return true
		}
	}
	return false
}

// forEachJob repeats each item's rows for the jobs that take its route, and returns which rows those were.
func forEachJob(t *table.Table, jobs *table.Table) (_ *table.Table, rows []int) {
	byItem := map[string][]int{}
	named := map[string]bool{}
	id := t.Column("id")
	item := t.Column("item")
	var owners []string
	for row := range t.Len() {
		if id != nil && id.Values[row] != "" {
			rows = append(rows, row)
			owners = append(owners, id.Values[row])
			named[id.Values[row]] = true
		} else if item != nil {
			byItem[item.Values[row]] = append(byItem[item.Values[row]], row)
		}
	}
	ids := jobs.Numbered()
	items := jobs.Column("item")
	for job := 0; items != nil && job < jobs.Len() && len(rows) <= model.MaxJobs; job++ {
		for _, row := range byItem[items.Values[job]] {
			if !named[ids.Values[job]] {
				rows = append(rows, row)
				owners = append(owners, ids.Values[job])
			}
		}
	}
	expanded := t.Part(t.Section, rows,
		slices.DeleteFunc(slices.Clone(t.Columns), func(c *table.Column) bool { return c == id || c == item })...)
	expanded.Add("id", item, func(row int) string { return owners[row] })
	return expanded, rows
}
