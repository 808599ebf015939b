package input

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cautions"
	"takt/internal/input/cell"
	"takt/internal/input/option"
	"takt/internal/input/table"
	"takt/internal/input/values"
	"takt/internal/model"
)

// Report is how a file was understood, as far as that went.
type Report struct {
	Problem  string        `json:"problem,omitempty"`
	Tables   []TableReport `json:"tables"`
	Notes    []string      `json:"notes"`
	Cautions []string      `json:"cautions"`

	options option.Options // as given
	book    *table.Book
}

// TableReport is how a sheet or a file was understood.
type TableReport struct {
	Table   model.Section  `json:"table"`
	Source  string         `json:"source,omitempty"`
	Rows    int            `json:"rows"`
	Columns []ColumnReport `json:"columns"`
}

// ColumnReport is how a column was understood.
type ColumnReport struct {
	Heading string `json:"heading"`
	Field   string `json:"field,omitempty"` // empty if it is not used
	Unit    string `json:"unit,omitempty"`
	Why     string `json:"why"`
	Cell    string `json:"cell,omitempty"`  // its first
	Value   string `json:"value,omitempty"` // what that was read as

	wish string // the --column that says the same, if the reading is certain
}

func newReport(b *table.Book, given Options, instances []*model.Instance) *Report {
	report := &Report{Tables: []TableReport{}, Notes: append([]string{}, b.Notes...),
		Cautions: append([]string{}, b.Cautions...), options: given, book: b}
	if len(instances) > 0 {
		report.Problem = instances[0].Spec.Name
		report.Cautions = append([]string{}, instances[0].Cautions...)
	}
	for _, t := range b.Tables {
		table := TableReport{Table: t.Section, Source: t.Place(0, nil), Rows: t.Len()}
		if t.Routed {
			table.Table = model.Operations
		}
		for _, c := range t.Columns {
			if c.Index >= 0 && (c.Title != "" || !c.Empty()) {
				table.Columns = append(table.Columns, describe(b, t, c))
			}
		}
		report.Tables = append(report.Tables, table)
	}
	return report
}

func describe(b *table.Book, t *table.Table, c *table.Column) ColumnReport {
	d := ColumnReport{Heading: cmp.Or(c.Title, c.String()), Field: c.Holds, Why: c.Why}
	row := slices.IndexFunc(c.Cells, func(text string) bool { return text != "" })
	if row >= 0 {
		d.Cell = c.Cells[row]
		if c.Holds != "" && len(c.Values) == len(c.Cells) {
			d.Value = c.Values[row]
		}
	}
	topic := cautions.TopicOf(b, t, c)
	switch {
	case c.Holds != "":
		d.Unit = values.PlainUnit(b, t, c)
		if c.Per > 0 {
			d.Unit += fmt.Sprint(" per ", c.Per)
		}
	case c.Empty():
		d.Why = "it is empty"
	case topic == "plain":
		d.Why = cmp.Or(c.Why, "a plain note")
	default:
		d.Why = strings.TrimPrefix(c.Why+"; see the cautions", "; ")
	}
	sure := c.Holds != "" && c.Holds == c.Field || c.Holds == "machine" && c.Field == "centre" ||
		c.Holds == "due" && c.Field == "deadline" || c.Holds == "weight" && c.Field == "mass"
	if sure && !t.Bare && !c.Named && !c.Guess && !c.Staged && !c.Split && len(c.Cautions) == 0 && c.Title != "" &&
		t.Headed(c.Title) == c && !cell.IsData(c.Title) &&
		slices.Contains(b.Fields(t.Section), c.Holds) && len(b.TablesOf(t.Section)) == 1 {
		d.wish = fmt.Sprintf("%s.%s=%s", t.Section, c.Holds, c.Title)
	}
	return d
}
