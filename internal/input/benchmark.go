package input

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/model"
)

// label is a line such as "data.3:" or "carl:", which heads a part of a file with several instances.
var label = regexp.MustCompile(`^[A-Za-z][\w.]*:$`)

// isBenchmark reports whether a file begins with numbers alone, with spaces between them, or with labelled parts of such.
func isBenchmark(text string) bool {
	head := text[:min(len(text), 4000)]
	if end := strings.LastIndexByte(head, '\n'); len(head) < len(text) && end > 0 {
		head = head[:end]
	}
	return !slices.ContainsFunc(strings.Fields(head), func(word string) bool {
		return strings.Trim(word, "-.0123456789") != "" && !label.MatchString(word)
	})
}

// fromBenchmark reads the layouts of the literature: plain columns, RPQ files with several instances, and OR-Library's.
func (r *reader) fromBenchmark(text string) (instances []*model.Instance, err error) {
	rows, err := split(text, ' ', maxRows+1)
	if err != nil {
		return nil, err
	}
	if len(rows) > maxRows {
		return nil, errTooManyRows
	}
	var grids []*grid
	switch r.Totals = "keep"; {
	case len(rows) == 0:
		err = errors.New("the file is empty")
	case label.MatchString(rows[0].cells[0]):
		grids, err = r.labelled(rows)
	case r.Jobs > 0 || r.Columns == nil && len(rows[0].cells) > 4:
		grids, err = r.orLibrary(rows)
	default:
		grids = []*grid{{}}
		grids[0].rows, err = r.plainColumns(rows)
	}
	for i := 0; i < len(grids) && err == nil; i++ {
		var in *model.Instance
		in, err = r.fromTables(grids[i], nil)
		instances = append(instances, in)
	}
	return instances, err
}

// labelled takes the parts whose labels begin like the first one's. The others hold known answers.
func (r *reader) labelled(rows []row) (grids []*grid, err error) {
	prefix := strings.TrimRight(rows[0].cells[0], "0123456789:")
	for len(rows) > 0 && err == nil {
		end := 1
		for end < len(rows) && !label.MatchString(rows[end].cells[0]) {
			end++
		}
		if strings.HasPrefix(rows[0].cells[0], prefix) {
			grids = append(grids, &grid{})
			grids[len(grids)-1].rows, err = r.plainColumns(rows[1:end])
		}
		rows = rows[end:]
	}
	return grids, err
}

// layouts are the columns of a file without a header, by problem and width.
var layouts = map[string][]string{
	"1": {"duration"}, "2": {"duration", "due"},
	"3 max-lateness": {"release", "duration", "tail"}, "3 weighted-tardiness": {"duration", "weight", "due"},
	"2 interval-durations": {"min_duration", "max_duration"}, "3 interval-durations": {"min_duration", "max_duration", "weight"},
	"2 three-stage": {"first", "middle"}, "3 three-stage": {"first", "middle", "last"},
}

// plainColumns takes off the line that counts the jobs, if there is one, and puts a header in its place.
func (r *reader) plainColumns(rows []row) ([]row, error) {
	if len(rows) == 0 {
		return nil, errors.New("a label has no jobs below it")
	}
	first, width := rows[0], len(rows[len(rows)-1].cells)
	counts := atoi(first.cells[0]) == len(rows)-1 && (len(first.cells) == 1 || len(first.cells) == 2 && atoi(first.cells[1]) == width)
	if len(first.cells) < width && !counts {
		return nil, fmt.Errorf("row %d counts %s jobs, but %d rows follow; the file may be cut short", first.number, model.Quote(first.cells[0]), len(rows)-1)
	}
	if counts = counts && len(rows) > 1; counts {
		if rows = rows[1:]; len(first.cells) == width {
			r.note("row %d was read as the count of jobs; if it is a job, put a header above it", first.number)
		}
	}
	for _, line := range rows {
		if len(line.cells) != width {
			return nil, fmt.Errorf("row %d has %d numbers, but the last row has %d; give each job the same columns", line.number, len(line.cells), width)
		}
	}
	if r.Columns != nil {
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
		return nil, fmt.Errorf("there are %d columns and no header; add one, or give --problem, or say what each is, as in --column duration=2", width)
	}
	r.note("the columns were read as %s (--column duration=2)", strings.Join(header, ", "))
	return append([]row{{cells: header}}, rows...), nil
}

// orLibrary reads instances that follow each other without a break: all durations, all weights, all due dates.
func (r *reader) orLibrary(rows []row) (grids []*grid, _ error) {
	const instancesInAFile = 125
	var numbers []row // each with the row it came from
	for _, line := range rows {
		for i := range line.cells {
			numbers = append(numbers, row{line.number, line.cells[i : i+1]})
		}
	}
	n := r.Jobs
	if n == 0 && slices.Contains([]int{40, 50, 100, 150, 200, 250, 300}, len(numbers)/(3*instancesInAFile)) {
		n = len(numbers) / (3 * instancesInAFile)
	}
	if n <= 0 || n > len(numbers) || len(numbers)%(3*n) != 0 {
		return nil, fmt.Errorf("these %d numbers have no header; in OR-Library's layout, say how many jobs an instance has with --jobs; "+
			"as columns, say what each is, as in --column duration=2", len(numbers))
	}
	r.note("the file was read in OR-Library's layout, with %d jobs an instance (--jobs)", n)
	for part := range slices.Chunk(numbers, 3*n) {
		g := &grid{rows: []row{{cells: layouts["3 weighted-tardiness"]}}}
		for job := range n {
			g.rows = append(g.rows, row{part[job].number, slices.Concat(part[job].cells, part[n+job].cells, part[2*n+job].cells)})
		}
		grids = append(grids, g)
	}
	return grids, nil
}
