package input

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

func isUncalculated(text string) bool { return text == grid.Uncalculated }

// readValues reads the cells of every column in use. A column keeps its own faults, as it may yet become a note.
func (r *reader) readValues(d *document) error {
	shared := cell.NewLocale(r.Decimal, r.Dates)
	for _, t := range r.tables {
		t.locale = cell.NewLocale(r.Decimal, r.Dates)
		t.locale.PointIsSafe, t.locale.Exact = !t.Semicolon, t.Sheet != ""
		for _, c := range t.columns {
			kind := r.kind(t.section, c.field)
			if !kind.Time() && !slices.Contains([]model.Kind{model.Weight, model.Quantity, model.Date}, kind) {
				continue
			}
			observe := remember(func(text string) (string, *cell.Doubt) {
				t.locale.Observe(text, kind.Instant() || kind == model.Date)
				return "", nil
			})
			for _, text := range c.cells {
				observe(text)
			}
		}
		shared.Inherit(t.locale)
	}
	if err := r.applyFlags(d, shared); err != nil {
		return err
	}
	for _, t := range r.tables {
		t.locale.Inherit(shared)
		t.locale.Near = d.start
		// Releases go first, as they may give a day to a due time.
		for _, c := range slices.Concat(t.holding("release"), t.columns) {
			if c.field != "" && c.values == nil {
				r.readColumn(t, c, d)
			}
		}
	}
	return nil
}

func (c *column) fail(t *table, row int, reason, hint string) {
	if !slices.ContainsFunc(c.faults, func(f model.Fault) bool { return f.Reason == reason }) {
		c.faults = append(c.faults, model.Fault{Place: t.place(t.numbers[row], c), Value: c.cells[row], Reason: reason, Hint: hint})
	}
}

func (r *reader) readColumn(t *table, c *column, d *document) {
	kind, l := r.kind(t.section, c.field), t.locale
	read := func(text string) (string, *cell.Doubt) { return text, nil }
	switch kind {
	case model.Duration, model.Durations, model.Rate:
		read = l.Duration
	case model.Moment, model.Deadline, model.Date:
		if read = l.Instant; l.TryYearFirst(c.cells) {
			c.caution("%s: dates such as %s were read with the year first, as that puts them near the start; confirm it with --dates ymd", t.place(0, c), model.Quote(c.distinct(1)[0]))
		}
	case model.Weight, model.Quantity:
		read = l.Number
	case model.Flag:
		read = orAsWritten(cell.Flag)
	case model.TimeOfDay:
		read = orAsWritten(readClock)
	case model.Days:
		c.values, _ = cell.Days(c.cells)
		return
	default:
	}
	c.values = make([]string, t.len())
	if kind != model.Text && kind != model.Names {
		read = remember(read)
	}
	text, noted := kind == model.Text || kind == model.Names, t.routed || t.typed || c.staged || c.machine != "" || !isWork(t.section) ||
		r.table(model.Operations) != nil && c.field != "due"
	for row, written := range c.cells {
		switch {
		case written == "" || c.field != "id" && isBlank(written) && (!text || strings.Trim(written, "-–—") == "") || c.machine != "" && strings.EqualFold(written, "x"):
			if !noted && !text {
				noted = true
				c.note("%s has empty cells, first in row %d; they count as not given", c, t.numbers[row])
			}
		case isUncalculated(written):
			c.faults = model.Faults{{Place: t.place(t.numbers[row], c), Reason: "this formula was never calculated, and takt cannot work it out", Hint: "open the workbook in a spreadsheet, and save it"}}
		default:
			var doubt *cell.Doubt
			if c.values[row], doubt = read(written); doubt != nil {
				c.fail(t, row, doubt.Reason, doubt.Hint)
			} else if kind == model.Weight && !hasDigit(written) {
				c.fail(t, row, "is not a number", "write it like 2 or 0.5, or say what each label weighs: "+weightsAdvice(c))
			}
		}
	}
	if kind.Instant() || kind == model.Date {
		r.settleInstants(t, c, d)
	}
}

// remember spares the patterns a cell that they have seen: an export repeats few dates and times many times over.
func remember(read func(string) (string, *cell.Doubt)) func(string) (string, *cell.Doubt) {
	const most = 1 << 16
	known := map[string]string{}
	return func(text string) (value string, doubt *cell.Doubt) {
		if cell.Digits(text) {
			return read(text)
		} else if value, ok := known[text]; ok {
			return value, nil
		}
		if value, doubt = read(text); doubt == nil && len(known) < most {
			known[text] = value
		}
		return value, doubt
	}
}

func orAsWritten(read func(string) (string, bool)) func(string) (string, *cell.Doubt) {
	return func(text string) (string, *cell.Doubt) {
		if value, ok := read(text); ok {
			return value, nil
		}
		return text, nil
	}
}

// readClock also takes a whole day as a spreadsheet shows 24:00.
func readClock(text string) (string, bool) {
	if text == "1900-01-01" || text == "1900-01-01 00:00:00" {
		return "24:00", true
	}
	return cell.Clock(text)
}

