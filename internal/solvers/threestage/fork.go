package threestage

import (
	"math"

	"takt/internal/solvers/search"
)

// halvings is the depth down to which a decision on the span halves its range. Below that it goes straight to the cut.
const halvings = 12

// fork asks whether a cut holds, if the last assignment breaks one that is not known to. Otherwise it decides on a job.
func (b *brancher) fork(depth int) search.Fork[decision] {
	for s := range b.Cuts {
		if time, broken := strongest(b.passed, side(s), math.MaxInt64, b.target>>b.shift); broken && time<<b.shift > b.span {
			if time <<= b.shift; depth < halvings {
				time -= (time - b.span) / 2
			}
			return either(decision{Time: time}, spanBelow, spanAtLeast)
		}
	}
	if fork := b.onMiddle(); fork.Open {
		return fork
	}
	return b.onEdge()
}

func either(d decision, taken, other int) search.Fork[decision] {
	fork := search.Fork[decision]{Taken: d, Other: d, Open: true}
	fork.Taken.Kind, fork.Other.Kind = taken, other
	return fork
}

// onMiddle decides whether one job's middle time is over its mean in the cheapest assignments. It takes the job for which
// that time varied most, weighted by its saving. To bar one edge would change little, where machines differ by degrees.
func (b *brancher) onMiddle() (fork search.Fork[decision]) {
	best := 0.0
	for job, edges := range b.edges {
		var shares, mean, saving, below, spread float64
		least, most := int64(math.MaxInt64), int64(0)
		for _, e := range edges {
			if p, share := b.pass(job, int(e.Column)), float64(e.Mark); share > 0 {
				shares, mean, saving = shares+share, mean+share*float64(p.middle), saving+share*math.Abs(float64(p.first-p.last))
				least, most = min(least, p.middle), max(most, p.middle)
			}
		}
		if least >= most {
			continue
		}
		time := min(max(int64(mean/shares), least), most-1)
		for _, e := range edges {
			if middle, share := b.middle(job, int(e.Column)), float64(e.Mark)/shares; middle <= time {
				below, spread = below+share, spread+share*float64(time+1-middle)
			}
		}
		if score := spread * (1 + saving/shares); score > best {
			if best, fork = score, either(decision{Job: job, Time: time}, middleUpTo, middleOver); below < 0.5 {
				fork.Taken, fork.Other = fork.Other, fork.Taken
			}
		}
	}
	return fork
}

// onEdge decides on the edge that the cheapest assignments used most, of those that they did not always use. The fork is
// closed if each job has one edge left, as that assignment has been offered.
func (b *brancher) onEdge() (fork search.Fork[decision]) {
	best := float32(-1)
	for job, edges := range b.edges {
		var all float32
		for _, e := range edges {
			all += e.Mark
		}
		for _, e := range edges {
			score := e.Mark / all
			if score == 1 {
				score = 0.001
			}
			if score /= float32(len(edges)); len(edges) > 1 && score > best {
				best, fork = score, either(decision{Job: job, Machine: int(e.Column)}, useEdge, barEdge)
			}
		}
	}
	return fork
}
