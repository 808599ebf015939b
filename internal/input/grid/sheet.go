package grid

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"takt/internal/model"
)

// Uncalculated stands in a cell whose formula has no stored value, and could not be worked out.
const Uncalculated = "#FORMULA!"

// formula is a cell whose stored value, 0 or none, may only be what its writer put there for want of a result.
type formula struct {
	element
	row, column int // in the grid
}

// sheetReader gathers a sheet's cells as its elements close.
type sheetReader struct {
	*Workbook
	grid            *Grid
	cells           []string
	column, number  int
	total, size     int
	inFormula       bool // the cell being read has one
	stored          bool // and a value, if only an empty one
	doubtful        []formula
	anyFormulaKnown bool
}

// Sheet reads one of the workbook's sheets. A cell that is merged down several rows stands in each of them.
func (w *Workbook) Sheet(index int) (*Grid, error) {
	s := &sheetReader{Workbook: w, grid: &Grid{Sheet: w.Names[index], Hidden: w.hidden[index], From1904: w.from1904}}
	var merged []string
	err := w.walk(w.paths[index], func(e, _ element) error {
		switch e.name {
		case "f":
			s.inFormula = true
		case "v":
			s.stored = true
		case "c":
			s.addCell(e)
		case "row":
			s.addRow(e)
		case "mergeCell":
			merged = append(merged, e.attribute("ref"))
		}
		return s.checkSize()
	})
	if err == nil {
		s.calculate()
	}
	for i := 0; i < len(merged) && err == nil; i++ {
		s.spread(merged[i])
		err = s.checkSize()
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", model.Quote(s.grid.Sheet), err)
	}
	return s.grid, nil
}

func (s *sheetReader) checkSize() error {
	if s.size > model.MaxBytes { // one shared string may stand in every cell
		return ErrTooLarge
	} else if len(s.grid.Rows) > MaxRows || s.total > MaxCells {
		return ErrTooManyRows
	}
	return nil
}

func (s *sheetReader) addCell(e element) {
	s.column++
	if at, _, err := excelize.CellNameToCoordinates(e.attribute("r")); err == nil {
		s.column = at
	}
	text := s.show(e)
	if s.inFormula && s.column > len(s.cells) &&
		(e.text == "0" || e.text == "" && (e.attribute("t") != "str" || !s.stored)) {
		s.doubtful = append(s.doubtful, formula{e, len(s.grid.Rows), s.column - 1})
		text = Uncalculated
	} else if s.inFormula {
		s.anyFormulaKnown = true
	}
	s.inFormula, s.stored = false, false
	if text != "" && s.column > len(s.cells) {
		s.cells = s.put(s.cells, s.column-1, text)
	}
}

func (s *sheetReader) put(cells []string, column int, text string) []string {
	more := max(column+1-len(cells), 0)
	s.total = s.total + max(more, 1)
	s.size = s.size + len(text)
	cells = append(cells, make([]string, more)...)
	cells[column] = text
	return cells
}

func (s *sheetReader) addRow(e element) {
	s.number++
	if stated, err := strconv.Atoi(e.attribute("r")); err == nil {
		s.number = stated
	}
	s.grid.Rows = appendRow(s.grid.Rows, Row{Number: s.number, Cells: s.cells, Hidden: isTrue(e.attribute("hidden"))})
	s.cells, s.column = nil, 0
}

func (s *sheetReader) spread(area string) {
	first, last, _ := strings.Cut(area, ":")
	column, top, err := excelize.CellNameToCoordinates(first)
	_, bottom, _ := excelize.CellNameToCoordinates(last)
	rows := s.grid.Rows
	at, found := slices.BinarySearchFunc(rows, top, func(r Row, number int) int { return r.Number - number })
	for i := at + 1; err == nil && found && rows[at].Cell(column-1) != "" && i < len(rows) &&
		rows[i].Number <= bottom && s.total <= MaxCells; i++ {
		rows[i].Cells = s.put(rows[i].Cells, column-1, rows[at].Cell(column-1))
	}
}

// calculate works out the formulas that a program wrote without their results. A stored 0 stands if a spreadsheet
// has evidently calculated the sheet.
func (s *sheetReader) calculate() {
	const mostFormulas, mostBytes = 20_000, 4 << 20
	var book *excelize.File
	opened := len(s.doubtful) > mostFormulas || len(s.data) > mostBytes
	for _, f := range s.doubtful {
		if f.row >= len(s.grid.Rows) || f.column >= len(s.grid.Rows[f.row].Cells) {
			continue // it stands outside any row
		}
		cell := &s.grid.Rows[f.row].Cells[f.column]
		if f.text == "0" && s.anyFormulaKnown {
			*cell = s.show(f.element)
			continue
		}
		if !opened {
			opened = true
			book, _ = excelize.OpenReader(bytes.NewReader(s.data)) // without it, the cells stay marked
		}
		if result, ok := evaluate(book, s.grid.Sheet, f.attribute("r")); ok {
			if result != f.text {
				s.grid.Calculated++
			}
			f.text = result
			f.attributes = slices.DeleteFunc(f.attributes, func(a xml.Attr) bool { return a.Name.Local == "t" })
			*cell = s.show(f.element)
		} else if f.text == "0" && !s.stale {
			*cell = "0"
		}
	}
	if book != nil {
		_ = book.Close() // nothing was written
	}
}

func evaluate(book *excelize.File, sheet, cell string) (result string, ok bool) {
	if book == nil {
		return "", false
	}
	defer func() { ok = recover() == nil && ok }() // a formula that excelize cannot take is no reason to crash
	result, err := book.CalcCellValue(sheet, cell, excelize.Options{RawCellValue: true})
	return result, err == nil
}

// show is a cell as text, with dates, times and numbers in forms that no locale can misread.
func (w *Workbook) show(cell element) string {
	value, err := strconv.ParseFloat(cell.text, 64)
	kind := cell.attribute("t")
	switch {
	case kind == "s" && err == nil && value >= 0 && value < float64(len(w.shared)):
		return w.shared[int(value)]
	case kind == "s":
		return "#REF!"
	case kind == "b":
		return strings.ToUpper(strconv.FormatBool(value != 0))
	case kind != "" && kind != "n" || err != nil:
		return Tidy(unescape(cell.text))
	}
	format := ""
	if style, err := strconv.Atoi(cell.attribute("s")); err == nil && style >= 0 && style < len(w.formats) {
		format = w.formats[style]
	}
	const longestSpan = 366 // days: nobody plans for the year 1900
	timed := strings.ContainsAny(format, "hs[")
	seconds := int64(math.Round(value * 86400))
	switch {
	case value < 0 || value > 3e6 && strings.ContainsAny(format, "ymdhs"):
	case strings.ContainsAny(format, "yd") && !(timed && value < longestSpan) ||
		!timed && strings.Contains(format, "mmm"):
		return SerialDate(value, w.from1904, timed)
	case timed && value > 100*longestSpan && !strings.Contains(format, "["): // a date, of which only the time is shown
		return SerialDate(value, w.from1904, true)
	case timed:
		return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	case len(format) > 1 && strings.Trim(format, "0") == "" && value == math.Trunc(value):
		return fmt.Sprintf("%0*.0f", len(format), value) // an id that is shown with its leading zeros
	}
	if !strings.ContainsAny(cell.text, ".eE") {
		return cell.text
	}
	// a spreadsheet shows 15 digits; the rest is noise
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	return strconv.FormatFloat(value, 'f', -1, 64)
}
