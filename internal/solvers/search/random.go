package search

import "math/bits"

// Random is a generator for a local search's inner loop, where math/rand's calls through an interface would show.
// It is SplitMix64, so its whole state is this number, which a checkpoint can hold. Any value will do as a seed.
type Random uint64

// Uint64 is the next 64 bits.
func (r *Random) Uint64() uint64 {
	*r += 0x9e3779b97f4a7c15
	return scramble(uint64(*r))
}

// Below is a number from 0 to n-1.
func (r *Random) Below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// Float is a number above 0 and at most 1.
func (r *Random) Float() float64 { return float64(r.Uint64()>>11+1) / (1 << 53) }

// Coin is true half of the time.
func (r *Random) Coin() bool { return r.Uint64()&1 == 0 }

// Scaled is a number from 1 to 2^doublings-1, as likely to be in one doubling as in another.
func (r *Random) Scaled(doublings int) int {
	least := 1 << r.Below(doublings)
	return least + r.Below(least)
}
