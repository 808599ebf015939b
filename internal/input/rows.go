package input

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/model"
)

// dropHeadings takes out the rows that only describe the columns: a row of units, and the header again on a new page.
func (r *reader) dropHeadings(t *table) {
	t.body = slices.DeleteFunc(t.body, func(line row) bool { return slices.Equal(line.cells, t.header.cells) })
	if len(t.body) == 0 {
		return
	}
	units, stated := map[*column]model.Unit{}, false
	for _, c := range t.columns {
		cell := t.body[0].cell(c.index)
		unit, isUnit := model.ParseUnit(strings.Trim(cell, "()[]. "))
		switch {
		case c.field == "" || cell == "":
		case isUnit && c.field != "id":
			units[c], stated = unit, true
		case placeholder.MatchString(cell):
			stated = true
		case c.field != "id" && !strings.ContainsAny(cell, "0123456789") && len(units) > 0: // such as "date"
		default:
			return
		}
	}
	for c, unit := range units {
		c.unit = unit
	}
	if stated {
		r.note("row %d was read as the columns' units", t.body[0].number)
		t.body = t.body[1:]
	}
}

var placeholder = regexp.MustCompile(`^(?:[-–—]|\(\D*\)|\[\D*\])$`)

var totalLabel = regexp.MustCompile(`(?i)^(?:grand |sub-? ?)?(?:totals?|sum|summe|gesamt|totaal|totale|suma|итого|всего|σ)(?:$|[\s:(])`)

// amount is a cell's value for adding up, or NaN.
func (l *locale) amount(cell string) float64 {
	text, _, _ := l.read(cell, model.Duration)
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return value
	}
	if micros, ok := model.ParseSpan(text); ok {
		return float64(micros)
	}
	return math.NaN()
}

// dropTotals takes out rows of totals. A label alone does not make one, since a customer may be called Total: the row
// must also add up, or be no whole job.
func (r *reader) dropTotals(t *table, l *locale) error {
	at := slices.IndexFunc(t.columns, func(c *column) bool { return r.kind(t.section, c.field) == model.Duration && c.field != "tail" })
	if at < 0 || r.Totals == "keep" {
		return nil
	}
	id, kept := t.column("id"), t.body[:0]
	var all, since float64 // the work so far, and since the last subtotal
	for i, line := range t.body {
		amount, last := l.amount(line.cell(at)), i == len(t.body)-1
		adds := len(kept) > 1 && (math.Abs(amount-all) <= 1e-6*all || math.Abs(amount-since) <= 1e-6*since) && amount > 0
		labelled := slices.ContainsFunc(line.cells, func(cell string) bool {
			return len(cell) > 1 && len(cell) < 40 && cell[0] > '9' && totalLabel.MatchString(cell)
		})
		nameless := id != nil && (line.cell(id.index) == "" && len(kept) > 0 && kept[0].cell(id.index) != "" || labelled && totalLabel.MatchString(line.cell(id.index)))
		gaps := (labelled || last) && len(kept) > 0 && r.hasGaps(t, line, kept[0])
		switch {
		case nameless && (adds || labelled && gaps), id == nil && (labelled && adds || last && adds && gaps), labelled && gaps && (adds || id == nil),
			last && r.Totals == "skip":
			r.note("row %d was left out as a row of totals (--totals keep)", line.number)
			since = 0
			continue
		case last && labelled && nameless, last && adds && id == nil && len(kept) > 3 && r.addsUpThroughout(t, l, line, kept):
			return t.fault(line.number, nil, "this could be a job or a row of totals", "say which: --totals keep or --totals skip")
		}
		kept, all, since = append(kept, line), all+amount, since+amount
	}
	t.body = kept
	return nil
}

// hasGaps reports whether a row lacks a number that the first row has.
func (r *reader) hasGaps(t *table, line, first row) bool {
	return slices.ContainsFunc(t.columns, func(c *column) bool {
		return r.kind(t.section, c.field) != "" && c.machine == "" && !strings.ContainsAny(line.cell(c.index), "0123456789") && first.cell(c.index) != ""
	})
}

func (r *reader) addsUpThroughout(t *table, l *locale, line row, above []row) bool {
	return !slices.ContainsFunc(t.columns, func(c *column) bool {
		total := 0.0
		for _, other := range above {
			total += l.amount(other.cell(c.index))
		}
		return r.kind(t.section, c.field) != "" && !(math.Abs(l.amount(line.cell(c.index))-total) <= 1e-6*total)
	})
}

// serials lists the columns of instants to read as a spreadsheet's counts of days. A column is in doubt if all its numbers
// would be dates from 2000 to 2050, and the rest of the table is in real time or is far too short to reach them.
func (r *reader) serials(t *table, l *locale) (map[*column]bool, error) {
	work, timed := 0.0, r.Unit != "" && dateForm.MatchString(r.Start)
	ranges := map[*column][2]float64{}
	for _, c := range t.columns {
		kind, least, most := r.kind(t.section, c.field), math.Inf(1), math.Inf(-1)
		for i := 0; i < len(t.body) && (kind.Instant() || kind == model.Duration); i++ {
			text, _, _ := l.read(t.body[i].cell(c.index), kind)
			if value, err := strconv.ParseFloat(text, 64); err != nil {
				timed = timed || text != ""
			} else if least, most = min(least, value), max(most, value); kind == model.Duration {
				work += value
			}
		}
		if kind.Instant() && least <= most {
			ranges[c] = [2]float64{least, most}
		}
	}
	serials := map[*column]bool{}
	for _, c := range t.columns {
		span, numeric := ranges[c]
		serials[c] = numeric && r.Dates == "serial"
		if numeric && r.Dates != "serial" && r.Dates != "numbers" && span[0] >= 36526 && span[1] <= 54789 &&
			(timed || t.section == model.Jobs && c.field == "due" && 10*work < span[0]) {
			return nil, t.fault(0, c, "these look like a spreadsheet's serial numbers for dates, such as "+serialDate(span[0], false, false),
				"say which they are: --dates serial or --dates numbers")
		}
	}
	return serials, nil
}
