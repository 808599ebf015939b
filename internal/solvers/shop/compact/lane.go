package compact

import (
	"iter"
	"slices"
	"sort"

	"takt/internal/plant"
)

// blockSize is how many gaps are passed over at one look, if none has room.
const blockSize = 128

// lane is a machine's work, with an index of the gaps that the sweep has passed.
type lane struct {
	head   *load
	blocks []block
	// families has, for each family on the machine, a mode with its shortest own setup. It is nil where there are so
	// many that to try them all would cost more than it saves.
	families []plant.Mode
}

// block is some loads in a row.
type block struct {
	loads []*load
	room  int64 // no gap before one of them has more
}

// gap is the time between a load and the one before it, setup and all.
type gap struct {
	room int64 // no more work than this fits

	// The least that the two setups around anything put into the gap add up to, behind a load of that family.
	known       bool
	behind      int32
	leastSetups int64
}

func (n *lane) listFamilies() {
	index := make(map[int32]int)
	loads := 0
	for l := n.head.next; l != nil; l = l.next {
		loads++
		i, listed := index[l.family]
		if listed {
			n.families[i].Setup = min(n.families[i].Setup, l.modes[0].Setup)
			continue
		}
		index[l.family] = len(n.families)
		n.families = append(n.families, *l.modes[0])
	}
	if 8*len(n.families) > loads {
		n.families = nil
	}
}

// measure sets the room before a load.
func (n *lane) measure(l *load) {
	g, machine := &l.gap, l.machine
	if n.families != nil && (!g.known || g.behind != l.prev.family) {
		*g = gap{known: true, behind: l.prev.family, leastSetups: plant.Forbidden}
		for i := range n.families {
			into := machine.Setup(g.behind, &n.families[i])
			if into < g.leastSetups {
				g.leastSetups = min(g.leastSetups, into+machine.Setup(n.families[i].Family, l.modes[0]))
			}
		}
	}
	g.room = machine.Calendar.Worked(l.start) - machine.Calendar.Worked(l.prev.finish) - g.leastSetups
}

// pass adds the gap before a load to the end of the index.
func (n *lane) pass(l *load) {
	if len(n.blocks) == 0 {
		n.blocks = append(n.blocks, block{})
	}
	last := len(n.blocks) - 1
	n.insert(place{last, len(n.blocks[last].loads)}, l)
}

// place is where a load stands in the index.
type place struct{ block, index int }

// insert adds the gap before a load that is linked in at a place, and measures again the one behind it.
func (n *lane) insert(at place, l *load) {
	b := &n.blocks[at.block]
	b.loads = slices.Insert(b.loads, at.index, l)
	for _, changed := range b.loads[at.index:min(at.index+2, len(b.loads))] {
		n.measure(changed)
		b.room = max(b.room, changed.gap.room)
	}
	if len(b.loads) == 2*blockSize {
		second := block{slices.Clone(b.loads[blockSize:]), b.room}
		b.loads = b.loads[:blockSize]
		n.blocks = slices.Insert(n.blocks, at.block+1, second)
	}
}

// gaps yields, in order, the loads before which there may be room for work that is ready at some time.
func (c *compactor) gaps(n *lane, ready, work int64) iter.Seq2[place, *load] {
	return func(yield func(place, *load) bool) {
		first := sort.Search(len(n.blocks), func(k int) bool {
			loads := n.blocks[k].loads
			return loads[len(loads)-1].start >= ready+work
		})
		c.meter.Spend(len(n.blocks) - first)
		for k := first; k < len(n.blocks); k++ {
			b := &n.blocks[k]
			if b.room < work {
				continue
			}
			c.meter.Spend(len(b.loads))
			var room int64
			for i, l := range b.loads {
				if l.gap.room >= work && l.start >= ready+work && !yield(place{k, i}, l) {
					return
				}
				room = max(room, l.gap.room)
			}
			b.room = room
		}
	}
}
