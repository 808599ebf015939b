package input

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/model"
)

// settleRates decides what a time for each piece is worth without a quantity, and a quantity without such a time.
func (r *reader) settleRates() {
	work := r.tablesOf(model.Jobs, model.Operations)
	var quantity *column
	for _, t := range work {
		quantity = cmp.Or(t.column("quantity"), quantity)
	}
	for _, t := range work {
		for _, c := range t.holding("each", "rate") {
			switch {
			case quantity != nil && c.field == "rate" && t.column("each") != nil && !c.staged:
				c.demote("duration", "")
			case quantity != nil || c.Exact || c.named && c.field == "each":
			case c.field == "rate" && (c.staged || c.named):
				c.caution("%s is a rate, but no column holds a quantity, so each job is one piece; name it with --column quantity=HEADING", t.place(0, c))
			case c.field == "rate" || t.column("duration") != nil && !c.staged:
				c.demote("duration", "there is no quantity")
			default:
				c.use("duration", "there is no quantity")
				if !c.Has("cycle") || c.Has("piece") {
					c.caution("%s is a time for each piece, but no column holds a quantity, so each job is one piece; name it with --column quantity=HEADING, or say %s",
						t.place(0, c), flag("column", "duration="+c.heading))
				}
			}
		}
		for _, c := range t.holding("duration") {
			whole := c.named || c.Has("total", "remaining", "lot", "order") || c.Has("duration") && !c.Has("run") || c.Exact && !c.Has("run") || t.column("each", "rate") != nil && !c.staged
			switch byItem := t.section == model.Operations && t.column("id") == nil; {
			case quantity == nil || quantity.all(func(text string) bool { return amount(text) == 1 }):
			case t.column("base") != nil && !c.named && t.column("each", "rate") == nil:
				c.use("each", "a time for the base quantity")
			case !whole && (byItem || c.Has("run", "craft", "machine", "step")):
				c.caution("%s was read as the time for the whole job, whatever %s says; if so, say %s; if it is for each piece, say %s",
					t.place(0, c), quantity, flag("column", "duration="+c.heading), flag("column", "each="+c.heading))
			}
		}
	}
}

// seconds is a value of the column in seconds, or nil. Where nothing states a unit, it is the plain number.
func (r *reader) seconds(c *column, value string) *big.Rat {
	if number, ok := cell.Exactly(value); ok {
		own, _ := model.ParseUnit(r.Unit)
		return number.Mul(number, cell.Seconds(cmp.Or(c.Unit, string(own))))
	} else if micros, ok := model.ParseSpan(value); ok {
		return big.NewRat(micros, 1e6)
	}
	return nil
}

// perPiece is the seconds that a piece takes in a row, or nil.
func (r *reader) perPiece(t *table, c *column, row int) *big.Rat {
	time := r.seconds(c, c.values[row])
	if pieces, ok := cell.Exactly(c.values[row]); c.field == "rate" {
		if !ok || pieces.Sign() <= 0 {
			return nil
		}
		time = r.seconds(c, "1")
		return time.Quo(time, pieces)
	}
	if time != nil && c.Per > 0 {
		time.Quo(time, big.NewRat(c.Per, 1))
	}
	if base := t.column("base"); time != nil && base != nil {
		if pieces, ok := cell.Exactly(base.values[row]); ok && pieces.Sign() > 0 {
			time.Quo(time, pieces)
		}
	}
	return time
}

// dropRedundant notices a duration that is only the product of the quantity and the time for each piece. The model
// would add them.
func (r *reader) dropRedundant(t *table) {
	rate, duration, setup, quantity := t.column("each", "rate"), t.column("duration"), t.column("setup"), t.column("quantity")
	if rate == nil || duration == nil || t.stages != nil || rate.Exact || rate.named && duration.named {
		return
	}
	both := t.rowsWhere(func(row int) bool { return rate.values[row] != "" && duration.values[row] != "" })
	float := func(value *big.Rat) float64 {
		if value == nil {
			return 0
		}
		number, _ := value.Float64()
		return number
	}
	agrees := func(withSetup bool) bool {
		return quantity != nil && !slices.ContainsFunc(both, func(row int) bool {
			sum := float(r.perPiece(t, rate, row)) * amount(quantity.values[row])
			if withSetup {
				sum += float(r.seconds(setup, setup.values[row]))
			}
			stated := float(r.seconds(duration, duration.values[row]))
			return !slices.ContainsFunc([]float64{1, 60, 3600}, func(scale float64) bool { // one of them may state no unit
				return (scale == 1 || duration.Unit == "" || rate.Unit == "") && (math.Abs(stated*scale-sum) <= 0.02*sum || math.Abs(stated-sum*scale) <= 0.02*stated)
			})
		})
	}
	switch {
	case len(both) == 0:
	case setup != nil && len(both) == t.len() && !agrees(false) && agrees(true):
		duration.demote("plain", "it only adds up the setup and the pieces")
	case len(both) < filled(rate.values) || quantity == nil || rate.named:
		rate.caution("%s was added to %s, for each piece; if one of them includes the other, leave it out with --ignore", t.place(0, rate), duration)
	case agrees(false):
		rate.demote("plain", duration.String()+" is the time for all the pieces")
	default:
		rate.demote("each", duration.String()+" is the duration")
	}
}

