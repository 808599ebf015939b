package list

import (
	"fmt"
	"slices"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// mostUnits is the size of the largest pool that is worth keeping as a queue.
const mostUnits = 256

// pool is resources that nothing tells apart, cut into units of which every need takes a whole number. The frontier
// holds when each unit is free, rising. Who does what is settled afterwards.
type pool struct {
	members []int32
	unit    int64 // the amount of one
	each    int   // how many one member has
	duty    int
	slot    int // of its first unit in the frontier
	units   int
}

// demand is a need, or one whole part of it, which takes units of one pool.
type demand struct {
	need    int32
	during  plant.During
	options []option // those that others want least come first
}

// option is a pool that can meet a demand. It repeats what the inner loop reads of the pool.
type option struct {
	pool             *pool
	slot, size, duty int
	units            int // that the demand takes
}

// crew is the demands of a mode, each list with those that have the fewest options first.
type crew struct {
	setup      []demand // all that is held for a setup
	afterSetup []demand // what the run adds to that
	run        []demand // all that is held for a run
	both       bool     // something is held from the setup on into the run
	any        bool
}

// pools is all of a shop's.
type pools struct {
	shop    *plant.Shop
	all     []*pool
	of      []*pool // by resource
	ranked  [][]int32
	crews   map[*plant.Terms]*crew
	largest int
}

func newPools(shop *plant.Shop, duties *calendar.Duties) *pools {
	p := &pools{shop: shop, of: make([]*pool, len(shop.Resources)), ranked: serial.RankChoices(shop)}
	p.crews = map[*plant.Terms]*crew{nil: {}}
	groups, amounts := resourceRoles(shop)
	alike := make(map[string]*pool)
	for number, resource := range shop.Resources {
		var unit int64
		for _, amount := range amounts[number] {
			unit = decimal.GCD(unit, amount)
		}
		if unit == 0 {
			continue // nothing needs it
		}
		duty := duties.Number(resource.Calendar)
		key := fmt.Sprint(groups[number], duty, resource.Capacity)
		if len(amounts[number]) > 1 { // one need's units might then come from several of its members
			key = fmt.Sprint(number)
		}
		if alike[key] == nil {
			alike[key] = &pool{unit: unit, each: int(min(resource.Capacity/unit, mostUnits+1)), duty: duty}
			p.all = append(p.all, alike[key])
		}
		own := alike[key]
		own.members, own.units = append(own.members, int32(number)), own.units+own.each
		p.of[number], p.largest = own, max(p.largest, own.units)
	}
	return p
}

// portion is how much of a need comes from one resource at the least, and how many such portions it has.
func portion(shop *plant.Shop, need *plant.Need) (amount int64, count int) {
	if need.Amount%shop.Whole != 0 || len(need.Choices) == 1 {
		return need.Amount, 1
	}
	return shop.Whole, int(min(need.Amount/shop.Whole, mostUnits+1))
}

// resourceRoles lists, for each resource, the sets of choices that it is in, and the different portions asked of it.
func resourceRoles(shop *plant.Shop) (groups [][]int, amounts [][]int64) {
	groups, amounts = make([][]int, len(shop.Resources)), make([][]int64, len(shop.Resources))
	type role struct {
		choices *int32 // needs that name the same resources share one slice
		amount  int64
	}
	seen := make(map[role]bool)
	for number := range shop.Needs {
		need := &shop.Needs[number]
		amount, _ := portion(shop, need)
		if len(need.Choices) == 0 || amount == 0 || seen[role{&need.Choices[0], amount}] {
			continue
		}
		seen[role{&need.Choices[0], amount}] = true
		for _, choice := range need.Choices {
			groups[choice] = append(groups[choice], number)
			if !slices.Contains(amounts[choice], amount) {
				amounts[choice] = append(amounts[choice], amount)
			}
		}
	}
	return groups, amounts
}

func (p *pools) crew(mode *plant.Mode) *crew {
	if known := p.crews[mode.Extra]; known != nil {
		return known
	}
	c := &crew{any: len(mode.Extra.Needs) > 0}
	var demands []demand
	for _, number := range mode.Extra.Needs {
		need := &p.shop.Needs[number]
		amount, count := portion(p.shop, need)
		own := demand{need: number, during: need.During}
		for _, choice := range p.ranked[number] {
			from := p.of[choice]
			o := option{from, from.slot, from.units, from.duty, int(min(amount/from.unit, mostUnits+1))}
			if o.units <= from.each && !slices.Contains(own.options, o) {
				own.options = append(own.options, o)
			}
		}
		demands = append(demands, slices.Repeat([]demand{own}, count)...)
		c.both = c.both || need.During == plant.DuringBoth
	}
	slices.SortStableFunc(demands, func(a, b demand) int { return len(a.options) - len(b.options) })
	for _, d := range demands {
		if d.during == plant.DuringRun {
			c.afterSetup = append(c.afterSetup, d)
		} else {
			c.setup = append(c.setup, d)
		}
		if d.during != plant.DuringSetup {
			c.run = append(c.run, d)
		}
	}
	p.crews[mode.Extra] = c
	return c
}

// free is when the pool has enough units.
func (o *option) free(frontier []int64) int64 { return frontier[o.slot+o.units-1] }

// take holds the units that fell free last before a time, which leaves the others for work that is ready sooner.
// They stand last, as never free, until they are given back.
func (o *option) take(frontier []int64, at int64) {
	free := frontier[o.slot : o.slot+o.size]
	end := o.units
	for end < len(free) && free[end] <= at {
		end++
	}
	for ; end < len(free); end++ {
		free[end-o.units] = free[end]
	}
	for k := len(free) - o.units; k < len(free); k++ {
		free[k] = plant.Never
	}
}

// give frees the units that were taken, from a time on.
func (o *option) give(frontier []int64, at int64) {
	free := frontier[o.slot : o.slot+o.size]
	k := len(free) - o.units
	for ; k > 0 && free[k-1] > at; k-- {
		free[k-1+o.units] = free[k-1]
	}
	for end := k + o.units; k < end; k++ {
		free[k] = at
	}
}

// use is take and then give, in one pass.
func (o *option) use(frontier []int64, from, to int64) {
	if o.units > 1 {
		o.take(frontier, from)
		o.give(frontier, to)
		return
	}
	free, k := frontier[o.slot:o.slot+o.size], 1
	for k < len(free) && free[k] <= from {
		k++
	}
	for ; k < len(free) && free[k] < to; k++ {
		free[k-1] = free[k]
	}
	free[k-1] = to
}
