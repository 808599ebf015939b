package cell

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"takt/internal/spelling"
)

// TimeOfDay reads 14:30, 2:30 PM or "14 Uhr" as hh:mm, perhaps with seconds. It does not take 14h, which is a duration
// too.
func TimeOfDay(cell string) (clock string, ok bool) {
	cell = dayZero.ReplaceAllString(Narrow(cell), "")
	if !strings.ContainsAny(cell, ":MmUu时時点") {
		return "", false
	}
	rest, clock, zone := cutClock(cell)
	if rest != "" || zone != "" || clock == "" {
		return "", false
	}
	if clock[len("hh:mm"):] == ":00" {
		clock = clock[:len("hh:mm")]
	}
	return clock, clock < "24" || clock == "24:00"
}

var looseClock = regexp.MustCompile(`^(\d\d?)(?:[.h]?([0-5]\d))? ?h?$`)

// Clock reads a time of day where nothing else can be meant, so also 6, 6h30, 06.30, 0630 and a spreadsheet's 0.25.
func Clock(cell string) (clock string, ok bool) {
	if clock, ok := TimeOfDay(cell); ok {
		return clock, true
	}
	cell = strings.ToLower(Narrow(cell))
	number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	minutes := -1
	parts := looseClock.FindStringSubmatch(cell)
	switch {
	case err == nil && number > 0 && number < 1 && !strings.HasPrefix(cell, "00"):
		minutes = int(math.Round(number * 1440))
	case parts != nil:
		minutes = 60*Whole(parts[1]) + Whole(parts[2])
	case err == nil && number >= 0 && number <= 24:
		minutes = int(math.Round(number * 60))
	}
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60), minutes >= 0 && minutes <= 1440
}

var (
	dash     = regexp.MustCompile(`\s*(?:[-–—~〜至到]|\.\.|から)\s*`)
	listMark = regexp.MustCompile(`\s*[,;/+&、・|]\s*|\s+`)
	dayTrim  = strings.NewReplacer("星期", "", "周", "", "週", "", "曜日", "", "曜", "", "-feira", "", " feira", "", ".",
		" ")
	hoursSplit = regexp.MustCompile(`\s*[,;/+&、\n]\s*`)
)

// Hours reads stretches of a day, such as "06:00-12:00, 12:30-16:00".
func Hours(cell string) (stretches [][2]string, ok bool) {
	for _, part := range hoursSplit.Split(joinRanges(Narrow(cell)), -1) {
		first, last, _ := strings.Cut(part, "-")
		from, fromOK := Clock(first)
		to, toOK := Clock(last)
		if !fromOK || !toOK {
			return nil, false
		}
		stretches = append(stretches, [2]string{from, to})
	}
	return stretches, true
}

// joinRanges writes every kind of "from … to" with a hyphen.
func joinRanges(text string) string {
	words := strings.Split(text, " ")
	for i, word := range words {
		switch {
		case i == 0 || i == len(words)-1:
		case spelling.Says("through", word):
			words[i] = "-"
		case spelling.Says("and", word):
			words[i] = ","
		}
	}
	return dash.ReplaceAllString(strings.Join(words, " "), "-")
}

// Weekdays are the days as the model names them, from Monday.
var Weekdays = []string{"mon", "tue", "wed", "thu", "fri", "sat", "sun"}

// Days reads days of the week, such as "Mo-Fr" or 周一至周五, in the language that makes sense of the most cells.
// What it cannot read stays as it is, and is not ok.
func Days(cells []string) (values []string, ok []bool) {
	read := map[string]string{}
	for language := range spelling.Languages() {
		tried := map[string]string{}
		for _, cell := range cells {
			if _, seen := tried[cell]; !seen && !IsDate(cell) {
				if days, ok := readDays(cell, language); ok {
					tried[cell] = days
				}
			}
		}
		if len(tried) > len(read) {
			read = tried
		}
	}
	values = slices.Clone(cells)
	ok = make([]bool, len(cells))
	for i, cell := range cells {
		if days, known := read[cell]; known {
			values[i], ok[i] = days, true
		}
	}
	return values, ok
}

func readDays(cell string, language int) (days string, ok bool) {
	for list, days := range map[string]string{"daily": "mon-sun", "weekdays": "mon-fri", "weekend": "sat,sun"} {
		if spelling.Says(list, cell) {
			return days, true
		}
	}
	text := strings.Join(strings.Fields(dayTrim.Replace(strings.ToLower(Narrow(cell)))), " ")
	// "Mo, Di, Do, Fr" holds a word for "to", so such words are tried only second.
	for _, text := range []string{dash.ReplaceAllString(text, "-"), joinRanges(text)} {
		parts := listMark.Split(text, -1)
		ok = true
		for i, part := range parts {
			ends := strings.Split(part, "-")
			for j, name := range ends {
				day := spelling.Weekday(name, language)
				ends[j] = Weekdays[max(day-1, 0)]
				ok = ok && day > 0
			}
			parts[i] = strings.Join(ends, ",")
			if len(ends) == 2 {
				parts[i] = strings.Join(ends, "-")
			}
		}
		if ok {
			return strings.Join(parts, ","), true
		}
	}
	return "", false
}

// Flag reads yes or no as true or false.
func Flag(cell string) (value string, ok bool) {
	return strconv.FormatBool(spelling.Says("yes", cell)), spelling.Says("yes", cell) || spelling.Says("no", cell)
}

// DaysIn lists the days of a value that [Days] has read, such as fri-mon,wed. It is nil for anything else.
func DaysIn(value string) (days []string) {
	for part := range strings.SplitSeq(value, ",") {
		first, last, _ := strings.Cut(part, "-")
		from := slices.Index(Weekdays, first)
		to := slices.Index(Weekdays, cmp.Or(last, first))
		if from < 0 || to < 0 {
			return nil
		}
		for i := range (to-from+7)%7 + 1 {
			days = append(days, Weekdays[(from+i)%7])
		}
	}
	return days
}

// WeekdayOf is the day of the week of a date, or empty.
func WeekdayOf(date string) string {
	day, err := time.Parse(time.DateOnly, date[:min(len(date), len(time.DateOnly))])
	if err != nil {
		return ""
	}
	return Weekdays[(day.Weekday()+6)%7]
}
