package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"takt/internal/model"
)

// otherNames are the usual headings for each field, beside its own name. Of several for an id, the first is taken.
var otherNames = map[model.Section]map[string][]string{
	model.Jobs: {
		"id": {"job id", "order id", "order no", "order number", "order nr", "job no", "job number", "work order", "job", "order",
			"task", "job name", "name", "j", "no", "nr", "number", "#"},
		"duration":     {"p", "pj", "p j", "processing time", "processing", "proc time", "process time", "run time", "runtime"},
		"due":          {"d", "dj", "d j", "due date", "duedate", "due time", "due at", "due by", "deadline"},
		"release":      {"r", "rj", "r j", "release date", "release time", "released", "ready", "ready time", "arrival", "earliest start"},
		"tail":         {"q", "qj", "q j", "delivery time"},
		"weight":       {"w", "wj", "w j"},
		"min_duration": {"min", "minimum", "duration min", "p min", "pmin"},
		"max_duration": {"max", "maximum", "duration max", "p max", "pmax"},
	},
	model.Machines: {
		"id":    {"machine id", "machine", "machine name", "name"},
		"start": {"start time", "start date", "ready", "available", "available from", "free", "free from"},
	},
}

var (
	bracketed     = regexp.MustCompile(`^(.*?)[(\[]([^)\]]*)[)\]]$`)
	middleHeading = regexp.MustCompile(`(?i)^middle[\s_:.(-]+(.+?)\)?$|^((?:m|machine)[\s_]?\d+)$`)
)

// simplify lowers a heading to its words, and takes off a unit such as "(min)" or "_hours".
func simplify(heading string) (name string, unit model.Unit) {
	heading = narrow(heading)
	if parts := bracketed.FindStringSubmatch(heading); parts != nil {
		if stated, ok := model.ParseUnit(strings.Trim(parts[2], " .")); ok {
			heading, unit = parts[1], stated
		}
	}
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	// "min" may be a minimum, "day" a date, and a lone letter a machine's name, as in "middle D".
	if last := len(words) - 1; last > 0 && unit == "" && words[last] != "min" && words[last] != "day" && words[0] != "middle" &&
		(len(words[last]) > 1 || strings.Contains(heading, "_")) {
		if stated, ok := model.ParseUnit(words[last]); ok {
			words, unit = words[:last], stated
		}
	}
	if heading == "#" {
		return heading, ""
	}
	return strings.Join(words, " "), unit
}

// column is what a column of a table holds.
type column struct {
	index   int
	heading string
	field   string     // empty for an extra column
	rank    int        // how well the heading fits the field: the less the better
	unit    model.Unit // that the heading states
	machine string     // whose middle times these are
}

func (c *column) String() string {
	if c.heading == "" {
		return fmt.Sprintf("column %d", c.index+1)
	}
	return "column " + model.Quote(c.heading)
}

// named is the rank of a column that --column names.
const named = -1

func (r *reader) classify(index int, heading string, section model.Section) *column {
	c := &column{index: index, heading: heading}
	name, unit := simplify(heading[:min(len(heading), 200)])
	c.unit = unit
	for _, flag := range r.Columns {
		if field, wanted, _ := strings.Cut(flag, "="); section == model.Jobs && !digitsOnly(wanted) && strings.EqualFold(tidy(wanted), heading) {
			if stated, ok := model.ParseUnit(name); ok && len(name) > 3 { // such as Hours
				c.unit = stated
			}
			c.field, c.rank = field, named
			return c
		}
	}
	if r.ignores(heading) {
		return c
	}
	for _, field := range r.fields(section) {
		if c.rank = slices.Index(otherNames[section][field], name) + 1; c.rank > 0 || name == strings.ReplaceAll(field, "_", " ") {
			c.field = field
			break
		}
	}
	return c
}

func (r *reader) ignores(heading string) bool {
	return slices.ContainsFunc(r.Ignore, func(ignored string) bool { return strings.EqualFold(tidy(ignored), heading) })
}

// findHeader is the first of the early rows that names the most fields, and how many that is.
func (r *reader) findHeader(rows []row, section model.Section) (at, score int) {
	for i, row := range rows[:min(len(rows), headerWithin)] {
		fields := map[string]bool{"": true}
		for index, cell := range row.cells[:min(len(row.cells), 100)] {
			fields[r.classify(index, cell, section).field] = true
		}
		if len(fields)-1 > score {
			at, score = i, len(fields)-1
		}
	}
	return at, score
}

// namesWork reports whether a header has a column of durations.
func (r *reader) namesWork(header row) bool {
	return slices.ContainsFunc(header.cells, func(cell string) bool {
		return r.kind(model.Jobs, r.classify(0, cell, model.Jobs).field) == model.Duration
	})
}

// table is a grid with its columns understood.
type table struct {
	*grid
	section model.Section
	file    string // if it is not the one being read
	header  row
	columns []*column
	body    []row
	middles []*column // in the machines' order
}

func (t *table) column(field string) *column {
	if at := slices.IndexFunc(t.columns, func(c *column) bool { return c.field == field }); at >= 0 {
		return t.columns[at]
	}
	return nil
}

