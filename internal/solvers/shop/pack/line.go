package pack

import (
	"cmp"
	"slices"
)

// line packs rigid jobs that cannot pass each other, as in a flow shop. Each then starts a fixed time after the one
// before it, so an order is a travelling salesman's tour (Wismer 1972). A pass improves that by exchanging sections.
type line struct {
	*rigid
	gaps    [][]int64 // by job, then the next; the last of each stands for the plan's two ends
	reduced [][]int64 // less what each job adds to any tour, so that a small one is a good one
	nearest [][]int32
	tour    []int32
	spare   []int32
	place   []int
}

const mostNearest = 8

// isLine reports whether all jobs are free at one time, and go over the same machines in the same order.
func (r *rigid) isLine() bool {
	first := r.shop.Jobs[0]
	for number, job := range r.shop.Jobs {
		if job.Last-job.First != first.Last-first.First || r.heads[number] != r.heads[0] {
			return false
		}
		for step := range job.Last - job.First + 1 {
			machine := r.mode(job.First + step).Machine
			if machine != r.mode(first.First+step).Machine || r.shop.Machines[machine].Unlimited {
				return false
			}
		}
	}
	return true
}

func newLine(r *rigid) *line {
	n := len(r.lengths)
	l := &line{rigid: r, tour: make([]int32, n+1), spare: make([]int32, n+1), place: make([]int, n+1)}
	for job := range n {
		gaps := make([]int64, n+1)
		for next := range n {
			clashes := r.clashes[forward][next][job]
			gaps[next] = clashes[len(clashes)-1].To
		}
		gaps[n] = r.lengths[job]
		l.gaps = append(l.gaps, gaps)
	}
	l.gaps = append(l.gaps, make([]int64, n+1))
	means := make([]int64, n+1)
	for _, gaps := range l.gaps {
		for next, gap := range gaps {
			means[next] += gap / int64(n+1)
		}
	}
	for job, gaps := range l.gaps {
		reduced, nearest := slices.Clone(gaps), []int32{}
		for next := range reduced {
			reduced[next] -= means[next]
			if next != job {
				nearest = append(nearest, int32(next))
			}
		}
		slices.SortStableFunc(nearest, func(a, b int32) int { return cmp.Compare(reduced[a], reduced[b]) })
		l.reduced, l.nearest = append(l.reduced, reduced), append(l.nearest, nearest[:min(n, mostNearest)])
	}
	return l
}

func (l *line) pass(direction int, order, next []int32) (cost int64, work int) {
	n := len(order)
	copy(l.tour, order)
	if direction == backward {
		slices.Reverse(l.tour[:n])
	}
	l.tour[n] = int32(n)
	l.renumber()
	for job, content := 0, 0; content <= n; job = (job + 1) % (n + 1) {
		content++
		work += 40
		if l.exchangeAfter(int32(job)) {
			content, work = 0, work+n
		}
	}
	at, previous := l.heads[0][forward], int32(n)
	for i := range n {
		job := l.onward(int32(n), i+1)
		at += l.gaps[previous][job]
		l.start[job], next[i], previous = at, job, job
		cost = max(cost, at+l.lengths[job]-l.heads[0][forward])
	}
	if direction == forward {
		slices.Reverse(next)
	}
	return cost + l.heads[0][forward], work + 10*n
}

func (l *line) renumber() {
	for place, job := range l.tour {
		l.place[job] = place
	}
}

// onward is the job so many places after another, round the tour.
func (l *line) onward(job int32, places int) int32 {
	at := l.place[job] + places
	if at >= len(l.tour) {
		at -= len(l.tour)
	}
	return l.tour[at]
}

// exchangeAfter swaps the two sections that follow a job, if some such swap shortens the tour.
func (l *line) exchangeAfter(job int32) (done bool) {
	size, first := len(l.tour), l.onward(job, 1)
	behind := func(other int32) int { return (l.place[other] - l.place[first] + size) % size }
	for _, second := range l.nearest[job] {
		gain := l.reduced[job][first] - l.reduced[job][second]
		if gain <= 0 {
			break
		}
		firstEnd, secondAt := l.onward(second, size-1), behind(second)
		for _, rest := range l.nearest[firstEnd] {
			secondEnd, restAt := l.onward(rest, size-1), behind(rest)
			saved := l.reduced[firstEnd][second] - l.reduced[firstEnd][rest]
			saved += l.reduced[secondEnd][rest] - l.reduced[secondEnd][first]
			if restAt <= secondAt || gain+saved <= 0 {
				continue
			}
			l.spare = l.spare[:0]
			for _, section := range [...][2]int{{secondAt, restAt}, {0, secondAt}, {restAt, size}} {
				for i := section[0]; i < section[1]; i++ {
					l.spare = append(l.spare, l.onward(first, i))
				}
			}
			l.tour, l.spare = l.spare, l.tour
			l.renumber()
			return true
		}
	}
	return false
}
