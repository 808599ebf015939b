package diff

import (
	"container/heap"
	"slices"
)

// edge is what it is worth to match a row with a column.
type edge struct {
	column int
	worth  int64
}

// bestMatching gives each row a column of its own, or -1, so that their worth is greatest. It is the Hungarian method
// on a sparse graph: one shortest augmenting path for each row, by Dijkstra's algorithm on costs reduced by the
// columns' prices. Each row has a spare column, worth nothing. O(rows × edges × log), and far less when few rows compete.
func bestMatching(edges [][]edge, columns int) []int {
	all := columns + len(edges)
	price, rowOf := make([]int64, all), slices.Repeat([]int{-1}, all)
	columnOf, profit := slices.Repeat([]int{-1}, len(edges)), make([]int64, len(edges))
	for first := range edges {
		edges[first] = append(edges[first], edge{columns + first, 0})
		settled, open := make(map[int]label), &labels{}
		var end label
		for row := first; row >= 0; row = rowOf[end.column] {
			for _, e := range edges[row] {
				heap.Push(open, label{end.distance + profit[row] + price[e.column] - e.worth, e.column, row, rowOf[e.column] < 0})
			}
			for seen := true; seen; _, seen = settled[end.column] {
				end, _ = heap.Pop(open).(label)
			}
			settled[end.column] = end
		}
		profit[first] -= end.distance
		for column, l := range settled {
			if price[column] += end.distance - l.distance; rowOf[column] >= 0 {
				profit[rowOf[column]] -= end.distance - l.distance
			}
		}
		for column := end.column; column >= 0; {
			row := settled[column].row
			rowOf[column], columnOf[row], column = row, column, columnOf[row]
		}
	}
	for row, column := range columnOf {
		if column >= columns {
			columnOf[row] = -1
		}
	}
	return columnOf
}

// label is a path to a column, and the row that it comes from.
type label struct {
	distance    int64
	column, row int
	free        bool
}

type labels []label

func (l labels) Len() int      { return len(l) }
func (l labels) Swap(i, j int) { l[i], l[j] = l[j], l[i] }

// Less takes a free column first among equals, as that ends the search.
func (l labels) Less(i, j int) bool {
	return l[i].distance < l[j].distance || l[i].distance == l[j].distance && l[i].free && !l[j].free
}

func (l *labels) Push(x any) { item, _ := x.(label); *l = append(*l, item) }

func (l *labels) Pop() any {
	last := (*l)[len(*l)-1]
	*l = (*l)[:len(*l)-1]
	return last
}
