package input

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"takt/internal/model"
)

// workbook reads .xlsx as a stream. excelize would hold a whole sheet, and pad its rows, to tell dates from numbers;
// that takes gigabytes for a million rows, or for a small file with a cell in its last column.
type workbook struct {
	archive  *zip.Reader
	date1904 bool
	names    []string
	paths    []string
	shared   []string
	formats  []string // by style
}

func isWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// openWorkbook reads the sheet of jobs, and the one named machines, if there is one.
func (r *reader) openWorkbook(data []byte) (jobs, machines *grid, err error) {
	w, err := newWorkbook(data)
	if err != nil {
		return nil, nil, err
	}
	var candidates []string
	for i, name := range w.names {
		asked, forMachines := strings.EqualFold(name, r.Sheet), strings.EqualFold(strings.TrimSpace(name), "machines")
		if r.Sheet != "" && !asked && !forMachines {
			continue
		}
		sheet, err := w.sheet(i)
		if err != nil {
			return nil, nil, fmt.Errorf("sheet %s: %w", model.Quote(name), err)
		}
		if at, score := r.findHeader(sheet.rows, model.Jobs); forMachines && !asked {
			machines = sheet
		} else if asked || len(w.names) == 1 || score > 0 && r.namesWork(sheet.rows[at]) {
			jobs, candidates = sheet, append(candidates, name)
		}
	}
	if len(candidates) > 1 {
		return nil, nil, fmt.Errorf("the sheets %s could each hold the jobs; choose one with --sheet", quoteAll(candidates))
	} else if jobs == nil {
		return nil, nil, fmt.Errorf("no sheet of jobs was found among %s; choose one with --sheet", quoteAll(w.names))
	}
	return jobs, machines, nil
}

func newWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("this is not a whole .xlsx workbook: %w", err)
	}
	var size uint64 // archive/zip refuses a part that is longer than it declares
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, math.MaxUint32); size > model.MaxBytes {
			return nil, errors.New("unpacked, the workbook is over the limit of 256 MiB a file")
		}
	}
	w := &workbook{archive: archive}
	if err := errors.Join(w.readIndex(), w.readStyles(), w.readShared()); err != nil {
		return nil, fmt.Errorf("this is not an .xlsx workbook that can be read; save it again as .xlsx or CSV: %w", err)
	}
	return w, nil
}

// element is a tag that has just been closed, with the text inside it that belongs to a value.
type element struct {
	name       string
	attributes []xml.Attr
	text       string
}

func (e element) attribute(name string) string {
	if at := slices.IndexFunc(e.attributes, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
		return e.attributes[at].Value
	}
	return ""
}

// walk visits each element of a part as it closes, with its parent. A part that is absent has none.
func (w *workbook) walk(part string, visit func(e, parent element) error) error {
	file, err := w.archive.Open(part)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	var text strings.Builder
	for decoder, open := xml.NewDecoder(file), []element{{}, {}}; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if open = append(open, element{name: token.Name.Local, attributes: token.Attr}); len(open) > model.MaxDepth {
				return fmt.Errorf("nesting is over the limit of %d levels", model.MaxDepth)
			}
		case xml.CharData:
			if name := open[len(open)-1].name; name == "v" || name == "t" && open[len(open)-2].name != "rPh" { // rPh is a reading aid
				text.Write(token)
			}
		case xml.EndElement:
			closed := open[len(open)-1]
			if open = open[:len(open)-1]; closed.name == "c" || closed.name == "si" {
				closed.text = text.String()
				text.Reset()
			}
			if err := visit(closed, open[len(open)-1]); err != nil {
				return err
			}
		}
	}
}

func (w *workbook) readIndex() error {
	targets := map[string]string{}
	err := errors.Join(w.walk("xl/_rels/workbook.xml.rels", func(e, _ element) error {
		if targets[e.attribute("Id")] = path.Join("xl", e.attribute("Target")); path.IsAbs(e.attribute("Target")) {
			targets[e.attribute("Id")] = e.attribute("Target")[1:]
		}
		return nil
	}), w.walk("xl/workbook.xml", func(e, _ element) error {
		if target := targets[e.attribute("id")]; e.name == "sheet" && !slices.Contains(w.paths, target) && len(w.paths) < 1000 {
			w.names, w.paths = append(w.names, e.attribute("name")), append(w.paths, target)
		}
		w.date1904 = w.date1904 || e.attribute("date1904") == "1" || e.attribute("date1904") == "true"
		return nil
	}))
	if err == nil && len(w.names) == 0 {
		return errors.New("it has no sheets")
	}
	return err
}

