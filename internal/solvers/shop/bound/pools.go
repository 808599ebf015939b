package bound

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// pool is machines with one calendar that are given the same prices. Any pooling gives a true bound. That of machines
// which are much alike costs little, and saves looking at each.
type pool struct {
	machines []int
	calendar *calendar.Calendar
	open     []calendar.Stretch
	start    int64 // of its first machine
	opening  int64 // the calendar's working time before that. A pool's own working time counts from there
}

func (p *pool) worked(clock int64) int64 { return p.calendar.Worked(clock) - p.opening }

// option is an operation's mode, on any machine of a pool.
type option struct {
	pool              int32
	pause, pinned     bool
	earliest          int64
	setup, work, wait int64
}

// beats reports whether the option can take the other's place in any route, at no more cost.
func (o *option) beats(other *option) bool {
	return *o == *other || o.pool == other.pool && !o.pinned && (o.pause || !other.pause) &&
		o.earliest <= other.earliest && o.setup <= other.setup && o.work <= other.work && o.wait <= other.wait
}

// network is the shop as the prices see it.
type network struct {
	*routes
	pools   []pool
	options [][]option // by operation
	rest    []int64    // by operation: the least time from its start until its job is finished
	trees   [][]int    // jobs that are routed together; the last is the root, and the others come before it
	linked  [][]int    // by job: those in its After that are in its tree
}

// largestTree caps the operations that links may join. The work of routing them grows faster than their number.
const largestTree = 200

// newNetwork pools the machines that have the same calendar and the same likeness. O(modes).
func newNetwork(r *routes, likeness []search.Key) *network {
	type kind struct {
		calendar *calendar.Calendar
		likeness search.Key
	}
	n := &network{routes: r, options: make([][]option, len(r.Operations)), rest: make([]int64, len(r.Operations))}
	known, open, poolOf := map[kind]int32{}, map[*calendar.Calendar][]calendar.Stretch{}, make([]int32, len(r.Machines))
	for m, machine := range r.Machines {
		at, found := known[kind{machine.Calendar, likeness[m]}]
		if !found {
			if open[machine.Calendar] == nil {
				open[machine.Calendar] = machine.Calendar.Between(-plant.Never, plant.Never)
			}
			at, known[kind{machine.Calendar, likeness[m]}] = int32(len(n.pools)), int32(len(n.pools))
			n.pools = append(n.pools, pool{calendar: machine.Calendar, open: open[machine.Calendar], start: machine.Start})
		}
		p := &n.pools[at]
		p.machines, p.start, poolOf[m] = append(p.machines, m), min(p.start, machine.Start), at
		p.opening = p.calendar.Worked(p.start)
	}
	latest := make([]int, len(n.pools)) // each pool's last option in the list in hand, if it has one
	for o := range slices.Backward(r.Operations) {
		var options []option
		_, n.rest[o] = shortest(&r.Operations[o])
		r.usable(o, func(mode *plant.Mode, number int) {
			fresh := option{poolOf[mode.Machine], mode.Pause, mode.Pinned != plant.Never, r.starts[number], r.setups[number].always, mode.Work, mode.Wait}
			switch at := latest[fresh.pool]; {
			case at < len(options) && options[at].beats(&fresh):
			case at < len(options) && fresh.beats(&options[at]):
				options[at] = fresh
			default:
				latest[fresh.pool], options = len(options), append(options, fresh)
			}
		})
		if n.options[o] = options; o < r.Jobs[r.Operations[o].Job].Last {
			n.rest[o] += n.rest[o+1]
		}
	}
	n.link()
	return n
}

// link keeps, for each job, one of those that come after it: the one due first. That leaves trees, which dynamic
// programming can route whole. Of the other followers, only the earliest starts and the deadlines are left.
func (n *network) link() {
	followers, size, root := n.Followers(), make([]int, len(n.Jobs)), search.Identity(len(n.Jobs))
	n.linked = make([][]int, len(n.Jobs))
	for _, j := range slices.Backward(n.order) {
		own, next := n.Jobs[j].Last+1-n.Jobs[j].First, -1
		for _, follower := range followers[j] {
			if size[root[follower]]+own <= largestTree && (next < 0 || n.Jobs[follower].Due < n.Jobs[next].Due) {
				next = follower
			}
		}
		if next >= 0 {
			root[j], n.linked[next] = root[next], append(n.linked[next], j)
		}
		size[root[j]] += own
	}
	members := make([][]int, len(n.Jobs))
	for _, j := range n.order {
		if members[root[j]] = append(members[root[j]], j); root[j] == j {
			n.trees = append(n.trees, members[j])
		}
	}
}

// deadlines is when each job must be finished, for its own sake and its followers', if none is to cost more than target.
func (n *network) deadlines(target int64) []int64 {
	deadlines := slices.Repeat([]int64{plant.Never}, len(n.Jobs))
	for _, j := range slices.Backward(n.order) {
		if deadlines[j] = min(deadlines[j], n.deadline(j, target)); deadlines[j] != plant.Never {
			for _, other := range n.Jobs[j].After {
				deadlines[other] = min(deadlines[other], deadlines[j]-n.rest[n.Jobs[j].First])
			}
		}
	}
	return deadlines
}

// sameWork gives the same likeness to machines that can do the same operations in the same times.
func (r *routes) sameWork() []search.Key {
	likeness := make([]search.Key, len(r.Machines))
	for o := range r.Operations {
		r.usable(o, func(mode *plant.Mode, _ int) {
			likeness[mode.Machine] = likeness[mode.Machine].Plus(search.KeyOf(o, mode.Work+mode.Wait))
		})
	}
	return likeness
}

// similarWork also gives the same likeness to machines that get a third of their load from operations which each of
// them does in the same time.
func (r *routes) similarWork() []search.Key {
	likeness, load, most, shared := r.sameWork(), make([]float64, len(r.Machines)), make([]float64, len(r.Machines)), map[search.Key]float64{}
	sets := make([]search.Key, len(r.Operations))
	for o, operation := range r.Operations {
		count, even := float64(len(operation.Modes)), true
		for _, mode := range operation.Modes {
			sets[o], even = sets[o].Plus(search.KeyOf(-1, int64(mode.Machine))), even && mode.Work == operation.Modes[0].Work
			load[mode.Machine] += float64(mode.Work) / count
		}
		if even && count > 1 {
			shared[sets[o]] += float64(operation.Modes[0].Work) / count
		}
	}
	for o, operation := range r.Operations {
		for _, mode := range operation.Modes {
			if work := shared[sets[o]]; work > max(most[mode.Machine], load[mode.Machine]/3) {
				most[mode.Machine], likeness[mode.Machine] = work, sets[o]
			}
		}
	}
	return likeness
}
