package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// weekdayField marks a column of shifts that is headed by a day of the week.
const weekdayField = "weekday"

func (r *reader) spell(section model.Section, heading string) spelling.Heading {
	key := [2]string{string(section), heading}
	h, known := r.headings[key]
	if !known {
		h = spelling.Read(string(section), heading)
		if section == model.Shifts && h.Field == "" && len(heading) > 1 && !hasDigit(heading) {
			if _, ok := cell.Days([]string{heading}); ok[0] {
				h = spelling.Heading{Field: weekdayField}
			}
		}
		r.headings[key] = h
	}
	return h
}

// classify says what a column is, by its heading and the flags alone.
func (r *reader) classify(index int, heading string, section model.Section) *column {
	c := &column{Heading: r.spell(section, heading), index: index, heading: heading}
	if c.use(c.Field, "by its heading"); c.field == "" {
		c.why = ""
	}
	if ranked, _, _ := parseWeights(r.Weights); r.ignores(heading) || isWork(section) && heading != "" && strings.EqualFold(ranked, heading) {
		c.demote("plain", "--ignore")
	}
	for _, flag := range r.Columns {
		if w := parseWish(flag); !cell.Digits(w.heading) && strings.EqualFold(w.heading, heading) && r.grants(w, section) {
			c.name(w.field)
			break
		}
	}
	return c
}

func (c *column) name(field string) {
	if field == "job" {
		field = "id"
	}
	c.use(field, "--column")
	c.named, c.Guess, c.Rank = true, false, -1
}

// What a heading adds to the score of a row that may be the header.
const (
	sureHeading   = 8
	likelyHeading = 3
)

func isData(text string) bool {
	return text != "" && (text[0] >= '0' && text[0] <= '9' || hasDigit(text) && (cell.IsNumber(text) || cell.LooksDated(text)))
}

func (r *reader) score(headings []string, section model.Section) (score int) {
	seen, sure, data := map[[2]string]bool{}, 0, false
	for index, heading := range headings[:min(len(headings), 100)] {
		if isData(heading) {
			data = true
			continue
		}
		switch c := r.classify(index, heading, section); {
		case seen[[2]string{c.field, c.Label}] || c.field == "id" && c.Number != "" && !c.named || c.field == "" && !c.Has("craft"):
		case c.field != "" && !c.Guess && (c.Label == "" || c.named):
			seen[[2]string{c.field, c.Label}], sure, score = true, sure+1, score+sureHeading+min(len(c.Unit), 1)
		default:
			seen[[2]string{c.field, c.Label}], score = true, score+likelyHeading
		}
	}
	if data && sure < 2 && (sure == 0 || !r.spell(section, headings[0]).Exact) {
		return 0
	}
	return score
}

// findHeader is the first of the early rows that names the most fields, and its score.
func (r *reader) findHeader(rows []grid.Row, section model.Section) (at, best int) {
	for i, row := range rows[:min(len(rows), grid.HeaderWithin)] {
		score := r.score(row.Cells, section)
		title := i == at+1 && len(rows[at].Cells) == 1 && i+1 < len(rows) && slices.ContainsFunc(rows[i+1].Cells, isData) // Holidays, above Date
		if score > best || score == best && score > 0 && title {
			at, best = i, score
		}
	}
	return at, best
}

// header is the rows that head a table.
type header struct {
	remarks
	columns []*column
	rows    []grid.Row
	body    []grid.Row
}

func (r *reader) readHeader(rows []grid.Row, section model.Section) (h header) {
	at, score := r.findHeader(rows, section)
	if score == 0 { // its words are unknown, but it may be a header all the same
		at = slices.IndexFunc(rows[:min(len(rows), grid.HeaderWithin)], func(row grid.Row) bool { return slices.ContainsFunc(row.Cells, isData) }) - 1
		if at < 0 || len(rows[at].Cells) < 2 {
			return header{body: rows}
		}
	}
	headings, first, last := rows[at].Cells, at, at
	for _, upper := range []int{at, at - 1} {
		if upper < 0 || upper+1 >= len(rows) || section == model.Machines || rows[upper+1].Number != rows[upper].Number+1 ||
			slices.ContainsFunc(slices.Concat(rows[upper].Cells, rows[upper+1].Cells), isData) || upper == at && r.isUnits(headings, rows[at+1], section) {
			continue
		}
		// The row below the header must give something, as it is no job; a row above may just as well be a title.
		both := r.stack(rows[upper], rows[upper+1], section)
		if gain := r.score(both, section) - r.score(headings, section); gain > 0 && filled(rows[upper].Cells) > 1 ||
			upper == at && (r.score(rows[at+1].Cells, section) >= sureHeading && gain >= 0 || r.score(rows[at+1].Cells, section) >= 2*likelyHeading && isWork(section)) {
			headings, first, last = both, upper, upper+1
			h.note("rows %d and %d were read as one heading", rows[first].Number, rows[last].Number)
			break
		}
	}
	for index, heading := range headings {
		h.columns = append(h.columns, r.classify(index, heading, section))
	}
	if last+1 < len(rows) && r.isUnits(headings, rows[last+1], section) {
		last++
		h.note("row %d was read as the columns' units", rows[last].Number)
		for _, c := range h.columns {
			if unit := strings.Trim(rows[last].Cell(c.index), "()[]"); r.isUnit(unit) {
				if c.Heading = r.spell(section, c.heading+" ("+unit+")"); !c.named && !c.quiet {
					c.use(c.Field, "by its heading and its unit")
				}
			}
		}
	}
	for i, row := range rows[:first] {
		words := len(slices.DeleteFunc(slices.Clone(row.Cells), isData))
		if filled(row.Cells) >= max(filled(headings), 3) && words <= len(row.Cells)/2 ||
			i > 0 && words < len(row.Cells) && r.score(rows[i-1].Cells, section) >= 2*sureHeading && isWork(section) {
			h.caution("row %d stands above the header, which is row %d, and was left out; move or delete it", row.Number, rows[first].Number)
			break
		}
	}
	h.rows, h.body = rows[first:last+1], rows[last+1:]
	return h
}

