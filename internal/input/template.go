package input

import (
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// template is a small shop that uses every table: a header, and rows with | between their cells.
var template = []struct {
	section model.Section
	about   string
	rows    []string
}{
	{model.Jobs, "A row for each order. Other columns, such as the customer, come back in the plan.", []string{
		"id|item|quantity|release|due|deadline|weight|after|family|makes|early_weight|early_window|customer",
		"W1|shaft|40||2027-03-22||1||steel|shaft|||Halden Pumps",
		"W2|shaft|60||2027-03-23 12:00||3||brass||||Kestrel Rail",
		"W3|flange|25|2027-03-22 10:00|2027-03-23|2027-03-25|1||steel||||Brightwater Marine",
		"W4||1||2027-03-24||2|W3|steel||||Halden Pumps",
		"W5||20||2027-03-25||1||steel||||Kestrel Rail"}},
	{model.Operations, "A row for each step of a route, which belongs to an item or to one job.", []string{
		"item|job|step|machine|duration|each|setup|wait|pause|pinned|family|description|" +
			"release|done_quantity|running_on|transfer_quantity|max_wait|load_size",
		"shaft||10|Saw||2|15|||||cut to length||||20",
		"shaft||20|Mill||6|30|||||mill the keyway",
		"flange||10|Saw||3|15|||||cut blanks",
		"flange||20|Mill 1||8|30|60||||face and drill",
		"flange||20|Mill 2||10|30|60||||face and drill, on the slower mill",
		"flange||30|Oven|120|||||||harden",
		"|W4|10|Bench|180||||no|||assemble",
		"|W5|10|Saw||3|15|||||cut blanks||5|Saw",
		"|W5|20|Oven|120|||||||harden",
		"|W5|30|Plater|1440|||||||zinc, outside"}},
	{model.Machines, "A row for each machine. Without this sheet, the machines are those that the operations name.",
		[]string{
			"id|group|start|family|unlimited|load_limit", "Saw", "Mill 1|Mill||steel", "Mill 2|Mill|2027-03-22 09:00",
			"Bench", "Oven|||||50", "Plater||||yes"}},
	{model.Setups, "How long a change from one family to another takes; * is any other. A matrix works too.", []string{
		"machine|from|to|duration|forbidden", "Mill|steel|brass|20", "Mill|brass|*|45"}},
	{model.Shifts, "When machines, or people, work. Without this sheet, they always do.", []string{
		"machine|resource|days|date|from|to|count", "||mon-fri||06:00|14:00", "Mill||mon-fri||06:00|22:00",
		"Saw|||2027-03-27|06:00|12:00", "Plater||mon-fri||00:00|24:00",
		"|Millers|mon-fri||06:00|14:00|2", "|Millers|mon-fri||14:00|22:00|1"}},
	{model.Downtime, "Holidays, maintenance and absences.", []string{
		"machine|resource|from|to|count|reason", "||2027-03-26|||holiday",
		"Mill 1||2027-03-23 06:00|2027-03-23 10:00||service", "|Millers|2027-03-24 06:00|2027-03-24 14:00|1|training"}},
	{model.Resources, "People, crews and tools. A crew whose shifts have counts has so many posts.", []string{
		"id|group|capacity|mounted", "Millers", "Setter", "Flange fixture||1|yes"}},
	{model.Needs, "What operations need: a resource, or a material. A row is for all that match what it gives.",
		[]string{
			"job|item|step|machine|family|resource|during|material|amount|each",
			"|||Mill||Millers|run", "|||Mill||Setter|setup", "|flange|20|||Flange fixture",
			"|flange||||||round bar||2", "W4|||||||shaft|2"}},
	{model.Stock, "The materials that are there, and those that arrive.", []string{
		"material|quantity|at", "round bar|20", "round bar|100|2027-03-22 11:00"}},
	{model.Frozen, "Work that keeps its machine and goes first. --freeze takes it from an earlier plan.", []string{
		"job|stage|machine"}},
	{model.Former, "An earlier plan, from which each move costs the move_cost of the settings.", []string{
		"job|step|stage|machine"}},
	{table.Settings, "What would otherwise be flags. A flag goes first.", []string{
		"setting|value|note", "start|2027-03-22 06:00|when work can begin",
		"unit|minute|of every plain number that is a time",
		"timezone||such as Europe/Berlin; if empty, this computer's",
		"objective|weighted-tardiness|or makespan, late-jobs, max-lateness or flow-time",
		"setup_cost||added to the objective for each minute of setups",
		"move_cost||added to the objective for each row of former that is not kept"}},
}

// WriteTemplate writes a workbook to start from. What it says of each column comes from the shop's spec.
func WriteTemplate(to io.Writer, shop *model.Spec) error {
	book := excelize.NewFile()
	guide := "read me"
	style := func(s *excelize.Style) int {
		id, _ := book.NewStyle(s) // the styles are fixed
		return id
	}
	dates := "yyyy-mm-dd"
	times := "yyyy-mm-dd hh:mm"
	bold := style(&excelize.Style{Font: &excelize.Font{Bold: true}})
	formats := map[string]int{
		time.DateOnly:      style(&excelize.Style{CustomNumFmt: &dates}),
		"2006-01-02 15:04": style(&excelize.Style{CustomNumFmt: &times})}
	errs := []error{book.SetSheetName("Sheet1", guide), book.SetColWidth(guide, "A", "B", 18),
		book.SetColWidth(guide, "C", "C", 100)}
	put := func(sheet string, row, column int, text string, heading bool) {
		name, _ := excelize.CoordinatesToCellName(column+1, row+1) // they are in range
		var value any = text
		if cell.Digits(text) {
			value = cell.Whole(text)
		}
		format := 0
		if heading {
			format = bold
		}
		for layout, id := range formats {
			if date, err := time.Parse(layout, text); err == nil {
				value, format = date, id
			}
		}
		if text != "" {
			errs = append(errs, book.SetCellValue(sheet, name, value), book.SetCellStyle(sheet, name, name, format))
		}
	}
	line := 2
	put(guide, 0, 0, "Replace the rows with your own, and run: takt solve FILE. "+
		"Delete any sheet or column that you do not need. What an empty cell means is in brackets.", false)
	for _, t := range template {
		sheet := string(t.section)
		_, err := book.NewSheet(sheet)
		errs = append(errs, err, book.SetColWidth(sheet, "A", "R", 18), book.SetPanes(sheet,
			&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
		for row, cells := range t.rows {
			for column, text := range strings.Split(cells, "|") {
				put(sheet, row, column, text, row == 0)
			}
		}
		put(guide, line, 0, sheet, true)
		put(guide, line, 2, t.about, true)
		for column, heading := range strings.Split(t.rows[0], "|") {
			help := "a note, which does not change the plan"
			at := slices.IndexFunc(shop.Fields(t.section), func(f model.Field) bool { return f.Name == heading })
			switch {
			case at >= 0:
				help = shop.Fields(t.section)[at].Help
			case heading == "id":
				help = "its name, which no other row has"
			case t.section == table.Settings:
				continue
			}
			line++
			put(guide, line, 1, heading, false)
			put(guide, line, 2, help, false)
			name, _ := excelize.CoordinatesToCellName(column+1, 1)
			errs = append(errs, book.AddComment(sheet, excelize.Comment{Cell: name, Author: "takt", Text: help,
				Width: 260, Height: 70}))
		}
		line += 2
	}
	return errors.Join(append(errs, book.Write(to), book.Close())...)
}
