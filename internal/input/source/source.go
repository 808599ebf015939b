// Package source is the first stage of reading: it opens files and folders, and gives their sheets as grids.
package source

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
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Error is a file that cannot be used.
type Error struct {
	File string
	Err  error
}

func (e Error) Error() string {
	return e.File + ": " + strings.ReplaceAll(e.Err.Error(), "\n", "\n"+e.File+": ")
}

func (e Error) Unwrap() error { return e.Err }

// Load reads a file, or from for "-", up to the limit on its size.
func Load(path string, from io.Reader) ([]byte, error) {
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

// Decode makes text of a file, with a note if its encoding was guessed.
func Decode(b *table.Book, data []byte) (string, error) {
	text, guessed, err := grid.Decode(data, b.Encoding)
	if guessed != "" {
		b.Note("the file is not UTF-8, and was read as %s (--encoding)", guessed)
	}
	return text, err
}

// Delimited splits text at the separator that gives the best header for a table of this section.
func Delimited(b *table.Book, text string, section model.Section) (*grid.Grid, error) {
	return grid.Delimited(text, section.Limit(), func(rows []grid.Row) (int, int) {
		at, score := header.Find(b, rows, section)
		return at, score / header.SureHeading
	})
}

// Sheets reads a workbook, without the sheets that --ignore names.
func Sheets(b *table.Book, data []byte) (grids []*grid.Grid, err error) {
	w, err := grid.OpenWorkbook(data)
	for i := 0; err == nil && i < len(w.Names); i++ {
		if b.Ignores(w.Names[i]) && len(w.Names) > 1 {
			continue
		}
		var g *grid.Grid
		g, err = w.Sheet(i)
		grids = append(grids, g)
	}
	return grids, err
}

// SideGrids reads a file that stands beside the first, or in a folder.
func SideGrids(b *table.Book, path, name string, section model.Section) (grids []*grid.Grid, err error) {
	data, err := Load(path, strings.NewReader(""))
	if err != nil {
		return nil, err
	}
	if grid.IsWorkbook(data) {
		grids, err = Sheets(b, data)
	} else {
		var text string
		if text, err = Decode(b, data); err == nil {
			grids = make([]*grid.Grid, 1)
			grids[0], err = Delimited(b, text, section)
		}
	}
	for i := 0; err == nil && i < len(grids); i++ {
		grids[i].File = name
	}
	return grids, err
}

// IsFolder reports whether a path names one.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.IsDir()
}

// unreadEndings are those of files that may well hold a table, in a form that takt does not read from a folder.
var unreadEndings = []string{
	".xls", ".xlsb", ".ods", ".numbers", ".txt", ".dat", ".tab", ".prn", ".psv", ".dbf", ".parquet", ".xml",
}

// Folder reads the tables in a folder.
func Folder(b *table.Book, path string) (grids []*grid.Grid, err error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	for _, entry := range entries {
		name := entry.Name()
		ending := strings.ToLower(filepath.Ext(entry.Name()))
		role := model.Section(spelling.Read("tables", grid.Stem(name)).Field)
		switch {
		case entry.IsDir() || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || b.Ignores(name) ||
			b.Ignores(grid.Stem(name)):
		case slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xlsm"}, ending) || ending == ".txt" && role != "":
			found, err := SideGrids(b, filepath.Join(path, name), name, cmp.Or(role, model.Jobs))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			grids = append(grids, found...)
		case role != "" && role != table.Settings,
			slices.Contains(unreadEndings, ending) && !spelling.Read("tables", grid.Stem(name)).Has("text"):
			b.Caution("the file %s is not read; save it as CSV or .xlsx, or leave it out with %s", model.Quote(name),
				table.Flag("ignore", name))
		}
	}
	if grids == nil {
		return nil, errors.New("the folder holds no .csv, .tsv or .xlsx file")
	}
	return grids, nil
}
