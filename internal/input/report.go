package input

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
)

// Report is how a file was understood, as far as that went.
type Report struct {
	Problem  string        `json:"problem,omitempty"`
	Tables   []TableReport `json:"tables"`
	Notes    []string      `json:"notes"`
	Cautions []string      `json:"cautions"`

	options Options // as given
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

func (r *reader) report(instances []*model.Instance) *Report {
	report := &Report{Tables: []TableReport{}, Notes: append([]string{}, r.notes...), Cautions: append([]string{}, r.cautions...), options: r.given}
	if len(instances) > 0 {
		report.Problem, report.Cautions = instances[0].Spec.Name, append([]string{}, instances[0].Cautions...)
	}
	for _, t := range r.tables {
		table := TableReport{Table: t.section, Source: t.place(0, nil), Rows: t.len()}
		if t.routed {
			table.Table = model.Operations
		}
		for _, c := range t.columns {
			if c.index >= 0 && (c.heading != "" || !c.empty()) {
				table.Columns = append(table.Columns, r.describe(t, c))
			}
		}
		report.Tables = append(report.Tables, table)
	}
	return report
}

func (r *reader) describe(t *table, c *column) ColumnReport {
	d := ColumnReport{Heading: cmp.Or(c.heading, c.String()), Field: c.field, Why: c.why}
	if row := slices.IndexFunc(c.cells, func(text string) bool { return text != "" }); row >= 0 {
		if d.Cell = c.cells[row]; c.field != "" && len(c.values) == len(c.cells) {
			d.Value = c.values[row]
		}
	}
	switch topic := r.topicOf(t, c); {
	case c.field != "":
		if d.Unit = r.plainUnit(t, c); c.Per > 0 {
			d.Unit += fmt.Sprint(" per ", c.Per)
		}
	case c.empty():
		d.Why = "it is empty"
	case topic == "plain":
		d.Why = cmp.Or(c.why, "a plain note")
	default:
		d.Why = strings.TrimPrefix(c.why+"; see the cautions", "; ")
	}
	sure := c.field != "" && c.field == c.Field || c.field == "machine" && c.Field == "centre" || c.field == "due" && c.Field == "deadline" || c.field == "weight" && c.Field == "mass"
	if sure && !c.named && !c.Guess && !c.staged && len(c.cautions) == 0 && c.heading != "" && t.headed(c.heading) == c && !isData(c.heading) &&
		slices.Contains(r.fields(t.section), c.field) && len(r.tablesOf(t.section)) == 1 {
		d.wish = fmt.Sprintf("%s.%s=%s", t.section, c.field, c.heading)
	}
	return d
}
