// Package floor states a shop with any of the floor's rules for the exact search.
//
// Starting everything as early as it can is not best in such a shop, so its times are variables like any other, and
// Booleans choose machines, orders, loads and resources. Each rule has a file, which states it in three kinds of
// constraint: clauses, sums, and [lag]s between two times. Once all Booleans are decided the lags have a least
// solution. That is the plan, unless it overloads a resource (capacity.go) or finishes jobs too early (timing.go).
//
// The constraints allow every plan that [plant.Shop.Check] does, and [Model.Follow] tests that on each plan it is shown.
package floor

import (
	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/solvers/shop/exact/machine"
	"takt/internal/solvers/tools/lcg"
)

// Model is a shop as variables and constraints, and the theory that propagates them.
type Model struct {
	*lcg.Solver
	Objective lcg.View // no less than the plan's cost
	Broken    bool     // the constraints cannot hold

	shop     *plant.Shop
	jobs     []int
	steps    []*step  // those of the jobs
	stepOf   []*step  // by operation; nil if it is not modelled
	finished []point  // by job
	follows  []jobSet // by job: all that it comes after
	earliest int64    // that any machine is free
	lanes    []lane
	pools    []*pool
	cost     *lcg.Sum
	early    bool // some job has a cost for earliness

	meanings []meaning // by variable
	guide    []int64   // by variable: its value in the plan to follow; nil until there is one
	values   []int64   // by variable: the plan in hand, if that is not the lower bounds

	wide  *wide
	loose []bool // by operation: decisions on it do not follow the plan

	graph
	agenda
	timing
	precedences map[[2]point]lcg.View // while it is made
	notes       []int64               // by moment: see [Model.push]
	finder      machine.EdgeFinder
	joint       calendar.Joint
	scratch     []*hold
	choices     []int32 // the variables that choose machines, resources, orders and loads
	because     []lcg.Literal
}

// step is an operation.
type step struct {
	*plant.Operation
	number        int
	tasks         []*task
	start, finish point
	run           pace

	// Its setup, where more than a lag must be known of it. If not, the setup begins and ends at the start.
	setupStart, setupFinish point
	setup                   pace
	hasSetup                lcg.View

	demands []demand
	uses    []*use
}

// task is an operation in one of its modes.
type task struct {
	*plant.Mode
	step  *step
	on    lcg.View
	place int   // among its lane's tasks
	class int32 // of setup
}

// New states a shop, in time and memory that [Measure] tells. With only some of its jobs, the model has no costs, and
// allows whatever they could do in any plan of the whole shop.
func New(shop *plant.Shop, jobs []int) *Model {
	m := &Model{shop: shop, jobs: jobs, precedences: make(map[[2]point]lcg.View)}
	m.Solver = lcg.New(m, Measure(shop, jobs).Booleans)
	m.finder.Solver = m.Solver
	m.register(meaning{})
	m.Objective = m.integer(-plant.Never, lcg.Horizon, meaning{}).view
	m.cost = m.NewSum(m.Objective)
	rules := []func(){
		m.addSteps, m.addRoutes, m.addMaxWaits, m.addLanes, m.addLoads, m.addSetups, m.addNeeds,
		m.addMounted, m.addOverlaps, m.addWorkingTime, m.addCapacities, m.addStock, m.addRunning, m.addCosts,
		m.relateFixedGaps,
	}
	for _, add := range rules {
		add()
	}
	m.trails, m.inForce, m.listed = make([]trail, len(m.Lower)), make([][]lag, len(m.Lower)), make([]bool, len(m.lags))
	m.precedences = nil
	m.index()
	m.Work += 150*len(m.Lower) + 50*len(m.lags)
	m.wakeAll()
	return m
}

// whole reports whether all jobs are modelled.
func (m *Model) whole() bool { return len(m.jobs) == len(m.shop.Jobs) }
