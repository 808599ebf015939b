package cell

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"takt/internal/model"
	"takt/internal/spelling"
)

var (
	amountOf = regexp.MustCompile(`^(\d[\d.,]*(?: \d{3}\b[\d.,]*)?) ?([^\d\s,]*)[ ,]*`)
	// as .NET writes it
	dottedDay = regexp.MustCompile(`^(\d+)(?:\.|d? )(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)$`)
	// a time alone, from a database
	dayZero      = regexp.MustCompile(`^(?:1899-12-3[01]|1900-01-00|0001-01-01|30[./]12[./]1899|12/30/1899)[ T]`)
	longFraction = regexp.MustCompile(`(:\d\d:\d\d\.\d{6})\d+$`)
	withClock    = regexp.MustCompile(`^(\d+:[0-5]\d) ?(\pL+\.?)$`)
	fraction     = regexp.MustCompile(`^(?:(\d{1,6}) +| +)([1-7])/([248])( ?\pL*)$`)
	mixedNumber  = strings.NewReplacer("½", " 1/2", "¼", " 1/4", "¾", " 3/4")
	conjunction  = strings.NewReplacer(" and ", " ", " und ", " ", " et ", " ", " y ", " ", " e ", " ", ":", " ", "'",
		"min", "’", "min")
	smaller = map[string]string{"week": "day", "day": "hour", "hour": "minute", "minute": "second"}
)

// Seconds is the length of a unit that package spelling names.
func Seconds(unit string) *big.Rat {
	switch unit {
	case "week":
		return big.NewRat(7*86400, 1)
	case "millisecond":
		return big.NewRat(1, 1000)
	}
	return big.NewRat(model.Unit(unit).Seconds(), 1)
}

// Decimal writes a number with at most six decimals, and says whether that is exact.
func Decimal(number *big.Rat) (text string, exact bool) {
	digits, exact := number.FloatPrec()
	if !exact || digits > 6 {
		return strings.TrimSuffix(strings.TrimRight(number.FloatString(6), "0"), "."), false
	}
	return number.FloatString(digits), true
}

// Span writes so many seconds as a duration that the model takes, whose parts have at most seven digits.
func Span(seconds *big.Rat) string {
	days := new(big.Int).Quo(seconds.Num(), new(big.Int).Mul(seconds.Denom(), big.NewInt(86400)))
	rest, _ := Decimal(new(big.Rat).Sub(seconds, new(big.Rat).Mul(new(big.Rat).SetInt(days), Seconds("day"))))
	if days.Sign() == 0 {
		return rest + "s"
	}
	return fmt.Sprintf("%sd%ss", days, rest)
}

// Exactly is a value's number, if it is a plain one of a sane size.
func Exactly(value string) (number *big.Rat, ok bool) {
	if _, exponent, _ := strings.Cut(strings.ToLower(value), "e"); len(value) > 40 || len(exponent) > 3 ||
		strings.Trim(value, "+-.eE0123456789") != "" || strings.Contains(value, "/") {
		return nil, false
	}
	return new(big.Rat).SetString(value)
}

// Duration reads a number, or a length of time such as 1h30, "1,5 Std" or 2小时30分.
func (l *Locale) Duration(cell string) (value string, doubt *Doubt) {
	value, doubt, ok := l.number(Narrow(cell))
	if ok {
		return value, doubt
	}
	if len(value) > len("0:00:00.000000") {
		value = longFraction.ReplaceAllString(value, "$1")
	}
	if _, ok := model.ParseSpan(value); ok {
		return value, nil
	}
	plain := dottedDay.ReplaceAllString(dayZero.ReplaceAllString(value, ""), "$1 days $2")
	if plain != value {
		return plain, nil
	}
	if parts := withClock.FindStringSubmatch(value); parts != nil {
		unit, _ := spelling.Unit(parts[2])
		if unit == "hour" {
			return parts[1], nil
		}
	}
	if parts := fraction.FindStringSubmatch(mixedNumber.Replace(cell)); parts != nil {
		number, _ := Decimal(big.NewRat(int64(Whole(parts[1])*Whole(parts[3])+Whole(parts[2])), int64(Whole(parts[3]))))
		return NewLocale("point", "").Duration(number + parts[4])
	}
	total := new(big.Rat)
	previous := ""
	for rest := conjunction.Replace(value); rest != ""; {
		parts := amountOf.FindStringSubmatch(rest)
		if parts == nil {
			return value, nil
		}
		unit, known := spelling.Unit(parts[2])
		rest = rest[len(parts[0]):]
		if parts[2] == "" && rest == "" && len(parts[1]) <= 2 && previous != "week" {
			unit, known = smaller[previous]
		}
		text, doubt, _ := l.number(parts[1])
		amount, isNumber := Exactly(text)
		if !known || !isNumber {
			return value, doubt
		}
		total = total.Add(total, amount.Mul(amount, Seconds(unit)))
		previous = unit
	}
	if previous == "" {
		return value, nil
	}
	return Span(total), nil
}
