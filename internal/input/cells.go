package input

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"takt/internal/model"
)

var invisible = strings.NewReplacer("\x00", "", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u200b", "", "\ufeff", "")

// tidy removes what makes two cells differ though they look the same.
func tidy(cell string) string {
	if strings.ContainsFunc(cell, func(r rune) bool { return r == 0 || r >= utf8.RuneSelf }) {
		cell = norm.NFC.String(invisible.Replace(cell))
	}
	return strings.TrimSpace(cell)
}

// vote is a choice that a file's cells settle between them: its decimal mark, or the order of day and month.
type vote struct {
	choice string
	by     string // the cell that settled it; empty if a flag did
	clash  string // a cell that says otherwise
}

func (v *vote) cast(choice, cell string) {
	switch {
	case choice == "":
	case v.choice == "":
		v.choice, v.by = choice, cell
	case v.choice != choice && v.by != "":
		v.clash = cell
	}
}

// locale is how one file writes numbers and dates.
type locale struct {
	decimal, dates vote
	pointIsSafe    bool // 1.234 is a fraction, unless a cell says otherwise
	exact          bool // plain numbers come from a workbook's own number cells, whatever its text cells say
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
	commaSpan = regexp.MustCompile(`^(\d+),(\d{1,2} ?[a-zA-Z]+)$`)
	dateForm  = regexp.MustCompile(`^(?:[A-Za-z]{3,9},? )??(\d{1,4}|[A-Za-z]{3,9})[-/. ]+(\d{1,2}|[A-Za-z]{3,9})[-/., ]+(\d{1,4})\.?` +
		`(?:(?:T|,? +)(\d{1,2})(:\d\d(?::\d\d(?:\.\d+)?)?) ?([AaPp][Mm])? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$`)
)

func digitsOnly(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func narrow(cell string) string {
	if strings.ContainsFunc(cell, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ReplaceAll(width.Narrow.String(cell), "−", "-")
	}
	return cell
}

// marks lists the decimal marks under which the cell is a number.
func (l *locale) marks(cell string) (marks []string) {
	if whole, fraction, _ := strings.Cut(cell, "."); digitsOnly(whole) && digitsOnly(fraction) && len(fraction) != 3 {
		return []string{"point"} // the usual case, without the patterns
	}
	for _, mark := range []string{"point", "comma"} {
		if numeral.MatchString(cell) && grouped[mark].MatchString(cell) {
			marks = append(marks, mark)
		}
	}
	return marks
}

func (l *locale) literal(cell string) bool {
	return digitsOnly(cell) || l.exact && digitsOnly(strings.Replace(strings.TrimPrefix(cell, "-"), ".", "", 1))
}

// observe takes a cell's evidence. All cells are observed before any is read.
func (l *locale) observe(cell string, kind model.Kind) {
	if cell = narrow(cell); l.literal(cell) {
		return
	}
	if marks := l.marks(cell); len(marks) == 1 {
		l.decimal.cast(marks[0], cell)
	} else if date := dateForm.FindStringSubmatch(cell); kind.Instant() && date != nil && len(date[1]) <= 2 && digitsOnly(date[1]+date[2]) {
		if first, second := atoi(date[1]), atoi(date[2]); first > 12 != (second > 12) {
			l.dates.cast(map[bool]string{true: "dmy", false: "mdy"}[first > 12], cell)
		}
	}
}

// read rewrites a cell as the model takes it. What it does not understand it leaves for the model to refuse.
func (l *locale) read(cell string, kind model.Kind) (value, reason, hint string) {
	if cell = narrow(cell); l.literal(cell) {
		return cell, "", ""
	}
	if marks := l.marks(cell); len(marks) > 0 {
		return l.number(cell, marks)
	}
	if date := dateForm.FindStringSubmatch(cell); date != nil && kind.Instant() {
		return l.date(date)
	}
	return commaSpan.ReplaceAllString(cell, "$1.$2"), "", ""
}

func (l *locale) number(cell string, marks []string) (value, reason, hint string) {
	mark := l.decimal.choice
	switch {
	case !strings.ContainsAny(cell, ".,"):
		mark = marks[0]
	case len(marks) == 1 && l.decimal.by != "" && (l.decimal.clash == "" || !strings.ContainsAny(ungroup[marks[0]].Replace(cell), ",")):
		mark = marks[0] // it can be read in one way only, whatever the others do
	case l.decimal.clash != "":
		return "", fmt.Sprintf("is unclear, as the file has both %s and %s", model.Quote(l.decimal.by), model.Quote(l.decimal.clash)), "use one decimal mark throughout"
	case mark == "" && l.pointIsSafe && strings.Contains(cell, "."):
		mark = "point"
	case mark == "":
		return "", "could have a decimal mark or a thousands separator", "say which mark is decimal: --decimal point or --decimal comma"
	case !slices.Contains(marks, mark):
		return "", "is not a number with a decimal " + mark, "correct it, or --decimal"
	}
	return ungroup[mark].Replace(cell), "", ""
}

func (l *locale) date(parts []string) (value, reason, hint string) {
	year, month, day := parts[3], parts[2], parts[1]
	switch order := l.dates.choice; {
	case digitsOnly(parts[1]) && len(parts[1]) > 2:
		year, day = parts[1], parts[3]
	case !digitsOnly(parts[1]):
		month, day = day, month
	case !digitsOnly(parts[2]) || atoi(day) == atoi(month):
	case l.dates.clash != "":
		return "", fmt.Sprintf("is unclear, as the file has both %s and %s", model.Quote(l.dates.by), model.Quote(l.dates.clash)), "write day and month in one order throughout"
	case order == "mdy":
		month, day = day, month
	case order != "dmy":
		return "", "could have the day or the month first", "say which: --dates dmy or --dates mdy"
	}
	if len(year) == 2 {
		year = "20" + year
	}
	for m := time.January; m <= time.December; m++ {
		if len(month) >= 3 && strings.HasPrefix(strings.ToLower(m.String()), strings.ToLower(month)) {
			month = strconv.Itoa(int(m))
		}
	}
	if value = fmt.Sprintf("%s-%02d-%02d", year, atoi(month), atoi(day)); parts[4] == "" {
		return value, "", ""
	}
	hour, zone := atoi(parts[4]), strings.NewReplacer("UTC", "Z", "GMT", "Z").Replace(parts[7])
	if half := strings.ToLower(parts[6]); half != "" && hour <= 12 {
		hour = hour%12 + map[string]int{"pm": 12}[half]
	}
	return fmt.Sprintf("%sT%02d%s%s", value, hour, parts[5], zone), "", ""
}

func atoi(text string) int {
	value, _ := strconv.Atoi(text)
	return value
}

// serialDate writes a spreadsheet's count of days as a date, with the time if it is shown or is not midnight.
func serialDate(days float64, from1904, timed bool) string {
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
