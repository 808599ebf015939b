package result

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"takt/internal/decimal"
)

// WriteCSV writes the schedule, with the user's extra columns. Timestamps carry their offset.
func (r *Result) WriteCSV(to io.Writer) error {
	out, columns := csv.NewWriter(to), r.columns()
	record := r.headings(columns)
	for i, name := range record {
		record[i] = inert(name)
	}
	_ = out.Write(record) // out.Error has any failure
	for s := range r.steps {
		record = record[:0]
		for _, c := range columns {
			value := c.value(s)
			if r.dated(c) {
				value = r.at(value).Format(time.RFC3339Nano)
			} else if c.kind == text {
				value = inert(value)
			}
			record = append(record, value)
		}
		for _, value := range r.extras(s.Job) {
			record = append(record, inert(value))
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

// inert puts an apostrophe before text that a spreadsheet would run as a formula.
func inert(cell string) string {
	cell = PrintableLines(cell)
	if rest := strings.TrimLeft(cell, " \t\n"); rest != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(rest)[0]) {
		if _, _, err := decimal.Parse(cell); err != nil {
			return "'" + cell
		}
	}
	return cell
}

// WriteWorkbook writes .xlsx: the schedule on one sheet, and the verdict on another. No cell is a formula.
func (r *Result) WriteWorkbook(to io.Writer) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	bold, boldErr := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	stamp, stampErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm")})
	if err := errors.Join(boldErr, stampErr, book.SetSheetName("Sheet1", "schedule"), r.writeVerdict(book)); err != nil {
		return err
	}
	sheet, err := book.NewStreamWriter("schedule")
	if err != nil {
		return err
	}
	columns := r.columns()
	headings := r.headings(columns)
	var cells []any
	for _, name := range headings {
		cells = append(cells, excelize.Cell{StyleID: bold, Value: name})
	}
	if err := errors.Join(sheet.SetColWidth(1, len(headings), 17),
		sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}), sheet.SetRow("A1", cells)); err != nil {
		return err
	}
	row := 1
	for s := range r.steps {
		cells, row = cells[:0], row+1
		for _, c := range columns {
			switch value := c.value(s); {
			case r.dated(c): // a workbook has no zones, so it gets the time on the wall
				_, offset := r.at(value).Zone()
				cells = append(cells, excelize.Cell{StyleID: stamp, Value: r.at(value).UTC().Add(time.Duration(offset) * time.Second)})
			case c.kind == text:
				cells = append(cells, value)
			default:
				cells = append(cells, numberOrText(value))
			}
		}
		for _, value := range r.extras(s.Job) {
			cells = append(cells, numberOrText(value))
		}
		if err := sheet.SetRow(fmt.Sprint("A", row), cells); err != nil {
			return fmt.Errorf("the schedule does not fit a workbook; write CSV instead: %w", err)
		}
	}
	return errors.Join(sheet.Flush(), book.Write(to))
}

// numberOrText is a number only if a spreadsheet would show the same digits.
func numberOrText(value string) any {
	number, err := strconv.ParseFloat(value, 64)
	switch {
	case value == "":
		return nil
	case err == nil && len(value) <= 15 && strings.Trim(value, "-.0123456789") == "" && strconv.FormatFloat(number, 'f', -1, 64) == value:
		return number
	}
	return value
}

func (r *Result) writeVerdict(book *excelize.File) error {
	rows := [][]any{{"verdict", r.Verdict()}, {"summary", r.Summary()},
		{"objective", numberOrText(string(r.Objective))}, {"bound", numberOrText(string(r.Bound))}, {"optimal", r.Optimal}}
	if unit := r.Instance.Clock.Unit; unit != "" {
		rows = append(rows, []any{"unit of durations", string(unit)})
	}
	for _, fact := range r.Facts {
		rows = append(rows, []any{fact.Title, numberOrText(string(fact.Value))})
	}
	_, err := book.NewSheet("result")
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow("result", fmt.Sprint("A", i+1), &row))
	}
	return errors.Join(err, book.SetColWidth("result", "A", "B", 50))
}
