package grid

import (
	"bytes"
	"encoding/xml"
	"fmt"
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
	cells, units    []string
	column, number  int
	total, size     int
	inFormula       bool // the cell being read has one
	stored          bool // and a value, if only an empty one
	doubtful        []formula
	anyFormulaKnown bool
}

// Sheet reads one of the workbook's sheets. A cell that is merged down several rows stands in each of them.
func (w *Workbook) Sheet(index int) (*Grid, error) {
	if w.files[partKey(w.paths[index])] == nil {
		return nil, fmt.Errorf("the sheet %s is missing from the workbook; save it again", model.Quote(w.Names[index]))
	}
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
	unit := s.formatOf(e).unit
	if unit != "" && text != "" {
		s.units = s.put(s.units, s.column-1, unit)
	}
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
	s.total += max(more, 1)
	s.size += len(text)
	cells = append(cells, make([]string, more)...)
	cells[column] = text
	return cells
}

func (s *sheetReader) addRow(e element) {
	s.number++
	if stated, err := strconv.Atoi(e.attribute("r")); err == nil {
		s.number = stated
	}
	s.grid.Rows = appendRow(s.grid.Rows, Row{Number: s.number, Cells: s.cells, Units: s.units,
		Hidden: isTrue(e.attribute("hidden"))})
	s.cells, s.units = nil, nil
	s.column = 0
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
