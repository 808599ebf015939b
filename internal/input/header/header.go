// Package header finds the rows that head a grid, and says what each heading names. [Frame] makes a table of a grid.
package header

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/option"
	"takt/internal/input/table"
	"takt/internal/model"
)

// classify says what a column is, by its heading and the flags alone.
func classify(b *table.Book, index int, heading string, section model.Section) *table.Column {
	c := &table.Column{Heading: b.Spell(section, heading), Index: index, Title: heading}
	c.Use(c.Field, "by its heading")
	if c.Holds == "" {
		c.Why = ""
	}
	ranked, _, _ := option.ParseWeights(b.Weights)
	if b.Ignores(heading) || table.IsWork(section) && heading != "" && strings.EqualFold(ranked, heading) {
		c.Demote("plain", "--ignore")
	}
	for _, flag := range b.Columns {
		w := option.ParseWish(flag)
		if !cell.Digits(w.Heading) && strings.EqualFold(w.Heading, heading) && b.Grants(w, section) {
			c.Name(section, w.Field)
			break
		}
	}
	return c
}

// What a heading adds to the score of a row that may be the header.
const (
	SureHeading   = 8
	likelyHeading = 3
)

func score(b *table.Book, headings []string, section model.Section) (score int) {
	seen := map[[2]string]bool{}
	sure := 0
	data := false
	for index, heading := range headings[:min(len(headings), 100)] {
		if cell.IsData(heading) {
			data = true
			continue
		}
		c := classify(b, index, heading, section)
		switch {
		case seen[[2]string{c.Holds, c.Label}] || c.Holds == "id" && c.Number != "" && !c.Named ||
			c.Holds == "" && !c.Has("craft"):
		case c.Holds != "" && !c.Guess && (c.Label == "" || c.Named):
			seen[[2]string{c.Holds, c.Label}] = true
			sure++
			score += SureHeading + min(len(c.Unit), 1)
		default:
			seen[[2]string{c.Holds, c.Label}], score = true, score+likelyHeading
		}
	}
	if data && sure < 2 && (sure == 0 || !b.Spell(section, headings[0]).Exact) {
		return 0
	}
	return score
}

// Find is the first of the early rows that names the most fields, and its score.
func Find(b *table.Book, rows []grid.Row, section model.Section) (at, best int) {
	if len(rows) > 0 && isOwn(b, rows[0], section) && (len(rows[0].Cells) > 1 || rows[0].Cell(0) == "id") {
		return 0, score(b, rows[0].Cells, section)
	}
	for i, row := range rows[:min(len(rows), grid.HeaderWithin)] {
		score := score(b, row.Cells, section)
		// People and tools have names such as Setter or Die, which are headings too.
		named := section == model.Resources || section == model.Needs
		whole := i+1 < len(rows) && len(row.Cells) >= len(rows[i+1].Cells)
		if score > best && named && whole && (isOwn(b, row, section) || len(row.Cells) > 1) {
			return i, score
		}
		title := i == at+1 && len(rows[at].Cells) == 1 && i+1 < len(rows) && slices.ContainsFunc(rows[i+1].Cells,
			cell.IsData) // Holidays, above Date
		alone := named && best > 0 && len(row.Cells) == 1
		if !alone && (score > best || score == best && score > 0 && title) {
			at, best = i, score
		}
	}
	return at, best
}

// isOwn reports whether a row has nothing but the very names of a table's fields.
func isOwn(b *table.Book, row grid.Row, section model.Section) bool {
	fields := b.Fields(section)
	return !slices.ContainsFunc(row.Cells, func(text string) bool { return !slices.Contains(fields, text) })
}

// header is the rows that head a table.
type header struct {
	table.Remarks
	columns []*table.Column
	rows    []grid.Row
	body    []grid.Row
}

