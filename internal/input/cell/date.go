package cell

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"takt/internal/spelling"
)

var (
	timeOfDay = regexp.MustCompile(`(?i)(?:^|T|,? +(?:at |um |à |a las |às |alle |в )?)(上午|下午|午前|午後)? ?` +
		`(?:(\d{1,2})(?::(\d\d)(:\d\d(?:[.,]\d+)?)?|h(\d\d)?|[时時点](?:(\d\d?)分?)?) ?([ap]\.? ?m\.?|uhr|h|hrs?)?|(\d{1,2}) ?([ap]\.? ?m\.?|uhr))` +
		` ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$`)
	datePart   = regexp.MustCompile(`\d+|\pL+`)
	dateFiller = regexp.MustCompile(`^(?:st|nd|rd|th|er|of|de|del|o|a|г|года|р|року|r|[年月日号년월일]|(?:星期|周).|.曜日?|[火水木金土])$`)
	reiwa      = regexp.MustCompile(`^(?:令和|R)(\d\d?)[年./]`)
	isoWeek    = regexp.MustCompile(`^(\d{4})-?W([0-4]\d|5[0-3])-?([1-7])$`)
	rareForms  = []struct {
		pattern *regexp.Regexp
		plain   string
	}{
		{regexp.MustCompile(`([日)])(\d|[上下午])`), "$1 $2"},
		{regexp.MustCompile(`^(\d{8})[T ](\d\d)(\d\d)(\d\d)?(Z?)$`), "$1 $2:$3$5"},
		{regexp.MustCompile(`^(\d+[-./]\d+[-./]\d+),? (\d\d?)\.?([0-5]\d)( Uhr)?$`), "$1 $2:$3"},
		{regexp.MustCompile(`^(.* \d\d?) (\d\d:\d\d:\d\d(?: UTC| GMT)?) (\d{4})$`), "$1 $3 $2"}, // as date(1) writes it
		{regexp.MustCompile(`(?i) (?:12 )?noon$`), " 12:00"},
		{regexp.MustCompile(`(?i) (?:EOD|end of day)$`), ""},
	}
)

// isISO reports whether a value is a date in the model's own form, perhaps with a time in hours and minutes.
func isISO(value string) bool {
	return IsDate(value) && value[7] == '-' && Digits(value[5:7]) && Digits(value[8:10]) &&
		(len(value) == 10 || (len(value) == 16 || len(value) == 19 && value[16] == ':' && Digits(value[17:])) &&
			value[13] == ':' && value[11:13] != "24")
}

// IsDate reports whether a value that has been read is a date.
func IsDate(value string) bool { return len(value) >= 10 && value[4] == '-' && Digits(value[:4]) }

// date is a cell taken apart. Its numbers are in the order written, and a month's name is not among them.
type date struct {
	numbers   []string
	month     int
	dotted    bool
	yearFirst bool // it is marked so, as in 27年3月
	clock     string
	zone      string
}

// cutClock takes the time of day off the end of a text, as hh:mm and perhaps seconds.
func cutClock(text string) (rest, clock, zone string) {
	parts := timeOfDay.FindStringSubmatch(text)
	if parts == nil {
		return text, "", ""
	}
	hour := Whole(parts[2] + parts[8])
	half := strings.ToLower(parts[1] + parts[7] + parts[9])
	switch {
	case hour > 12:
	case strings.HasPrefix(half, "p"), half == "下午", half == "午後":
		hour = hour%12 + 12
	case strings.HasPrefix(half, "a"), half == "上午", half == "午前":
		hour %= 12
	}
	seconds := strings.Replace(parts[4], ",", ".", 1)
	if strings.Contains(seconds, ".") { // databases pad their fractions, to as many as nine places
		seconds = strings.TrimSuffix(strings.TrimRight(seconds[:min(len(seconds), len(":ss.ffffff"))], "0"), ".")
	}
	return strings.TrimSuffix(text, parts[0]),
		fmt.Sprintf("%02d:%02d%s", hour, Whole(parts[3]+parts[5]+parts[6]), seconds),
		strings.NewReplacer("UTC", "Z", "GMT", "Z").Replace(strings.ToUpper(parts[10]))
}

