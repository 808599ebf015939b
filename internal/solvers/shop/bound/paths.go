package bound

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// paths finds the cheapest sequence for one machine of a book, where an order may be left out or done many times, and
// earns its multiplier each time. It is a shortest path through (finish, last order), so every setup is charged in
// full. The machine idles only to wait for a release, and neighbours that are swappable are barred, which keeps a path
// from circling in one class (Tanaka and Araki, 2013). O(nodes × classes).
type paths struct {
	*book
	nodes  [][]int32 // by slot: the orders that may finish then
	earned []float64 // by order
	slot   int       // the next to do

	labels []label   // by slot, class and value
	best   int32     // the cheapest of them, or none
	groups []span    // by slot and class: its labels
	exits  []float64 // by slot and class: the least value among them
	lowest []int32   // by slot and class: the cheapest label until then, or none; only if some order has a release
	back   [][]int   // by class: how far back in exits the other classes lie, for a setup that ends now
}

type label struct {
	value               float64
	order, slot, parent int32 // the parent is none if the label comes straight from another class, or is the first
}

type span struct{ from, to int32 }

const none = -1

func newPaths(b *book) *paths {
	size := (b.slots + 1) * b.classes
	p := &paths{book: b, groups: make([]span, size), exits: make([]float64, size), back: make([][]int, b.classes),
		labels: make([]label, 0, (b.slots+1)*len(b.orders))}
	if b.released {
		p.lowest = make([]int32, size)
	}
	for to, row := range b.setups {
		for from, setup := range row[:b.classes] {
			if from != to {
				p.back[to] = append(p.back[to], setup*b.classes-from)
			}
		}
	}
	return p
}

// allow sets the nodes that paths may pass. With nil, that is all.
func (p *paths) allow(nodes [][]int32) {
	p.nodes = nodes
	if nodes == nil {
		all := search.Column(search.Identity(len(p.orders)), func(o int) int32 { return int32(o) })
		p.nodes = slices.Repeat([][]int32{all}, p.slots+1)
	}
	clear(p.groups)
	for i := range p.exits {
		p.exits[i] = math.Inf(1)
	}
}

func (p *paths) begin(earned []float64) {
	p.earned, p.slot, p.labels, p.best = earned, 0, p.labels[:0], none
}

// advance labels the next slot, and returns the work that it took.
func (p *paths) advance() (work int) {
	t := p.slot
	p.slot++
	if p.released {
		row := p.lowest[t*p.classes:][:p.classes]
		for class := range row {
			row[class] = none
			if t > 0 {
				row[class] = p.lowest[(t-1)*p.classes+class]
			}
		}
		work = p.classes / 2
	}
	for nodes := p.nodes[t]; len(nodes) > 0; {
		class, first := p.orders[nodes[0]].class, len(p.labels)
		for ; len(nodes) > 0 && p.orders[nodes[0]].class == class; nodes = nodes[1:] {
			if o := &p.orders[nodes[0]]; t-o.work >= o.release && t <= o.latest {
				value, parent, tried := p.arrive(nodes[0], t)
				work += 6 + p.classes/2 + 4*tried
				if !math.IsInf(value, 1) {
					work += p.insert(first, label{value + p.cost(o, t) - p.earned[nodes[0]], nodes[0], int32(t), parent})
				}
			}
		}
		if at := t*p.classes + class; first < len(p.labels) {
			value := p.labels[first].value
			p.groups[at], p.exits[at] = span{int32(first), int32(len(p.labels))}, value
			if value < p.value() {
				p.best = int32(first)
			}
			if p.released && (p.lowest[at] == none || value < p.labels[p.lowest[at]].value) {
				p.lowest[at] = int32(first)
			}
		}
	}
	return work + 1
}

// insert keeps the labels from first on in order of value.
func (p *paths) insert(first int, fresh label) (work int) {
	p.labels = append(p.labels, fresh)
	at := len(p.labels) - 1
	for ; at > first && p.labels[at-1].value > fresh.value; at-- {
		p.labels[at] = p.labels[at-1]
	}
	p.labels[at] = fresh
	return (len(p.labels) - at) / 2
}

