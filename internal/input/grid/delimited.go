package grid

import (
	"fmt"
	"slices"
	"strings"
)

// Delimited splits text at the separator that it declares, or else at the one that gives the best header.
// header finds the likeliest header among some rows, and says how many fields it names.
func Delimited(text string, most int, header func([]Row) (at, fields int)) (*Grid, error) {
	separators := "\t;|, "
	first, rest, _ := strings.Cut(text, "\n")
	if len(first) >= 5 && strings.EqualFold(strings.TrimPrefix(first, `"`)[:4], "sep=") {
		separators = (strings.TrimPrefix(first, `"`) + ",")[4:5]
		text = "\n" + rest
	}
	separator := separators[0]
	best := -1
	even := false
	for _, candidate := range []byte(separators) {
		rows, _ := Split(text, candidate, HeaderWithin) // an error shows below, if this is the one
		at, score := header(rows)
		if candidate == ' ' && (best >= 2 || even) { // headings and ids have spaces in them, so those come last
			break
		}
		score *= 2
		headed := score > 0 && len(rows[at].Cells) > 1 // the first row below may end in empty cells
		divides := len(rows) > at+1 && len(rows[at+1].Cells) > 1 && (score == 0 || len(rows[at+1].Cells) > 2)
		if candidate != ' ' && (headed || divides) {
			score++
		}
		if score > best {
			separator, best = candidate, score
			even = len(rows) > 0 && !slices.ContainsFunc(rows, func(r Row) bool { return len(r.Cells) < 3 })
		}
	}
	most = max(most+2*HeaderWithin, MaxRows)
	rows, err := Split(text, separator, most+1)
	if err == nil && len(rows) > most {
		err = ErrTooManyRows
	}
	return &Grid{Rows: rows, Semicolon: separator == ';'}, err
}

// Split reads up to so many rows. Unlike encoding/csv, it takes a quote inside a cell (12" pipe) as text, yet still
// refuses one that is opened and never closed, which would swallow the rows after it.
func Split(text string, separator byte, most int) (rows []Row, err error) {
	stops := string([]byte{separator, '\n'})
	padding := strings.ReplaceAll(" \t", string(separator), "")
	if separator == ' ' {
		stops = " \t\n"
		padding = " \t"
	}
	current := Row{Number: 1}
	total := 0
	for line := 1; len(rows) < most; {
		var cell string
		text = strings.TrimLeft(text, padding)
		if strings.HasPrefix(text, `"`) {
			var closed bool
			cell, text, closed = unquote(text)
			if !closed {
				return rows, fmt.Errorf("row %d: a quote is opened and never closed; close it, or remove it", line)
			}
		}
		end := strings.IndexAny(text, stops)
		if end < 0 {
			end = len(text)
		}
		breaks := strings.Count(cell, "\n")
		if breaks > 0 && strings.TrimSpace(text[:end]) != "" {
			return rows,
				fmt.Errorf("row %d: a quote is opened, and closed only in row %d, within a cell; close it, "+
					"or remove it", line, line+breaks)
		}
		line += breaks
		current.Cells = append(current.Cells, Tidy(cell+text[:end]))
		total++
		if total > MaxCells {
			return rows, ErrTooManyRows
		}
		if end == len(text) || text[end] == '\n' {
			rows = appendRow(rows, current)
			line++
			current = Row{Number: line, Cells: make([]string, 0, min(len(current.Cells), 16))}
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
		end += next
		if !strings.HasPrefix(text[end:], `""`) {
			return strings.ReplaceAll(text[1:end], `""`, `"`), text[end+1:], true
		}
	}
}

// appendRow drops empty cells at the end of a row, and so rows that are blank. It drops ruled lines too.
func appendRow(rows []Row, r Row) []Row {
	for len(r.Cells) > 0 && r.Cells[len(r.Cells)-1] == "" {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
	if len(r.Cells) == 0 || isRule(r.Cells) {
		return rows
	}
	return append(rows, r)
}

// isRule reports whether a row is a line drawn across a printed list.
func isRule(cells []string) bool {
	long := false
	for _, text := range cells {
		if text != "" && (text[0] >= '0' && text[0] <= '9' || strings.Trim(text, "-=_+|:* ─═┼├┤┌┐└┘┬┴") != "") {
			return false
		}
		long = long || len(text) > 3
	}
	return long
}
