package certificate

import (
	"math/big"
	"math/bits"
)

// wide is a signed whole number of 128 bits, in two's complement. A big.Int would do, at ten times the cost.
type wide struct{ high, low uint64 }

func widen(x int64) wide { return wide{uint64(x >> 63), uint64(x)} }

func (a wide) plus(b wide) wide {
	low, carry := bits.Add64(a.low, b.low, 0)
	return wide{a.high + b.high + carry, low}
}

func (a wide) minus(b wide) wide {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	return wide{a.high - b.high - borrow, low}
}

// times multiplies by a number that is not negative.
func (a wide) times(x int64) wide {
	high, low := bits.Mul64(a.low, uint64(x))
	return wide{high + a.high*uint64(x), low}
}

func (a wide) less(b wide) bool { return int64(a.minus(b).high) < 0 }

func (a wide) min(b wide) wide {
	if b.less(a) {
		return b
	}
	return a
}

func (a wide) big() *big.Int {
	value := big.NewInt(int64(a.high))
	return value.Add(value.Lsh(value, 64), new(big.Int).SetUint64(a.low))
}
