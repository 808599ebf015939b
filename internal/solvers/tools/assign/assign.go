// Package assign gives each row a column of its own at the least cost, by shortest augmenting paths (Jonker and
// Volgenant). It takes O(rows × edges × log) at worst, and far less when few rows compete.
package assign

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// Edge is a column that a row may have.
type Edge struct {
	Column int32
	Mark   float32 // for the caller's own use
	Cost   int64
}

// Solver holds an assignment, and the prices that prove it: an edge's cost is at least its row's price plus its
// column's, and equal where it is used.
type Solver struct {
	ColumnOf []int // by row

	rowIn                 []int
	rowPrice, columnPrice []int64

	// The search for one path.
	distance []int64
	wantedBy []int
	settled  []bool
	reached  []int
	queue    search.Heap
}

const none, unreached = -1, math.MaxInt64

// New makes a solver for so many rows and columns.
func New(rows, columns int) *Solver {
	return &Solver{
		ColumnOf: make([]int, rows), rowIn: make([]int, columns),
		rowPrice: make([]int64, rows), columnPrice: make([]int64, columns),
		distance: slices.Repeat([]int64{unreached}, columns),
		wantedBy: make([]int, columns), settled: make([]bool, columns),
	}
}

// Solve returns the least total cost, given each row's edges. Ok is false if no assignment exists, or if spend, which
// is told of the work as it is done, says stop.
func (s *Solver) Solve(edges [][]Edge, spend func(work int) (stop bool)) (total int64, ok bool) {
	// The last prices are a good start, but a column that may be left free must start from 0.
	if len(edges) == len(s.rowIn) && len(edges) > 0 {
		highest := slices.Max(s.columnPrice)
		for column, price := range s.columnPrice {
			s.columnPrice[column] = max(price-highest, -1<<58)
		}
	} else {
		clear(s.columnPrice)
	}
	for column := range s.rowIn {
		s.rowIn[column] = none
	}
	for row := range edges {
		s.ColumnOf[row] = none
		if !s.augment(row, edges, spend) {
			return 0, false
		}
	}
	return search.Sum(s.rowPrice) + search.Sum(s.columnPrice), true
}

// augment finds one more row a column, by Dijkstra's algorithm on the reduced costs.
func (s *Solver) augment(start int, edges [][]Edge, spend func(int) bool) (ok bool) {
	s.rowPrice[start], s.queue, s.reached = 0, s.queue[:0], s.reached[:0]
	free, shortest := none, int64(unreached) // the nearest free column so far
	for row, base := start, int64(0); row != none && !spend(len(edges[row])+10); {
		for _, e := range edges[row] {
			column, distance := int(e.Column), base+s.ReducedCost(row, e)
			if distance >= s.distance[column] || distance >= shortest {
				continue
			}
			if s.distance[column] == unreached {
				s.reached = append(s.reached, column)
			}
			s.distance[column], s.wantedBy[column] = distance, row
			if s.rowIn[column] == none {
				free, shortest = column, distance
			} else {
				s.queue.Push(distance, column)
			}
		}
		row, base = s.settleNearest(shortest)
	}
	ok = free != none && !spend(0)
	for _, column := range s.reached {
		if ok && s.settled[column] {
			s.columnPrice[column] -= shortest - s.distance[column]
			s.rowPrice[s.rowIn[column]] += shortest - s.distance[column]
		}
		s.distance[column], s.settled[column] = unreached, false
	}
	if ok {
		s.rowPrice[start] = shortest
		Flip(free, s.wantedBy, s.ColumnOf, s.rowIn)
	}
	return ok
}

// settleNearest takes the nearest column that is closer than limit, and returns its row, or none.
func (s *Solver) settleNearest(limit int64) (row int, distance int64) {
	for len(s.queue) > 0 && s.queue[0].Rank < limit {
		next := s.queue.Pop()
		if !s.settled[next.Index] {
			s.settled[next.Index] = true
			return s.rowIn[next.Index], next.Rank
		}
	}
	return none, 0
}

// ReducedCost is the least that using the edge would add to the cheapest assignment.
func (s *Solver) ReducedCost(row int, e Edge) int64 {
	return e.Cost - s.rowPrice[row] - s.columnPrice[e.Column]
}

// Flip gives a free column to the row that wants it, that row's old column to the one that wants that, and so on.
func Flip(column int, wantedBy, columnOf, rowIn []int) {
	for column >= 0 {
		row := wantedBy[column]
		rowIn[column] = row
		columnOf[row], column = column, columnOf[row]
	}
}