func read(b *table.Book, g *grid.Grid, section model.Section) (h header) {
	rows := g.Rows
	if g.Query != "" {
		for index, heading := range rows[0].Cells {
			h.columns = append(h.columns, classify(b, index, heading, section))
		}
		h.rows, h.body = rows[:1], rows[1:]
		return h
	}
	at, best := Find(b, rows, section)
	if best == 0 { // its words are unknown, but it may be a header all the same
		at = slices.IndexFunc(rows[:min(len(rows), grid.HeaderWithin)], func(row grid.Row) bool {
			return slices.ContainsFunc(row.Cells, cell.IsData)
		}) - 1
		if at < 0 || len(rows[at].Cells) < 2 {
			return header{body: rows}
		}
	}
	headings := rows[at].Cells
	first := at
	last := at
	for _, upper := range []int{at, at - 1} {
		if upper < 0 || upper+1 >= len(rows) || isOwn(b, rows[at], section) ||
			slices.Contains([]model.Section{model.Machines, model.Resources, model.Needs}, section) ||
			rows[upper+1].Number != rows[upper].Number+1 ||
			slices.ContainsFunc(slices.Concat(rows[upper].Cells, rows[upper+1].Cells), cell.IsData) ||
			upper == at && isUnits(b, headings, rows[at+1], section) {
			continue
		}
		// The row below the header must give something, as it is no job; a row above may just as well be a title.
		both := stack(b, rows[upper], rows[upper+1], section)
		gain := score(b, both, section) - score(b, headings, section)
		if gain > 0 && table.Filled(rows[upper].Cells) > 1 ||
			upper == at && (score(b, rows[at+1].Cells, section) >= SureHeading && gain >= 0 ||
				score(b, rows[at+1].Cells, section) >= 2*likelyHeading && table.IsWork(section)) {
			headings = both
			first = upper
			last = upper + 1
			h.Note("rows %d and %d were read as one heading", rows[first].Number, rows[last].Number)
			break
		}
	}
	for index, heading := range headings {
		h.columns = append(h.columns, classify(b, index, heading, section))
	}
	if last+1 < len(rows) && isUnits(b, headings, rows[last+1], section) {
		last++
		h.Note("row %d was read as the columns' units", rows[last].Number)
		for _, c := range h.columns {
			unit := strings.Trim(rows[last].Cell(c.Index), "()[]")
			if b.IsUnit(unit) {
				c.Heading = b.Spell(section, c.Title+" ("+unit+")")
				if !c.Named && !c.Quiet {
					c.Use(c.Field, "by its heading and its unit")
				}
			}
		}
	}
	for i, row := range rows[:first] {
		words := len(slices.DeleteFunc(slices.Clone(row.Cells), cell.IsData))
		if table.Filled(row.Cells) >= max(table.Filled(headings), 3) && words <= len(row.Cells)/2 ||
			i > 0 && words < len(row.Cells) && score(b, rows[i-1].Cells, section) >= 2*SureHeading &&
				table.IsWork(section) {
			h.Caution("row %d stands above the header, which is row %d, and was left out; move or delete it",
				row.Number, rows[first].Number)
			break
		}
	}
	h.rows = rows[first : last+1]
	h.body = rows[last+1:]
	return h
}

// stack joins a heading of two rows. A group's name stands over the columns to its right, and is dropped where
// the column's own name says more without it.
func stack(b *table.Book, upper, lower grid.Row, section model.Section) (headings []string) {
	group := ""
	for i := range max(len(upper.Cells), len(lower.Cells)) {
		own := lower.Cell(i)
		group = cmp.Or(upper.Cell(i), group)
		both := strings.TrimSpace(group + " " + own)
		joint := b.Spell(section, both)
		alone := b.Spell(section, own)
		switch {
		case own == "" || own == group:
			headings = append(headings, upper.Cell(i))
			group = ""
		case joint.Field != "" && !joint.Guess, alone.Field == "" && alone.Topic != "plain":
			headings = append(headings, both)
		default:
			headings = append(headings, own)
		}
	}
	return headings
}

var placeholder = regexp.MustCompile(`^(?::?[-–—]+:?|\(\D*\)|\[\D*\])$`)

// isUnits reports whether a row only describes the columns.
func isUnits(b *table.Book, headings []string, row grid.Row, section model.Section) (stated bool) {
	for index, heading := range headings {
		text := row.Cell(index)
		c := classify(b, index, heading, section)
		switch {
		case text == "" || c.Holds == "":
		case b.Kind(section, c.Holds).Time() && b.IsUnit(strings.Trim(text, "()[]")),
			placeholder.MatchString(text) && (table.IsWork(section) || c.Holds == "id" ||
				b.Kind(section, c.Holds).Time()):
			stated = true
		case cell.HasDigit(text) && !b.IsUnit(text) || (c.Holds == "id" || c.Holds == "item") && text != heading:
			return false
		}
	}
	return stated
}
