package plantable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/option"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Section is what --column calls a plan's table, as in plan.job=Order.
const Section model.Section = "plan"

// fields are the columns of a plan. A start may stand in two: its date, and its time of day.
var fields = []string{"job", "step", "stage", "machine", "start", "position", "setup_start", "load", "uses"}

const startTime = "start time"

type reader struct {
	wishes map[string]string // the field of each heading that --column names
	locale *cell.Locale
}

func newReader(options option.Options, near time.Time) *reader {
	r := &reader{wishes: map[string]string{}, locale: cell.NewLocale(options.Decimal, options.Dates)}
	r.locale.Near = near
	for _, flag := range options.Columns {
		if wish := option.ParseWish(flag); wish.Section == Section {
			r.wishes[strings.ToLower(wish.Heading)] = wish.Field
		}
	}
	return r
}

// meaning is the field that a heading names, if any, and how surely: the lower the better.
func (r *reader) meaning(text string) (field string, rank int) {
	lower := strings.ToLower(text)
	heading := spelling.Read(string(model.Operations), text)
	switch {
	case r.wishes[lower] != "":
		return r.wishes[lower], 0
	case slices.Contains(fields, lower):
		return lower, 1
	case text == "#" || heading.Field == "position" || heading.Field == "step" && !heading.Has("step"):
		return "position", 2
	case heading.Field == "id":
		return "job", 2 + heading.Rank
	case heading.Field == "step" || heading.Field == "machine":
		return heading.Field, 2 + heading.Rank
	case heading.Field == "centre":
		return "machine", 2 + heading.Rank
	case heading.Has("start") && !heading.Has("setup", "earliest", "latest"):
		return "start", 2
	}
	return "", 0
}

// findHeader gives the first row that reads as a plan's headings, and each field's column. They are nil if there is
// none.
func (r *reader) findHeader(rows []grid.Row) (at int, columns map[string]int) {
	for at, row := range rows[:min(len(rows), grid.HeaderWithin)] {
		columns, ranks := map[string]int{}, map[string]int{}
		for column, text := range row.Cells {
			field, rank := r.meaning(text)
			best, taken := ranks[field]
			if field == "start" && taken && rank == best {
				field, taken = startTime, false
			}
			if field != "" && (!taken || rank < best) {
				columns[field], ranks[field] = column, rank
			}
		}
		if _, found := columns["job"]; found {
			return at, columns
		}
	}
	return 0, nil
}

// rows reads the sheet that is named as a plan, or else the one that has the most of a plan's columns.
func (r *reader) rows(sheets []*grid.Grid) ([]Row, error) {
	var body []grid.Row
	var columns map[string]int
	for _, sheet := range sheets {
		at, own := r.findHeader(sheet.Rows)
		named := own != nil && slices.Contains([]string{"schedule", "plan"}, strings.ToLower(sheet.Sheet))
		if named || len(own) > len(columns) {
			body, columns = sheet.Rows[at+1:], own
			r.locale.Exact = sheet.Sheet != ""
		}
		if named {
			break
		}
	}
	if columns == nil {
		return nil, errors.New("no column of jobs was found; give the plan a header with job, step and machine, " +
			"or name its columns as in --column plan.job=Order")
	}
	return r.readBody(body, columns)
}

func (r *reader) readBody(body []grid.Row, columns map[string]int) ([]Row, error) {
	text := func(row grid.Row, field string) string {
		if column, found := columns[field]; found {
			return row.Cell(column)
		}
		return ""
	}
	start := func(row grid.Row) string {
		day, clock := text(row, "start"), text(row, startTime)
		if cell.IsClock(day) && !cell.IsClock(clock) {
			day, clock = clock, day
		}
		if cell.IsClock(clock) && !strings.Contains(day, ":") {
			return strings.TrimSpace(day + " " + clock)
		}
		return day
	}
	for _, row := range body {
		r.locale.Observe(start(row), true)
	}
	rows := make([]Row, len(body))
	for i, row := range body {
		rows[i] = Row{
			Number: row.Number,
			Job:    text(row, "job"),
			Step:   text(row, "step"),
			Stage:  text(row, "stage"),
			Machine: text(
				row,
				"machine",
			),
			Position: text(row, "position"),
			Load:     text(row, "load"),
			Uses:     usesInWords(text(row, "uses")),
		}
		var startErr, setupErr error
		rows[i].Start, startErr = r.instant(row.Number, "start", start(row))
		rows[i].SetupStart, setupErr = r.instant(row.Number, "setup_start", text(row, "setup_start"))
		if startErr != nil || setupErr != nil {
			return nil, cmp.Or(startErr, setupErr)
		}
	}
	return rows, nil
}

func (r *reader) instant(row int, field, text string) (string, error) {
	if text == "" {
		return "", nil
	}
	value, doubt := r.locale.Instant(text)
	if doubt != nil {
		return "", model.Faults{
			{Place: fmt.Sprintf("row %d, %s", row, field), Value: text, Reason: doubt.Reason, Hint: doubt.Hint},
		}
	}
	return value, nil
}

// ForInstance is the options without the columns that are a plan's.
func ForInstance(options option.Options) option.Options {
	options.Columns = slices.DeleteFunc(slices.Clone(options.Columns), func(flag string) bool {
		return option.ParseWish(flag).Section == Section
	})
	if len(options.Columns) == 0 {
		options.Columns = nil
	}
	return options
}
