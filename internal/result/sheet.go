package result

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/xuri/excelize/v2"

	"takt/internal/decimal"
)

// How a listing becomes a sheet of the workbook.

func (b *workbook) addStyles() (err error) {
	add := func(style excelize.Style) int {
		id, styleErr := b.NewStyle(&style)
		err = errors.Join(err, styleErr)
		return id
	}
	left, right := &excelize.Alignment{Horizontal: "left"}, &excelize.Alignment{Horizontal: "right", Indent: 1}
	heading := excelize.Style{
		Font:   &excelize.Font{Bold: true, Family: "Calibri", Size: 11},
		Border: []excelize.Border{{Type: "bottom", Style: 1, Color: "000000"}},
	}
	b.heading = add(heading)
	heading.Alignment = right
	b.numberHeading = add(heading)
	b.stamp = add(excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm"), Alignment: left})
	b.date = add(excelize.Style{CustomNumFmt: new("yyyy-mm-dd"), Alignment: left})
	b.number = add(excelize.Style{Alignment: right})
	b.duration = add(excelize.Style{CustomNumFmt: new("[h]:mm"), Alignment: right})
	b.percent = add(excelize.Style{CustomNumFmt: new("0%"), Alignment: right})
	b.wrapped = add(excelize.Style{Alignment: &excelize.Alignment{WrapText: true, Horizontal: "left", Vertical: "top"}})
	return err
}

// sheetName is as near to a machine's name as a workbook allows: short, without some signs, and not taken in any case.
func sheetName(machine string, taken []string) string {
	letters := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`[]:*?/\'`, r) || dangerous(r) || r > 0xfffd {
			return '_'
		}
		return r
	}, machine))
	name := string(letters[:min(len(letters), 31)])
	for n := 2; slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }); n++ {
		name = fmt.Sprintf("%s (%d)", string(letters[:min(len(letters), 25)]), n)
	}
	return name
}

// addSheet writes a listing, ready to print. For people, durations are hours and minutes if there are dates.
func (b *workbook) addSheet(name string, s sheet, forPeople bool) error {
	l := s.listing
	if _, err := b.NewSheet(name); err != nil {
		return err
	}
	if err := b.setUpPages(name, s.title); err != nil {
		return err
	}
	sheet, err := b.NewStreamWriter(name)
	if err != nil {
		return err
	}
	var cells []any
	for i, width := range b.widths(l) {
		cell := excelize.Cell{StyleID: b.heading, Value: l.headings[i].name}
		if b.numeric(l.headings[i].kind) {
			cell.StyleID = b.numberHeading
		}
		cells, err = append(cells, cell), errors.Join(err, sheet.SetColWidth(i+1, i+1, width))
	}
	frozen := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	err = errors.Join(err, sheet.SetPanes(frozen), sheet.SetRow("A1", cells))
	if err != nil {
		return err
	}
	number := 1
	for row := range l.rows {
		for i, value := range row {
			cells[i] = b.cell(l.headings[i].kind, value, forPeople)
		}
		number++
		if sheet.SetRow(fmt.Sprint("A", number), cells) != nil {
			return errors.New("the schedule does not fit a workbook; write CSV instead")
		}
	}
	return sheet.Flush()
}

// setUpPages prints a sheet one page wide, with its title and its headings on each.
func (b *workbook) setUpPages(name, title string) error {
	const margin = 0.4 // inches
	layout := &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}
	margins := &excelize.PageLayoutMarginsOptions{
		Left: new(margin), Right: new(margin), Header: new(margin), Footer: new(margin),
		Top: new(2 * margin), Bottom: new(2 * margin),
	}
	headings := &excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: "'" + name + "'!$1:$1", Scope: name}
	return errors.Join(
		b.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.SetPageLayout(name, layout),
		b.SetPageMargins(name, margins),
		b.SetHeaderFooter(name, b.pageHeader(title)),
		b.SetDefinedName(headings))
}

// widths fit the headings and the first rows.
func (b *workbook) widths(l listing) []float64 {
	sample, widths := b.forPeople(l, 200), make([]float64, len(l.headings))
	for _, row := range append(sample.Rows, sample.Headings) {
		for i, value := range row {
			widths[i] = max(widths[i], float64(min(runewidth.StringWidth(value), widestColumn)+4))
			if b.dated(l.headings[i].kind) {
				widths[i] = 18
			}
		}
	}
	return widths
}

func (b *workbook) cell(k kind, value string, forPeople bool) any {
	clock := b.Instance.Clock
	switch {
	case value == "":
		return nil
	case (k == text || k == own) && forPeople && runewidth.StringWidth(value) > widestColumn:
		return excelize.Cell{StyleID: b.wrapped, Value: value}
	case k == text:
		return value
	case k == own:
		return numberOrText(value)
	case k == share:
		return excelize.Cell{StyleID: b.percent, Value: numberOrText(value)}
	case b.dated(k): // a workbook has no zones, so it gets the time on the wall
		_, offset := b.at(value).Zone()
		wall := b.at(value).UTC().Add(time.Duration(offset) * time.Second)
		if forPeople && k == dueDate && wall.Format(time.TimeOnly) == "00:00:00" { // the day that ends then
			return excelize.Cell{StyleID: b.date, Value: wall.AddDate(0, 0, -1)}
		}
		return excelize.Cell{StyleID: b.stamp, Value: wall}
	case forPeople && clock.Dated && (k == length || k == hours):
		days := decimal.Decimal(value).Float() * float64(clock.Unit.Seconds()) / 86400
		return excelize.Cell{StyleID: b.duration, Value: days}
	}
	return excelize.Cell{StyleID: b.number, Value: numberOrText(value)}
}

// numberOrText is a number only if a spreadsheet would show the same digits.
func numberOrText(value string) any {
	number, err := strconv.ParseFloat(value, 64)
	switch {
	case value == "":
		return nil
	case err == nil && len(value) <= 15 && strings.Trim(value, "-.0123456789") == "" &&
		strconv.FormatFloat(number, 'f', -1, 64) == value:
		return number
	}
	return value
}
