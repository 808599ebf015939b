// Package decimal carries exact numbers between users, who write decimals, and solvers, which count whole ticks.
package decimal

import (
	"math/big"
	"strconv"
	"strings"
)

// Decimal is an exact number in plain notation, such as "-20.1". [None] stands for SQL's and JSON's null.
type Decimal string

// None is the absent number: no objective or no bound yet.
const None Decimal = ""

// MarshalJSON writes every digit, which a float64 would not.
func (d Decimal) MarshalJSON() ([]byte, error) {
	if d == None {
		return []byte("null"), nil
	}
	return []byte(d), nil
}

// UnmarshalJSON reads a number in plain notation, or null.
func (d *Decimal) UnmarshalJSON(text []byte) error {
	if *d = Decimal(text); *d == "null" {
		*d = None
	}
	return nil
}

// Float is the nearest float64, for drawing and for ratios. None gives 0.
func (d Decimal) Float() float64 {
	value, _ := strconv.ParseFloat(string(d), 64)
	return value
}

// Rat is the exact value. None gives 0.
func (d Decimal) Rat() *big.Rat {
	if value, ok := new(big.Rat).SetString(string(d)); ok {
		return value
	}
	return new(big.Rat)
}

// Cmp is -1, 0 or +1 as d is below, equal to or above other.
func (d Decimal) Cmp(other Decimal) int { return d.Rat().Cmp(other.Rat()) }

// FromFloat rounds value to [MaxPlaces] decimals.
func FromFloat(value float64) Decimal {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', MaxPlaces, 64), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return Decimal(text)
}

// Scale is the worth of one tick: Factor × 10^-Places.
type Scale struct {
	Factor int64
	Places int
}

// Of is the exact worth of so many ticks.
func (s Scale) Of(ticks int64) Decimal {
	var digits string
	if product, ok := Mul(ticks, s.Factor); ok {
		digits = strconv.FormatInt(product, 10)
	} else {
		digits = new(big.Int).Mul(big.NewInt(ticks), big.NewInt(s.Factor)).String()
	}
	if s.Places == 0 {
		return Decimal(digits)
	}
	sign := ""
	if digits[0] == '-' {
		sign, digits = "-", digits[1:]
	}
	if short := s.Places + 1 - len(digits); short > 0 {
		digits = strings.Repeat("0", short) + digits
	}
	point := len(digits) - s.Places
	if fraction := strings.TrimRight(digits[point:], "0"); fraction != "" {
		return Decimal(sign + digits[:point] + "." + fraction)
	}
	return Decimal(sign + digits[:point])
}

// Ticks is the inverse of [Scale.Of]; ok is false unless d is a whole number of ticks.
func (s Scale) Ticks(d Decimal) (ticks int64, ok bool) {
	ratio := new(big.Rat).Quo(d.Rat(), s.Of(1).Rat())
	return ratio.Num().Int64(), d != None && ratio.IsInt() && ratio.Num().IsInt64()
}

// Times is the scale of a product of two quantities, such as weight × tardiness.
func (s Scale) Times(other Scale) Scale {
	return Scale{Factor: s.Factor * other.Factor, Places: s.Places + other.Places}
}
