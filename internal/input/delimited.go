package input

import (
	"fmt"
	"strings"

	"takt/internal/model"
)

// grid is a file's or a sheet's rows that are not blank.
type grid struct {
	rows      []row
	sheet     string // its name, in a workbook
	semicolon bool   // so its locale may well write 1.234 for 1234
}

type row struct {
	number int // as the user's editor shows it
	cells  []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

const (
	headerWithin = 100 // rows
	maxRows      = model.MaxJobs + 2*headerWithin
	maxCells     = 40_000_000
)

var errTooManyRows = fmt.Errorf("the table is over the limit of %d jobs, or of %d cells", model.MaxJobs, maxCells)

// delimited splits text at the separator that it declares, or else at the one that gives the best header.
func (r *reader) delimited(text string, section model.Section) (*grid, error) {
	separators := "\t;|, "
	if first, rest, _ := strings.Cut(text, "\n"); len(first) >= 5 && strings.EqualFold(strings.TrimPrefix(first, `"`)[:4], "sep=") {
		separators, text = (strings.TrimPrefix(first, `"`) + ",")[4:5], "\n"+rest
	}
	separator, best := separators[0], -1
	for _, candidate := range []byte(separators) {
		rows, _ := split(text, candidate, headerWithin) // an error shows below, if this is the one
		at, score := r.findHeader(rows, section)
		if score *= 2; len(rows) > at+1 && len(rows[at+1].cells) > 1 && candidate != ' ' && (score == 0 || len(rows[at].cells) > 1) {
			score++
		}
		if score > best && (candidate != ' ' || best < 2) { // headings have spaces in them, so those come last
			separator, best = candidate, score
		}
	}
	rows, err := split(text, separator, maxRows+1)
	if err == nil && len(rows) > maxRows {
		err = errTooManyRows
	}
	return &grid{rows: rows, semicolon: separator == ';'}, err
}

// split reads up to so many rows. Unlike encoding/csv, it takes a quote inside a cell (12" pipe) as text, yet still
// refuses one that is opened and never closed, which would swallow the rows after it.
func split(text string, separator byte, most int) (rows []row, err error) {
	stops, padding := string([]byte{separator, '\n'}), strings.ReplaceAll(" \t", string(separator), "")
	if separator == ' ' {
		stops, padding = " \t\n", " \t"
	}
	current, total := row{number: 1}, 0
	for line := 1; len(rows) < most; {
		var cell string
		if text = strings.TrimLeft(text, padding); strings.HasPrefix(text, `"`) {
			var closed bool
			if cell, text, closed = unquote(text); !closed {
				return rows, fmt.Errorf("row %d: a quote is opened and never closed; close it, or remove it", line)
			}
		}
		end := strings.IndexAny(text, stops)
		if end < 0 {
			end = len(text)
		}
		breaks := strings.Count(cell, "\n")
		if breaks > 0 && strings.TrimSpace(text[:end]) != "" {
			return rows, fmt.Errorf("row %d: a quote is opened, and closed only in row %d, within a cell; close it, or remove it", line, line+breaks)
		}
		line += breaks
		if current.cells, total = append(current.cells, tidy(cell+text[:end])), total+1; total > maxCells {
			return rows, errTooManyRows
		}
		if end == len(text) || text[end] == '\n' {
			rows, line = appendRow(rows, current), line+1
			current = row{number: line, cells: make([]string, 0, min(len(current.cells), 16))}
		}
		if end == len(text) {
			break
		}
		text = text[end+1:]
	}
	return rows, nil
}

func unquote(text string) (cell, rest string, closed bool) {
	for end := 1; ; end += 2 {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", "", false
		}
		if end += next; !strings.HasPrefix(text[end:], `""`) {
			return strings.ReplaceAll(text[1:end], `""`, `"`), text[end+1:], true
		}
	}
}

// appendRow drops empty cells at the end of a row, and so rows that are blank.
func appendRow(rows []row, r row) []row {
	for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	if len(r.cells) == 0 {
		return rows
	}
	return append(rows, r)
}