// stack joins a heading of two rows. A group's name stands over the columns to its right, and is dropped where
// the column's own name says more without it.
func (r *reader) stack(upper, lower grid.Row, section model.Section) (headings []string) {
	group := ""
	for i := range max(len(upper.Cells), len(lower.Cells)) {
		own := lower.Cell(i)
		group = cmp.Or(upper.Cell(i), group)
		both := strings.TrimSpace(group + " " + own)
		switch joint, alone := r.spell(section, both), r.spell(section, own); {
		case own == "" || own == group:
			headings, group = append(headings, upper.Cell(i)), ""
		case joint.Field != "" && !joint.Guess, alone.Field == "" && alone.Topic != "plain":
			headings = append(headings, both)
		default:
			headings = append(headings, own)
		}
	}
	return headings
}

var placeholder = regexp.MustCompile(`^(?::?[-–—]+:?|\(\D*\)|\[\D*\])$`)

// isUnit reports whether a text is a unit of time or a rate, and no more.
func (r *reader) isUnit(text string) bool {
	h := r.spell("", "x ("+text+")")
	return !isData(text) && h.Unit != "" && h.Bracket == "" && h.Number == "" && h.Only("time", "per", "piece", "pace")
}

// isUnits reports whether a row only describes the columns.
func (r *reader) isUnits(headings []string, row grid.Row, section model.Section) (stated bool) {
	for index, heading := range headings {
		switch text, c := row.Cell(index), r.classify(index, heading, section); {
		case text == "" || c.field == "":
		case r.kind(section, c.field).Time() && r.isUnit(strings.Trim(text, "()[]")), placeholder.MatchString(text) && (isWork(section) || c.field == "id" || r.kind(section, c.field).Time()):
			stated = true
		case hasDigit(text) && !r.isUnit(text) || (c.field == "id" || c.field == "item") && text != heading:
			return false
		}
	}
	return stated
}

// frame finds a grid's header, and puts its body in columns.
func (r *reader) frame(g *grid.Grid, section model.Section) (*table, error) {
	t := &table{Grid: g, section: section, hidden: map[int]bool{}}
	h := r.readHeader(g.Rows, section)
	if section == model.Setups && !outline(h.columns).listsSetups() {
		if at := findMatrix(g.Rows); at >= 0 {
			h, t.matrix = r.matrixHeader(g, at), true
		}
	}
	t.hasHeader, t.columns, r.notes = h.rows != nil, h.columns, append(r.notes, h.notes...)
	for _, caution := range h.cautions {
		r.caution("%s", strings.TrimPrefix(placeOf(g)+", "+caution, ", "))
	}
	body := slices.DeleteFunc(slices.Clone(h.body), func(row grid.Row) bool { // the header again, on a new page
		return slices.ContainsFunc(h.rows, func(head grid.Row) bool { return slices.Equal(row.Cells, head.Cells) })
	})
	widest := len(t.columns)
	for _, row := range body {
		if len(row.Cells) > widest && t.hasHeader && g.Sheet == "" {
			return nil, t.fault(row.Number, nil, fmt.Sprintf("it has %d cells, but the header has %d", len(row.Cells), widest),
				"put quotes around a cell that holds the separator, or name the column")
		}
		if widest, t.numbers = max(widest, len(row.Cells)), append(t.numbers, row.Number); row.Hidden {
			t.hidden[row.Number] = true
		}
	}
	if widest > model.MaxMachines+100 {
		return nil, t.fault(0, nil, fmt.Sprintf("the table is over the limit of %d columns", model.MaxMachines+100), "")
	} else if widest*len(body) > grid.MaxCells {
		return nil, grid.ErrTooManyRows
	}
	for index := range widest {
		if index >= len(t.columns) {
			t.columns = append(t.columns, &column{index: index})
		}
		t.columns[index].cells = make([]string, len(body))
	}
	for i, row := range body {
		for index, text := range row.Cells {
			t.columns[index].cells[i] = text
		}
	}
	if g.Calculated > 0 {
		r.note("%s: %d formulas had no stored result, and were worked out here", placeOf(g), g.Calculated)
	}
	return t, nil
}

// applyWishes takes columns by number, and checks that each heading asked for is there.
func (r *reader) applyWishes() error {
	for _, flag := range r.Columns {
		w := parseWish(flag)
		tables := slices.DeleteFunc(slices.Clone(r.tables), func(t *table) bool { return t.typed || !r.grants(w, t.section) })
		if len(tables) == 0 && !isWork(w.section) && w.section != "" || // a mapping outlives a week without downtime
			!cell.Digits(w.heading) && slices.ContainsFunc(tables, func(t *table) bool { return t.headed(w.heading) != nil }) {
			continue
		} else if len(tables) == 0 {
			return fmt.Errorf("--column is %s, but there is no table with such a field", model.Quote(flag))
		}
		t, number := tables[0], atoi(w.heading)
		if number < 1 || number > len(t.columns) {
			return t.fault(0, nil, cmp.Or(r.Mapping, "--column")+" names "+model.Quote(w.heading)+", which is not a column", "the headings are "+t.headings())
		}
		t.columns[number-1].name(w.field)
	}
	return nil
}

func (t *table) headings() string {
	if !t.hasHeader && len(t.Rows) > 0 {
		return quoteAll(t.Rows[0].Cells)
	}
	return quoteAll(headingsOf(t.columns))
}
