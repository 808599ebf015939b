package assign

import (
	"math"
	"math/rand/v2"
	"testing"
)

// cheapest tries every assignment of the rows to columns that are not taken.
func cheapest(edges [][]Edge, taken uint) int64 {
	if len(edges) == 0 {
		return 0
	}
	best := int64(math.MaxInt64)
	for _, e := range edges[0] {
		if taken&(1<<e.Column) != 0 {
			continue
		}
		rest := cheapest(edges[1:], taken|1<<e.Column)
		if rest != math.MaxInt64 {
			best = min(best, e.Cost+rest)
		}
	}
	return best
}

func TestAgainstAllAssignments(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		rows := random.IntN(7)
		columns := rows + trial%3
		solver := New(rows, columns)
		for range 3 { // each begins from the prices of the last
			edges := make([][]Edge, rows)
			for row := range edges {
				for column := range columns {
					if random.IntN(3) > 0 {
						edges[row] = append(edges[row], Edge{Column: int32(column), Cost: random.Int64N(20) - 10})
					}
				}
			}
			want := cheapest(edges, 0)
			total, ok := solver.Solve(edges, func(int) bool { return false })
			if ok != (want != math.MaxInt64) || ok && total != want {
				t.Fatalf("%v: total %d (%t), want %d", edges, total, ok, want)
			}
		}
	}
}
