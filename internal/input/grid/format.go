package grid

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"takt/internal/spelling"
)

// format is as much of a cell's number format as tells what the number is.
type format struct {
	code string // in lower case, without its literal text
	unit string // of time, if the literal text is one: 0 "min"
}

// dateOrTime stands for the built-in formats that are a date in one Asian locale, and a time in another.
const dateOrTime = "date or time"

// builtInFormats gives the kind of each format that has only a number (ECMA-376 part 1, 18.8.30).
func builtInFormats() map[string]format {
	formats := map[string]format{}
	for code, ids := range map[string][]int{
		"ymd":      {14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81},
		"ymd h":    {22, 77},
		"h":        {18, 19, 20, 21, 32, 33, 45, 46, 75, 76, 78, 79},
		"ss.0":     {47, 80},
		dateOrTime: {34, 35, 52, 53, 55, 56},
	} {
		for _, id := range ids {
			formats[strconv.Itoa(id)] = format{code: code}
		}
	}
	return formats
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[([hs]+)\]|(\[m+\])|\[[^\]]*\]|general|standard`)
	formatText     = regexp.MustCompile(`"([^"]*)"|\\(.)`)
)

func parseFormat(text string) format {
	text = strings.ToLower(text)
	code, _, _ := strings.Cut(formatLiterals.ReplaceAllString(text, "$1$2"), ";")
	positive, _, _ := strings.Cut(text, ";")
	var literal strings.Builder
	for _, parts := range formatText.FindAllStringSubmatch(positive, -1) {
		literal.WriteString(parts[1] + parts[2])
	}
	word := strings.TrimSpace(literal.String())
	unit, isUnit := spelling.Unit(word)
	if !isUnit || word == "m" || strings.ContainsAny(code, "ymdhs") { // m is a metre too
		unit = ""
	}
	return format{code: code, unit: unit}
}

func (w *Workbook) readStyles() error {
	formats := builtInFormats()
	return w.walk(w.parts["styles"], func(e, parent element) error {
		if e.name == "numFmt" && parent.name == "numFmts" {
			formats[e.attribute("numFmtId")] = parseFormat(e.attribute("formatCode"))
		} else if e.name == "xf" && parent.name == "cellXfs" {
			w.formats = append(w.formats, formats[e.attribute("numFmtId")])
		}
		return nil
	})
}

func (w *Workbook) formatOf(cell element) format {
	style, err := strconv.Atoi(cell.attribute("s"))
	if err != nil || style < 0 || style >= len(w.formats) {
		return format{}
	}
	return w.formats[style]
}

// show is a cell as text, with dates, times and numbers in forms that no locale can misread.
func (w *Workbook) show(cell element) string {
	value, err := strconv.ParseFloat(cell.text, 64)
	kind := cell.attribute("t")
	switch {
	case kind == "s" && err == nil && value >= 0 && value < float64(len(w.shared)):
		return w.shared[int(value)]
	case kind == "s":
		return "#REF!"
	case kind == "b":
		return strings.ToUpper(strconv.FormatBool(value != 0))
	case kind != "" && kind != "n" || err != nil || math.IsNaN(value):
		return Tidy(unescape(cell.text))
	}
	const longestSpan = 366 // days: nobody plans for the year 1900
	code := w.formatOf(cell).code
	if code == dateOrTime && value < longestSpan {
		code = "h"
	} else if code == dateOrTime {
		code = "ymd"
	}
	timed := strings.ContainsAny(code, "hs[")
	switch {
	case value < 0 || value > 3e6 && strings.ContainsAny(code, "ymdhs["):
	case strings.ContainsAny(code, "yd") && (!timed || value >= longestSpan), !timed && strings.Contains(code, "mmm"):
		return SerialDate(value, w.from1904, timed)
	case timed && value > 100*longestSpan && !strings.Contains(code, "["): // a date, of which only the time is shown
		return SerialDate(value, w.from1904, true)
	case timed:
		return showTime(value, strings.Contains(code, ".0"))
	case len(code) > 1 && strings.Trim(code, "0") == "" && value == math.Trunc(value):
		return fmt.Sprintf("%0*.0f", len(code), value) // an id that is shown with its leading zeros
	}
	if !strings.ContainsAny(cell.text, ".eE") {
		return cell.text
	}
	// A spreadsheet shows 15 digits; the rest is noise.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// showTime writes days as h:mm:ss. Parts of a second stay if the format shows them, or if the time is short, as it
// may be multiplied by a quantity. Otherwise they are taken for what is left of rounding the days.
func showTime(days float64, showsFraction bool) string {
	const noise = 0.05 // seconds: a day to six decimals is no closer
	exact := days * 86400
	if !showsFraction && (exact >= 3600 || math.Abs(exact-math.Round(exact)) < noise) {
		exact = math.Round(exact)
	}
	micros := int64(math.Round(exact * 1e6))
	seconds := micros / 1e6
	text := fmt.Sprintf("%d:%02d:%02d.%06d", seconds/3600, seconds/60%60, seconds%60, micros%1e6)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}
