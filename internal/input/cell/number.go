// Package cell is the third stage of reading: a cell, as its author wrote it, becomes a value as the model takes it.
// What it does not understand it leaves for the model to refuse.
package cell

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"takt/internal/model"
	"takt/internal/spelling"
)

// Doubt is why a cell cannot be read, and what would settle it.
type Doubt struct{ Reason, Hint string }

// vote is a choice that a file's cells settle between them: its decimal mark, or the order of day and month.
type vote struct {
	choice string
	by     string // the cell that settled it; empty if a flag did
	clash  string // a cell that says otherwise
}

func (v *vote) cast(choice, cell string) {
	switch {
	case v.choice == "":
		v.choice, v.by = choice, cell
	case v.choice != choice && v.by != "":
		v.clash = cell
	}
}

func (v *vote) unclear(hint string) *Doubt {
	return &Doubt{fmt.Sprintf("is unclear, as the file has both %s and %s", model.Quote(v.by), model.Quote(v.clash)),
		hint}
}

// Locale is how one file writes numbers and dates. All cells are observed before any is read.
type Locale struct {
	PointIsSafe bool      // 1.234 is a fraction, unless a cell says otherwise
	Exact       bool      // plain numbers come from a workbook's own number cells, whatever its text cells say
	Near        time.Time // the start, which gives a year to dates without one; zero if it is not known

	decimal, order vote
}

// NewLocale takes what the user says, if anything: point or comma; and dmy, mdy or ymd.
func NewLocale(decimal, order string) *Locale {
	l := &Locale{decimal: vote{choice: decimal}, PointIsSafe: true}
	if slices.Contains([]string{"dmy", "mdy", "ymd"}, order) {
		l.order.choice = order
	}
	return l
}

// Inherit takes the order of day and month from another file, if this one has not settled it.
func (l *Locale) Inherit(from *Locale) {
	if l.order.choice == "" && from.order.clash == "" {
		l.order.choice = from.order.choice
	}
}

var (
	numeral = regexp.MustCompile(`^[+-]?[\d.,' ’]*\d[.,]?(?:[eE][+-]?\d+)?$`)
	grouped = map[string]*regexp.Regexp{
		"point": regexp.MustCompile(`^[+-]?(?:\d*|[1-9]\d{0,2}(?:[,' ’]\d{2,3})*[,' ’]\d{3})(?:\.\d*)?(?:[eE][+-]?\d+)?$`),
		"comma": regexp.MustCompile(`^[+-]?(?:\d*|[1-9]\d{0,2}(?:[.' ’]\d{3})+)(?:,\d*)?(?:[eE][+-]?\d+)?$`),
	}
	ungroup = map[string]*strings.Replacer{
		"point": strings.NewReplacer(",", "", "'", "", "’", "", " ", ""),
		"comma": strings.NewReplacer(".", "", "'", "", "’", "", " ", "", ",", "."),
	}
	adorned = regexp.MustCompile(`^[$€£¥]? ?([\d.,' ’]*\d) ?([$€£¥]|\pL+\.?)?$`)
)

// Digits reports whether a text is digits alone.
func Digits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// Narrow turns full-width letters and digits, and the typographic minus, into ASCII.
func Narrow(cell string) string {
	if strings.ContainsFunc(cell, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ReplaceAll(norm.NFKC.String(cell), "−", "-")
	}
	return cell
}

// marks lists the decimal marks under which the cell is a number.
func marks(cell string) (list []string) {
	whole, fraction, _ := strings.Cut(cell, ".")
	if Digits(whole) && Digits(fraction) && len(fraction) != 3 {
		return []string{"point"} // the usual cases, without the patterns
	} else if whole, fraction, _ := strings.Cut(cell, ","); Digits(whole) && Digits(fraction) && len(fraction) != 3 {
		return []string{"comma"}
	} else if strings.Trim(cell, "+-.,' ’eE0123456789") != "" || strings.Contains(cell, ":") || IsDate(cell) {
		return nil
	}
	for _, mark := range []string{"point", "comma"} {
		if numeral.MatchString(cell) && grouped[mark].MatchString(cell) {
			list = append(list, mark)
		}
	}
	return list
}

// IsNumber reports whether a cell is a number in some locale.
func IsNumber(cell string) bool { return Digits(cell) || len(marks(Narrow(cell))) > 0 }

func (l *Locale) literal(cell string) bool {
	return Digits(cell) || l.Exact && Digits(strings.Replace(strings.TrimPrefix(cell, "-"), ".", "", 1))
}

// Observe takes a cell's evidence for the decimal mark and, if it may be a date, for the order of day and month.
func (l *Locale) Observe(cell string, dated bool) {
	cell = Narrow(cell)
	if l.literal(cell) || isISO(cell) {
		return
	}
	list := marks(cell)
	if len(list) == 1 {
		l.decimal.cast(list[0], cell)
	} else if dated && len(list) == 0 {
		l.observeDate(cell)
	}
}

// number is ok if the cell is written as a number.
func (l *Locale) number(cell string) (value string, doubt *Doubt, ok bool) {
	if l.literal(cell) {
		return cell, nil, true
	}
	mark := l.decimal.choice
	list := marks(cell)
	switch {
	case len(list) == 0:
		return cell, nil, false
	case !strings.ContainsAny(cell, ".,"):
		mark = list[0]
	case len(list) == 1 && (l.decimal.by != "" || mark == ""):
		mark = list[0] // it can be read in one way only, whatever the others do
	case l.decimal.clash != "":
		return "", l.decimal.unclear("use one decimal mark throughout"), true
	case mark == "" && l.PointIsSafe && strings.Contains(cell, "."):
		mark = "point"
	case mark == "":
		return "", &Doubt{"could have a decimal mark or a thousands separator",
			"say which mark is decimal: --decimal point or --decimal comma"}, true
	case !slices.Contains(list, mark):
		return "", &Doubt{"is not a number with a decimal " + mark, "correct it, or --decimal"}, true
	}
	return ungroup[mark].Replace(cell), nil, true
}

// Number reads a quantity or a weight, which may have its currency or "pcs" beside it.
func (l *Locale) Number(cell string) (value string, doubt *Doubt) {
	value, doubt, ok := l.number(Narrow(cell))
	if ok {
		return value, doubt
	}
	parts := adorned.FindStringSubmatch(value)
	if parts != nil && (parts[2] == "" || strings.ContainsAny(parts[2], "$€£¥") ||
		spelling.Read("", parts[2]).Has("piece", "unit")) {
		value, doubt, _ = l.number(parts[1])
	}
	return value, doubt
}
