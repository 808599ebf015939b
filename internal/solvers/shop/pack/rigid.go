package pack

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// rigid packs jobs whose steps follow each other with no slack. Each job is then one shape, and two of them rule out
// some distances between their starts.
type rigid struct {
	shop    *plant.Shop
	offsets []int64    // by operation: from its job's start
	lengths []int64    // by job
	heads   [][2]int64 // by job; as for a task
	// clashes is, by direction, job and other job, how much later than the other the job cannot start.
	clashes [2][][][]calendar.Stretch
	free    [][]int32 // no job waits for another

	start     []int64 // by job
	direction int
	cost      int64
}

// mostRigidPairs keeps the table of clashes quick to make.
const mostRigidPairs = 300_000

// newRigid returns nil unless all jobs are rigid, and meet on nothing but machines.
func newRigid(shop *plant.Shop) packer {
	n := len(shop.Jobs)
	if shop.Objective != plant.Makespan || shop.Features().Has(plant.Resources) || n*len(shop.Operations) > mostRigidPairs {
		return nil
	}
	r := &rigid{shop: shop, free: make([][]int32, n), start: make([]int64, n)}
	for _, job := range shop.Jobs {
		head, length := -plant.Never, int64(0)
		for operation := job.First; operation <= job.Last; operation++ {
			mode := r.mode(operation)
			if len(job.After) > 0 || operation < job.Last && mode.Terms().MaxWait != mode.Wait {
				return nil
			}
			head = max(head, headsOf(shop, operation)[forward]-length)
			r.offsets, length = append(r.offsets, length), length+mode.Work+mode.Wait
		}
		r.lengths, r.heads = append(r.lengths, length), append(r.heads, [2]int64{head, 0})
	}
	r.findClashes()
	if r.isLine() {
		return newLine(r)
	}
	return r
}

func (r *rigid) mode(operation int) *plant.Mode { return &r.shop.Operations[operation].Modes[0] }

func (r *rigid) findClashes() {
	n, lanes := len(r.lengths), make([][]int, len(r.shop.Machines))
	for range n {
		r.clashes[forward] = append(r.clashes[forward], make([][]calendar.Stretch, n))
		r.clashes[backward] = append(r.clashes[backward], make([][]calendar.Stretch, n))
	}
	for operation := range r.offsets {
		if machine := r.mode(operation).Machine; !r.shop.Machines[machine].Unlimited {
			lanes[machine] = append(lanes[machine], operation)
		}
	}
	for a := range r.offsets {
		for _, b := range lanes[r.mode(a).Machine] {
			together := r.offsets[b] - r.offsets[a]
			clashes := &r.clashes[forward][r.shop.Operations[a].Job][r.shop.Operations[b].Job]
			clash := calendar.Stretch{From: together - r.mode(a).Work + 1, To: together + r.mode(b).Work}
			*clashes = append(*clashes, clash)
		}
	}
	for job, row := range r.clashes[forward] {
		for other := range row {
			row[other] = calendar.Union(row[other])
			shift := r.lengths[other] - r.lengths[job] + 1
			for _, clash := range slices.Backward(row[other]) {
				mirrored := calendar.Stretch{From: shift - clash.To, To: shift - clash.From}
				r.clashes[backward][job][other] = append(r.clashes[backward][job][other], mirrored)
			}
		}
	}
}

func (r *rigid) before(int) [][]int32 { return r.free }

func (r *rigid) pass(direction int, order, next []int32) (cost int64, work int) {
	cost = -plant.Never
	for placed, job := range order {
		at, clashes := r.heads[job][direction], r.clashes[direction][job]
		// Go round the jobs that are placed, until none of them has moved this one.
		for i, content := 0, 0; content < placed; i++ {
			if i == placed {
				i = 0
			}
			other := order[i]
			distance := at - r.start[other]
			content++
			work += 3
			for _, clash := range clashes[other] {
				if distance < clash.To {
					if distance >= clash.From {
						at, content = r.start[other]+clash.To, 1
					}
					break
				}
			}
		}
		r.start[job], cost = at, max(cost, at+r.lengths[job]+r.heads[job][direction^1])
	}
	copy(next, order)
	slices.Reverse(next)
	slices.SortFunc(next, func(a, b int32) int { return cmp.Compare(r.start[b]+r.lengths[b], r.start[a]+r.lengths[a]) })
	r.direction, r.cost = direction, cost
	return cost, work + 20*len(order)
}

func (r *rigid) starts() []int64 {
	starts := slices.Clone(r.offsets)
	for operation := range starts {
		job := r.shop.Operations[operation].Job
		if r.direction == backward {
			starts[operation] += r.cost - r.start[job] - r.lengths[job]
		} else {
			starts[operation] += r.start[job]
		}
	}
	return starts
}
