package bound

import (
	"takt/internal/plant"
	"takt/internal/plant/staffing"
)

// option is an operation's mode, on any machine of a pool, with one way to meet its needs.
//
// A real plan's operation matches some option that starts when it does, is finished no later, and uses at each moment
// no more than it holds. That is why the options' bills add up to no more than all capacity is worth.
type option struct {
	run, before       int32 // the tariffs of its work, and of its setup
	pause, pinned     bool
	early             bool // its finish is exactly the real one, so its job's earliness counts
	earliest          int64
	setup, work, wait int64
	lot               int64 // the work after which the job can go on
	fee               float64
}

// beats reports whether the option can take the other's place in any route, at no more cost.
func (o *option) beats(other *option) bool {
	switch {
	case *o == *other:
		return true
	case o.run != other.run || o.before != other.before || o.pinned || other.pause && !o.pause:
		return false
	case o.early && (!other.early || o.work != other.work || o.wait != other.wait):
		return false // to be finished sooner may cost more
	}
	return o.earliest <= other.earliest && o.setup <= other.setup && o.work <= other.work && o.wait <= other.wait &&
		o.lot <= other.lot && o.fee <= other.fee
}

// listOptions finds each operation's options. Of two in a row with the same tariff, one that is beaten is left out.
func (n *network) listOptions(poolOf []int32, crews *crews) {
	tariffs := newTariffMaker(n, poolOf, crews)
	latest := make(map[int32]int) // by tariff: its last option in the list in hand, if it has one
	n.options = make([][]option, len(n.Operations))
	for o := range n.Operations {
		var options []option
		n.usable(o, func(mode *plant.Mode, number int) {
			if n.repeatsMode(o, number, poolOf) {
				return
			}
			ways := n.staffing.Of(o, number-n.modes[o])
			for w := range ways {
				fresh := n.option(o, mode, number, &ways[w])
				if fresh.earliest == plant.Never {
					continue
				}
				fresh.run, fresh.before = tariffs.of(mode, &ways[w])
				switch at := latest[fresh.run]; {
				case at < len(options) && options[at].beats(&fresh):
				case at < len(options) && fresh.beats(&options[at]):
					options[at] = fresh
				default:
					latest[fresh.run] = len(options)
					options = append(options, fresh)
				}
			}
		})
		n.options[o] = options
	}
}

// repeatsMode reports whether a mode has the same options as the one before it, as most have in a group of like machines.
func (n *network) repeatsMode(operation, number int, poolOf []int32) bool {
	i := number - n.modes[operation]
	if i == 0 || n.Former != nil || n.starts[number] != n.starts[number-1] || n.setups[number] != n.setups[number-1] {
		return false
	}
	mode, before := n.Operations[operation].Modes[i], n.Operations[operation].Modes[i-1]
	a, b := &n.Machines[mode.Machine], &n.Machines[before.Machine]
	samePool := poolOf[mode.Machine] == poolOf[before.Machine] && !a.Unlimited
	mode.Machine = before.Machine
	return samePool && mode == before && a.Start == b.Start && a.LoadLimit == b.LoadLimit
}

// option is all of one but its tariffs.
func (n *network) option(operation int, mode *plant.Mode, number int, way *staffing.Way) option {
	job := &n.Jobs[n.Operations[operation].Job]
	earliest, _ := n.place(mode, number, way, n.starts[number])
	o := option{
		pause: mode.Pause, pinned: mode.Pinned != plant.Never, earliest: earliest,
		work: mode.Work, wait: mode.Wait, lot: n.firstLot(operation, mode),
	}
	if mode.Work > 0 {
		o.setup = n.setups[number].always
	}
	if n.Objective.Sums() {
		o.early = operation == job.Last && job.EarlyRate > 0 && !way.Partial && !n.inLoad(mode)
		o.fee = float64(n.fee(operation, mode, number))
	}
	return o
}

// finishOf is when an option that starts then is finished.
func (n *network) finishOf(o *option, start int64) int64 {
	return n.tariffs[o.run].calendar.Advance(start, o.work)
}
