// Package plantable reads a planner's own plan: a table of job, step and machine, in order or with starts. takt's own
// CSV, workbook and JSON are such tables. It knows no instance; package byhand sets the rows against one.
package plantable

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/input/grid"
	"takt/internal/input/option"
	"takt/internal/input/source"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/model/parse"
)

// Row is one operation of a plan. Empty means not given.
type Row struct {
	Number                    int // as the user's editor shows it
	Job, Step, Stage, Machine string
	Start, SetupStart         string // a number, a duration or an ISO date
	Position                  string // a number that gives its order on the machine
	Load                      string // a name that the rows of one load share
	Uses                      []Use
}

// Use is a person or a tool that a row names.
type Use struct {
	Resource, During string
	Amount           decimal.Decimal
	Need             int // the row of the needs, from 1; 0 if it is not given
}

// useInWords is how takt's tables write one, such as "Turners 1 × 0.5 (run)". The name alone will do.
var useInWords = regexp.MustCompile(`^(.*?)(?: × (\d{1,9}(?:\.\d{1,6})?))?(?: \((both|setup|run)\))?$`)

func usesInWords(text string) (uses []Use) {
	for words := range strings.SplitSeq(text, ";") {
		parts := useInWords.FindStringSubmatch(strings.TrimSpace(words))
		if parts != nil && parts[1] != "" {
			uses = append(uses, Use{Resource: parts[1], Amount: decimal.Decimal(parts[2]), During: parts[3]})
		}
	}
	return uses
}

func usesInJSON(list gjson.Result) (uses []Use) {
	if !list.IsArray() {
		return usesInWords(list.Str)
	}
	for _, item := range list.Array() {
		use := Use{
			Resource: item.Get("resource").String(),
			During:   item.Get("during").Str,
			Need:     int(item.Get("need").Int()),
		}
		amount, _, err := decimal.Parse(item.Get("amount").Raw)
		if err == nil {
			use.Amount = amount.Decimal()
		}
		uses = append(uses, use)
	}
	return uses
}

// ReadFile reads the plan in a file, or in stdin for "-". Of the options it heeds the encoding, the decimal mark, the
// form of dates, and the columns that begin with "plan.". Near gives a year to dates without one.
func ReadFile(path string, stdin io.Reader, options option.Options, near time.Time) ([]Row, error) {
	rows, err := read(path, stdin, options, near)
	if err != nil {
		return nil, source.Error{File: path, Err: err}
	}
	return rows, nil
}

func read(path string, stdin io.Reader, options option.Options, near time.Time) ([]Row, error) {
	data, err := source.Load(path, stdin)
	if err != nil {
		return nil, err
	}
	r := newReader(options, near)
	if grid.IsWorkbook(data) {
		sheets, err := source.Sheets(table.NewBook(option.Options{}, nil), data)
		if err != nil {
			return nil, err
		}
		return r.rows(sheets)
	}
	text, _, err := grid.Decode(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") {
		return FromJSON(text)
	}
	g, err := grid.Delimited(text, model.MaxJobs, func(rows []grid.Row) (at, score int) {
		at, columns := r.findHeader(rows)
		return at, len(columns)
	})
	if err != nil {
		return nil, err
	}
	return r.rows([]*grid.Grid{g})
}

// FromJSON reads a list of rows, or the schedule of a result.
func FromJSON(text string) ([]Row, error) {
	err := parse.CheckSyntax([]byte(text))
	if err != nil {
		return nil, err
	}
	list := gjson.Parse(text)
	if list.IsObject() {
		list = list.Get("schedule")
	}
	if !list.IsArray() {
		return nil, errors.New(`the plan is not a list of rows; write [{"job": "A", "step": 10, "machine": "Saw"}, …]`)
	}
	var rows []Row
	for i, item := range list.Array() {
		if !item.IsObject() {
			return nil, fmt.Errorf("row %d of the plan is not an object", i+1)
		}
		field := func(names ...string) string {
			for _, name := range names {
				if value := item.Get(name); value.Type != gjson.Null {
					return model.Written(value)
				}
			}
			return ""
		}
		rows = append(rows, Row{
			Number:   i + 1,
			Job:      field("job"),
			Step:     field("step"),
			Stage:    field("stage"),
			Machine:  field("machine"),
			Start:    field("start_at", "start"),
			Position: field("position"),
			SetupStart: field(
				"setup_start_at",
				"setup_start",
			),
			Load: field("load"),
			Uses: usesInJSON(item.Get("uses")),
		})
	}
	return rows, nil
}
