// Package benchmark reads the layouts in which the literature keeps its instances.
package benchmark

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

// label is a line such as "data.3:" or "carl:", which heads a part of a file with several instances.
var label = regexp.MustCompile(`^[A-Za-z][\w.]*:$`)

// IsBare reports whether a file begins with numbers alone, with spaces between them, or with labelled parts of such.
func IsBare(text string) bool {
	head := text[:min(len(text), 4000)]
	end := strings.LastIndexByte(head, '\n')
	if len(head) < len(text) && end > 0 {
		head = head[:end]
	}
	return !slices.ContainsFunc(strings.Fields(head), func(word string) bool {
		return strings.Trim(word, "-.0123456789") != "" && !label.MatchString(word)
	})
}

// Request is what the user says of a file of bare numbers.
type Request struct {
	Problem  string
	Jobs     int  // in each instance, in OR-Library's layout
	Numbered bool // the columns are named by their numbers
}

// Found is a table for each instance in a file, and what to tell the user of how it was read.
type Found struct {
	Grids           []*grid.Grid
	Notes, Cautions []string
}

type reader struct {
	Request
	Found
}

func remark(to *[]string, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if !slices.Contains(*to, text) && len(*to) < model.MaxFaults {
		*to = append(*to, text)
	}
}

func atoi(text string) int {
	value, _ := strconv.Atoi(text)
	return value
}

// Bare reads plain columns, RPQ files with several instances, and OR-Library's layout.
func Bare(text string, request Request) (Found, error) {
	r := &reader{Request: request}
	rows, err := grid.Split(text, ' ', grid.MaxRows+1)
	switch {
	case err != nil:
	case len(rows) > grid.MaxRows:
		err = grid.ErrTooManyRows
	case len(rows) == 0:
		err = errors.New("the file is empty")
	case label.MatchString(rows[0].Cells[0]):
		r.Grids, err = r.labelled(rows)
	case r.Jobs > 0 || !r.Numbered && len(rows[0].Cells) > 4:
		r.Grids, err = r.orLibrary(rows)
	default:
		r.Grids = []*grid.Grid{{}}
		r.Grids[0].Rows, err = r.plainColumns(rows)
	}
	return r.Found, err
}

// labelled takes the parts whose labels begin like the first one's. The others hold known answers.
func (r *reader) labelled(rows []grid.Row) (grids []*grid.Grid, err error) {
	prefix := strings.TrimRight(rows[0].Cells[0], "0123456789:")
	for len(rows) > 0 && err == nil {
		end := 1
		for end < len(rows) && !label.MatchString(rows[end].Cells[0]) {
			end++
		}
		if strings.HasPrefix(rows[0].Cells[0], prefix) {
			grids = append(grids, &grid.Grid{})
			grids[len(grids)-1].Rows, err = r.plainColumns(rows[1:end])
		}
		rows = rows[end:]
	}
	return grids, err
}

// layouts are the columns of a file without a header, by problem and width.
var layouts = map[string][]string{
	"1": {"duration"}, "2": {"duration", "due"},
	"3 max-lateness": {"release", "duration", "tail"}, "3 weighted-tardiness": {"duration", "weight", "due"},
	"2 interval-durations": {"min_duration", "max_duration"},
	"3 interval-durations": {"min_duration", "max_duration", "weight"},
	"2 three-stage":        {"first", "middle"}, "3 three-stage": {"first", "middle", "last"},
}

// implausible says what speaks against reading the columns as these fields, or is empty.
func implausible(header []string, rows []grid.Row) string {
	const fewest = 4 // in fewer rows, anything can happen by chance
	number := func(row grid.Row, field string) float64 { return cell.Amount(row.Cell(slices.Index(header, field))) }
	counts := len(header) > 1
	tooSoon := 0
	for i, row := range rows {
		counts = counts && cell.Digits(row.Cells[0]) && atoi(row.Cells[0])-atoi(rows[0].Cells[0]) == i
		if number(row, "due") < number(row, "duration") && number(row, "due") > 0 {
			tooSoon++
		}
	}
	switch {
	case len(rows) < fewest:
	case counts && atoi(rows[0].Cells[0]) <= 1:
		return "the first only counts the rows"
	case 4*tooSoon > 3*len(rows):
		return "most jobs are then due before their own work could be done"
	}
	return ""
}