// plainUnit is the unit that a column's plain numbers state, if it has any.
func (r *reader) plainUnit(t *table, c *column) string {
	if kind := r.kind(t.section, c.field); !kind.Time() && c.field != "rate" || c.Unit == "" && t.measureOf(c) == nil || kind.Instant() && !slices.ContainsFunc(c.values, cell.IsNumber) && c.Bracket == "" && !strings.ContainsAny(c.heading, "([") {
		return ""
	}
	if measure := t.measureOf(c); measure != nil && !measure.empty() {
		unit, _ := spelling.Unit(measure.distinct(1)[0])
		return unit
	}
	return c.Unit
}

// measureOf is the column that gives a column of durations its unit row by row, as SAP does: the next one to its right.
func (t *table) measureOf(c *column) *column {
	measures := t.holding("measure")
	if len(measures) == 0 || c.Unit != "" || !slices.Contains([]string{"duration", "each", "setup", "wait"}, c.field) {
		return nil
	}
	at := slices.IndexFunc(measures, func(m *column) bool { return m.index > c.index })
	return measures[map[bool]int{true: at, false: len(measures) - 1}[at >= 0]]
}

// chooseUnit takes the unit of the results from the first column that states one. In a shop, that is sought among the
// times for work first, so that it does not depend on the order of sheets and columns.
func (r *reader) chooseUnit() {
	var from *column
	var in *table
	stated, given := map[string]bool{}, r.Unit != ""
	fields := []string{""}
	if r.spec.Routed() {
		fields = []string{"duration", "each", "setup", "wait", "due", "rate", ""}
	}
	for _, tables := range [][]*table{r.tablesOf(model.Jobs, model.Operations), r.tables} {
		for _, field := range fields {
			for _, t := range tables {
				for _, c := range t.columns {
					if unit := r.plainUnit(t, c); unit != "" && (field == "" || c.field == field) {
						if stated[unit] = true; r.Unit == "" {
							r.Unit, from, in = cmp.Or(map[string]string{"week": "day", "millisecond": "second"}[unit], unit), c, t
						}
					}
				}
			}
		}
	}
	for _, t := range r.tables {
		for _, c := range t.columns {
			kind := r.kind(t.section, c.field)
			if !kind.Time() || r.plainUnit(t, c) != "" || c.index < 0 || !slices.ContainsFunc(c.values, func(v string) bool { return v != "0" && cell.IsNumber(v) }) {
				continue
			}
			switch {
			case c.Bracket != "" && isWork(t.section) && (len(stated) > 0 || given):
				c.caution("%s: %s is not a unit that takt knows, so its numbers were read as %ss; put second, minute, hour, day or week in its heading",
					t.place(0, c), model.Quote(c.Bracket), strings.TrimSuffix(r.Unit, "s"))
			case from != nil && (len(stated) > 1 || !kind.Instant() && (in != t || from.field == "setup" || c.field == "setup" || c.field == "wait")):
				c.caution("%s states no unit, and was read in %ss like %s; put its unit in its heading, or give --unit", t.place(0, c), r.Unit, in.place(0, from))
			}
		}
	}
}

// applyUnits writes each number whose unit is not the instance's as a duration. Rates are left to [reader.foldRates].
func (r *reader) applyUnits() {
	own, _ := model.ParseUnit(r.Unit)
	for _, t := range r.tables {
		for _, c := range t.columns {
			measure := t.measureOf(c)
			if !r.kind(t.section, c.field).Time() || measure == nil && (c.Unit == "" || c.Unit == string(own) || c.field == "each") {
				continue
			}
			units := map[string]string{}
			for row, value := range c.values {
				unit := c.Unit
				if measure != nil {
					if _, known := units[measure.cells[row]]; !known {
						units[measure.cells[row]], _ = spelling.Unit(measure.cells[row])
					}
					if unit = units[measure.cells[row]]; unit == "" && value != "" && amount(value) != 0 {
						measure.fail(t, row, "is not a unit of time", "use second, minute, hour, day or week")
					}
				}
				if unit != "" && unit != string(own) {
					c.values[row] = inUnit(value, unit, own)
				}
			}
		}
	}
}

func inUnit(value, unit string, own model.Unit) string {
	if _, ok := model.ParseSpan(value + unit); ok && cell.IsNumber(value) {
		return value + unit
	}
	number, ok := cell.Exactly(value)
	if !ok {
		return value
	}
	return secondsAs(number.Mul(number, cell.Seconds(unit)), own)
}

// secondsAs writes a time as a number of units if that is exact, or as seconds if that is; otherwise it rounds the number.
func secondsAs(seconds *big.Rat, unit model.Unit) string {
	text, exact := cell.Decimal(new(big.Rat).Quo(seconds, cell.Seconds(string(unit))))
	if _, exactSeconds := cell.Decimal(seconds); !exact && exactSeconds && unit != "" && seconds.Sign() > 0 {
		return cell.Span(seconds)
	}
	return text
}
