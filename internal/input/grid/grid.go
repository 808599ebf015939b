// Package grid is the first stage of reading: a file's bytes become rows of text. It knows encodings, separators and
// workbooks, and nothing of what the cells mean.
package grid

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"takt/internal/model"
)

// Grid is a file's or a sheet's rows that are not blank.
type Grid struct {
	Rows []Row
	File string        // if it is not the one that the user named first
	Role model.Section // the table that it is known to be, whatever its name; usually empty

	Sheet      string // its name, in a workbook
	Hidden     bool   // the whole sheet
	From1904   bool   // its serial numbers count days from 1904
	Calculated int    // formulas that had no stored value, and were worked out here

	Queried bool   // a query reads it
	Query   string // its name, if the grid is its answer
	Numeric []bool // by column: its numbers have a decimal point, whatever the locale
	// Origin says where a cell of a query's answer came from, if that is known. The column may be -1.
	Origin func(number, column int) string

	Semicolon bool // so its locale may well write 1.234 for 1234
	Bare      bool // it had numbers alone, and takt gave it its header
	Turned    bool // its rows were columns, and have their numbers
}

// Row is a row's cells, without the empty ones at its end.
type Row struct {
	Number int // as the user's editor shows it
	Cells  []string
	Units  []string // of time, that the cells' formats show; nil in most rows
	Hidden bool
}

// Cell is empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// The limits on a grid.
const (
	HeaderWithin = 100 // rows
	MaxRows      = model.MaxJobs + 2*HeaderWithin
	MaxCells     = 40_000_000
)

// The errors for what is past a limit.
var (
	ErrTooManyRows = fmt.Errorf("the table is over the limit of %d jobs, or of %d cells", model.MaxJobs, MaxCells)
	ErrTooLarge    = errors.New("it is over the limit of 256 MiB a file")
)

var invisible = strings.NewReplacer("\x00", "", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u200b", "", "\ufeff", "")

// Tidy removes what makes two cells differ though they look the same.
func Tidy(cell string) string {
	if strings.ContainsFunc(cell, func(r rune) bool { return r == 0 || r >= utf8.RuneSelf }) {
		cell = norm.NFC.String(invisible.Replace(cell))
	}
	return strings.TrimSpace(cell)
}

// SerialDate writes a spreadsheet's count of days as a date, with the time if it is shown or is not midnight.
func SerialDate(days float64, from1904, timed bool) string {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = epoch.AddDate(4, 0, 2)
	}
	seconds := int64(math.Round(days * 86400))
	at := time.Unix(epoch.Unix()+seconds, 0).UTC()
	if !timed && seconds%86400 == 0 {
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}

// Stem is the name of a file, without its folder and its ending.
func Stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
