// Package values reads the cells of whole columns, where one cell can settle what another means, and their units.
package values

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Observe learns how each table writes numbers and dates. It returns what they agree on.
func Observe(b *table.Book) *cell.Locale {
	shared := cell.NewLocale(b.Decimal, b.Dates)
	for _, t := range b.Tables {
		t.Locale = cell.NewLocale(b.Decimal, b.Dates)
		t.Locale.PointIsSafe = !t.Semicolon
		t.Locale.Exact = t.Sheet != ""
		for _, c := range t.Columns {
			kind := b.Kind(t.Section, c.Holds)
			if isNumeric(t, c) {
				continue
			}
			if kind == model.TimeOfDay && c.Most(cell.LooksDated) {
				kind = model.Moment
			}
			if !kind.Time() && !slices.Contains([]model.Kind{model.Weight, model.Quantity, model.Date}, kind) {
				continue
			}
			observe := remember(func(text string) (string, *cell.Doubt) {
				t.Locale.Observe(text, kind.Instant() || kind == model.Date)
				return "", nil
			})
			for _, text := range c.Cells {
				observe(text)
			}
		}
		shared.Inherit(t.Locale)
	}
	return shared
}

// ReadCells reads the cells of every column in use. A column keeps its own faults, as it may yet become a note.
func ReadCells(b *table.Book, shared *cell.Locale) {
	for _, t := range b.Tables {
		t.Locale.Inherit(shared)
		t.Locale.Near = b.StartsAt
		// Releases go first, as they may give a day to a due time.
		for _, c := range slices.Concat(t.Holding("release"), t.Columns) {
			if c.Holds != "" && c.Values == nil {
				readColumn(b, t, c)
			}
		}
	}
}

// isNumeric reports whether a query gave a column as numbers, which no locale applies to.
func isNumeric(t *table.Table, c *table.Column) bool {
	return c.Index >= 0 && c.Index < len(t.Numeric) && t.Numeric[c.Index]
}

func readColumn(b *table.Book, t *table.Table, c *table.Column) {
	kind := b.Kind(t.Section, c.Holds)
	l := t.Locale
	if isNumeric(t, c) {
		l = cell.NewLocale("point", "")
	}
	read := func(text string) (string, *cell.Doubt) { return text, nil }
	switch kind {
	case model.Duration, model.Durations, model.Rate:
		read = durationReader(t, c, l)
	case model.Moment, model.Deadline, model.Date:
		read = l.Instant
		if l.TryYearFirst(c.Cells) {
			c.Caution("%s: dates such as %s were read with the year first, as that puts them near the start; "+
				"confirm it with --dates ymd", t.Place(0, c), model.Quote(c.Distinct(1)[0]))
		}
	case model.Weight, model.Quantity:
		read = l.Number
	case model.Flag:
		read = orAsWritten(cell.Flag)
	case model.TimeOfDay:
		read = clockReader(t, c)
	case model.Days:
		c.Values, _ = cell.Days(c.Cells)
		return
	default:
	}
	c.Values = make([]string, t.Len())
	if kind != model.Text && kind != model.Names {
		read = remember(read)
	}
	text := kind == model.Text || kind == model.Names
	noted := t.Routed || t.Typed || c.Staged || c.Machine != "" || !table.IsWork(t.Section) ||
		b.Table(model.Operations) != nil && c.Holds != "due"
	for row, written := range c.Cells {
		switch {
		case written == "" || c.Holds != "id" && cell.IsBlank(written) &&
			(!text || strings.Trim(written, "-–—") == "") || c.Machine != "" && strings.EqualFold(written, "x"):
			if !noted && !text {
				noted = true
				c.Note("%s has empty cells, first in row %d; they count as not given", c, t.Numbers[row])
			}
		case cell.IsError(written) && c.Holds == "family":
			c.Caution("%s holds %s, from a formula that failed, and such rows were given no family; mend it",
				t.Place(0, c), written)
		case cell.IsError(written):
			c.Fail(t, row, "is what a formula shows when it fails", "mend the formula, or what it looks up")
		case cell.IsUncalculated(written):
			c.Faults = model.Faults{{Place: t.Place(t.Numbers[row], c),
				Reason: "this formula was never calculated, and takt cannot work it out",
				Hint:   "open the workbook in a spreadsheet, and save it"}}
		default:
			var doubt *cell.Doubt
			c.Values[row], doubt = read(written)
			if doubt != nil {
				c.Fail(t, row, doubt.Reason, doubt.Hint)
			} else if kind == model.Weight && !cell.HasDigit(written) {
				c.Fail(t, row, "is not a number", "write it like 2 or 0.5, or say what each label weighs: "+
					table.WeightsAdvice(c))
			}
		}
	}
	if kind.Instant() || kind == model.Date {
		settleInstants(b, t, c)
	} else if kind == model.Duration || kind == model.Rate {
		doubtDurations(b, t, c)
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
		value, doubt = read(text)
		if doubt == nil && len(known) < most {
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
