package grid

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/model"
)

// Workbook reads .xlsx as a stream. excelize would hold a whole sheet, and pad its rows, to tell dates from numbers;
// that takes gigabytes for a million rows, or for a small file with a cell in its last column.
type Workbook struct {
	Names []string // of its sheets

	data     []byte
	files    map[string]*zip.File // by partKey
	parts    map[string]string    // the paths of its styles and shared strings
	paths    []string             // by sheet
	hidden   []bool               // by sheet
	shared   []string
	formats  []format // by style
	from1904 bool
	stale    bool // its writer asks for the formulas to be calculated when it is opened
}

// IsWorkbook reports whether a file begins as an .xlsx does.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// OpenWorkbook reads what all of a workbook's sheets share.
func OpenWorkbook(data []byte) (*Workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("this is not a whole .xlsx workbook: %w", err)
	}
	var size uint64 // archive/zip refuses a part that is longer than it declares
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, math.MaxUint32)
		if size > model.MaxBytes {
			return nil, errors.New("unpacked, the workbook is over the limit of 256 MiB a file")
		}
	}
	w := &Workbook{data: data, files: map[string]*zip.File{}, parts: map[string]string{
		"officeDocument": "xl/workbook.xml", "styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}}
	for _, file := range archive.File {
		w.files[partKey(file.Name)] = file
	}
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
	at := slices.IndexFunc(e.attributes, func(a xml.Attr) bool { return a.Name.Local == name })
	if at >= 0 {
		return e.attributes[at].Value
	}
	return ""
}

// walk visits each element of a part as it closes, with its parent. A part that is absent has none.
func (w *Workbook) walk(part string, visit func(e, parent element) error) error {
	packed := w.files[partKey(part)]
	if packed == nil {
		return nil
	}
	file, err := packed.Open()
	if err != nil {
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
			open = append(open, element{name: token.Name.Local, attributes: token.Attr})
			if len(open) > model.MaxDepth {
				return fmt.Errorf("nesting is over the limit of %d levels", model.MaxDepth)
			}
		case xml.CharData:
			name := open[len(open)-1].name
			if name == "v" || name == "t" && open[len(open)-2].name != "rPh" { // rPh is a reading aid
				text.Write(token)
			}
		case xml.EndElement:
			closed := open[len(open)-1]
			open = open[:len(open)-1]
			if closed.name == "c" || closed.name == "si" {
				closed.text = text.String()
				text.Reset()
			}
			if err := visit(closed, open[len(open)-1]); err != nil {
				return err
			}
		}
	}
}

// relations reads where the parts lie that a part refers to, by their ids. It notes them by their types too.
func (w *Workbook) relations(of string) (targets map[string]string, err error) {
	folder, name := path.Split(of)
	targets = map[string]string{}
	return targets, w.walk(path.Join(folder, "_rels", name+".rels"), func(e, _ element) error {
		target := path.Join(folder, e.attribute("Target"))
		if path.IsAbs(e.attribute("Target")) {
			target = e.attribute("Target")[1:]
		}
		targets[e.attribute("Id")], w.parts[path.Base(e.attribute("Type"))] = target, target
		return nil
	})
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }

func (w *Workbook) readIndex() error {
	if _, err := w.relations(""); err != nil {
		return err
	}
	main := w.parts["officeDocument"]
	targets, err := w.relations(main)
	err = errors.Join(err, w.walk(main, func(e, _ element) error {
		target := targets[e.attribute("id")]
		if e.name == "sheet" && !slices.Contains(w.paths, target) && len(w.paths) < 1000 {
			w.Names = append(w.Names, e.attribute("name"))
			w.paths = append(w.paths, target)
			w.hidden = append(w.hidden, strings.HasSuffix(e.attribute("state"), "idden"))
		}
		w.from1904 = w.from1904 || isTrue(e.attribute("date1904"))
		w.stale = w.stale || isTrue(e.attribute("fullCalcOnLoad"))
		return nil
	}))
	if err == nil && len(w.Names) == 0 {
		return errors.New("it has no sheets")
	}
	return err
}

var escapedLetter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	return escapedLetter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseInt(escape[2:6], 16, 32)
		return string(rune(code))
	})
}

func (w *Workbook) readShared() error {
	return w.walk(w.parts["sharedStrings"], func(e, _ element) error {
		if e.name == "si" {
			w.shared = append(w.shared, Tidy(unescape(e.text)))
		}
		return nil
	})
}

// partKey is a part's name without what its writers differ in: letter case, the kind of slash, and escapes.
func partKey(name string) string {
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}