// plainColumns takes off the line that counts the jobs, if there is one, and puts a header in its place.
func (r *reader) plainColumns(rows []grid.Row) ([]grid.Row, error) {
	if len(rows) == 0 {
		return nil, errors.New("a label has no jobs below it")
	}
	first := rows[0]
	width := len(rows[len(rows)-1].Cells)
	counts := atoi(first.Cells[0]) == len(rows)-1 && (len(first.Cells) == 1 ||
		len(first.Cells) == 2 && atoi(first.Cells[1]) == width)
	if len(first.Cells) < width && !counts {
		return nil, fmt.Errorf("row %d counts %s jobs, but %d rows follow; the file may be cut short", first.Number,
			model.Quote(first.Cells[0]), len(rows)-1)
	}
	counts = counts && len(rows) > 1
	if counts {
		rows = rows[1:]
		if len(first.Cells) == width {
			remark(&r.Notes, "row %d was read as the count of jobs; if it is a job, put a header above it",
				first.Number)
		}
	}
	for _, line := range rows {
		if len(line.Cells) != width {
			return nil, fmt.Errorf("row %d has %d numbers, but the last row has %d; give each job the same columns",
				line.Number, len(line.Cells), width)
		}
	}
	if r.Numbered {
		return rows, nil
	}
	problem := r.Problem
	if problem == "" && counts {
		problem = "max-lateness" // three columns under a count are the RPQ layout
	}
	header, known := layouts[fmt.Sprint(width, " ", problem)]
	if !known {
		header, known = layouts[fmt.Sprint(width)]
	}
	if !known {
		return nil, fmt.Errorf("there are %d columns and no header; add one, or give --problem, or say what each is, "+
			"as in --column duration=2", width)
	}
	if width == 3 && r.Problem == "" {
		remark(&r.Cautions, "three columns without a header were read as release, duration and tail; "+
			"confirm it with --problem max-lateness, "+
			"or say --problem weighted-tardiness for duration, weight and due")
	} else {
		remark(&r.Notes, "the columns were read as %s (--column duration=2)", strings.Join(header, ", "))
	}
	doubt := implausible(header, rows)
	if doubt != "" {
		remark(&r.Cautions, "the columns were read as %s, but %s; say what each is, as in --column duration=2",
			strings.Join(header, ", "), doubt)
	}
	return append([]grid.Row{{Cells: header}}, rows...), nil
}

// orLibrary reads instances that follow each other without a break: all durations, all weights, all due dates.
func (r *reader) orLibrary(rows []grid.Row) (grids []*grid.Grid, _ error) {
	const instancesInAFile = 125
	var numbers []grid.Row // each with the row it came from
	for _, line := range rows {
		for i := range line.Cells {
			numbers = append(numbers, grid.Row{Number: line.Number, Cells: line.Cells[i : i+1]})
		}
	}
	n := r.Jobs
	if n == 0 && slices.Contains([]int{40, 50, 100, 150, 200, 250, 300}, len(numbers)/(3*instancesInAFile)) {
		n = len(numbers) / (3 * instancesInAFile)
	}
	if n <= 0 || n > len(numbers) || len(numbers)%(3*n) != 0 {
		return nil, fmt.Errorf("these %d numbers have no header; in OR-Library's layout, "+
			"say how many jobs an instance has with --jobs; "+
			"as columns, say what each is, as in --column duration=2", len(numbers))
	}
	remark(&r.Notes, "the file was read in OR-Library's layout, with %d jobs an instance (--jobs)", n)
	for part := range slices.Chunk(numbers, 3*n) {
		g := &grid.Grid{Rows: []grid.Row{{Cells: layouts["3 weighted-tardiness"]}}}
		for job := range n {
			g.Rows = append(g.Rows, grid.Row{Number: part[job].Number,
				Cells: slices.Concat(part[job].Cells, part[n+job].Cells, part[2*n+job].Cells)})
		}
		grids = append(grids, g)
	}
	return grids, nil
}
