package search

import (
	"cmp"
	"slices"
)

// Identity is 0, 1, … n-1.
func Identity(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	return order
}

// Rising is the indexes of the keys, by the first key, then by the second, and so on, and last by index.
func Rising(keys ...[]int64) []int {
	order := Identity(len(keys[0]))
	for _, key := range slices.Backward(keys) {
		order = sortStably(order, key)
	}
	return order
}

// sortStably is a radix sort, a byte at a time, as sorting is most of the work in a node of some searches.
// It takes O(n) for each byte of the keys' range.
func sortStably(order []int, key []int64) []int {
	if len(order) < 32 {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(key[a], key[b]) })
		return order
	}
	least, sorted := slices.Min(key), make([]int, len(order))
	for shift, span := 0, uint64(slices.Max(key)-least); span>>shift > 0; shift += 8 {
		var next [256]int
		for _, value := range key {
			next[byte(uint64(value-least)>>shift)]++
		}
		for digit, total := 0, 0; digit < len(next); digit++ {
			next[digit], total = total, total+next[digit]
		}
		for _, i := range order {
			digit := byte(uint64(key[i]-least) >> shift)
			sorted[next[digit]] = i
			next[digit]++
		}
		order, sorted = sorted, order
	}
	return order
}

// Column is one value from each item.
func Column[T, V any](items []T, value func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

// Pick is values[i] for each i in order.
func Pick[T any](values []T, order []int) []T {
	picked := make([]T, len(order))
	for at, i := range order {
		picked[at] = values[i]
	}
	return picked
}

// Inverse is the place of each index in order.
func Inverse(order []int) []int {
	place := make([]int, len(order))
	for at, i := range order {
		place[i] = at
	}
	return place
}

// Move takes the item at from out, and puts it back at to. O(|from - to|).
func Move[T any](items []T, from, to int) {
	item := items[from]
	if from < to {
		copy(items[from:to], items[from+1:to+1])
	} else {
		copy(items[to+1:from+1], items[to:from])
	}
	items[to] = item
}

// Sum adds up values.
func Sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}