func (t *table) place(row int, c *column) string {
	var parts []string
	if t.file != "" {
		parts = append(parts, t.file)
	}
	if t.sheet != "" {
		parts = append(parts, "sheet "+model.Quote(t.sheet))
	}
	if row > 0 {
		parts = append(parts, fmt.Sprint("row ", row))
	}
	if c != nil {
		parts = append(parts, c.String())
	}
	return strings.Join(parts, ", ")
}

func (t *table) fault(row int, c *column, reason, hint string) model.Faults {
	return model.Faults{{Place: t.place(row, c), Reason: reason, Hint: hint}}
}

// understand finds a grid's header and what each column is.
func (r *reader) understand(g *grid, section model.Section) (*table, error) {
	t := &table{grid: g, section: section, body: g.rows}
	if at, score := r.findHeader(g.rows, section); score > 0 {
		t.header, t.body = g.rows[at], g.rows[at+1:]
	}
	widest := len(t.header.cells)
	for _, row := range t.body {
		if len(row.cells) > widest && t.header.cells != nil && g.sheet == "" {
			return nil, t.fault(row.number, nil, fmt.Sprintf("it has %d cells, but the header has %d", len(row.cells), widest),
				"put quotes around a cell that holds the separator, or name the column")
		}
		widest = max(widest, len(row.cells))
	}
	if widest > model.MaxMachines+100 {
		return nil, t.fault(0, nil, fmt.Sprintf("the table is over the limit of %d columns", model.MaxMachines+100), "")
	}
	for index := range widest {
		t.columns = append(t.columns, r.classify(index, t.header.cell(index), section))
	}
	if section == model.Jobs {
		if err := r.applyColumnFlags(t); err != nil {
			return nil, err
		}
	}
	return t, r.settleRivals(t)
}

// applyColumnFlags takes columns by number, and checks that each heading asked for is there.
func (r *reader) applyColumnFlags(t *table) error {
	for _, flag := range r.Columns {
		field, wanted, _ := strings.Cut(flag, "=")
		if !digitsOnly(wanted) && slices.ContainsFunc(t.columns, func(c *column) bool { return strings.EqualFold(tidy(wanted), c.heading) }) {
			continue
		}
		number := atoi(wanted)
		if number < 1 || number > len(t.columns) {
			return t.fault(0, nil, "--column names "+model.Quote(wanted)+", which is not a column", "the headings are "+t.headings())
		}
		t.columns[number-1].field, t.columns[number-1].rank = field, named
	}
	return nil
}

func (t *table) headings() string {
	if t.header.cells == nil && len(t.body) > 0 {
		return quoteAll(t.body[0].cells)
	}
	return quoteAll(t.header.cells)
}

// settleRivals leaves one column to each field. Only an id goes to the likeliest: any other guess could change the answer.
func (r *reader) settleRivals(t *table) error {
	holders := map[string]*column{}
	for _, c := range t.columns {
		holder := holders[c.field]
		switch {
		case c.field == "":
		case holder == nil:
			holders[c.field] = c
		case c.rank == named && holder.rank == named && r.kind(t.section, c.field) == model.Durations:
			c.machine, holder.machine = c.heading, holder.heading
		case c.rank != named && (holder.rank == named || c.field == "id" && holder.rank <= c.rank):
			c.field = ""
		case holder.rank != named && (c.rank == named || c.field == "id"):
			holder.field, holders[c.field] = "", c
		default:
			return t.fault(t.header.number, c, "it and "+holder.String()+" could both be "+model.Quote(c.field),
				fmt.Sprintf("choose one with --column %s=HEADING, or its number", c.field))
		}
	}
	return nil
}

// findMiddles marks the columns of times by machine: those named for a machine, or else those between first and last.
func (r *reader) findMiddles(t *table, machineIDs []string) {
	first, last := t.column("first"), t.column("last")
	if first == nil || t.column("middle") != nil {
		return
	}
	for _, between := range []bool{false, true} {
		for _, c := range t.columns {
			name := c.heading
			if parts := bracketed.FindStringSubmatch(name); parts != nil && c.unit != "" {
				name = strings.TrimSpace(parts[1])
			} else if c.field == "" {
				c.unit = "" // the end of a machine's name is no unit
			}
			parts := middleHeading.FindStringSubmatch(name)
			switch {
			case c.field != "" || c.heading == "" || r.ignores(c.heading):
			case slices.ContainsFunc(machineIDs, func(id string) bool { return strings.EqualFold(id, name) }):
				c.field, c.machine = "middle", name
			case parts != nil:
				c.field, c.machine = "middle", parts[1]+parts[2]
			case between && last != nil && (c.index-first.index)*(c.index-last.index) < 0:
				c.field, c.machine = "middle", name
				r.note("the columns between first and last were read as middle machines (--column middle=HEADING, --ignore)")
			}
		}
		if t.column("middle") != nil {
			return
		}
	}
}

func quoteAll(names []string) string {
	quoted := make([]string, min(len(names), 12))
	for i := range quoted {
		quoted[i] = model.Quote(names[i])
	}
	if len(names) > len(quoted) {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
