package result

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Count is a number of things.
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}

// Percent shows a gap in two or three digits, rounded up so that it never flatters.
func Percent(fraction float64) string {
	if fraction <= 0 {
		return "0%"
	}
	places := max(1-int(math.Floor(math.Log10(100*fraction))), 0)
	scale := math.Pow10(places)
	return strconv.FormatFloat(math.Ceil(100*fraction*scale-1e-9)/scale, 'f', places, 64) + "%"
}

// FactValue shows a fact to people.
func FactValue(fact model.Fact) string {
	if fact.Share {
		return strconv.FormatFloat(100*fact.Value.Float(), 'f', 2, 64) + "%"
	}
	return string(fact.Value)
}

// Seconds shows a solver time.
func Seconds(seconds float64) string {
	switch {
	case seconds == 0:
		return "0 s"
	case seconds < 0.001:
		return "under 1 ms"
	case seconds < 1:
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	case seconds < 100:
		return fmt.Sprintf("%.1f s", seconds)
	}
	return span(math.Round(seconds))
}

// span shows seconds as days, hours, minutes and seconds.
func span(seconds float64) string { return spanIn(seconds, model.Day, model.Hour, model.Minute) }

func spanIn(seconds float64, units ...model.Unit) string {
	sign, parts := "", []string{}
	seconds = math.Round(seconds*1e6) / 1e6
	if seconds < 0 {
		sign, seconds = "-", -seconds
	}
	for _, unit := range units {
		whole := math.Floor(seconds / float64(unit.Seconds()))
		if whole > 0 {
			parts, seconds = append(parts, fmt.Sprintf("%.0f%c", whole, unit[0])), seconds-whole*float64(unit.Seconds())
		}
	}
	if seconds == 0 && len(parts) == 0 {
		return "0"
	} else if seconds > 0 {
		parts = append(parts, string(decimal.FromFloat(seconds))+"s")
	}
	return sign + strings.Join(parts, " ")
}

// wallTime is how a shop writes a moment. It has seconds, the year and the zone only where they are needed: the year if
// it is not that of the start, and the zone in the hour that comes twice. A due date at midnight ends the day before.
func wallTime(at, origin time.Time, due bool) string {
	day, clock := "Mon 02 Jan ", "15:04"
	if at.Year() != origin.Year() {
		day += "2006 "
	}
	if at.Second() != 0 {
		clock += ":05"
	} else if due && at.Hour()+at.Minute() == 0 {
		return at.Add(-time.Second).Format(day) + "24:00"
	}
	if at.Add(time.Hour).Hour() == at.Hour() || at.Add(-time.Hour).Hour() == at.Hour() {
		clock += " MST"
	}
	return at.Format(day + clock)
}

// Stamp shows a time of the history, in this machine's zone.
func Stamp(at time.Time) string { return at.Local().Format(time.DateTime) }

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// dangerous is true of what would act on a terminal, or reorder the text around it.
func dangerous(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == '\u2028' || r == '\u2029'
}

// Printable shows control characters as escapes, such as \x1b.
func Printable(text string) string { return escape(text, "") }

// Clip cuts a name that is too long to read, in O(1). One that is repeated for each job could else fill the memory.
func Clip(name string) string {
	const most = 200
	letters := 0
	for at := range name {
		letters++
		if letters > most {
			return name[:at] + "…"
		}
	}
	return name
}

// PrintableLines is [Printable] for text of several lines.
func PrintableLines(text string) string { return escape(text, "\n\t") }

func escape(text, spared string) string {
	if !strings.ContainsFunc(text, dangerous) {
		return strings.ToValidUTF8(text, "\ufffd")
	}
	var shown strings.Builder
	isolating := false
	for at, r := range text {
		switch {
		case string(r) == beginIsolate && opensIsolate(text[at+len(beginIsolate):]):
			isolating = true
		case isolating && string(r) == endIsolate:
			isolating = false
		case dangerous(r) && !strings.ContainsRune(spared, r):
			shown.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
			continue
		}
		shown.WriteRune(r)
	}
	return shown.String()
}

// opensIsolate reports whether the next control character ends an isolate. Such a pair can do no harm: see [Isolated].
func opensIsolate(rest string) bool {
	next := strings.IndexFunc(rest, dangerous)
	return next >= 0 && strings.HasPrefix(rest[next:], endIsolate)
}
