// Package serial times a list of operations under every rule of a shop. Each in turn goes to the first time that its
// job, its machine, its people and its materials allow, and what is placed never moves (serial generation; Kolisch 1996).
//
// It always gives a whole timetable, and counts the rules that it had to break, so that a search can pass through
// broken plans. It is no judge: that is [plant.Shop.Check].
package serial

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// AnyMachine leaves the machine to the builder, which takes the one that finishes soonest.
const AnyMachine = -1

// Choice is what a list says of one operation, beside its place.
type Choice struct {
	Machine   int32
	NotBefore int64
	Crew      []int32 // resources to take wherever a need allows them, even if that means waiting
	Behind    bool    // it goes behind all that its machine has, and fills no gap
	Punctual  bool    // it waits so that its job is not early
	Alone     bool    // it begins a load, even if an earlier one has room
	Joins     bool    // the load of the operation before it in the list waits for it
	Kept      *Kept   // nil unless it is to be staffed as in another plan
}

// Kept is how an operation was staffed in another plan. With its start as NotBefore, it gets the same times again.
type Kept struct {
	Uses      []plant.Use // as [Choice.Crew], but need by need
	SetupFrom int64       // the earliest start of a setup that holds something; -Never leaves that to the builder
}

// Free is the choice that leaves all to the builder.
var Free = Choice{Machine: AnyMachine, NotBefore: -plant.Never}

// List is a plan as the builder takes it.
type List struct {
	Order   []int    // each operation once, behind its predecessors unless it is pinned
	Choices []Choice // by operation
}

// Clone is a copy that may be changed.
func (l List) Clone() List { return List{slices.Clone(l.Order), slices.Clone(l.Choices)} }

// Score is what the operations placed so far cost, apart from moves.
type Score struct {
	Main     int64   // as [plant.Shop.Total], of the jobs that are finished
	Added    int64   // earliness and setups
	Breaches int     // how many rules are broken
	Excess   float64 // and by how many ticks in all
}

// Builder holds the operations that have been placed. It takes them back in the reverse order.
type Builder struct {
	Score
	// Reach is how many operations back from the end of a machine's work a gap may lie; 0 for any number.
	Reach int
	Work  int // counts the steps taken, for the caller's meter

	shop       *plant.Shop
	followers  [][]int
	fixed      []bool
	placed     []placement // by operation
	lanes      []lane
	resources  []resource
	stock      []profile     // by material: what is lacking, which must not rise above 0
	staffingOf [][]*staffing // by operation, then mode; nil where the shop has no needs
	duties     calendar.Duties

	steps    []step      // of the operations placed, in order
	holds    []hold      // that they have booked, in order
	uses     []plant.Use // likewise
	picks    []plant.Use // for the operation at hand
	bestUses []plant.Use
	floors   []int64 // by operation: how late a longest wait has made it start
	visit    int     // stamps the resources seen in one search for a swap
}

// lane is a machine's work.
type lane struct {
	loads   []int32 // the first operation of each, in order; empty on an unlimited machine
	hours   *calendar.Hours
	free    int64 // behind the last load
	family  int32 // that it leaves
	fixed   int   // how many loads at its head are running or frozen
	frozen  int   // how many of its frozen operations are placed
	mounted bool  // tools may stay on it, so its gaps are not empty
}

// placement is where and when an operation runs.
type placement struct {
	mode                    *plant.Mode // nil until it is placed
	staffing                *staffing
	start, finish           int64
	setup                   int64
	setupStart, setupFinish int64 // equal unless the setup holds something, and so has its own time
	hours                   *calendar.Hours
	first                   int32 // of its load
	filled, work            int64 // of its load, if it is the first
	company                 int   // how many operations its load waited for
	joined                  int   // and how many have joined it
	uses                    []plant.Use

	position int   // in its lane, when it was placed
	fault    fault // that it could not avoid
}

// fault is why an operation has no place.
type fault uint8

const (
	noFault   fault = iota
	noRoom          // its machine or its people never have the time
	outOfTurn       // its machine needs other work first: frozen work, another family, or its tool back
	noStock         // what it takes is not there until another job is placed
)

// step is what it takes to undo a placement.
type step struct {
	operation   int
	score       Score
	holds, uses int
	fixed       int
	nextSetup   int64 // of the load behind it
}

// hold is an amount that is booked in a profile.
type hold struct {
	profile          *profile
	from, to, amount int64
}

// New makes an empty builder. O(n).
func New(shop *plant.Shop) *Builder {
	n := len(shop.Operations)
	b := &Builder{
		shop: shop, followers: shop.Followers(), fixed: Fixed(shop), placed: make([]placement, n), floors: make([]int64, n),
		lanes: make([]lane, len(shop.Machines)), stock: make([]profile, len(shop.Materials)),
	}
	if !shop.Objective.Sums() {
		b.Main = -plant.Never
	}
	b.addResources()
	for m := range b.lanes {
		b.lanes[m].hours = b.duties.Hours(shop.Machines[m].Calendar)
		b.noteEnd(int32(m))
	}
	for number, material := range shop.Materials {
		b.stock[number] = newProfile()
		for _, receipt := range material.Receipts {
			b.stock[number].add(receipt.At, plant.Never, -receipt.Amount)
		}
	}
	return b
}

// Placed is how many operations are placed. [Builder.Rewind] goes back to such a count.
func (b *Builder) Placed() int { return len(b.steps) }

// Nth is the operation that was placed after so many others.
func (b *Builder) Nth(n int) int { return b.steps[n].operation }

// Has reports whether an operation is placed.
func (b *Builder) Has(operation int) bool { return b.placed[operation].mode != nil }

// Times is when a placed operation starts and finishes.
func (b *Builder) Times(operation int) (start, finish int64) {
	return b.placed[operation].start, b.placed[operation].finish
}

// SetupTimes is when a placed operation is set up. The two are equal unless the setup holds something.
func (b *Builder) SetupTimes(operation int) (start, finish int64) {
	return b.placed[operation].setupStart, b.placed[operation].setupFinish
}

// Finished is when the last wait of a job is over. All of it must be placed.
func (b *Builder) Finished(job int) int64 {
	last := &b.placed[b.shop.Jobs[job].Last]
	return last.finish + last.mode.Wait
}

// Staffing is a digest of a placed operation's setup, and of what it holds.
func (b *Builder) Staffing(operation int) uint64 {
	const prime = 1099511628211
	p := &b.placed[operation]
	digest := uint64(p.setupStart)*prime + uint64(p.setupFinish) + uint64(p.fault)
	for _, use := range p.uses {
		digest = (digest*prime+uint64(use.Resource))*prime + uint64(use.Amount)
	}
	return digest
}

// Mode is how a placed operation runs.
func (b *Builder) Mode(operation int) *plant.Mode { return b.placed[operation].mode }

// Faulty reports whether a placed operation had no proper place.
func (b *Builder) Faulty(operation int) bool { return b.placed[operation].fault != noFault }

// Cost is the objective of the operations placed, with the moves if they all are.
func (b *Builder) Cost() int64 {
	cost := b.shop.MainRate()*b.Main + b.Added
	if b.shop.Former == nil || b.Placed() < len(b.placed) {
		return cost
	}
	moves := b.shop.Former.Count
	for machine, lane := range b.Lanes() {
		moves -= b.shop.Kept(machine, lane)
	}
	b.Work += 4 * len(b.placed)
	return cost + b.shop.Rates.Move*int64(moves)
}
