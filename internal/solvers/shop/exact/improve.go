package exact

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// ImproverMethod is the improver's name in a solve's history.
const ImproverMethod = "large-neighbourhoods"

// Improver is a large-neighbourhood search (Shaw 1998). It frees some operations of the incumbent, and gives the engine
// a few conflicts in which to place them better. It makes the changes of many steps that a local search cannot.
type Improver struct {
	*Neighbourhoods
	run    Run
	shop   *plant.Shop
	memory int64
	jobs   []int
	base   *guide
	engine *engine // of the neighbourhood in hand
	shape  shape
}

// Neighbourhoods is the improver's part of a checkpoint. Only Random needs setting.
type Neighbourhoods struct {
	Random search.Random
	Sizes  [shapes]float64 // how many operations to free; steered so that most neighbourhoods are searched to the end
	Failed int             // neighbourhoods since the last better plan
}

// shape is a way to choose the operations to free.
type shape int

const (
	wholeWindow shape = iota
	jobsInWindow
	jobsInLongWindow
	machinesInWindow
	shapes
)

// widths is, by shape, the operations in the window for each that is free.
var widths = [shapes]int{1, 3, 10, 3}

const (
	firstSize   = 20
	fewestFree  = 4
	firstBudget = 150 // conflicts; each neighbourhood that fails adds one
)

// NewImprover prepares an improver of a shop without frozen work, which holds no more than so many bytes.
func NewImprover(run Run, shop *plant.Shop, state *Neighbourhoods, memory int64) *Improver {
	return &Improver{Neighbourhoods: state, run: run, shop: shop, memory: memory, jobs: everyJob(shop)}
}

// Turn searches until the meter says stop. It does nothing until there is an incumbent.
func (m *Improver) Turn(meter *search.Meter) (more bool) {
	for work := 0; m.run.Objective() != search.NoObjective && !meter.Spend(work); {
		if m.engine == nil || m.engine.beaten > m.run.Objective() {
			work = m.begin()
			continue
		}
		e := m.engine
		switch answer := e.advance(); {
		case answer == solved:
			e.offer(m.run, ImproverMethod)
			m.Failed = 0
		case answer == refuted:
			m.end(1.05)
		case answer == exhausted || e.conflicts > firstBudget+m.Failed:
			m.end(0.9)
		}
		work = e.takeWork()
	}
	return true
}

func (m *Improver) end(growth float64) {
	m.resize(m.shape, growth, len(m.shop.Operations))
	m.engine = nil
}

// begin makes the engine for a new neighbourhood, if that fits, and returns the work it took.
func (m *Improver) begin() (work int) {
	m.engine, m.base, m.shape = nil, newGuide(m.shop, m.run.Best()), m.nextShape()
	scope := &scope{shop: m.shop, jobs: m.jobs, base: m.base}
	scope.free, scope.from, scope.to = m.choose(m.shape, m.shop, m.base.Order, m.base.rank, m.base.Lanes)
	if size := scope.measure(); size.fits(m.memory) {
		n := newNetwork(scope, size)
		n.guide = m.base
		m.engine = drive(n, n.Solver, n.objective, n.broken, m.memory)
		m.engine.undercut(m.base.objective)
	} else {
		m.end(0.5)
	}
	return guideWork * len(m.shop.Operations)
}

func (h *Neighbourhoods) nextShape() shape {
	next := shape(h.Random.Below(int(shapes)))
	if h.Sizes[next] == 0 {
		h.Sizes[next] = firstSize
	}
	return next
}

// resize follows each neighbourhood that has come to an end.
func (h *Neighbourhoods) resize(s shape, growth float64, operations int) {
	h.Sizes[s] = min(max(h.Sizes[s]*growth, fewestFree), float64(operations))
	h.Failed++
}

// choose frees operations around one, taken at random. They lie in a window of the plan's order.
func (h *Neighbourhoods) choose(s shape, shop *plant.Shop, order, rank []int, lanes [][]int) (free []bool, from, to int) {
	n := len(order)
	centre := h.Random.Below(n)
	wanted := min(int(h.Sizes[s]), n)
	width := min(wanted*widths[s], n)
	from = min(max(rank[centre]-h.Random.Below(width), 0), n-width)
	free, to = make([]bool, n), from+width
	release := func(operation int) {
		if rank[operation] >= from && rank[operation] < to && !free[operation] {
			free[operation] = true
			wanted--
		}
	}
	for seed := centre; wanted > 0; seed = order[from+h.Random.Below(width)] {
		switch s {
		case wholeWindow:
			for _, operation := range order[from:to] {
				release(operation)
			}
		case machinesInWindow:
			for _, mode := range shop.Operations[seed].Modes {
				for _, operation := range lanes[mode.Machine] {
					release(operation)
				}
			}
		default:
			job := &shop.Jobs[shop.Operations[seed].Job]
			for operation := job.First; operation <= job.Last; operation++ {
				release(operation)
			}
		}
	}
	return free, from, to
}
