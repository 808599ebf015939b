package intervals

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"takt/internal/solvers/search"
)

// bestEnds is the most that the first and the last job of a lone block can gain, over every four of the items.
func bestEnds(b *blocks, items []item) (most float64) {
	type pair struct {
		outer, inner int
		share        float64
	}
	var fronts, backs []pair
	for i := range items {
		for j, inner := range items {
			if outer := &items[i]; i != j && !outer.filler() && !inner.filler() {
				fronts = append(fronts, pair{i, j, max(b.share(outer, outer.from, inner.from), 0)})
				backs = append(backs, pair{i, j, max(b.share(outer, inner.to, outer.to), 0)})
			}
		}
	}
	slices.SortFunc(backs, func(x, y pair) int { return cmp.Compare(y.share, x.share) })
	for _, front := range fronts {
		apart := slices.IndexFunc(backs, func(back pair) bool {
			return back.outer != front.outer && back.outer != front.inner && back.inner != front.outer && back.inner != front.inner
		})
		if apart >= 0 {
			most = max(most, front.share+backs[apart].share)
		}
	}
	return most
}

// The block has far more ranges than its shortlists hold. They may all reach well past its centre, so that a fixed job
// makes a better neighbour than any of them, and is a limit that none of them sets.
func TestCondensingABlockLosesNothing(t *testing.T) {
	for seed := range uint64(400) {
		random, s := rand.New(rand.NewPCG(seed, 0)), &solver{}
		const centre = 1 << 20
		left, right, spread := 1+random.Int64N(200), 1+random.Int64N(200), 1+3*random.Float64()
		for job := range 60 {
			low, high := int64(centre), int64(centre)
			if job >= int(seed%5) {
				reach := math.Exp(spread * random.Float64())
				low, high = low-int64(float64(left)*reach), high+int64(float64(right)*reach*(1+random.Float64()/4))
			}
			s.low, s.high, s.weight = append(s.low, low), append(s.high, high), append(s.weight, 1)
		}
		b := s.findBlocks()
		items := b.condense(search.Identity(len(s.low)))
		if got, want := bestEnds(b, items), bestEnds(b, b.ranges); math.Abs(got-want) > 1e-12 || len(items) > 45 {
			t.Fatalf("seed %d: %d items gain %v, and all the jobs %v\n%v\n%v", seed, len(items), got, want, s.low, s.high)
		}
	}
}
