package result

import (
	"encoding/csv"
	"io"
	"strings"
	"time"

	"takt/internal/decimal"
)

// WriteCSV writes the schedule, with the user's extra columns. Timestamps carry their offset.
func (r *Result) WriteCSV(to io.Writer) error {
	out, schedule := csv.NewWriter(to), r.schedule()
	record := names(schedule.headings)
	for i, name := range record {
		record[i] = inert(name)
	}
	_ = out.Write(record) // out.Error has any failure
	for record := range schedule.rows {
		for i, h := range schedule.headings {
			if r.dated(h.kind) && record[i] != "" {
				record[i] = r.at(record[i]).Format(time.RFC3339Nano)
			} else if h.kind == text || h.kind == own {
				record[i] = inert(record[i])
			}
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

// inert puts an apostrophe before text that a spreadsheet would run as a formula.
func inert(cell string) string {
	cell = PrintableLines(cell)
	rest := strings.TrimLeft(cell, " \t\n")
	if rest != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(rest)[0]) {
		if _, _, err := decimal.Parse(cell); err != nil {
			return "'" + cell
		}
	}
	return cell
}
