package list

import (
	"cmp"
	"slices"

	"takt/internal/plant"
)

// journal takes down what the frontier forgets, while a list is timed for its timetable. A nil journal takes down nothing.
type journal struct {
	*plant.Timetable
	holds []hold
	first []int // by operation: the first of its load
}

type hold struct {
	pick
	operation int
	from, to  int64
}

func (j *journal) begin(operation int, setup int64) {
	if j != nil {
		j.Setup[operation], j.first[operation] = setup, operation
	}
}

func (j *journal) join(operation, first int) {
	if j != nil {
		j.first[operation] = first
	}
}

func (j *journal) hold(p pick, operation int, from, to int64) {
	if j != nil {
		j.holds = append(j.holds, hold{p, operation, from, to})
	}
}

func (j *journal) setUp(operation int, start, finish int64) {
	if j != nil {
		j.SetupStart[operation], j.SetupFinish[operation] = start, finish
	}
}

func (q *queues) timetable(list *draft) *plant.Timetable {
	j := &journal{Timetable: q.shop.NewTimetable(), first: make([]int, len(q.nodes))}
	q.journal = j
	q.load(list)
	q.journal = nil
	for _, operation := range list.Order {
		n := &q.nodes[operation]
		m := int(n.mode.Machine)
		j.Lanes[m] = append(j.Lanes[m], operation)
		j.Machine[operation], j.Start[operation], j.Finish[operation] = m, n.start, n.finish
	}
	j.nameUnits()
	q.shop.Complete(j.Timetable, func(operation int) bool { return j.first[operation] == operation })
	return j.Timetable
}

// nameUnits gives each hold to members of its pool. In the order of their starts there is always room, as the holds of
// a pool are intervals, of which no more overlap than it has units.
func (j *journal) nameUnits() {
	slices.SortStableFunc(j.holds, func(a, b hold) int { return cmp.Compare(a.from, b.from) })
	busy := make(map[*pool][]int64)
	for _, h := range j.holds {
		if busy[h.pool] == nil {
			busy[h.pool] = slices.Repeat([]int64{-plant.Never}, h.pool.units)
		}
		until, lacking := busy[h.pool], h.units
		for unit := 0; unit < len(until) && lacking > 0; unit++ {
			if until[unit] <= h.from {
				until[unit], lacking = h.to, lacking-1
				j.use(h.operation, plant.Use{Need: h.demand.need, Resource: h.pool.members[unit/h.pool.each], Amount: h.pool.unit})
			}
		}
	}
}

func (j *journal) use(operation int, use plant.Use) {
	uses := j.Uses[operation]
	if i := slices.IndexFunc(uses, func(u plant.Use) bool { return u.Need == use.Need && u.Resource == use.Resource }); i >= 0 {
		uses[i].Amount += use.Amount
	} else {
		j.Uses[operation] = append(uses, use)
	}
}
