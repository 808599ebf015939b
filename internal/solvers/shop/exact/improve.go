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
	m.Sizes[m.shape] = min(max(m.Sizes[m.shape]*growth, fewestFree), float64(len(m.shop.Operations)))
	m.engine = nil
	m.Failed++
}

// begin makes the engine for a new neighbourhood, if that fits, and returns the work it took.
func (m *Improver) begin() (work int) {
	m.engine, m.base = nil, newGuide(m.shop, m.run.Best())
	if m.shape = shape(m.Random.Below(int(shapes))); m.Sizes[m.shape] == 0 {
		m.Sizes[m.shape] = firstSize
	}
	scope := m.choose()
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

// choose frees operations around one, taken at random.
func (m *Improver) choose() *scope {
	shop, base, n := m.shop, m.base, len(m.shop.Operations)
	centre := m.Random.Below(n)
	wanted := min(int(m.Sizes[m.shape]), n)
	width := min(wanted*widths[m.shape], n)
	from := min(max(base.rank[centre]-m.Random.Below(width), 0), n-width)
	s := &scope{shop: shop, jobs: m.jobs, base: base, from: from, to: from + width, free: make([]bool, n)}
	free := func(operation int) {
		if rank := base.rank[operation]; rank >= s.from && rank < s.to && !s.free[operation] {
			s.free[operation] = true
			wanted--
		}
	}
	for seed := centre; wanted > 0; seed = base.Order[from+m.Random.Below(width)] {
		switch m.shape {
		case wholeWindow:
			for _, operation := range base.Order[s.from:s.to] {
				free(operation)
			}
		case machinesInWindow:
			for _, mode := range shop.Operations[seed].Modes {
				for _, operation := range base.Lanes[mode.Machine] {
					free(operation)
				}
			}
		default:
			job := &shop.Jobs[shop.Operations[seed].Job]
			for operation := job.First; operation <= job.Last; operation++ {
				free(operation)
			}
		}
	}
	return s
}