// arrive is the cheapest way to the start of an order that ends at t. Tried counts the swaps that it looked at.
func (p *paths) arrive(number int32, t int) (value float64, parent int32, tried int) {
	o := &p.orders[number]
	start, setups := t-o.work, p.setups[o.class]
	value, parent = math.Inf(1), none
	if first := setups[p.classes]; start == first || start == o.release && first < start {
		value = 0
	}
	here, exits := start*p.classes, p.exits
	for _, back := range p.back[o.class] {
		if at := uint(here - back); at < uint(len(exits)) && exits[at] < value {
			value = exits[at]
		}
	}
	if start >= setups[o.class] {
		group := p.groups[(start-setups[o.class])*p.classes+o.class]
		for i := group.from; i < group.to && p.labels[i].value < value; i++ {
			tried++
			if p.labels[i].order != number && !p.swappable(p.labels[i].order, number, t) {
				value, parent = p.labels[i].value, i
			}
		}
	}
	for class := 0; start == o.release && p.released && class < p.classes; class++ {
		if end := start - setups[class] - 1; end >= 0 {
			if i := p.lowest[end*p.classes+class]; i != none && p.labels[i].value < value {
				value, parent = p.labels[i].value, i
			}
		}
	}
	return value, parent, tried
}

// value is that of the cheapest path so far. The empty one costs nothing.
func (p *paths) value() float64 {
	if p.best == none {
		return 0
	}
	return p.labels[p.best].value
}

// follow visits the orders of the cheapest path, last first.
func (p *paths) follow(visit func(order int32)) {
	for at := p.best; at != none; {
		l := &p.labels[at]
		o := &p.orders[l.order]
		if visit(l.order); l.parent != none {
			at = l.parent
			continue
		}
		start, value := int(l.slot)-o.work, math.Inf(1)
		if first := p.setups[o.class][p.classes]; start == first || start == o.release && first < start {
			value = 0
		}
		at = none
		for _, back := range p.back[o.class] {
			if i := start*p.classes - back; i >= 0 && p.exits[i] < value {
				value, at = p.exits[i], p.groups[i].from
			}
		}
	}
}

// near finds, for each label, how much dearer than the cheapest path the cheapest through it is, if that is within reach.
func (p *paths) near(reach float64) (slack []float32, work int) {
	slack, leaving := make([]float32, len(p.labels)), slices.Repeat([]float32{math.MaxFloat32}, len(p.exits))
	for i, l := range p.labels {
		slack[i] = float32(l.value - p.value())
	}
	for i, l := range slices.Backward(p.labels) {
		o := &p.orders[l.order]
		at := int(l.slot)*p.classes + o.class
		slack[i] = min(slack[i], leaving[at]+float32(l.value-p.exits[at]))
		if float64(slack[i]) > reach {
			continue
		}
		start := int(l.slot) - o.work
		arrival := l.value - p.cost(o, int(l.slot)) + p.earned[l.order]
		offset := float64(slack[i]) - arrival // plus the value of a label before it, this is that label's slack
		for _, back := range p.back[o.class] {
			if at := start*p.classes - back; at >= 0 && offset+p.exits[at] < float64(leaving[at]) {
				leaving[at] = float32(offset + p.exits[at])
			}
		}
		work += 10 + p.classes
		if l.parent != none {
			slack[l.parent] = min(slack[l.parent], slack[i])
		}
		if end := start - p.setups[o.class][o.class]; end >= 0 {
			group := p.groups[end*p.classes+o.class]
			for k := group.from; k < group.to && offset+p.labels[k].value <= reach; k++ {
				through := float32(offset + p.labels[k].value)
				work++
				if through < slack[k] && p.labels[k].order != l.order && !p.swappable(p.labels[k].order, l.order, int(l.slot)) {
					slack[k], work = through, work+4
				}
			}
		}
	}
	return slack, work + 3*len(slack)
}
