package decimal

import "math/big"

// Times is the exact product; ok is false on overflow.
func (n Number) Times(other Number) (product Number, ok bool) {
	digits, ok := Mul(n.Digits, other.Digits)
	return New(digits, n.Places+other.Places), ok
}

// Plus is the exact sum; ok is false on overflow.
func (n Number) Plus(other Number) (sum Number, ok bool) {
	places := max(n.Places, other.Places)
	a, aFits := n.At(places)
	b, bFits := other.At(places)
	overflows := (a+b < a) != (b < 0)
	return New(a+b, places), aFits && bFits && !overflows
}

// Minus is the exact difference; ok is false on overflow.
func (n Number) Minus(other Number) (difference Number, ok bool) {
	return n.Plus(Number{-other.Digits, other.Places})
}

// Cmp is -1, 0 or +1 as n is below, equal to or above other.
func (n Number) Cmp(other Number) int {
	if difference, ok := n.Minus(other); ok {
		return int(max(min(difference.Digits, 1), -1))
	}
	return n.Decimal().Cmp(other.Decimal())
}

// Share is n × part ÷ whole, rounded up to [MaxPlaces] decimals. None of them may be negative, and whole not 0.
func (n Number) Share(part, whole Number) (share Number, ok bool) {
	exact := n.Decimal().Rat()
	exact.Mul(exact, part.Decimal().Rat())
	exact.Quo(exact, whole.Decimal().Rat())
	exact.Mul(exact, big.NewRat(1e6, 1))
	digits, rest := new(big.Int).QuoRem(exact.Num(), exact.Denom(), new(big.Int))
	digits.Add(digits, big.NewInt(int64(rest.Sign())))
	return New(digits.Int64(), MaxPlaces), digits.IsInt64()
}

// RoundedUp is the least number with at most so many decimals that is not below n, which must not be negative.
func (n Number) RoundedUp(places int) Number {
	if n.Places <= places {
		return n
	}
	for n.Places > places {
		n = Number{(n.Digits-1)/10 + min(n.Digits, 1), n.Places - 1}
	}
	return New(n.Digits, n.Places)
}

// CommonScale is the greatest scale in which all the numbers are whole; ok is false on overflow.
func CommonScale(numbers ...Number) (scale Scale, ok bool) {
	for _, number := range numbers {
		scale.Places = max(scale.Places, number.Places)
	}
	for _, number := range numbers {
		digits, fits := number.At(scale.Places)
		if !fits {
			return Scale{Factor: 1}, false
		}
		scale.Factor = GCD(scale.Factor, digits)
	}
	scale.Factor = max(scale.Factor, 1)
	return scale, true
}

// Count is how many ticks a number has. The scale must divide it, as [CommonScale] of it does.
func (s Scale) Count(n Number) int64 {
	digits, _ := n.At(s.Places)
	return digits / s.Factor
}

// Unit is the worth of one tick.
func (s Scale) Unit() Number { return New(s.Factor, s.Places) }
