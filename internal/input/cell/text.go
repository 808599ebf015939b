package cell

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// IsHours reports whether a cell is stretches of a day, such as 06:00-14:00.
func IsHours(text string) bool {
	_, ok := Hours(text)
	return ok
}

// Whole is a text's whole number, or 0.
func Whole(text string) int {
	value, _ := strconv.Atoi(text)
	return value
}

// IsData reports whether a cell is a number or a date, and so hardly a heading.
func IsData(text string) bool {
	return text != "" && (text[0] >= '0' && text[0] <= '9' || HasDigit(text) && (IsNumber(text) || LooksDated(text)))
}

// IsCompact reports whether a cell could be a date written as one number.
func IsCompact(text string) bool {
	_, ok := Compact(text)
	return ok
}

// At is a time of day on a date.
func At(date, clock string) string {
	if strings.HasPrefix(clock, "24") {
		return NextDay(date, 1) + "T00:00"
	}
	return date[:10] + "T" + clock
}

// NextDay is the date so many days later.
func NextDay(date string, days int) string {
	day, err := time.Parse(time.DateOnly, date[:10])
	if err != nil {
		return date[:10]
	}
	return day.AddDate(0, 0, days).Format(time.DateOnly)
}

// LooseKey is a name without its case, its width, its spaces, a full stop at its end, and the zeros before a number.
func LooseKey(name string) string {
	key := strings.TrimSuffix(strings.ReplaceAll(strings.ToLower(Narrow(grid.Tidy(name))), " ", ""), ".")
	whole := strings.TrimSuffix(key, ".0")
	if Digits(whole) {
		return "0" + strings.TrimLeft(whole, "0")
	}
	return key
}

// Amount is a cell's value for adding up, or NaN. Where the decimal mark is unclear, a guess does no harm here.
func Amount(text string) float64 {
	if !HasDigit(text) {
		return math.NaN()
	} else if !Digits(text) {
		text, _ = NewLocale("", "").Duration(text)
	}
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return value
	} else if micros, ok := model.ParseSpan(text); ok {
		return float64(micros)
	}
	return math.NaN()
}

// IsBlank reports whether a cell is empty, or says so: n/a, -.
func IsBlank(text string) bool {
	return text == "" || (text[0] < '1' || text[0] > '9') && spelling.Says("blank", text)
}

// HasDigit reports whether a text has a digit, of either width.
func HasDigit(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r >= '0' && r <= '9' || r >= '０' && r <= '９' })
}

// IsAmount reports whether a cell is a number or a duration.
func IsAmount(text string) bool {
	if IsNumber(text) {
		return true
	}
	value, _ := NewLocale("", "").Duration(text)
	_, ok := model.ParseSpan(value)
	return ok
}

// IsClock reports whether a cell is a time of day.
func IsClock(text string) bool {
	_, ok := TimeOfDay(text)
	return ok
}

// IsUncalculated reports whether a cell is a formula without a result.
func IsUncalculated(text string) bool { return text == grid.Uncalculated }

// ShiftClock also takes a whole day as a spreadsheet shows 24:00.
func ShiftClock(text string) (string, bool) {
	if text == "1900-01-01" || text == "1900-01-01 00:00:00" {
		return "24:00", true
	}
	return Clock(text)
}

// InUnit writes so many of a unit as a duration, in an instance that has a unit of its own.
func InUnit(value, unit string, own model.Unit) string {
	if _, ok := model.ParseSpan(value + unit); ok && IsNumber(value) {
		return value + unit
	}
	number, ok := Exactly(value)
	if !ok {
		return value
	}
	return SecondsAs(number.Mul(number, Seconds(unit)), own)
}

// SecondsAs writes a time as a number of units if that is exact, or as seconds if that is; otherwise it rounds the
// number.
func SecondsAs(seconds *big.Rat, unit model.Unit) string {
	text, exact := Decimal(new(big.Rat).Quo(seconds, Seconds(string(unit))))
	if _, exactSeconds := Decimal(seconds); !exact && exactSeconds && unit != "" && seconds.Sign() > 0 {
		return Span(seconds)
	}
	return text
}

// IsError reports whether a cell is what a spreadsheet shows for a formula that failed, in any language: #N/A, #WERT!.
func IsError(text string) bool {
	return strings.HasPrefix(text, "#") && !IsUncalculated(text) && errorValue.MatchString(text)
}

var errorValue = regexp.MustCompile(`^#(?:N/[AD]|N/B|NV|Н/Д|YOK|N/D!|[\p{Lu}¡¿/0]{3,}[!?]|#{3,})$`)

// IsFlag reports whether a cell says yes or no.
func IsFlag(text string) bool {
	_, ok := Flag(text)
	return ok
}

// Saying returns a test for the cells that are in one of the lists of package spelling.
func Saying(lists ...string) func(text string) bool {
	return func(text string) bool {
		return slices.ContainsFunc(lists, func(list string) bool { return spelling.Says(list, text) })
	}
}

// Minutes is a time of day, as [Clock] writes it, in minutes from midnight. It is not ok with seconds.
func Minutes(clock string) (minutes int, ok bool) {
	if len(clock) != len("hh:mm") || clock[2] != ':' || !Digits(clock[:2]+clock[3:]) {
		return 0, false
	}
	return 60*Whole(clock[:2]) + Whole(clock[3:]), true
}

// ClockAt is the reverse of [Minutes].
func ClockAt(minutes int) string { return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60) }

// IsUnix reports whether a cell could be a count of seconds or milliseconds since 1970.
func IsUnix(text string) bool {
	_, ok := Unix(text)
	return ok
}

// IsFraction reports whether a cell is a number with a decimal mark, and so hardly a name.
func IsFraction(text string) bool {
	return strings.Contains(text, ".") && !strings.HasSuffix(text, ".0") && IsNumber(text)
}

// IsSmall reports whether a cell is a number up to 20, and so more likely a count than an id.
func IsSmall(text string) bool { return IsNumber(text) && Amount(text) <= 20 }