// foldRates multiplies out the rates that the model cannot take as they are: pieces an hour, minutes a thousand,
// and those with a quantity of their own. It returns the table, with each job's own rows if a route by item needs them.
func (r *reader) foldRates(t, jobs *table) (*table, error) {
	rate, quantity := t.column("each", "rate"), t.column("quantity")
	own, _ := model.ParseUnit(r.Unit)
	if rate == nil || rate.field == "each" && rate.Per == 0 && t.column("base") == nil && (rate.Unit == "" || rate.Unit == string(own)) && (t == jobs || quantity == nil || !t.ownQuantities(jobs)) {
		return t, nil
	}
	times, exact := make([]*big.Rat, t.len()), true
	for row, value := range rate.values {
		if times[row] = r.perPiece(t, rate, row); times[row] == nil && value != "" {
			return nil, model.Faults{{Place: t.place(t.numbers[row], rate), Value: rate.cells[row], Reason: "is not a rate", Hint: "write a number above 0"}}
		} else if value != "" {
			_, fits := cell.Decimal(new(big.Rat).Quo(times[row], cell.Seconds(string(own))))
			exact = exact && fits
		}
	}
	if t != jobs && t.column("id") == nil && exact {
		rate.field = "each"
		for row, time := range times {
			if time != nil {
				rate.values[row] = secondsAs(time, own)
			}
		}
		return t, nil
	}
	if t != jobs && jobs != nil && (t.column("id") == nil || filled(t.column("id").values) < t.len()) {
		var rows []int
		if t, rows = t.forEachJob(jobs); len(rows) > model.MaxJobs {
			return nil, t.fault(0, nil, "the jobs' routes are over the limit of a million operations", "")
		}
		times, rate, quantity = pick(times, rows), t.column(rate.field), nil
	}
	pieces, duration := t.quantities(jobs, quantity), t.column("duration")
	folded := t.add("duration", rate, func(row int) string {
		total, ok := cell.Exactly(cmp.Or(pieces[row], "1"))
		switch {
		case times[row] == nil && duration != nil:
			return duration.values[row]
		case times[row] == nil:
			return ""
		case !ok:
			return pieces[row] // for the model to refuse
		}
		if total.Mul(total, times[row]); duration != nil && duration.values[row] != "" {
			fixed := r.seconds(&column{}, duration.values[row])
			if fixed == nil {
				return duration.values[row]
			}
			total.Add(total, fixed)
		}
		return secondsAs(total, own)
	})
	t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return c == rate || c == duration && c != folded })
	return t, nil
}

// quantities is each row's own quantity, or else its job's.
func (t *table) quantities(jobs *table, own *column) []string {
	pieces, ofJob, id := make([]string, t.len()), map[string]string{}, t.column("id")
	if quantity, ids := jobs.column("quantity"), jobs.column("id"); quantity != nil && ids != nil {
		for row, name := range ids.values {
			ofJob[name] = quantity.values[row]
		}
	}
	for row := range pieces {
		if own != nil {
			pieces[row] = own.values[row]
		}
		if id != nil && t != jobs {
			pieces[row] = cmp.Or(pieces[row], ofJob[id.values[row]])
			ofJob[id.values[row]] = cmp.Or(ofJob[id.values[row]], pieces[row])
		}
	}
	return pieces
}

// ownQuantities reports whether some operation's quantity is not its job's.
func (t *table) ownQuantities(jobs *table) bool {
	id, first := t.column("id"), map[string]string{}
	if id == nil {
		return false
	}
	ofJob := t.quantities(jobs, nil)
	for row, pieces := range t.quantities(jobs, t.column("quantity")) {
		name := id.values[row]
		if first[name] = cmp.Or(ofJob[row], first[name], pieces); pieces != "" && pieces != first[name] {
			return true
		}
	}
	return false
}

// forEachJob repeats each item's rows for the jobs that take its route, and returns which rows those were.
func (t *table) forEachJob(jobs *table) (_ *table, rows []int) {
	byItem, named, id, item := map[string][]int{}, map[string]bool{}, t.column("id"), t.column("item")
	var owners []string
	for row := range t.len() {
		if id != nil && id.values[row] != "" {
			rows, owners, named[id.values[row]] = append(rows, row), append(owners, id.values[row]), true
		} else if item != nil {
			byItem[item.values[row]] = append(byItem[item.values[row]], row)
		}
	}
	ids, items := jobs.numbered(), jobs.column("item")
	for job := 0; items != nil && job < jobs.len() && len(rows) <= model.MaxJobs; job++ {
		for _, row := range byItem[items.values[job]] {
			if !named[ids.values[job]] {
				rows, owners = append(rows, row), append(owners, ids.values[job])
			}
		}
	}
	expanded := t.part(t.section, rows, slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return c == id || c == item })...)
	expanded.add("id", item, func(row int) string { return owners[row] })
	return expanded, rows
}