func isWeekday(name string) bool {
	for language := range spelling.Languages() {
		if spelling.Weekday(name, language) > 0 {
			return true
		}
	}
	return name == "feira"
}

func splitDate(cell string) (d date, ok bool) {
	if len(cell) > 80 || len(cell) < 4 {
		return d, false
	}
	for _, form := range rareForms {
		cell = form.pattern.ReplaceAllString(cell, form.plain)
	}
	era := reiwa.FindStringSubmatch(cell)
	if era != nil {
		cell = fmt.Sprint(2018+Whole(era[1]), "年", cell[len(era[0]):])
	}
	week := isoWeek.FindStringSubmatch(cell)
	if week != nil {
		fourth := time.Date(Whole(week[1]), time.January, 4, 0, 0, 0, 0, time.UTC) // it is always in week 1
		cell = fourth.AddDate(0, 0, 7*Whole(week[2])+Whole(week[3])-8-(int(fourth.Weekday())+6)%7).Format(time.DateOnly)
	}
	cell, d.clock, d.zone = cutClock(cell)
	d.dotted = strings.Count(cell, ".") >= 2 && !strings.ContainsAny(cell, "/-")
	d.yearFirst = strings.ContainsAny(cell, "年月년월")
	for _, part := range datePart.FindAllString(strings.ToLower(cell), -1) {
		month := spelling.Month(part)
		switch {
		case Digits(part) && len(part) == 8 && d.numbers == nil && d.clock != "":
			d.numbers = []string{part[:4], part[4:6], part[6:]}
		case Digits(part) && len(part) <= 4:
			d.numbers = append(d.numbers, part)
		case month > 0:
			d.month = month // the last one, as "mar." is also Tuesday
		case Digits(part) || !dateFiller.MatchString(part) && !isWeekday(part):
			return d, false
		}
	}
	if len(d.numbers) == 3 {
		d.month = 0
		return d, true
	}
	return d, len(d.numbers) == 2 && (d.month > 0 || d.yearFirst || d.dotted || strings.Contains(cell, "/")) ||
		len(d.numbers) == 1 && d.month > 0
}

// LooksDated reports whether a cell is written as a date.
func LooksDated(cell string) bool {
	if isISO(cell) || IsNumber(cell) {
		return isISO(cell)
	}
	_, ok := splitDate(Narrow(cell))
	return ok
}

// DayFirstText reports whether a cell is a date whose order only its numbers can tell, and they do: 13/03/2027.
func DayFirstText(cell string) bool {
	d, ok := splitDate(cell)
	return ok && d.month == 0 && len(d.numbers[0]) <= 2 && max(Whole(d.numbers[0]), Whole(d.numbers[1])) > 12
}

func (l *Locale) observeDate(cell string) {
	if d, ok := splitDate(cell); ok && d.month == 0 && !d.yearFirst && len(d.numbers[0]) <= 2 {
		first := Whole(d.numbers[0])
		second := Whole(d.numbers[1])
		if first > 12 && second <= 12 {
			l.order.cast("dmy", cell)
		} else if second > 12 && first <= 12 {
			l.order.cast("mdy", cell)
		}
	}
}

// TryYearFirst reads dates such as 27/03/01 with the year first from now on, if that puts all of these cells within
// a year of the start and the usual order does not. It says whether it did.
func (l *Locale) TryYearFirst(cells []string) bool {
	if l.Near.IsZero() || l.order.choice != "" && l.order.by == "" {
		return false
	}
	far := false
	for _, cell := range cells {
		if cell == "" {
			continue
		}
		d, ok := splitDate(Narrow(cell))
		if !ok || len(d.numbers) != 3 || len(d.numbers[0]) != 2 || len(d.numbers[2]) > 2 || Whole(d.numbers[1]) > 12 {
			return false
		}
		if years := 2000 + Whole(d.numbers[0]) - l.Near.Year(); years < -1 || years > 1 {
			return false
		}
		years := 2000 + Whole(d.numbers[2]) - l.Near.Year()
		far = far || years < -1 || years > 1
	}
	if far {
		l.order = vote{choice: "ymd"}
	}
	return far
}

