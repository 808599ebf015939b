package decimal

import (
	"errors"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// MaxPlaces is how many decimals of an input number count.
const MaxPlaces = 6

// The ways in which [Parse] fails.
var (
	ErrSyntax = errors.New("not a number")
	ErrRange  = errors.New("too large")
)

// Number is an input number, Digits × 10^-Places, with no zero at the end of its fraction.
type Number struct {
	Digits int64
	Places int
}

// Parse reads a number such as "-20.1" or "2e3". It rounds half away from zero past [MaxPlaces], and says if it did.
func Parse(text string) (number Number, rounded bool, err error) {
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil && whole != math.MinInt64 {
		return Number{Digits: whole}, false, nil
	}
	negative := strings.HasPrefix(text, "-")
	if negative || strings.HasPrefix(text, "+") {
		text = text[1:]
	}
	exponent := 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		short, err := strconv.ParseInt(text[at+1:], 10, 16)
		if err != nil {
			return Number{}, false, ErrSyntax
		}
		text, exponent = text[:at], int(short)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := whole + fraction
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return Number{}, false, ErrSyntax
	}
	significant := strings.TrimRight(digits, "0")
	places := len(fraction) - exponent - (len(digits) - len(significant))
	if significant = strings.TrimLeft(significant, "0"); significant == "" {
		return Number{}, false, nil
	}
	number, err = fromDigits(significant, places)
	if negative {
		number.Digits = -number.Digits
	}
	return number, places > MaxPlaces, err
}

func fromDigits(digits string, places int) (Number, error) {
	var carry int64
	if places > MaxPlaces {
		kept := len(digits) - (places - MaxPlaces)
		if kept >= 0 && digits[kept] >= '5' {
			carry = 1
		}
		digits, places = "0"+digits[:max(kept, 0)], MaxPlaces
	}
	if places < 0 {
		digits, places = digits+strings.Repeat("0", min(-places, 20)), 0
	}
	value, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || value == math.MaxInt64 {
		return Number{}, ErrRange
	}
	return New(value+carry, places), nil
}

// New is digits × 10^-places.
func New(digits int64, places int) Number {
	for places > 0 && digits%10 == 0 {
		digits, places = digits/10, places-1
	}
	return Number{Digits: digits, Places: places}
}

// At is n × 10^places, for places no fewer than its own; ok is false on overflow.
func (n Number) At(places int) (value int64, ok bool) {
	power := int64(1)
	for range places - n.Places {
		power *= 10
	}
	return Mul(n.Digits, power)
}

// Decimal is n in plain notation.
func (n Number) Decimal() Decimal { return Scale{Factor: 1, Places: n.Places}.Of(n.Digits) }

// Mul is a × b; ok is false on overflow.
func Mul(a, b int64) (product int64, ok bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low <= math.MaxInt64
}

// GCD is the greatest common divisor of a, which is not negative, and b.
func GCD(a, b int64) int64 {
	for b = max(b, -b); b != 0; {
		a, b = b, a%b
	}
	return a
}