func (w *workbook) readStyles() error {
	codes := map[string]string{"22": "ymd h"} // the formats that are built in, as far as their kind goes
	for _, id := range []int{14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58} {
		codes[strconv.Itoa(id)] = "ymd"
	}
	for _, id := range []int{18, 19, 20, 21, 32, 33, 45, 46, 47} {
		codes[strconv.Itoa(id)] = "h"
	}
	return w.walk("xl/styles.xml", func(e, parent element) error {
		if e.name == "numFmt" && parent.name == "numFmts" {
			code, _, _ := strings.Cut(formatLiterals.ReplaceAllString(strings.ToLower(e.attribute("formatCode")), "$1"), ";")
			codes[e.attribute("numFmtId")] = code
		} else if e.name == "xf" && parent.name == "cellXfs" {
			w.formats = append(w.formats, codes[e.attribute("numFmtId")])
		}
		return nil
	})
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[([hms]+)\]|\[[^\]]*\]|general|standard`)
	escapedLetter  = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)
)

func unescape(text string) string {
	return escapedLetter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseInt(escape[2:6], 16, 32)
		return string(rune(code))
	})
}

func (w *workbook) readShared() error {
	return w.walk("xl/sharedStrings.xml", func(e, _ element) error {
		if e.name == "si" {
			w.shared = append(w.shared, tidy(unescape(e.text)))
		}
		return nil
	})
}

func (w *workbook) sheet(index int) (*grid, error) {
	g, cells, column, number, total, size := &grid{sheet: w.names[index]}, []string(nil), 0, 0, 0, 0
	return g, w.walk(w.paths[index], func(e, _ element) error {
		switch e.name {
		case "c":
			column++
			if at, _, err := excelize.CellNameToCoordinates(e.attribute("r")); err == nil {
				column = at
			}
			if text := w.show(e); text != "" && column > len(cells) {
				total, size = total+column-len(cells), size+len(text)
				cells = append(append(cells, make([]string, column-1-len(cells))...), text)
			}
		case "row":
			number++
			if stated, err := strconv.Atoi(e.attribute("r")); err == nil {
				number = stated
			}
			g.rows, cells, column = appendRow(g.rows, row{number, cells}), nil, 0
		}
		if size > model.MaxBytes { // one shared string may stand in every cell
			return errTooLarge
		} else if len(g.rows) > maxRows || total > maxCells {
			return errTooManyRows
		}
		return nil
	})
}

// show is a cell as text, with dates, times and numbers in forms that no locale can misread.
func (w *workbook) show(cell element) string {
	value, err := strconv.ParseFloat(cell.text, 64)
	switch kind := cell.attribute("t"); {
	case kind == "s" && err == nil && value >= 0 && value < float64(len(w.shared)):
		return w.shared[int(value)]
	case kind == "s":
		return "#REF!"
	case kind == "b":
		return strings.ToUpper(strconv.FormatBool(value != 0))
	case kind != "" && kind != "n" || err != nil:
		return tidy(unescape(cell.text))
	}
	format := ""
	if style, err := strconv.Atoi(cell.attribute("s")); err == nil && style >= 0 && style < len(w.formats) {
		format = w.formats[style]
	}
	timed := strings.ContainsAny(format, "hs")
	switch seconds := int64(math.Round(value * 86400)); {
	case value < 0 || value > 3e6 && strings.ContainsAny(format, "ymdhs"):
	case strings.ContainsAny(format, "yd") || !timed && strings.Contains(format, "mmm"):
		return serialDate(value, w.date1904, timed)
	case timed:
		return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	case len(format) > 1 && strings.Trim(format, "0") == "" && value == math.Trunc(value):
		return fmt.Sprintf("%0*.0f", len(format), value) // an id that is shown with its leading zeros
	}
	if !strings.ContainsAny(cell.text, ".eE") {
		return cell.text
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64) // a spreadsheet shows 15 digits; the rest is noise
	return strconv.FormatFloat(value, 'f', -1, 64)
}
