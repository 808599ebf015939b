package reshape

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// matrix is a grid with a row for each job, and a numbered column for each step or machine.
type matrix struct {
	*grid.Grid
	headings []string
	numbered []int // those columns
	body     []grid.Row
}

func asMatrix(g *grid.Grid) (m matrix, ok bool) {
	at := slices.IndexFunc(g.Rows, func(row grid.Row) bool { return len(row.Cells) > 2 })
	if at < 0 || at == len(g.Rows)-1 {
		return m, false
	}
	m = matrix{Grid: g, headings: g.Rows[at].Cells, body: g.Rows[at+1:]}
	stem := ""
	for column, heading := range m.headings {
		own := strings.Map(func(r rune) rune {
			if unicode.IsDigit(r) {
				return -1
			}
			return r
		}, heading)
		if column > 0 && own != heading && (m.numbered == nil || own == stem) {
			stem = own
			m.numbered = append(m.numbered, column)
		}
	}
	return m, len(m.numbered) > 1
}

// cells is all that stands under the numbered headings.
func (m matrix) cells() *table.Column {
	c := &table.Column{}
	for _, row := range m.body {
		for _, column := range m.numbered {
			c.Cells = append(c.Cells, row.Cell(column))
		}
	}
	return c
}

// title is what the matrix is called, and what its corner says.
func (m matrix) title() spelling.Heading {
	return spelling.Read("", cmp.Or(m.Sheet, grid.Stem(m.File))+" "+m.headings[0])
}

// holdsTimes and holdsMachines go by the title, or else by the cells.
func (m matrix) holdsTimes() bool {
	return m.cells().All(cell.IsAmount) && (m.title().Has("time", "duration") || !m.holdsMachines())
}

func (m matrix) holdsMachines() bool {
	title := m.title()
	return !title.Has("time", "duration", "setup") &&
		(title.Has("machine", "centre", "route", "sequence") || !m.cells().Most(cell.IsAmount))
}

// joinMatrices makes one table of operations of a job shop that is given as a matrix of machines and one of times.
func joinMatrices(b *table.Book, grids []*grid.Grid) []*grid.Grid {
	var matrices []matrix
	for _, g := range grids {
		m, ok := asMatrix(g)
		if ok && len(grids) > 1 {
			matrices = append(matrices, m)
		}
	}
	for _, times := range matrices {
		for _, machines := range matrices {
			sameJobs := slices.EqualFunc(times.body, machines.body, func(x, y grid.Row) bool {
				return x.Cell(0) == y.Cell(0)
			})
			if times.Grid == machines.Grid || !sameJobs || len(times.numbered) != len(machines.numbered) ||
				times.title().Has("setup") || !times.holdsTimes() || !machines.holdsMachines() {
				continue
			}
			grids[slices.Index(grids, times.Grid)] = listOperations(b, machines, times)
			return slices.DeleteFunc(grids, func(g *grid.Grid) bool { return g == machines.Grid })
		}
	}
	return grids
}

// listOperations has a row for each cell of the machines. The other columns of both matrices come along.
func listOperations(b *table.Book, machines, times matrix) *grid.Grid {
	others := func(m matrix, cells []string) (rest []string) {
		for column := 1; column < len(m.headings); column++ {
			if !slices.Contains(m.numbered, column) {
				rest = append(rest, grid.Row{Cells: cells}.Cell(column))
			}
		}
		return rest
	}
	duration := "duration"
	unit := cmp.Or(spelling.Read("", times.headings[times.numbered[0]]).Unit, times.title().Unit)
	if unit != "" {
		duration += " (" + unit + ")"
	}
	joined := *times.Grid
	joined.Role = model.Operations
	headings := slices.Concat([]string{"job", "step", "machine", duration},
		others(times, times.headings), others(machines, machines.headings))
	joined.Rows = []grid.Row{{Number: times.body[0].Number - 1, Cells: headings}}
	byMachine := columnsByMachine(b, machines, times)
	for job, row := range times.body {
		rest := slices.Concat(others(times, row.Cells), others(machines, machines.body[job].Cells))
		for step, column := range machines.numbered {
			machine := machines.body[job].Cell(column)
			time := row.Cell(times.numbered[step])
			if byMachine != nil {
				time = row.Cell(byMachine[machine])
			}
			if !cell.IsBlank(machine) || byMachine == nil && !cell.IsBlank(time) && time != "0" {
				cells := append([]string{row.Cell(0), strconv.Itoa(step + 1), machine, time}, rest...)
				joined.Rows = append(joined.Rows, grid.Row{Number: row.Number, Cells: cells, Hidden: row.Hidden})
			}
		}
	}
	b.Note("%s gives each job's machines in turn, and %s their times",
		table.PlaceOf(machines.Grid), table.PlaceOf(times.Grid))
	return &joined
}

// columnsByMachine is nil, unless the times are headed by the machines rather than by the steps.
func columnsByMachine(b *table.Book, machines, times matrix) map[string]int {
	first := times.headings[times.numbered[0]]
	if !spelling.Read("", first).Has("machine") {
		return nil
	}
	columns := map[string]int{}
	for _, column := range times.numbered {
		heading := times.headings[column]
		columns[heading] = column
		columns[spelling.Read("", heading).Number] = column
	}
	if !machines.cells().All(func(name string) bool { return columns[name] > 0 }) {
		return nil
	}
	if first == machines.headings[machines.numbered[0]] {
		b.Caution("%s is headed by machines, but its times were taken in the order of the steps, as %s has the same "+
			"headings; head the columns of steps like Op 1", table.PlaceOf(times.Grid), table.PlaceOf(machines.Grid))
		return nil
	}
	return columns
}