// Instant reads a point in time: a date, or else a number or a duration, which count from the start.
func (l *Locale) Instant(cell string) (value string, doubt *Doubt) {
	if isISO(cell) && !dayZero.MatchString(cell) {
		return strings.Replace(cell, " ", "T", 1), nil // one spelling, as an instance's digest depends on it
	}
	value, doubt, ok := l.number(Narrow(cell))
	if ok {
		return value, doubt
	}
	d, ok := splitDate(value)
	if !ok || dayZero.MatchString(value) {
		return l.Duration(value)
	}
	year, month, day, doubt := l.arrange(d)
	if doubt != nil {
		return "", doubt
	}
	value = fmt.Sprintf("%04d-%02d-%02d", year, month, day)
	if at, err := time.Parse(time.DateOnly, value); err == nil && strings.HasPrefix(d.clock, "24:00") {
		value = at.AddDate(0, 0, 1).Format(time.DateOnly)
		d.clock = "00:00"
	}
	if d.clock != "" {
		value += "T" + d.clock + d.zone
	}
	return value, nil
}

func (l *Locale) arrange(d date) (year, month, day int, doubt *Doubt) {
	numbers, written := d.numbers, ""
	yearFirst := len(numbers[0]) > 2 || d.yearFirst || l.order.choice == "ymd" && d.month == 0 &&
		len(numbers[len(numbers)-1]) <= 2
	switch {
	case len(numbers) == 1 || len(numbers) == 2 && d.month == 0:
	case yearFirst:
		written = numbers[0]
		numbers = numbers[1:]
	default:
		written = numbers[len(numbers)-1]
		numbers = numbers[:len(numbers)-1]
	}
	day = Whole(numbers[0])
	month = Whole(numbers[len(numbers)-1])
	switch {
	case d.month > 0:
		month = d.month
	case yearFirst:
		day, month = month, day
	case day == month:
	case l.order.clash != "":
		return 0, 0, 0, l.order.unclear("write day and month in one order throughout")
	case l.order.choice == "mdy":
		day, month = month, day
	case l.order.choice != "dmy" && !d.dotted: // nobody writes the month first with dots
		return 0, 0, 0, &Doubt{"could have the day or the month first", "say which: --dates dmy or --dates mdy"}
	}
	year = Whole(written)
	switch {
	case len(written) == 2:
		year += 2000
	case written != "" && len(written) != 4:
		return 0, 0, 0, &Doubt{"is not a number or a date", "write it like 12.5, 2027-03-01 or 2027-03-01T14:30"}
	case written == "" && l.Near.IsZero():
		return 0, 0, 0, &Doubt{"has no year", "add it, or give the date on which work begins with --start"}
	case written == "": // the nearest, looking further ahead than back
		year = l.Near.Year() + (int(l.Near.Month())-month+20)/12 - 1
	}
	return year, month, day, nil
}

// Compact reads a date that is written as one number: 20270301, perhaps with hours, minutes and seconds.
func Compact(number string) (value string, ok bool) {
	if !Digits(number) || len(number) != 8 && len(number) != 12 && len(number) != 14 {
		return "", false
	}
	at, err := time.Parse("20060102150405"[:len(number)], number)
	if err != nil || at.Year() < 1990 || at.Year() > 2100 {
		return "", false
	} else if len(number) == 8 {
		return at.Format(time.DateOnly), true
	}
	return at.Format(time.DateTime), true
}

// Unix reads a count of seconds or milliseconds since 1970, for the years 2001 to 2096.
func Unix(number string) (value string, ok bool) {
	number, _, _ = strings.Cut(number, ".")
	if !Digits(number) || len(number) != 10 && len(number) != 13 || number[0] == '0' || number[0] > '3' {
		return "", false
	}
	return time.UnixMilli(int64(Whole((number + "000")[:13]))).UTC().Format(time.RFC3339Nano), true
}
