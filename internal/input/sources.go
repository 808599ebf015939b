package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

func load(path string, from io.Reader) ([]byte, error) {
	var data bytes.Buffer
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err)
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Size() > model.MaxBytes {
			return nil, grid.ErrTooLarge
		} else if err == nil {
			data.Grow(int(info.Size()) + bytes.MinRead)
		}
		from = file
	}
	if _, err := data.ReadFrom(io.LimitReader(from, model.MaxBytes+1)); err != nil {
		return nil, err
	}
	if data.Len() > model.MaxBytes {
		return nil, grid.ErrTooLarge
	}
	return data.Bytes(), nil
}

func (r *reader) decode(data []byte) (string, error) {
	text, guessed, err := grid.Decode(data, r.Encoding)
	if guessed != "" {
		r.note("the file is not UTF-8, and was read as %s (--encoding)", guessed)
	}
	return text, err
}

func (r *reader) delimited(text string, section model.Section) (*grid.Grid, error) {
	return grid.Delimited(text, section.Limit(), func(rows []grid.Row) (int, int) {
		at, score := r.findHeader(rows, section)
		return at, score / sureHeading
	})
}

func (r *reader) sheets(data []byte) (grids []*grid.Grid, err error) {
	w, err := grid.OpenWorkbook(data)
	for i := 0; err == nil && i < len(w.Names); i++ {
		if r.ignores(w.Names[i]) && len(w.Names) > 1 {
			continue
		}
		var g *grid.Grid
		g, err = w.Sheet(i)
		grids = append(grids, g)
	}
	return grids, err
}

// sideGrids reads a file that stands beside the first, or in a folder.
func (r *reader) sideGrids(path, name string, section model.Section) (grids []*grid.Grid, err error) {
	data, err := load(path, strings.NewReader(""))
	if err != nil {
		return nil, err
	}
	if grid.IsWorkbook(data) {
		grids, err = r.sheets(data)
	} else {
		var text string
		if text, err = r.decode(data); err == nil {
			grids = make([]*grid.Grid, 1)
			grids[0], err = r.delimited(text, section)
		}
	}
	for i := 0; err == nil && i < len(grids); i++ {
		grids[i].File = name
	}
	return grids, err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.IsDir()
}

func (r *reader) folder(path string) (grids []*grid.Grid, err error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	for _, entry := range entries {
		name, ending := entry.Name(), strings.ToLower(filepath.Ext(entry.Name()))
		role := model.Section(spelling.Read("tables", stem(name)).Field)
		switch {
		case entry.IsDir() || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || r.ignores(name) || r.ignores(stem(name)):
		case slices.Contains([]string{".csv", ".tsv", ".xlsx"}, ending) || ending == ".txt" && role != "":
			found, err := r.sideGrids(filepath.Join(path, name), name, cmp.Or(role, model.Jobs))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			grids = append(grids, found...)
		case role != "" && role != settings:
			r.caution("the file %s is not read; save it as CSV or .xlsx, or leave it out with %s", model.Quote(name), flag("ignore", name))
		}
	}
	if grids == nil {
		return nil, errors.New("the folder holds no .csv, .tsv or .xlsx file")
	}
	return grids, nil
}

// addSideFiles adds the tables that flags give.
func (r *reader) addSideFiles() error {
	type side struct {
		section model.Section
		path    string
	}
	sides := []side{{model.Operations, r.Operations}, {model.Setups, r.Setups}, {model.Downtime, r.Downtime}}
	if !r.countsMachines() {
		sides = append(sides, side{model.Machines, r.Machines})
	}
	for _, text := range r.Shifts {
		if rows, short := shortShifts(text); short {
			r.addTyped(model.Shifts, "--shifts "+model.Quote(text), []string{"days", "from", "to"}, rows)
		} else {
			sides = append(sides, side{model.Shifts, text})
		}
	}
	for _, text := range r.Holidays {
		r.addTyped(model.Downtime, "--holidays", []string{"from", "to"}, shortHolidays(text))
	}
	for _, s := range sides {
		if s.path == "" {
			continue
		}
		if err := r.addSideFile(s.section, s.path); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addSideFile(section model.Section, path string) error {
	grids, err := r.sideGrids(path, path, section)
	if err != nil {
		other := map[model.Section]string{model.Machines: "a count, or ", model.Shifts: `days and hours, like "mon-fri 06:00-22:00", or `}[section]
		return Error{"--" + string(section) + " " + path, fmt.Errorf("%w; give %sa table of %s", err, other, section)}
	}
	named := slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool { return spelling.Read("tables", g.Sheet).Field != string(section) })
	if len(named) == 0 && section == model.Setups {
		named = slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool { return !r.fits(g, section) })
	}
	if len(named) == 0 && len(grids) > 0 {
		at := max(slices.IndexFunc(grids, func(g *grid.Grid) bool { return r.fits(g, section) }), 0)
		named = grids[at : at+1]
	}
	for i, g := range named {
		if i > 0 && !repeatable(section) {
			r.leaveOut(g, "another sheet holds the "+string(section))
			continue
		}
		t, err := r.frame(g, section)
		switch {
		case err != nil:
			return err
		case t.len() == 0 && repeatable(section) && t.hasHeader:
			continue // no downtime this week
		case !r.fits(g, section) && !isWork(section) || t.len() == 0:
			return t.fault(0, nil, "no table of "+string(section)+" was found", "give it a header with "+needs[section]+", and a row for each")
		}
		t.asked = true
		r.tables = append(r.tables, t)
	}
	return nil
}

// addTyped adds a table that is written out in a flag.
func (r *reader) addTyped(section model.Section, flag string, fields []string, rows [][]string) {
	t := &table{Grid: &grid.Grid{File: flag}, section: section, asked: true, typed: true, numbers: make([]int, len(rows))}
	for i, field := range fields {
		c := &column{index: i, field: field, named: true, why: "typed"}
		for _, row := range rows {
			c.cells = append(c.cells, row[i])
		}
		t.columns = append(t.columns, c)
	}
	r.tables = append(r.tables, t)
}
